// Whether initial data have the symmetries that a box assumes of them.
import type { Domain, Element } from "../../domains/domain.ts";
import { triple } from "../../domains/vectors.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import { componentNames, flatten } from "../../src/tensor/fields.ts";
import type { EvolutionProblem } from "../systems/system.ts";
import { componentWeights } from "../systems/units.ts";
import { largestSize, scatteredLogical } from "./data-samples.ts";

const SAMPLES = 32;
/** Relative to the size of the fields, a smaller difference may be round-off. */
const ROUND_OFF = 1e-12;
/** A smaller jump across a periodic box, relative to how much the fields vary, is the harmless tail of a pulse. */
const NOTABLE_JUMP = 1e-4;

export interface AxisFault {
  /** `varies` along an axis with one point, or `jumps` between the two ends of a Fourier series. */
  readonly kind: "varies" | "jumps";
  readonly axis: number;
  readonly component: string;
}

type Problem = Pick<EvolutionProblem, "system" | "initialData">;

export function axisFaults(domain: Domain, { system, initialData }: Problem, time: number): AxisFault[] {
  const axes = [0, 1, 2].filter((axis) => domain.elements[0].bases[axis].kind === "fourier");
  if (!axes.length) return [];
  const valuesAt = evaluator(flatten(initialData, system.fields));
  const weights = componentWeights(system);
  /** Each dimensionless component at the samples of all the elements, with one logical coordinate set. */
  const across = (axis: number, logical: number): number[][] => {
    const on = (element: Element): Float64Array[] => {
      const samples = scatteredLogical(element, SAMPLES);
      samples[axis].fill(logical);
      return valuesAt({ positions: element.geometryAt(triple((i) => samples[i])).positions, time });
    };
    const elements = domain.elements.map(on);
    return weights.map((weight, n) => elements.flatMap((columns) => Array.from(columns[n], (value) => weight * value)));
  };
  const differences = (a: number[][], b: number[][]): number[] =>
    a.map((values, n) => largestSize(values.map((value, p) => value - b[n][p])));

  return axes.flatMap((axis): AxisFault[] => {
    const lower = across(axis, -1);
    const inside = [-0.618, -0.236, 0, 0.146, 0.528].map((logical) => across(axis, logical));
    const roundOff = ROUND_OFF * largestSize(lower.map(largestSize));
    const changes = inside.map((values) => differences(values, lower));
    const variations = weights.map((_, n) => largestSize(changes.map((change) => change[n])));
    const onePoint = domain.elements[0].shape[axis] === 1;
    const excesses = onePoint ? variations : differences(across(axis, 1), lower);
    const allowed = roundOff + (onePoint ? 0 : NOTABLE_JUMP * largestSize(variations));
    const worst = excesses.findIndex((excess) => excess > allowed);
    if (worst < 0) return [];
    return [{ kind: onePoint ? "varies" : "jumps", axis, component: componentNames(system.fields)[worst] }];
  });
}
