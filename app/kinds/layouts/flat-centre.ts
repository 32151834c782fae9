// Waves with no hole among them: a ball, and shells around it.
import { ORIGIN } from "../../../domains/vectors.ts";
import type { AutomaticLayout, Choices, LayoutRequest } from "./layout.ts";
import { DEFAULT_TRUNCATION, layersUpTo, outerRadiusOf, steppingFor } from "./layout.ts";
import type { Pulse } from "./pulses.ts";
import { LAYER_WIDTHS, lmaxHolding, multipolePulse, outerRadiusAround } from "./pulses.ts";

function ballAndShells(request: LayoutRequest, pulse: Pulse): Choices {
  const { symmetry, tolerance = DEFAULT_TRUNCATION } = request;
  const outer = outerRadiusOf(request, pulse.width, outerRadiusAround(request, pulse, ORIGIN, 0));
  const thickness = LAYER_WIDTHS * pulse.width;
  // A ball's points are twice as efficient as a shell's, but waves are at their sharpest there.
  const radii = [0, ...layersUpTo(0, outer, (radius) => (radius ? thickness : thickness / 2))];
  return {
    domain: { kind: "shells", radii, radialMap: "linear", lmax: lmaxHolding(pulse), symmetry, tolerance },
    time: steppingFor(tolerance, 1, "flat"),
  };
}

export const linearPulse: AutomaticLayout = (request) => {
  const { initialData, system } = request;
  if (initialData.kind === "multipole-wave") {
    return {
      ...ballAndShells(request, multipolePulse(initialData)),
      system: { kind: "generalized-harmonic", gauge: "harmonic" },
    };
  }
  const onFlatSpace = system.kind === "scalar-wave" && system.background.kind === "minkowski";
  return initialData.kind === "scalar-pulse" && onFlatSpace
    ? ballAndShells(request, { ...initialData, strength: 1 })
    : undefined;
};

/** Data that are formulas say nothing of their extent, so this needs an `outerRadius`. */
export const formulasInBall: AutomaticLayout = (request) => {
  const { initialData, outerRadius } = request;
  if (!["metric", "scalar-field", "module", "script"].includes(initialData.kind) || !outerRadius) return undefined;
  return ballAndShells(request, { center: 0, width: outerRadius / 15, l: 2, strength: 1 });
};
