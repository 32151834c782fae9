// What `fluid` and `mhd` share.

import { z } from "zod";
import { symmetryOf } from "../../../domains/domain.ts";
import { scatteredPoints } from "../../../domains/scattered-points.ts";
import { ORIGIN, positionsOf } from "../../../domains/vectors.ts";
import type { EquationOfState } from "../../../physics/fluids/equation-of-state.ts";
import { EQUATIONS_OF_STATE, idealGas, polytrope, STIFF_FLUID } from "../../../physics/fluids/equation-of-state.ts";
import { geometryScope, sliceGeometryOf } from "../../../physics/fluids/geometry.ts";
import type { BlackHole } from "../../../physics/fluids/holes.ts";
import type { FluidData, FluidOptions } from "../../../physics/fluids/system.ts";
import { fluid } from "../../../physics/fluids/system.ts";
import type { Spacetime } from "../../../physics/spacetimes/spacetime.ts";
import { InputError } from "../../../src/errors.ts";
import { inner, total } from "../../../src/spectral/dense.ts";
import { evaluate } from "../../../src/tensor/evaluate.ts";
import { ZERO } from "../../../src/tensor/expression.ts";
import type { BuildContext, InitialData } from "../../data/initial-data.ts";
import { fluidDataOf } from "../initial-data/fluid-data.ts";
import type { Implied, Model } from "../kind.ts";
import { anyOf } from "../kind.ts";
import { BACKGROUNDS, buildBackground, impliedByBackground } from "./backgrounds.ts";
import { spacetimeOf } from "./spacetime-of.ts";

export const FLUID_OPTIONS = {
  equationOfState: z
    .enum(EQUATIONS_OF_STATE)
    .default("ideal-gas")
    .describe(
      "`ideal-gas`, p = (Γ − 1)ρε; `polytrope`, p = Kρ^Γ, which no shock heats; or `stiff`, whose pressure is its energy density.",
    ),
  adiabaticIndex: z.number().gt(1).max(2).optional().describe("Γ. All but the stiff fluid need it."),
  K: z
    .number()
    .nonnegative()
    .optional()
    .describe("For a polytrope; 0 is dust. Unless given, it is that of the initial data."),
  background: anyOf(BACKGROUNDS)
    .optional()
    .describe(
      "The spacetime: an exact solution. Unless given it is `kerr-schild` for data around a hole, else `minkowski`. A star has its own.",
    ),
  atmosphere: z
    .number()
    .min(1e-60)
    .optional()
    .describe(
      "Thinner matter is replaced by cold gas at rest of this density. Unless given, about 1e-10 of the data's greatest.",
    ),
  maxLorentzFactor: z.number().gt(1).max(1e4).default(100).describe("Faster matter is slowed to this."),
  subcells: z
    .enum(["auto", "everywhere"])
    .default("auto")
    .describe("Whether finite volumes are used only where the solution is rough."),
};

type Section = z.output<z.ZodObject<typeof FLUID_OPTIONS>>;
type Background = NonNullable<Section["background"]>;
export type MagneticOptions = Pick<FluidOptions, "cleaningRate" | "entropyBelowBeta">;

const FLAT: Background = { kind: "minkowski" };

export const FLUID_DEFAULTS = {
  stepper: () => "ssp-rk3" as const,
  outerBoundary: "outflow",
  lengthScale: ({ background = FLAT }: Section) => impliedByBackground(background).lengthScale,
  scaledDefaults: (_: number, { background, selfGravitating }: Implied) =>
    selfGravitating ? {} : { background: { kind: background ?? "minkowski" } as Background },
} as const;

function holeOf(background: Background): BlackHole {
  if (background.kind === "kerr-schild") {
    if ((background.coordinates ?? "kerr-schild") === "kerr-schild") return background;
    throw new InputError("must be kerr-schild for these initial data", "system.background.coordinates");
  }
  if (background.kind !== "trumpet")
    throw new InputError("must be kerr-schild or trumpet for these initial data", "system.background");
  return { mass: background.mass, trumpet: background.slicing, spin: ORIGIN, velocity: ORIGIN, center: ORIGIN };
}

function equationOfState(
  { equationOfState: kind, adiabaticIndex, K }: Section,
  ofData: (adiabaticIndex: number) => number | undefined,
): EquationOfState {
  if (K !== undefined && kind !== "polytrope")
    throw new InputError("is only for equationOfState: polytrope", "system.K");
  if (kind === "stiff") {
    if ((adiabaticIndex ?? 2) !== 2)
      throw new InputError("is 2 for the stiff fluid; leave it out", "system.adiabaticIndex");
    return STIFF_FLUID;
  }
  if (adiabaticIndex === undefined) throw new InputError("is needed, such as 5/3 or 4/3", "system.adiabaticIndex");
  if (kind === "ideal-gas") return idealGas(adiabaticIndex);
  const constant = K ?? ofData(adiabaticIndex);
  if (constant === undefined) throw new InputError("is needed for a polytrope with these initial data", "system.K");
  return polytrope(adiabaticIndex, constant);
}

/** A power of ten, so that it is the same on any grid that sees the densest matter. */
function defaultAtmosphere({ states }: FluidData, { domain, start }: BuildContext): number {
  const densities = evaluate(
    states.map(({ rho }) => rho.at()),
    { positions: positionsOf(scatteredPoints(domain, 4000)), time: start },
  );
  const greatest = Math.max(
    ...densities
      .flatMap((values) => [...values])
      .filter(Number.isFinite)
      .map(Math.abs),
  );
  if (greatest > 0) return Number(`1e${Math.round(Math.log10(greatest)) - 10}`);
  throw new InputError(
    "have no matter in the domain, or too little to find. In that case give system.atmosphere",
    "initialData",
  );
}

/** Whether the field is its own mirror image in z = 0 as a true vector, and not as a magnetic field usually is. */
function isPolar({ states: [{ B }] }: FluidData, { domain, start }: BuildContext): boolean {
  if (symmetryOf(domain) !== "equatorial") return false;
  const [x, y, z] = positionsOf(scatteredPoints(domain, 1000));
  const [above, below] = [z, z.map((height) => -height)].map((heights) =>
    evaluate(B.components, { positions: [x, y, heights], time: start }),
  );
  return total(3, (i) => (i === 2 ? -1 : 1) * inner(above[i], below[i])) > 0;
}

/** The choices that depend on the data are written into `section`, and so into the run's copy of its input. */
export async function fluidSetting(
  section: Section,
  data: InitialData,
  context: BuildContext,
  magnetic?: MagneticOptions,
): Promise<{ options: FluidOptions; spacetime: Spacetime; state: FluidData }> {
  const name = magnetic ? "mhd" : "fluid";
  const { background = FLAT } = section;
  const given = fluidDataOf(data, name);
  if (data.spacetime && section.background)
    throw new InputError("must be left out, because these initial data have their own spacetime", "system.background");
  const spacetime = data.spacetime ?? spacetimeOf(await buildBackground(background, context), name);
  const hole = (): BlackHole => holeOf(background);
  const eos = equationOfState(section, (adiabaticIndex) => given.polytropicConstant?.(adiabaticIndex, hole));
  if (magnetic?.entropyBelowBeta && section.equationOfState !== "ideal-gas") {
    throw new InputError("is only for equationOfState: ideal-gas", "system.entropyBelowBeta");
  }
  const state = given.build({ eos, hole, slice: geometryScope(sliceGeometryOf(spacetime).values) });
  if (!magnetic && state.states.some(({ B }) => B.components.some((component) => component !== ZERO))) {
    throw new InputError("must be mhd, because the initial data have a magnetic field", "system.kind");
  }
  section.atmosphere ??= defaultAtmosphere(state, context);
  const options: FluidOptions = {
    eos,
    magnetised: Boolean(magnetic),
    atmosphere: section.atmosphere,
    maxLorentzFactor: section.maxLorentzFactor,
    subcellsEverywhere: section.subcells === "everywhere",
    polarField: isPolar(state, context),
    cleaningRate: 0,
    entropyBelowBeta: 0,
    ...magnetic,
  };
  return { options, spacetime, state };
}

export async function buildFluid(
  section: Section,
  data: InitialData,
  context: BuildContext,
  magnetic?: MagneticOptions,
): Promise<Model> {
  const { options, spacetime, state } = await fluidSetting(section, data, context, magnetic);
  if (data.spacetime && !spacetime.exact) {
    const advice = "Use generalized-harmonic with system.matter";
    throw new InputError(`holds the metric fixed, and that of these initial data changes. ${advice}`, "system");
  }
  return fluid(options, spacetime, state, context.start);
}
