// Manufactured Poisson and Helmholtz problems on every kind of domain.

import type { Domain } from "../domains/domain.ts";
import { binary, box, cubedSphere, shells } from "../index.ts";
import { startEngine } from "../src/parallel/engine.ts";
import { bump, helmholtz, solved } from "../test/elliptic/support.ts";
import { page } from "./pages.ts";
import { claim, parts, THREADS } from "./support.ts";

const EXACT = bump(4, [0.3, 0.2, -0.1]);

const twoHoles = (points: number) =>
  binary({
    holes: [
      { position: [0.6, 0.3, 0], radius: 0.25 },
      { position: [-0.4, -0.2, 0.3], radius: 0.15, filled: true },
    ],
    outerRadius: Infinity,
    points,
    lmax: Math.min(points, 10),
    radialPoints: Math.min(points, 20),
  });

async function study(
  region: string,
  domains: Record<string, (points: number) => Domain>,
  resolutions: number[],
): Promise<void> {
  const engine = await startEngine({ threads: THREADS });
  const rows: (string | number)[][] = [];
  let worst = 0;
  for (const [name, domain] of Object.entries(domains)) {
    for (const mass of [0, 1]) {
      const errors: number[] = [];
      for (const points of resolutions) {
        if ((errors.at(-1) ?? 1) < 1e-11) break;
        errors.push((await solved(engine, domain(points), helmholtz(EXACT, mass), { tolerance: 2e-14 })).error);
      }
      worst = Math.max(worst, errors[errors.length - 1]);
      if (!mass) rows.push([name, ...resolutions.map((_, n) => errors[n] ?? "")]);
    }
  }
  await engine.close();
  page("elliptic").table(region, ["Domain", ...resolutions.map((n) => `n = ${n}`)], rows);
  claim("for both equations the largest error falls below 1e-11", worst < 1e-11);
}

const RESOLUTIONS = [6, 10, 14, 18, 22];

await parts({
  shells: () =>
    study(
      "shells",
      {
        shells: (n) => shells({ radii: [1, 2, 4], radialPoints: n, lmax: n }),
        "ball to infinity": (n) => shells({ radii: [0, 2, 8, Infinity], radialPoints: n, lmax: n }),
      },
      RESOLUTIONS,
    ),
  bricks: () =>
    study(
      "bricks",
      {
        box: (points) => box({ lower: [-2, -2, -2], upper: [2, 3, 2], points, elements: 2 }),
        "filled cubed sphere": (points) => cubedSphere({ radii: [0, 2], points }),
        "cubed sphere to infinity": (points) => cubedSphere({ radii: [4, 12, Infinity], points }),
        "unlike neighbours": (n) => cubedSphere({ radii: [1, 2, 3], points: [n, n - 2], refinement: [0, 1] }),
      },
      RESOLUTIONS,
    ),
  binary: () => study("binary", { "binary, one hole filled": twoHoles }, [6, 12, 18, 24]),
});
