// Plane waves and cosmologies: one period of a Fourier series along each direction in which they vary.
import { InputError } from "../../../src/errors.ts";
import type { AutomaticLayout, LayoutRequest } from "./layout.ts";
import { DEFAULT_TRUNCATION, threeDigits } from "./layout.ts";

/** The period along x, y and z, or 0 where nothing varies. */
function periodsOf({ initialData, lengthScale }: LayoutRequest): number[] | undefined {
  switch (initialData.kind) {
    case "gauge-wave":
    case "shifted-gauge-wave":
    case "linear-wave":
      return [lengthScale, initialData.direction === "diagonal" ? lengthScale : 0, 0];
    case "gowdy":
      return [0, 0, 1];
    case "minkowski":
      return [lengthScale, lengthScale, lengthScale];
  }
  return undefined;
}

export const periodicBox: AutomaticLayout = (request) => {
  const periods = periodsOf(request);
  if (!periods) return undefined;
  const { initialData, tolerance = DEFAULT_TRUNCATION } = request;
  for (const key of ["outerRadius", "symmetry"] as const) {
    if (request[key])
      throw new InputError(`does not apply to ${initialData.kind} data, whose box is periodic`, `domain.${key}`);
  }
  const upper = periods.map((period) => (period || 1) / 2);
  const strength = initialData.kind === "linear-wave" ? Math.abs(initialData.amplitude) : 1;
  return {
    domain: {
      kind: "box",
      lower: upper.map((x) => -x),
      upper,
      points: periods.map((period) => (period ? 7 : 1)),
      periodic: true,
      tolerance,
    },
    system: { kind: "generalized-harmonic", gauge: "analytic" },
    time: { tolerance: threeDigits(Math.max(1e-17, (tolerance * strength) / 1000)) },
  };
};
