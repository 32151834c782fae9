// What the kinds of data that need an elliptic solve share.

import type { DataParameters } from "../../../physics/initial-data/solved-data.ts";
import type { BuildContext, InitialData } from "../../data/initial-data.ts";

export const SOLVED_KINDS: readonly string[] = [
  "brill-wave",
  "perturbed-black-hole",
  "punctures",
  "excised-holes",
] satisfies DataParameters["kind"][];

export const DEFAULT_TOLERANCE = 1e-8;

/** The tolerance is in units of mass, so its default grows with the data's size. */
export const solvedAtScale = (lengthScale: number, relative = DEFAULT_TOLERANCE) => ({
  lengthScale,
  solveTolerance: Number((relative * lengthScale).toPrecision(2)),
});

export const buildSolved =
  <Kind extends DataParameters["kind"]>(kind: Kind) =>
  async (options: Omit<DataParameters & { kind: Kind }, "kind">, context: BuildContext): Promise<InitialData> => {
    const { dataForEvolution } = await import("../../data/solving.ts");
    return dataForEvolution({ ...options, kind } as unknown as DataParameters, context);
  };
