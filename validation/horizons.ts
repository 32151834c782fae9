// The figures of docs/validation/horizons.md.

import { kerrSchild } from "../index.ts";
import { findHorizons } from "../physics/horizons/search.ts";
import { spacetimeSource } from "../physics/horizons/sources.ts";
import { page } from "./pages.ts";
import { brillLindquist } from "./solutions/brill-lindquist.ts";
import { claim, parts } from "./support.ts";

const center = [0, 0, 0] as const;

async function kerr(): Promise<void> {
  const holes = [
    { spin: [0.2, -0.3, 0.4], velocity: center },
    { spin: [0, 0, 0.99], velocity: center },
    { spin: [0, 0, 0.6], velocity: [0.5, 0, 0] },
  ] as const;
  const rows = holes.map(({ spin, velocity }) => {
    const [result] = findHorizons(spacetimeSource(kerrSchild({ spin, velocity }), 0), [{ center }]);
    if (!result.horizon) throw new Error(result.reason);
    const { area, mass, lmax, spin: found } = result.horizon;
    const exact = 8 * Math.PI * (1 + Math.sqrt(1 - Math.hypot(...spin) ** 2));
    const errors = [area / exact - 1, mass - 1, Math.hypot(...spin.map((s, i) => found[i] - s))].map(Math.abs);
    return { errors, cells: [`(${spin.join(", ")})`, `(${velocity.join(", ")})`, lmax, ...errors] };
  });
  page("horizons").table(
    "kerr",
    ["Spin", "Velocity", "ℓmax", "Area error", "Mass error", "Spin error"],
    rows.map(({ cells }) => cells),
  );
  claim(
    "area, mass and spin are right to 1e-9",
    rows.every(({ errors }) => Math.max(...errors) < 1e-9),
  );
}

async function critical(): Promise<void> {
  const separations = [1.53239, 1.5324];
  const results = separations.map(
    (separation) => findHorizons(spacetimeSource(brillLindquist(separation), 0), [{ center, radius: 2 }])[0],
  );
  const outcomes = results.map((result) => (result.horizon ? `area ${result.horizon.area.toFixed(5)}` : result.reason));
  page("horizons").table(
    "critical",
    ["Separation", "Common horizon"],
    separations.map((separation, k) => [String(separation), outcomes[k]]),
  );
  claim(
    "the common horizon ends between them, as the critical 1.5323949 says",
    !!results[0].horizon && !results[1].horizon,
  );
}

await parts({ kerr, critical });
