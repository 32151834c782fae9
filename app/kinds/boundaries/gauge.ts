// The gauge condition that the generalized harmonic system's boundaries share.
import { z } from "zod";
import { boundarySphere } from "../../../domains/faces.ts";
import type { GaugeBoundaryOptions } from "../../../physics/generalized-harmonic/gauge-boundary.ts";
import type { BoundaryContext } from "../kind.ts";

export const gauge = z
  .enum(["anchored", "sommerfeld", "frozen"])
  .default("anchored")
  .describe(
    "The condition on the gauge modes of the generalized harmonic system: `sommerfeld` and `frozen` are eqs. 25 and 14 " +
      "of arXiv:0704.0782, and `anchored` is eq. 25 with a term that keeps a black hole in its place.",
  );

/** With the Sommerfeld condition a hole's displacement grows e-fold in this many times √(R³/M). */
const DRIFT_TIME = 1.25;

/** On wedges, truncation error makes the neutral modes of an unanchored condition grow at 0.3/R to 0.6/R. */
const WEDGE_MODE_TIME = 2;

function warnOfGrowth(fault: string, growthTime: number, { duration, warn }: BoundaryContext): void {
  if (duration < 4 * growthTime) return;
  warn(
    `With this outer boundary ${fault}, e-fold faster about every ${Number(growthTime.toPrecision(2))} in time. ` +
      "For so long a run set boundary.outer.gauge to anchored.",
  );
}

/** A sphere's condition measures r from its centre, and a box's from the origin. */
export function gaugeOptions(choice: GaugeBoundaryOptions["gauge"], context: BoundaryContext): GaugeBoundaryOptions {
  const { domain, system, lengthScale } = context;
  const sphere = boundarySphere(domain, "outer");
  if (!sphere) return { gauge: choice };
  const { center, radius } = sphere;
  if (system === "script" || system === "module") return { gauge: choice, center };
  if (system !== "generalized-harmonic") return { gauge: choice };
  const ending = (name: string) =>
    domain.elements.filter(({ faces }) => faces.some(({ boundary }) => boundary === name));
  if (choice === "sommerfeld" && ending("inner").length) {
    warnOfGrowth("a hole drifts across the grid", DRIFT_TIME * Math.sqrt(radius ** 3 / lengthScale), context);
  }
  if (choice !== "anchored" && ending("outer").some(({ topology }) => topology === "brick")) {
    warnOfGrowth("grid noise grows on the outer wedges", WEDGE_MODE_TIME * radius, context);
  }
  return { gauge: choice, center };
}
