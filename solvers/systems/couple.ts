// Joins two systems into one. Each may contain the other's fields, but not their derivatives, so that the principal
// part is block diagonal and each keeps its own characteristic fields.

import { InputError } from "../../src/errors.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { mul, sum, ZERO } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { flatten, mapFields } from "../../src/tensor/fields.ts";
import { variablesIn } from "../../src/tensor/graph.ts";
import { advected } from "./in-frame.ts";
import type { BoundaryCondition, BoundaryPoint, HyperbolicSystem } from "./system.ts";

const own = (values: Fields, { fields }: HyperbolicSystem): Fields =>
  Object.fromEntries(Object.keys(fields).map((name) => [name, values[name]]));

function checkSeparate(system: HyperbolicSystem, other: HyperbolicSystem): void {
  if (system.law)
    throw new InputError(
      "a conservation law has a scheme of its own, and is coupled to another system only as the matter of withMatter",
      "system",
    );
  for (const part of ["fields", "constraints"] as const) {
    const shared = Object.keys(system[part]).find((name) => Object.hasOwn(other[part], name));
    if (shared)
      throw new InputError(`coupled systems need different names for their ${part}, but both have ${shared}`, "system");
  }
  const foreign = flatten(other.fields).map(({ name }) => name);
  const mixed = variablesIn(flatten(system.rates)).find(
    ({ name, derivative }) => derivative.length && foreign.includes(name),
  );
  if (mixed)
    throw new InputError(
      `a system may not contain derivatives of one that it is coupled to, as of ${mixed.name}`,
      "system",
    );
}

/** The first system's metric normalises the normals of both. The result has no projection. */
export function couple(first: HyperbolicSystem, second: HyperbolicSystem): HyperbolicSystem {
  checkSeparate(first, second);
  checkSeparate(second, first);
  const both = [first, second];
  const fields = { ...first.fields, ...second.fields };
  const nothing = mapFields(fields, () => 0);
  const squares = (values: Expr[]): Expr => sum(values.map((value) => mul(value, value)));
  const gradients = (system: HyperbolicSystem): Expr[] =>
    flatten(system.fields).flatMap((field) => [1, 2, 3].map((i) => partial(field, i)));
  const probesOf = ({ probes, fields }: HyperbolicSystem) =>
    probes ?? Object.fromEntries(flatten(fields).map((field) => [field.name, field]));
  return {
    fields,
    rates: { ...first.rates, ...second.rates },
    inverseMetric: first.inverseMetric,
    characteristics: (normal) =>
      both.flatMap((system) =>
        system.characteristics(normal).map(({ name, speed, part }) => ({
          name,
          speed,
          part: (change) => ({ ...nothing, ...part(own(change, system)) }),
        })),
      ),
    constraints: { ...first.constraints, ...second.constraints },
    constraintScale: sum(both.map((system) => system.constraintScale ?? squares(gradients(system)))),
    squaredNorm: (difference) =>
      sum(
        both.map(
          (system) => system.squaredNorm?.(own(difference, system)) ?? squares(flatten(difference, system.fields)),
        ),
      ),
    dimensions: { ...first.dimensions, fields: { ...first.dimensions?.fields, ...second.dimensions?.fields } },
    probes: { ...probesOf(first), ...probesOf(second) },
    onMovingGrid(motion) {
      const [a, b] = both.map((system) => system.onMovingGrid?.(motion) ?? advected(system, motion));
      return couple(a, b);
    },
    requirements: both.flatMap(({ requirements }) => requirements ?? []),
  };
}

/** What a scheme for smooth systems sees of a conservation law: fields that stand still, and that its norms leave out. */
const standingStill = (system: HyperbolicSystem): HyperbolicSystem => ({
  ...system,
  rates: mapFields(system.fields, () => 0),
  law: undefined,
  characteristics: () => [],
  constraintScale: ZERO,
  squaredNorm: () => ZERO,
});

/** Joins a conservation law, whose `partner` is given and whose source has no derivatives, to a smooth system. */
export function coupleLaw(conserved: HyperbolicSystem, smooth: HyperbolicSystem): HyperbolicSystem {
  const { inverseMetric, dimensions } = smooth;
  return {
    ...couple({ ...standingStill(conserved), inverseMetric, dimensions }, smooth),
    rates: { ...conserved.rates, ...smooth.rates },
    law: conserved.law,
    onMovingGrid() {
      throw new InputError("is not available for a conservation law that is coupled to another system", "motion");
    },
  };
}

/** A condition with each of its terms changed by `after`, and the rates that it is given by `before`. */
export function mappedCondition<From extends string>(
  { exterior, rates, onWedges, layer, auxiliaries }: BoundaryCondition<From>,
  after: (values: Fields<From>) => Fields,
  before: (rates: Fields) => Fields<From>,
): BoundaryCondition {
  const mapped = (term: typeof rates): BoundaryCondition["rates"] =>
    term && (({ normal, rates }) => after(term({ normal, rates: before(rates) })));
  return {
    exterior: mapped(exterior),
    rates: mapped(rates),
    onWedges: onWedges && mappedCondition(onWedges, after, before),
    layer: layer && after(layer),
    auxiliaries,
  };
}

type Bounded = readonly [system: HyperbolicSystem, condition: BoundaryCondition];

/** The condition on a coupled system that gives each part its own. Only one may have auxiliary variables. */
export function coupleConditions(...parts: [Bounded, Bounded]): BoundaryCondition {
  const used = (member: keyof BoundaryCondition): boolean => parts.some(([, condition]) => condition[member]);
  const joined = (valuesOf: (...part: Bounded) => Fields): Fields =>
    Object.assign({}, ...parts.map((part) => valuesOf(...part)));
  const at = ({ normal, rates }: BoundaryPoint, system: HyperbolicSystem): BoundaryPoint => ({
    normal,
    rates: own(rates, system),
  });
  const [auxiliaries, further] = parts.flatMap(([, condition]) => condition.auxiliaries ?? []);
  if (further) throw new InputError("only one of two coupled systems may have variables on a boundary", "boundary");
  // A part with no condition must have nothing that enters, and only a boundary with no condition at all checks that.
  if (parts.filter(([, { exterior, rates }]) => !exterior && !rates).length === 1) {
    throw new InputError("excision must apply to both of two coupled systems, or to neither", "boundary");
  }
  const onWedges = ([system, condition]: Bounded): Bounded => [system, condition.onWedges ?? condition];
  return {
    auxiliaries,
    ...(used("onWedges") && { onWedges: coupleConditions(onWedges(parts[0]), onWedges(parts[1])) }),
    ...(used("exterior") && {
      exterior: (point) => joined((system, { exterior }) => exterior?.(at(point, system)) ?? system.fields),
    }),
    ...(used("rates") && {
      rates: (point) => joined((system, { rates }) => rates?.(at(point, system)) ?? own(point.rates, system)),
    }),
    ...(used("layer") && { layer: joined((system, { layer }) => layer ?? mapFields(system.fields, () => 0)) }),
  };
}

/** The same for `coupleLaw`. Where the smooth system is excised the law is too. */
export function coupleLawConditions([conserved, { primitives }]: Bounded, smooth: Bounded): BoundaryCondition {
  if (!smooth[1].exterior && !smooth[1].rates) return {};
  return { ...coupleConditions([conserved, { exterior: () => conserved.fields }], smooth), primitives };
}
