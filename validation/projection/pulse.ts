// The scalar pulse of Holst et al., gr-qc/0407011 §IV, on that paper's grid and with its measures.
import type { Element } from "../../domains/domain.ts";
import { resampler } from "../../domains/interpolation.ts";
import { keepProjecting } from "../../elliptic/projection.ts";
import type { ProjectionOptions, ProjectionTimes } from "../../elliptic/projection-options.ts";
import { type Expr, kerrSchild, mul, RunError, scalarWave, shells } from "../../index.ts";
import { scalarPulse } from "../../physics/initial-data/scalar-pulse.ts";
import { Norms } from "../../solvers/sampling/norms.ts";
import { Evolution, type EvolutionOptions } from "../../solvers/stepping/evolution.ts";
import { ElementData, WEIGHT } from "../../solvers/storage/element-data.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import { flatten } from "../../src/tensor/fields.ts";

export interface Setting extends Pick<EvolutionOptions, "stepper" | "step"> {
  readonly points: number;
  readonly end: number;
  /** The time between measurements. Default 1. */
  readonly every?: number;
  readonly gamma2?: number;
  readonly outer?: "freezing" | "constraintPreserving";
  readonly projection?: ProjectionOptions & ProjectionTimes;
}

/** A run that breaks down ends early. */
export interface Run {
  readonly setting: Setting;
  readonly times: number[];
  /** ‖C‖, and ‖C‖ / ‖∇u‖: eqs. 70 and 71. */
  readonly absolute: number[];
  readonly relative: number[];
  readonly fields: Float64Array[][];
}

const REFERENCE = { points: 81, end: 100 };

const gridOf = (radialPoints: number) =>
  shells({ radii: [1.9, 11.9], radialPoints, lmax: 5, basis: "chebyshev", radialMap: "linear" });
const waveOf = (gamma2 = 0) => scalarWave({ data: scalarPulse(), background: kerrSchild(), gamma2 });

type Visit = (time: number, fields: Float64Array[], norms: number[]) => void;

async function evolvePulse(setting: Setting, visit: Visit): Promise<void> {
  const { points, end, every = 1, gamma2, outer = "constraintPreserving", projection, step } = setting;
  const engine = await startEngine({ threads: 1 });
  try {
    const wave = waveOf(gamma2);
    const boundaries = { inner: wave.conditions.excision(), outer: wave.conditions[outer]() };
    const stepper = setting.stepper ?? "dormand-prince-8";
    const evolution = await Evolution.create(engine, gridOf(points), { ...wave, boundaries }, { stepper, step });
    const norms = await Norms.create(evolution);
    if (projection) await keepProjecting(evolution, projection);
    const { space } = evolution;
    for (let n = 0; n * every <= end; n++) {
      while (!evolution.advanceTowards(n * every));
      const snapshot = evolution.sample(n * every);
      const fields = space.variables.map((_, k) =>
        space.grid.column(snapshot.state, space.stride, space.grid.local[0], k),
      );
      visit(n * every, fields, norms.measure(snapshot));
    }
    evolution.release();
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
  } finally {
    await engine.close();
  }
}

/** The norm of eq. 73, for fields at the points of `element`. */
function normOn(element: Element, gamma2: number | undefined): (fields: Float64Array[]) => number {
  const { system, scope } = waveOf(gamma2);
  const variables = flatten(system.fields);
  const integrand = evaluator([mul(WEIGHT, scope.scalar("sqrt(deth)"), system.squaredNorm?.(system.fields) as Expr)]);
  const where = new ElementData(element, 0).where();
  return (fields) => {
    const given = (node: Expr) => fields[variables.indexOf(node)] ?? where.given?.(node);
    return Math.sqrt(integrand({ ...where, given })[0].reduce((a, b) => a + b));
  };
}

export async function runPulse(setting: Setting): Promise<Run> {
  const run: Run = { setting, times: [], absolute: [], relative: [], fields: [] };
  await evolvePulse(setting, (time, fields, [absolute, relative]) => {
    run.times.push(time);
    run.absolute.push(absolute);
    run.relative.push(relative);
    run.fields.push(fields);
  });
  return run;
}

let reference: Run | undefined;

/** ‖δu‖ / ‖u‖ against the reference solution at each of `times`: eqs. 72 and 73. NaN after a breakdown. */
export async function differences(run: Run, times = run.times): Promise<number[]> {
  reference ??= await runPulse(REFERENCE);
  const [own, finest] = [run, reference].map(({ setting }) => gridOf(setting.points).elements[0]);
  const [refine, norm] = [resampler(own, finest), normOn(finest, run.setting.gamma2)];
  return times.map((time) => {
    const [fields, truth] = [run, reference as Run].map((each) => each.fields[each.times.indexOf(time)]);
    if (!fields) return Number.NaN;
    const refined = fields.map(refine);
    return norm(refined.map((values, k) => values.map((value, p) => value - truth[k][p]))) / norm(refined);
  });
}
