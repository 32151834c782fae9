// From what a user asks for, by name or formula or as an expression, to an expression in the fields.

import type { Point } from "../../domains/domain.ts";
import { ORIGIN } from "../../domains/vectors.ts";
import { namedQuantities } from "../../physics/quantities/named-quantities.ts";
import type { SliceDescription } from "../../physics/slice.ts";
import type { HyperbolicSystem } from "../../solvers/systems/system.ts";
import { InputError } from "../../src/errors.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { abs, constant, expression, sqrt, sum } from "../../src/tensor/expression.ts";
import { componentNames, declareFields, flatten } from "../../src/tensor/fields.ts";
import { substitute, variablesIn } from "../../src/tensor/graph.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { parseFormulaIn } from "../input/formula.ts";
import { shown } from "../input/spelling.ts";

/** A name such as `lapse`, a formula in such names, or an expression in the fields and their derivatives. */
export type Quantity = string | Expr;

/** What there is to ask about. Solved data have a slice and no system. */
export interface Described {
  readonly system?: HyperbolicSystem;
  readonly slice?: SliceDescription;
}

/** Names that stand for all the components of a tensor, in lists of quantities. */
const GROUPS: Readonly<Record<string, readonly [name: string, indices: string]>> = {
  g_ab: ["g", "_(ab)"],
  g_ij: ["g", "_(ij)"],
  K_ij: ["K", "_(ij)"],
  shift: ["shift", "^i"],
};

export const withGroupsExpanded = (names: readonly (string | number)[]): string[] => [
  ...new Set(
    names
      .map(String)
      .flatMap((name) =>
        Object.hasOwn(GROUPS, name) ? componentNames(declareFields({ [GROUPS[name][0]]: GROUPS[name][1] })) : name,
      ),
  ),
];

/** Puts the equations in place of the fields' time derivatives. */
function withRates(root: Expr, { fields, rates }: HyperbolicSystem): Expr {
  const values = flatten(rates, fields);
  const rateOf = new Map(flatten(fields).map(({ name }, n) => [name, values[n]]));
  const replace = (of: Expr): Expr =>
    substitute([of], ({ op, name, derivative: [first, ...rest] }) => {
      const rate = op === "variable" && first === 0 ? rateOf.get(name) : undefined;
      return rate && replace(rest.reduce(partial, rate));
    })[0];
  return replace(root);
}

const OPERATORS_ADVICE = "JavaScript's + and * do not work on expressions: use add and mul, or index notation";

/** Why a word that is no name of a quantity cannot stand where it does, if it is a likely one. */
function misuseIn(formula: string, table: ReadonlyMap<string, unknown>): string | undefined {
  if (formula.includes("[object Object]")) return OPERATORS_ADVICE;
  for (const word of formula.match(/[A-Za-z]\w*/g)?.filter((each) => !table.has(each)) ?? []) {
    const integrand = word.replace(/(_[xyz])?$/, "Integrand$1");
    if (table.has(integrand))
      return `${word} is an integral over a sphere, and must stand alone there. Its value at a point is ${integrand}`;
    const parts = [...table.keys()].filter((name) => name.startsWith(`${word.replace(/_(ab|ij)$/, "")}_`));
    if (parts.length) return `${word} has several parts. Name one, such as ${parts.slice(0, 2).join(" or ")}`;
  }
  return undefined;
}

export class Quantities {
  private readonly tables = new Map<string, ReadonlyMap<string, () => Expr>>();

  constructor(private readonly of: Described) {}

  get names(): string[] {
    return [...this.table(ORIGIN).keys()];
  }

  /** `center` is that of the spheres to which Weyl scalars and surface integrands refer. `path` is the list's key. */
  expressions(quantities: readonly Quantity[], path?: string, center = ORIGIN): Expr[] {
    if (!Array.isArray(quantities))
      throw new InputError(`the quantities must be a list, not ${shown(quantities)}`, path);
    const table = this.table(center);
    return quantities.map((quantity) => {
      const misuse = typeof quantity === "string" && !table.has(quantity) && misuseIn(quantity, table);
      if (misuse) throw new InputError(misuse, path);
      const root =
        typeof quantity === "string"
          ? (table.get(quantity)?.() ?? parseFormulaIn(quantity, table, path))
          : this.checked(quantity);
      return this.of.system ? withRates(root, this.of.system) : root;
    });
  }

  /** For integrals over a sphere, where `komarMass` stands for `komarMassIntegrand`. */
  integrands(quantities: readonly Quantity[], center: Point, path?: string): Expr[] {
    const table = this.table(center);
    const integrandOf = (quantity: Quantity): Quantity => {
      const name = typeof quantity === "string" && quantity.replace(/(_[xyz])?$/, "Integrand$1");
      return name && table.has(name) ? name : quantity;
    };
    return this.expressions(Array.isArray(quantities) ? quantities.map(integrandOf) : quantities, path, center);
  }

  private checked(quantity: Expr | number): Expr {
    if (Number.isFinite(quantity)) return constant(quantity as number);
    if (typeof quantity === "number") throw new InputError(`a quantity is ${quantity}. ${OPERATORS_ADVICE}`);
    if (!Array.isArray(quantity?.args)) {
      const advice =
        quantity instanceof Tensor ? ". Give a tensor's components: tensor.components, or tensor.at(…)" : "";
      throw new InputError(`a quantity must be a name, a formula or an expression${advice}`);
    }
    const { system, slice } = this.of;
    const fields = system
      ? flatten(system.fields)
      : variablesIn([
          ...(slice?.metric.components ?? []),
          ...(slice?.extrinsicCurvature.components ?? []),
          ...(slice?.shift?.components ?? []),
          expression(slice?.lapse ?? 0),
        ]);
    const stranger = variablesIn([quantity]).find(({ name }) => !fields.some((field) => field.name === name));
    if (stranger) throw new InputError(`a quantity contains ${stranger.name}, which is not one of these fields`);
    return quantity;
  }

  /** A system's own names come last, and so prevail. */
  private table(center: Point): ReadonlyMap<string, () => Expr> {
    const known = this.tables.get(center.join());
    if (known) return known;
    const { system, slice } = this.of;
    const table = new Map(slice ? namedQuantities(slice, { center }) : []);
    if (system) {
      table.set("constraints", () => sqrt(abs(sum(Object.values(system.constraints)))));
      for (const field of flatten(system.fields)) table.set(field.name, () => field);
      for (const [name, probe] of Object.entries(system.probes ?? {})) table.set(name, () => probe);
    }
    this.tables.set(center.join(), table);
    return table;
  }
}
