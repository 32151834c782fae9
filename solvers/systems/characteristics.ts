// Characteristic fields from the speeds alone. The projector onto an eigenspace of a diagonalisable matrix A is the
// Lagrange polynomial Π (A − v_j) / (v_i − v_j), taken over the other distinct eigenvalues.
import { variation } from "../../src/tensor/differentiate.ts";
import { div, type Expr, expression, mul, neg, ONE, type Scalar, sub, ZERO } from "../../src/tensor/expression.ts";
import { combineFields, type Fields, flatten, unflatten } from "../../src/tensor/fields.ts";
import { clearlyDiffer } from "../../src/tensor/identity.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import type { Characteristic, HyperbolicSystem } from "./system.ts";

type Equations<Name extends string> = Pick<HyperbolicSystem<Name>, "fields" | "rates">;

/** Applies the matrix A of ∂_t u + A ∂_n u = … to a change in the fields. Its eigenvalues are the speeds. */
export type PrincipalSymbol<Name extends string> = (change: Fields<Name>) => Fields<Name>;

/** Speeds closer than this are one speed: dividing by their difference would cost more accuracy than it gains. */
const COINCIDENT = 1e-6;

export function principalSymbol<Name extends string>(system: Equations<Name>, normal: Tensor): PrincipalSymbol<Name> {
  const { fields, rates } = system;
  return (change) => {
    const components = flatten(change, fields);
    const byName = new Map(flatten(fields).map(({ name }, k) => [name, components[k]]));
    const changed = variation(flatten(rates, fields), ({ name, derivative: [i] }) => {
      const component = byName.get(name);
      return i && component ? neg(mul(normal.at(i), component)) : undefined;
    });
    return unflatten(changed, fields);
  };
}

function coincide(a: Expr, b: Expr): boolean {
  if (a.op !== "constant" || b.op !== "constant") return !clearlyDiffer(a, b);
  return Math.abs(a.value - b.value) <= COINCIDENT * Math.max(Math.abs(a.value), Math.abs(b.value));
}

/** The coefficients, lowest power first, of the polynomial that is 1 at `node` and 0 at each of `others`. */
function lagrangePolynomial(node: Expr, others: readonly Expr[]): Expr[] {
  let p = [ONE];
  for (const root of others) p = [...p, ZERO].map((c, k) => sub(p[k - 1] ?? ZERO, mul(root, c)));
  return p.map((c) => div(c, mul(...others.map((other) => sub(node, other)))));
}

/** Like `characteristicsFromSpeeds`, for a system that writes out its principal symbol. */
export function characteristicsFromSymbol<Name extends string>(
  symbol: PrincipalSymbol<Name>,
  speeds: Readonly<Record<string, Scalar>>,
): Characteristic<Name>[] {
  const distinct: { name: string; speed: Expr }[] = [];
  for (const [name, value] of Object.entries(speeds)) {
    const same = distinct.find(({ speed }) => coincide(speed, expression(value)));
    if (same) same.name += `, ${name}`;
    else distinct.push({ name, speed: expression(value) });
  }
  const known = new WeakMap<Fields<Name>, Fields<Name>[]>();
  const powersOn = (change: Fields<Name>): Fields<Name>[] => {
    const powers = known.get(change) ?? [change];
    while (powers.length < distinct.length) powers.push(symbol(powers[powers.length - 1]));
    known.set(change, powers);
    return powers;
  };
  return distinct.map(({ name, speed }) => {
    const others = distinct.map((other) => other.speed).filter((other) => other !== speed);
    const coefficients = lagrangePolynomial(speed, others);
    return {
      name,
      speed,
      part: (change) => combineFields(...powersOn(change).map((power, k) => [coefficients[k], power] as const)),
    };
  });
}

/**
 * The characteristics of a strongly hyperbolic system, given each of its speeds along `normal`, by name.
 * Speeds that are always equal are merged. Two that differ must differ at every point of every face.
 */
export const characteristicsFromSpeeds = <Name extends string>(
  system: Equations<Name>,
  normal: Tensor,
  speeds: Readonly<Record<string, Scalar>>,
): Characteristic<Name>[] => characteristicsFromSymbol(principalSymbol(system, normal), speeds);
