// What a change of grid costs, and how fast solved data are sampled.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sampleFolder } from "../app/library/sample.ts";
import { type Mesh, type SimulationInput, simulate, solve } from "../index.ts";
import type { Cell } from "../validation/pages.ts";
import { table } from "../validation/support.ts";
import { median } from "./support.ts";

const shellsWith = (radialPoints: number) => ({
  kind: "shells" as const,
  radii: [1.8, 3, 5, 8, 12],
  radialPoints,
  lmax: 13,
});
const WEDGES = { kind: "cubed-sphere" as const, radii: [1.8, 4.8, 11.8], points: 12 };
const REGRIDS = 100;

async function elapsed(work: () => Promise<unknown>): Promise<number> {
  const begun = performance.now();
  await work();
  return performance.now() - begun;
}

/** Each edit gives the n-th change of grid. */
async function regridCost(domain: SimulationInput["domain"], edit: (mesh: Mesh, n: number) => Mesh): Promise<Cell[]> {
  const simulation = await simulate(
    { initialData: { kind: "kerr-schild", spin: [0, 0, 0.3] }, domain, output: { every: 1000 } },
    { threads: 1, onNotice() {} },
  );
  const steps: number[] = [];
  const regrids: number[] = [];
  const megabytes: number[] = [];
  for (let n = 0; n < REGRIDS; n++) {
    regrids.push(await elapsed(() => simulation.regrid(edit(simulation.mesh, n))));
    steps.push((await elapsed(() => simulation.advanceTo(simulation.time + 3 * simulation.stepSize))) / 3);
    megabytes.push(process.memoryUsage.rss() / 1e6);
  }
  await simulation.close();
  const peaks = [megabytes.slice(10, REGRIDS / 2), megabytes.slice(REGRIDS / 2)].map((part) =>
    Math.max(...part).toFixed(0),
  );
  return [(median(regrids) / median(steps)).toFixed(1), ...peaks];
}

const withRadialPoints = (points: number, changed: (number: number) => boolean) => (mesh: Mesh, n: number) =>
  mesh.withPoints(({ shape }, number) => (changed(number) ? shape.with(0, points + 1 - (n % 2)) : undefined));

async function samplingSeconds(): Promise<number> {
  const directory = mkdtempSync(join(tmpdir(), "lobatto-bench-"));
  try {
    await solve("excised-binary", { out: directory, overwrite: true });
    return (
      (await elapsed(() => sampleFolder(directory, { grid: "-16:16:128", out: join(directory, "grid.h5") }))) / 1000
    );
  } finally {
    rmSync(directory, { recursive: true });
  }
}

export default async function (): Promise<void> {
  table(
    ["A change of grid", "Cost in steps", "Most MB, changes 11 to 50", "Most MB, changes 51 to 100"],
    [
      [
        "one of four shells",
        ...(await regridCost(
          shellsWith(15),
          withRadialPoints(15, (number) => number === 1),
        )),
      ],
      [
        "all four shells",
        ...(await regridCost(
          shellsWith(15),
          withRadialPoints(15, () => true),
        )),
      ],
      [
        "one of twelve wedges",
        ...(await regridCost(
          WEDGES,
          withRadialPoints(12, (number) => number === 1),
        )),
      ],
    ],
  );
  console.log(
    `Sampling g_ij, K_ij, lapse and shift of a binary on 128³ points takes ${(await samplingSeconds()).toFixed(0)} s.`,
  );
}
