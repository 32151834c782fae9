// Assembles a fluid, with or without a magnetic field, on a given geometry.

import {
  conservationLaw,
  conservedFields,
  inConservedFields,
  lawConditions,
  primitivesOf,
} from "../../solvers/systems/conservation-law.ts";
import type { ConservationLaw, Sides } from "../../solvers/systems/law.ts";
import type { BoundaryCondition, HyperbolicSystem } from "../../solvers/systems/system.ts";
import { InputError } from "../../src/errors.ts";
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import { abs, add, COORDINATES, ifNegative, initial, mul, pow, sub, ZERO } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { componentNames, declareFields, flatten, mapFields, unflatten } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { inverse, type Tensor } from "../../src/tensor/tensor.ts";
import type { Formulation } from "../formulation.ts";
import { commonConditions, NOT_EXACT } from "../formulation.ts";
import type { Spacetime } from "../spacetimes/spacetime.ts";
import { atTime } from "../spacetimes/spacetime.ts";
import { split } from "../spacetimes/split.ts";
import type { EquationOfState } from "./equation-of-state.ts";
import type { FluidState } from "./equations.ts";
import {
  CONSERVED,
  conserved,
  flux,
  lightSpeeds,
  NO_FIELD,
  PRIMITIVE,
  source,
  speeds,
  strongShock,
  withNormal,
  withState,
  withUpwindCleaning,
} from "./equations.ts";
import type { SliceGeometry } from "./geometry.ts";
import { geometryScope, sliceGeometryOf } from "./geometry.ts";
import type { Limits } from "./recovery.ts";
import { admissibility, recovered, withConserved } from "./recovery.ts";

export interface FluidOptions extends Limits {
  readonly eos: EquationOfState;
  readonly magnetised: boolean;
  /** The rate κ at which the divergence of B is damped. */
  readonly cleaningRate: number;
  /** Whether a reflection treats B as a true vector, as it does a monopole's field. Both choices suit the equations. */
  readonly polarField?: boolean;
  /** Whether every element uses subcells alone, smooth or not. */
  readonly subcellsEverywhere?: boolean;
}

/** Functions of the coordinates. */
export interface FluidData {
  /** One state, or two that meet where `level` is zero: the first is where it is negative. */
  readonly states: readonly FluidState[];
  readonly level?: Expr;
  /** Whether they are the solution at all times. */
  readonly exact?: boolean;
  readonly requirements?: HyperbolicSystem["requirements"];
}

export interface Fluid extends Formulation<string, { outflow(): BoundaryCondition }> {
  /** For index notation, in the conserved fields: the symbols of `withState`. */
  readonly scope: Scope;
}

const GEOMETRY = declareFields({ lapse: "", shift: "^i", metric: "_(ij)" });

const AXIAL_FIELD = declareFields({ B: "pseudo ^i", Phi: "pseudo", magneticFlux: "pseudo ^i", cleaning: "pseudo" });

const only = (names: readonly string[], all: Fields): Fields =>
  Object.fromEntries(names.map((name) => [name, all[name]]));

const componentsOf = (name: string, tensor: Tensor): Record<string, Expr> =>
  Object.fromEntries(componentNames({ [name]: tensor }).map((component, n) => [component, tensor.components[n]]));

/** `partner` has the evolved fields, if any, that the geometry is made of. */
export function fluidSystem(options: FluidOptions, geometry: SliceGeometry, partner?: Fields): HyperbolicSystem {
  const { eos, magnetised, entropyBelowBeta } = options;
  const evolved = [
    "D",
    "S",
    ...(eos.polytropicConstant === undefined ? ["tau"] : []),
    ...(magnetised ? ["magneticFlux", "cleaning"] : []),
    ...(entropyBelowBeta ? ["entropy"] : []),
  ];
  const axial = options.polarField ? {} : AXIAL_FIELD;
  const primitives = only(["rho", "pressure", "u", ...(magnetised ? ["B", "Phi"] : [])], { ...PRIMITIVE, ...axial });
  const fields: Fields = only(evolved, { ...CONSERVED, ...axial });
  const slice = geometryScope(GEOMETRY);
  const fluid = withState(slice, eos, { ...PRIMITIVE, ...NO_FIELD, ...primitives });
  const densities = conserved(fluid);
  const measured = withConserved(slice, eos, options, { ...mapFields(CONSERVED, () => 0), ...fields });
  const held = slice.with({ ...densities, ...fields, χ: eos.restEnergy, x: COORDINATES[1], y: COORDINATES[2] });
  const [Sx, Sy] = held.tensor("S_i").components;
  const inAtmosphere = measured.scalar("aboveAtmosphere");
  const magnetic = new Scope({ B: CONSERVED.magneticFlux });
  return conservationLaw<string, string>({
    fields,
    primitives: { fields: primitives, values: recovered(measured, eos, options), conserved: densities },
    partner,
    coefficients: { fields: GEOMETRY, values: geometry.values },
    flux: (normal) => flux(fluid, normal),
    source: source(fluid, geometry.gradients, options.cleaningRate),
    dampingRate: magnetised ? mul(options.cleaningRate, GEOMETRY.lapse.at()) : 0,
    speeds: (normal) => speeds(fluid, normal),
    strongShock: (sides, normal) => strongShock(slice, sides, normal),
    speedLimits: (normal) => lightSpeeds(slice, normal),
    ...(magnetised && {
      presolve: (sides: Sides, normal: Tensor, faceSpeed: Scalar) =>
        withUpwindCleaning(slice, sides, normal, faceSpeed),
    }),
    indicators: ["ρ p", "ρ", "W", ...(magnetised ? ["P"] : [])].map((quantity) => fluid.scalar(quantity)),
    rough: options.subcellsEverywhere ? -1 : inAtmosphere,
    admissible: admissibility(measured, eos, options, magnetised),
    // The energy and the entropy are made to agree after every step.
    reset: entropyBelowBeta ? -1 : inAtmosphere,
    totals: {
      restMass: held.scalar("D"),
      // −√−g T^t_t and √−g T^t_φ, which are conserved if the spacetime is stationary, or symmetric about the z axis.
      energy: held.scalar("N (tau + χ D) − β^i S_i"),
      angularMomentum: held.with({ Sx, Sy }).scalar("x Sy − y Sx"),
    },
    drains: { accretionRate: CONSERVED.D.at() },
    inverseMetric: inverse(geometry.values.metric),
    constraints: magnetised ? { divergence: magnetic.scalar("(∂_i B^i)²") } : {},
    // The last term keeps a uniform field from dividing round-off by round-off.
    ...(magnetised && {
      constraintScale: magnetic.define("dB_i^j = ∂_i B^j").scalar("δ^ik δ_jl dB_i^j dB_k^l + 1e-8 δ_ij B^i B^j"),
    }),
    probes: {
      rho: fluid.scalar("ρ"),
      pressure: fluid.scalar("p"),
      ...componentsOf("v", fluid.tensor("v^i")),
      ...(magnetised && componentsOf("B", fluid.tensor("B^i"))),
    },
  });
}

/** On the surface between two states lies their mean, so that nodes there do not move it. */
export function conservedData(
  law: ConservationLaw,
  { states, level = ZERO }: FluidData,
  options: FluidOptions,
): Fields {
  const [first, second = first] = states.map((state) =>
    flatten(conservedFields(law, withAtmosphere(state, options)), law.fields),
  );
  const onSurface = sub(abs(level), 1e-13);
  return unflatten(
    first.map((value, n) =>
      value === second[n]
        ? value
        : ifNegative(onSurface, mul(0.5, add(value, second[n])), ifNegative(level, value, second[n])),
    ),
    law.fields,
  );
}

function withAtmosphere(state: FluidState, { atmosphere, eos }: FluidOptions): FluidState {
  const isThin = sub(state.rho.at(), atmosphere);
  const rho = state.rho.map((value) => ifNegative(isThin, atmosphere, value));
  const { polytropicConstant: K, adiabaticIndex } = eos;
  return {
    ...state,
    rho,
    pressure: state.pressure.map((value) =>
      K === undefined ? ifNegative(isThin, 0, value) : mul(K, pow(rho.at(), adiabaticIndex)),
    ),
    u: state.u.map((value) => ifNegative(isThin, 0, value)),
  };
}

/** The state outside is that of the next node inwards, but matter may come in only as fast as it did at the start. */
export function outflow(law: ConservationLaw): BoundaryCondition {
  const { fields, values } = primitivesOf(law);
  const atStart = fields.u.withComponents(inConservedFields(law, values.u.components).map(initial));
  return {
    primitives({ normal, inwards }) {
      const face = withNormal(geometryScope(GEOMETRY), normal).with({ u: inwards.u, u0: atStart });
      return { ...inwards, u: face.tensor("^i = u^i + (max(0, min(0, u0^j n_j) − u^j n_j) / n2) n^i") };
    },
  };
}

/** The symbols of `withState`, in the conserved fields. */
export function fluidScope(law: ConservationLaw, { eos }: FluidOptions, geometry: SliceGeometry): Scope {
  const { fields, values } = primitivesOf(law);
  const state = unflatten(inConservedFields(law, flatten(values, fields)), fields);
  return withState(geometryScope(geometry.values), eos, { ...PRIMITIVE, ...NO_FIELD, ...state });
}

export function fluid(options: FluidOptions, background: Spacetime, data: FluidData, start = 0): Fluid {
  if (!background.exact) throw new InputError("must be known at all times, not only at the start", "system.background");
  const geometry = sliceGeometryOf(background);
  const system = fluidSystem(options, geometry);
  const law = system.law as ConservationLaw;
  const solution = conservedData(law, data, options);
  const exact = data.exact ? solution : undefined;
  const ofBackground = split(background.metric).requirements.map(({ positive, otherwise }) => ({
    positive,
    otherwise: `in system.background, ${otherwise}`,
  }));
  return {
    system: { ...system, requirements: [...ofBackground, ...(data.requirements ?? [])] },
    scope: fluidScope(law, options, geometry),
    initialData: Object.fromEntries(Object.entries(solution).map(([name, tensor]) => [name, atTime(tensor, start)])),
    exact,
    conditions: {
      ...commonConditions(exact ?? NOT_EXACT),
      ...lawConditions(law),
      outflow: () => outflow(law),
    },
  };
}
