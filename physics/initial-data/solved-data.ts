import type { SliceDescription } from "../slice.ts";
import type { Spacetime } from "../spacetimes/spacetime.ts";
import { type BrillWaveOptions, brillWave } from "./brill-wave.ts";
import type { Construction } from "./construction.ts";
import type { ExcisedHolesOptions } from "./excised-controls.ts";
import { excisedHoles } from "./excised-holes.ts";
import { type FieldValues, GridFields } from "./grid-fields.ts";
import { buildLayout, type Layout } from "./layout.ts";
import { type PerturbedBlackHoleOptions, perturbedBlackHole } from "./perturbed-black-hole.ts";
import { type PuncturesOptions, punctures } from "./punctures.ts";
import { fourMetric } from "./slice.ts";

/** The same as the `initialData` section of an input. */
export type DataParameters =
  | ({ readonly kind: "brill-wave" } & BrillWaveOptions)
  | ({ readonly kind: "perturbed-black-hole" } & PerturbedBlackHoleOptions)
  | ({ readonly kind: "punctures" } & PuncturesOptions)
  | ({ readonly kind: "excised-holes" } & ExcisedHolesOptions);

/** Everything that defines a solved data set. It holds only text, numbers and arrays of them. */
export interface SolvedData {
  readonly parameters: DataParameters;
  readonly controls: readonly number[];
  readonly layout: Layout;
  readonly values: FieldValues;
}

/** With no `controls`, at a first guess for them. */
export function construct(parameters: DataParameters, controls?: readonly number[]): Construction {
  switch (parameters.kind) {
    case "brill-wave":
      return brillWave(parameters);
    case "perturbed-black-hole":
      return perturbedBlackHole(parameters);
    case "punctures":
      return punctures(parameters, controls);
    case "excised-holes":
      return excisedHoles(parameters, controls);
  }
}

/** The spacetime that has these data at t = `start`. */
export function spacetimeOf({ parameters, controls, layout, values }: SolvedData, start = 0): Spacetime {
  const construction = construct(parameters, controls);
  const metric = fourMetric(construction.slice, start);
  const fields = new GridFields(buildLayout(layout), values, construction.excisions, construction.problem.fields);
  return { metric: metric.withComponents(fields.tabulate(metric.components)), exact: false };
}

/** The solved fields, and g_ij, K_ij, the lapse and the shift in terms of them. */
export function solvedSlice({ parameters, controls, layout, values }: SolvedData): {
  fields: GridFields;
  slice: SliceDescription;
} {
  const { slice, excisions, problem } = construct(parameters, controls);
  return {
    fields: new GridFields(buildLayout(layout), values, excisions, problem.fields),
    slice: { metric: slice.metric, extrinsicCurvature: slice.curvature, lapse: slice.lapse, shift: slice.shift },
  };
}
