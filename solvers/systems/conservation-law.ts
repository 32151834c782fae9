// Makes a system of a conservation law.

import { partial, variation, withValues } from "../../src/tensor/differentiate.ts";
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import { add, div, expression, initial, mul, sub } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { componentNames, flatten, mapFields, unflatten } from "../../src/tensor/fields.ts";
import { variablesIn } from "../../src/tensor/graph.ts";
import { clearlyDiffer } from "../../src/tensor/identity.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import type { ConservationLaw, Definitions, Primitives } from "./law.ts";
import type { BoundaryCondition, Characteristic, HyperbolicSystem } from "./system.ts";

/** What describes a solution, as in any system. Its expressions may contain primitive variables and coefficients too. */
type Measures<Name extends string> = Partial<
  Omit<HyperbolicSystem<Name>, "fields" | "rates" | "characteristics" | "law">
>;

/** Pairs the names of variables with their values, for `withValues`. */
export function valuesByName(fields: Fields, values: Fields | readonly Expr[]): Map<string, Expr> {
  const components = Array.isArray(values) ? values : flatten(values as Fields, fields);
  return new Map(flatten(fields).map(({ name }, n) => [name, components[n]]));
}

export const primitivesOf = ({ fields, primitives }: ConservationLaw): Primitives =>
  primitives ?? { fields, values: fields, conserved: fields };

/** Rewrites expressions in the conserved fields and the coordinates alone. */
export function inConservedFields(law: ConservationLaw, roots: readonly Scalar[]): Expr[] {
  const definitions = [law.primitives, law.coefficients].filter((each) => each !== undefined);
  const defined = (all: Expr[], { fields, values }: Definitions): Expr[] =>
    withValues(all, valuesByName(fields, values));
  return definitions.reduce(defined, roots.map(expression));
}

/** The conserved fields of a state that is given by its primitive variables, as functions of the coordinates. */
export function conservedFields<Name extends string, Primitive extends string>(
  law: ConservationLaw<Name, Primitive>,
  state: Fields<Primitive>,
): Fields<Name> {
  const { fields, conserved } = primitivesOf(law);
  const components = withValues(flatten(conserved, law.fields), valuesByName(fields, state));
  return unflatten(inConservedFields(law, components), law.fields);
}

/** The unit one-form dx^i. */
export const coordinateNormal = (i: number): Tensor => new Tensor("_i", (j) => Number(i === j));

function ratesOf(law: ConservationLaw): Expr[] {
  const inFields = (values: Fields): Expr[] => inConservedFields(law, flatten(values, law.fields));
  const gradients = [1, 2, 3].map((i) => inFields(law.flux(coordinateNormal(i))).map((flux) => partial(flux, i)));
  const source = inFields(law.source ?? mapFields(law.fields, () => 0));
  return source.map((value, n) => sub(value, add(...gradients.map((gradient) => gradient[n]))));
}

/** The two waves into which Harten, Lax and van Leer split a jump: SIAM Review 25, 35. */
function wavesOf(law: ConservationLaw, normal: Tensor): Characteristic[] {
  const speeds = inConservedFields(law, law.speeds(normal));
  return ["slowest", "fastest"].map((name, n) => ({
    name,
    speed: speeds[n],
    part(change) {
      const jumps = valuesByName(law.fields, change);
      const fluxes = inConservedFields(law, flatten(law.flux(normal), law.fields));
      const other = speeds[1 - n];
      const parts = variation(fluxes, (field) => jumps.get(field.name)).map((fluxJump, k) =>
        div(sub(fluxJump, mul(other, [...jumps.values()][k])), sub(speeds[n], other)),
      );
      return unflatten(parts, law.fields);
    },
  }));
}

/** A system that is evolved by discontinuous Galerkin elements, with finite-volume subcells where it is rough. */
export function conservationLaw<Name extends string, Primitive extends string = Name>(
  law: ConservationLaw<Name, Primitive> & Measures<Name>,
): HyperbolicSystem<Name> {
  checkLaw(law);
  const { fields, inverseMetric, constraintScale, squaredNorm, dimensions, lengthScale, requirements } = law;
  const inFields = (named: Readonly<Record<string, Scalar>>): Record<string, Expr> => {
    const values = inConservedFields(law, Object.values(named));
    return Object.fromEntries(Object.keys(named).map((name, n) => [name, values[n]]));
  };
  const primitives = Object.fromEntries(flatten(primitivesOf(law).fields).map((each) => [each.name, each]));
  return {
    law,
    fields,
    rates: unflatten(ratesOf(law), fields),
    characteristics: (normal) => wavesOf(law, normal) as Characteristic<Name>[],
    constraints: inFields(law.constraints ?? {}),
    constraintScale: constraintScale && inConservedFields(law, [constraintScale])[0],
    probes: inFields(law.probes ?? primitives),
    inverseMetric,
    squaredNorm,
    dimensions,
    lengthScale,
    requirements,
  };
}

/** Refuses what would otherwise fail far from its cause, or give wrong numbers. */
function checkLaw(law: ConservationLaw): void {
  if (!law.fields || typeof law.flux !== "function" || typeof law.speeds !== "function") {
    throw new Error("a conservation law needs fields, and the functions flux and speeds");
  }
  const { fields, primitives, coefficients, source, admissible = [], reset = 0 } = law;
  const namesOf = (...sets: (Fields | undefined)[]): string[] =>
    sets.flatMap((set) => (set ? componentNames(set) : []));
  const all = namesOf(fields, primitives?.fields, coefficients?.fields);
  const repeated = all.find((name, n) => all.indexOf(name) < n);
  if (repeated) throw new Error(`two of the law's variables have a component named ${repeated}`);
  const uses = (what: string, roots: readonly Scalar[], allowed: string[]): void => {
    for (const { name, derivative } of variablesIn(roots.map(expression))) {
      if (namesOf(law.partner).includes(name)) continue;
      if (!allowed.includes(name)) throw new Error(`${what} cannot contain ${name}`);
      if (derivative.length) throw new Error(`${what} cannot contain a derivative, but has one of ${name}`);
    }
  };
  if (Object.values(law.drains ?? {}).some((field) => !flatten(fields).includes(field))) {
    throw new Error("each of drains must be one component of the fields");
  }
  const alongNormal = (length: number): Expr[] => {
    const normal = new Tensor("_i", (i) => length * [0.48, 0.6, 0.64][i - 1]);
    return [...flatten(law.flux(normal), fields), ...law.speeds(normal).map(expression)];
  };
  const [once, twice] = [1, 2].map(alongNormal);
  uses("a flux or speed", once, all);
  uses("the source", source ? flatten(source, fields) : [], all);
  uses("admissible and reset", [...admissible, reset], namesOf(fields, coefficients?.fields));
  if (coefficients) uses("coefficients.values", flatten(coefficients.values, coefficients.fields), []);
  if (primitives) {
    uses("primitives.values", flatten(primitives.values, primitives.fields), namesOf(fields, coefficients?.fields));
    uses(
      "primitives.conserved",
      flatten(primitives.conserved, fields),
      namesOf(primitives.fields, coefficients?.fields),
    );
  }
  if (once.some((value, n) => clearlyDiffer(mul(2, value), twice[n]))) {
    throw new Error("the flux and the speeds must be proportional to the length of the normal, which need not be 1");
  }
}

/** The boundaries that suit any law, beside excision and an exact solution. */
export const lawConditions = ({
  fields,
}: ConservationLaw): Record<"freezing" | "outflow", () => BoundaryCondition> => ({
  freezing: () => ({ exterior: () => mapFields(fields, initial) }),
  // With the boundary's own state outside, nothing would hold the incoming waves.
  outflow: () => ({ primitives: ({ inwards }) => inwards }),
});
