// BSSN, Z4c and CCZ4, which differ in their damping alone as far as the input goes.

import { z } from "zod";
import type { ConformalKind, ConformalOptions } from "../../../physics/conformal/system.ts";
import { CONFORMAL_DEFAULTS, conformalSystem } from "../../../physics/conformal/system.ts";
import type { BuildContext, InitialData } from "../../data/initial-data.ts";
import { defineSystem } from "../kind.ts";
import { eta, kappa1, kappa2, lapse } from "./gauge-options.ts";
import { spacetimeOf } from "./spacetime-of.ts";

const gauge = {
  lapse,
  advectLapse: z.boolean().default(true).describe("Without the term β^k ∂_k α, a hole settles to a maximal slice."),
  shift: z
    .enum(["gamma-driver", "harmonic", "zero"])
    .default("gamma-driver")
    .describe("The gamma-driver is (∂_t − β^k ∂_k) β^i = driver Γ̃^i − eta β^i."),
  driver: z.number().positive().default(1).describe("The squared speed of the gamma-driver's transverse waves."),
  eta: eta(CONFORMAL_DEFAULTS.eta),
  discretisation: z
    .enum(["standard", "tensor"])
    .default("standard")
    .describe("On finite differences, `tensor` takes Cao and Hilditch's second derivatives of scalars and vectors."),
};

const damping = (kind: ConformalKind) => ({ kappa1: kappa1(CONFORMAL_DEFAULTS.kappa1[kind]), kappa2 });

const builder = (kind: ConformalKind) => ({
  fieldCount: kind === "bssn" ? 21 : 22,
  dampingKeys: kind === "bssn" ? [] : ["kappa1"],
  outerBoundary: "sommerfeld" as const,
  holdsPunctures: true,
  build: (options: Omit<ConformalOptions, "spacetime">, data: InitialData, { start, direction, unit }: BuildContext) =>
    conformalSystem(kind, {
      ...options,
      spacetime: spacetimeOf(data, kind),
      punctured: data.solved?.parameters.kind === "punctures",
      start,
      direction,
      lengthScale: unit,
    }),
});

export const bssn = defineSystem({
  kind: "bssn",
  help: "The Baumgarte–Shapiro–Shibata–Nakamura system, of second order in space.",
  options: gauge,
  ...builder("bssn"),
});

export const z4c = defineSystem({
  kind: "z4c",
  help: "The conformal Z4 system of Bernuzzi and Hilditch (Cao and Hilditch, arXiv:1111.2177), of second order in space.",
  options: { ...gauge, ...damping("z4c") },
  ...builder("z4c"),
});

export const ccz4 = defineSystem({
  kind: "ccz4",
  help: "The conformal and covariant Z4 system (Alic et al., arXiv:1106.2254), of second order in space.",
  options: {
    ...gauge,
    ...damping("ccz4"),
    kappa3: z.number().default(1).describe("Weights the terms in Z_i ∂β. The system is covariant at 1."),
  },
  ...builder("ccz4"),
});
