import { z } from "zod";
import type { Domain } from "../../../domains/domain.ts";
import { triple } from "../../../domains/vectors.ts";
import { defineSystem } from "../kind.ts";
import { buildFluid, FLUID_DEFAULTS, FLUID_OPTIONS } from "./fluid-options.ts";

/** The mean distance between points in the element in which it is least. */
function leastSpacing({ elements }: Domain): number {
  const spacings = elements.flatMap((element) => {
    const { inverseJacobian } = element.geometryAt(triple(() => Float64Array.of(0.5)));
    return inverseJacobian.flatMap(([x, y, z], axis) =>
      element.bases[axis].penalty ? 2 / (element.shape[axis] * Math.hypot(x[0], y[0], z[0])) : [],
    );
  });
  return spacings.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
}

export default defineSystem({
  kind: "mhd",
  help: "Ideal relativistic magnetohydrodynamics on a fixed spacetime, with divergence cleaning; see fluids.md.",
  options: {
    ...FLUID_OPTIONS,
    cleaningRate: z
      .number()
      .nonnegative()
      .optional()
      .describe(
        "The rate κ at which the divergence of B is damped. Unless given, 0.1 over the finest spacing, and at least 2/M around a hole.",
      ),
    entropyBelowBeta: z
      .number()
      .min(0)
      .max(1)
      .default(0)
      .describe(
        "Where the gas pressure is below this fraction of the field's, it is taken from an advected entropy. Energy is then not conserved there.",
      ),
  },
  fieldCount: 9,
  dampingKeys: ["cleaningRate"],
  ...FLUID_DEFAULTS,
  build(options, data, context) {
    // Outgoing waves stand still on a horizon, where collocation lets the shortest grow unless κ is above about 0.6/M.
    const { background } = options;
    const nearHole = background && "mass" in background ? 2 / background.mass : 0;
    options.cleaningRate ??= Number(Math.max(nearHole, 0.1 / leastSpacing(context.domain)).toPrecision(2));
    return buildFluid(options, data, context, {
      cleaningRate: options.cleaningRate,
      entropyBelowBeta: options.entropyBelowBeta,
    });
  },
});
