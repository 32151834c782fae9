// The differences of the fields that a lattice provides, and the chain rule that turns derivatives into them.

import type { Lattice } from "../../domains/domain.ts";
import type { Stencils } from "../../src/spectral/differences.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { add, mul, VARIABLES, variable, ZERO } from "../../src/tensor/expression.ts";
import { substitute, variablesIn } from "../../src/tensor/graph.ts";
import type { Discretisation } from "../storage/discretisation.ts";
import { REPEATED } from "../systems/second-order.ts";

export type StencilName = Exclude<keyof Stencils, "upwinding">;

/** One stencil along an axis; or, with `across`, the first derivatives along two axes in turn. */
export interface Difference {
  readonly stencil: StencilName;
  readonly axis: number;
  readonly across?: number;
}

const STENCIL_NAMES: readonly StencilName[] = ["first", "second", "repeated", "lopsided", "dissipation"];

/** The variable for a difference of a field, in unit spacing. */
export const differenceOf = ({ name }: Pick<Expr, "name">, { stencil, axis, across }: Difference): Expr =>
  variable(`${name}<${stencil} ${axis}${across ?? ""}>`);

/** A difference, and how many of the first fields it must be taken of. */
export interface UsedDifference extends Difference {
  readonly columns: number;
}

/** Those that `roots` use, in a fixed order. */
export function differencesIn(
  roots: readonly Expr[],
  fields: readonly Expr[],
  axes: readonly number[],
): UsedDifference[] {
  const used = new Set(variablesIn(roots));
  const candidates = axes.flatMap((axis): Difference[] => [
    ...STENCIL_NAMES.map((stencil) => ({ stencil, axis })),
    ...axes.filter((across) => across < axis).map((across) => ({ stencil: "first" as const, axis, across })),
  ]);
  return candidates
    .map((difference) => ({
      ...difference,
      columns: 1 + fields.findLastIndex((field) => used.has(differenceOf(field, difference))),
    }))
    .filter(({ columns }) => columns > 0);
}

/** Rewrites first and second derivatives of `fields` in terms of their differences. Each axis is stretched on its own. */
export function inDifferences(
  roots: readonly Expr[],
  space: Pick<Discretisation, "variables" | "symmetric">,
  lattice: Lattice,
): Expr[] {
  const { axes } = lattice;
  const names = new Set(space.variables.map(({ name }) => name));
  return substitute(roots, (node) => {
    if (!(node.depends & VARIABLES)) return node;
    if (node.op !== "variable") return undefined;
    const isRepeated = node.name.startsWith(REPEATED);
    const name = isRepeated ? node.name.slice(REPEATED.length) : node.name;
    const along = node.derivative.map((i) => i - 1);
    if (!names.has(name) || along.length > 2 || along[0] < 0) return node;
    if (!along.length) return variable(name);
    const lacking = node.derivative.findIndex((i) => space.symmetric.lacks(i));
    if (lacking >= 0) {
      const before = variable(name, node.derivative.toSpliced(lacking, 1));
      return inDifferences([space.symmetric.derivativeAcross(before, node.derivative[lacking])], space, lattice)[0];
    }
    if (along.some((axis) => axes[axis].points === 1)) return ZERO;
    const axis = along[along.length - 1];
    const { density } = axes[axis];
    const first = differenceOf({ name }, { stencil: "first", axis });
    if (along.length === 1) return mul(density, first);
    const across = along[0];
    if (across !== axis)
      return mul(density, axes[across].density, differenceOf({ name }, { stencil: "first", axis, across }));
    const second = differenceOf({ name }, { stencil: isRepeated ? "repeated" : "second", axis });
    return add(mul(density, density, second), mul(partial(density, axis + 1), first));
  });
}
