// A single black hole in the generalized harmonic system: convergence with resolution, and long-time stability.

import type { RunInput } from "../index.ts";
import { modes } from "./black-hole/modes.ts";
import { page } from "./pages.ts";
import { claim, evolve, figure, parts } from "./support.ts";

type Domain = RunInput["domain"];

const RADII = [1.7, 4.8, 11.8];
const shells = (radialPoints: number, lmax: number): Domain => ({
  kind: "shells",
  radii: RADII,
  radialPoints,
  lmax,
});
const wedges = (points: number): Domain => ({ kind: "cubed-sphere", radii: RADII, points });

const hole = (spin: number, domain: Domain, end: number, noise = 0): RunInput => ({
  system: "generalized-harmonic",
  initialData: {
    kind: "kerr-schild",
    spin: [0, 0.6 * spin, 0.8 * spin],
    ...(noise && { noise: { amplitude: noise, within: 8 } }),
  },
  domain,
  time: { end },
  output: { every: end / 100, checkpoint: false },
});

const largest = (values: number[], from: number, to: number): number => Math.max(...values.slice(from, to + 1));

/** The noise goes in every field at every point within r = 8 M. */
async function stability(name: string, title: string, spin: number, domain: Domain, end: number): Promise<void> {
  const rows = [];
  const curves = [];
  for (const noise of [1e-6, 0]) {
    const { series } = await evolve(`${name}-${noise}`, hole(spin, domain, end, noise));
    const { time, constraints, error } = series();
    const [early, late] = [largest(constraints, 10, 20), largest(constraints, 90, 100)];
    claim(
      `with noise ${noise} the constraints are no larger in the last tenth than in the second`,
      late <= 1.05 * early,
    );
    rows.push([noise, early, late, largest(error, 10, 20), largest(error, 90, 100)]);
    const label = noise ? ", with noise" : "";
    curves.push(
      { label: `constraints${label}`, x: time, y: constraints },
      { label: `error${label}`, x: time, y: error, style: "dashed" as const },
    );
  }
  page("black-holes").table(
    name,
    ["Noise", "Constraints, second tenth", "Last tenth", "Error, second tenth", "Last tenth"],
    rows,
  );
  figure(`black-hole-${name}`, { title, x: { label: "t / M" }, y: { label: "L² norm", log: true }, curves });
}

async function convergence(): Promise<void> {
  const ladders = [
    {
      label: "Schwarzschild, shells",
      spin: 0,
      sizes: [7, 9, 11, 13, 15, 17],
      domain: (n: number) => shells(n, 7),
      floor: 1e-11,
    },
    {
      label: "spin 0.5, shells",
      spin: 0.5,
      sizes: [7, 9, 11, 13],
      domain: (n: number) => shells(n, n + 1),
      floor: 1e-6,
    },
    { label: "spin 0.5, cubed sphere", spin: 0.5, sizes: [7, 9, 11, 13], domain: wedges, floor: 1e-4 },
  ];
  const curves = [];
  for (const { label, spin, sizes, domain, floor } of ladders) {
    const norms: number[] = [];
    for (const n of sizes) {
      const input = { ...hole(spin, domain(n), 30), output: { every: 30, checkpoint: false as const } };
      norms.push((await evolve("convergence", input)).series().constraints[1]);
    }
    const falling = norms.every((norm, k) => k === 0 || norm < 1e-11 || norm < norms[k - 1] / 4);
    claim(
      `${label}: each two points gain a factor of 4 or more, to below ${floor}`,
      falling && Math.min(...norms) < floor,
    );
    curves.push({ label, x: sizes, y: norms, style: "line-points" as const });
  }
  const all = ladders[0].sizes;
  page("black-holes").table(
    "convergence",
    ["Points along the radius", ...all.map(String)],
    curves.map(({ label, y }) => [label, ...all.map((_, k) => y[k] ?? "")]),
  );
  const axes = { x: { label: "radial points per element" }, y: { label: "constraints", log: true } };
  figure("black-hole-convergence", { title: "Constraints at t = 30 M", ...axes, curves });
}

await parts({
  convergence,
  modes,
  schwarzschild: () => stability("schwarzschild", "Schwarzschild on shells", 0, shells(11, 7), 10_000),
  "spin-shells": () => stability("spin-shells", "Spin 0.5 on shells", 0.5, shells(11, 12), 1000),
  "spin-cubed-sphere": () => stability("spin-cubed-sphere", "Spin 0.5 on the cubed sphere", 0.5, wedges(10), 1000),
});
