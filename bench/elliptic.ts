// Iterations and time of a Poisson solve to 1e-10 on one core, against resolution and the number of elements.

import type { Domain } from "../domains/domain.ts";
import { EllipticSolver } from "../elliptic/solver.ts";
import { binary, box, cubedSphere, shells } from "../index.ts";
import { Grid } from "../solvers/storage/grid.ts";
import { startEngine } from "../src/parallel/engine.ts";
import { Workspace } from "../src/parallel/workspace.ts";
import { bump, helmholtz } from "../test/elliptic/support.ts";
import { table } from "../validation/support.ts";

const holes = [3, -3].map((x) => ({ position: [x, 0, 0], radius: 1 }));

const CASES: [name: string, sizes: number[], domain: (size: number) => Domain][] = [
  ["shells to infinity", [8, 16, 24], (n) => shells({ radii: [0, 2, 8, Infinity], radialPoints: n, lmax: n })],
  ["cubed sphere", [8, 12, 16], (points) => cubedSphere({ radii: [1, 2, 4], points })],
  ["binary", [8, 12, 16], (points) => binary({ holes, outerRadius: Infinity, points })],
  ["box", [2, 4, 6], (elements) => box({ lower: [-2, -2, -2], upper: [2, 3, 2], points: 8, elements })],
];

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export default async function (): Promise<void> {
  const engine = await startEngine({ threads: 1 });
  const problem = helmholtz(bump(4, [0.3, 0.2, -0.1]));
  const rows: (string | number)[][] = [];
  for (const [name, sizes, domainOf] of CASES) {
    for (const domain of sizes.map(domainOf)) {
      const begun = processorSeconds();
      const grid = new Grid(new Workspace(engine), domain);
      const solver = await EllipticSolver.create(grid, problem);
      const planned = processorSeconds();
      const { iterations } = solver.converge({ tolerance: 1e-10 });
      const seconds = [planned - begun, processorSeconds() - planned].map((time) => time.toFixed(2));
      rows.push([name, domain.elements.length, domain.elements[0].shape[0], grid.points, iterations, ...seconds]);
      grid.workspace.release();
    }
  }
  await engine.close();
  table(["Domain", "Elements", "n", "Points", "Iterations", "Planning, CPU s", "Solving, CPU s"], rows);
}
