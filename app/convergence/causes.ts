// Why a measure has stopped falling, from what the finest runs recorded.
import type { AxisRecord } from "../outputs/resolution/record.ts";
import type { Ladder } from "./ladder.ts";
import { largest, type Measured } from "./measures.ts";

const brief = (value: number): string => value.toExponential(1);

/** Constraints that start near their largest value, and no lower than on the level before, are the data's own. */
function initialData(coarser: Measured, finest: Measured): string | undefined {
  const [first] = finest.norms.constraints;
  if (first < largest(finest.norms.constraints) / 10 || first < coarser.norms.constraints[0] / 3) return undefined;
  const start = `the initial data, whose constraints start at ${brief(first)} and do not fall with the grid`;
  return finest.summary.solve
    ? `${start}. Solve for them with a lower solve.tolerance`
    : `${start}. They violate the constraints, or are not smooth: check initialData`;
}

function growth({ norms }: Measured, name: string): string | undefined {
  const values = norms[name] ?? norms.constraints;
  const middle = (norms.time[0] + norms.time[norms.time.length - 1]) / 2;
  const half = norms.time.findIndex((time) => Math.abs(time - norms.time[0]) >= Math.abs(middle - norms.time[0]));
  const factor = values[values.length - 1] / largest(values.slice(0, half + 1));
  if (!(factor > 10 && Number.isFinite(factor))) return undefined;
  return `growth by a factor of ${Number(factor.toPrecision(2))} in the second half of the finest run, as from an instability or from what a boundary lets in. Try a smaller time.step, or another boundary.outer`;
}

const worstOf = (axes: readonly AxisRecord[]): AxisRecord | undefined => axes.toSorted((a, b) => b.error - a.error)[0];

/** One key of the domain leaves a far larger truncation error than the others. */
function laggingKey({ axes }: Measured): string | undefined {
  const worst = worstOf(axes);
  const next = worstOf(axes.filter(({ key }) => key !== worst?.key));
  if (!worst || !next || worst.error < Math.max(10 * next.error, 1e-12)) return undefined;
  return `${worst.key}, which leaves a truncation error of ${brief(worst.error)} in ${worst.element} where the other keys leave ${brief(next.error)}. Raise it faster`;
}

function roughness(coarser: Measured, finest: Measured): string | undefined {
  const [before, after] = [worstOf(coarser.axes), worstOf(finest.axes)];
  if (!before || !after || after.error < Math.max(before.error / 2, 1e-10)) return undefined;
  return `the fields in ${after.element}, whose truncation error stays at ${brief(after.error)}: they are not smooth, or far from resolved. Raise ${after.key} in larger strides`;
}

const OTHERWISE =
  "something that no level refines. The initial data, the truncation errors and the growth in time show no fault, so suspect the boundary conditions or the filter";

/** Each reads on from "Likely cause: ", and ends in what to change. `name` is the measure's. */
export function causesOf(name: string, { varies }: Ladder, levels: readonly Measured[]): string[] {
  const [coarser, finest] = levels.slice(-2);
  const ofData = name === "constraints" ? initialData(coarser, finest) : undefined;
  if (varies === "time") return [ofData ?? growth(finest, name) ?? "the grid, which a study of time does not refine"];
  const ofGrid = laggingKey(finest) ?? (ofData ? undefined : roughness(coarser, finest));
  const causes = [ofData, growth(finest, name), ofGrid].filter((cause) => cause !== undefined);
  return causes.length ? causes : [OTHERWISE];
}
