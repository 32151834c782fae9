// A problem's expressions, checked and put in the forms that its kernels and its preconditioner need.

import type { Domain, Face } from "../domains/domain.ts";
import { symmetryOf } from "../domains/domain.ts";
import { SymmetricFields } from "../domains/symmetric-fields.ts";
import { FACE_GRADIENT, INVERSE_JACOBIAN } from "../solvers/storage/element-data.ts";
import { InputError } from "../src/errors.ts";
import { hoist } from "../src/kernel/hoist.ts";
import { partial, variation } from "../src/tensor/differentiate.ts";
import { add, div, type Expr, initial, mul, ONE, sqrt, variable, ZERO } from "../src/tensor/expression.ts";
import { type Fields, flatten, unflatten } from "../src/tensor/fields.ts";
import { fold, substitute, topologicalOrder, variablesIn } from "../src/tensor/graph.ts";
import { Tensor } from "../src/tensor/tensor.ts";
import { type BoundaryMean, type EllipticProblem, parameter } from "./problem.ts";

const AXES = [1, 2, 3];

export const dot = (a: readonly Expr[], b: readonly Expr[]): Expr => add(...a.map((x, i) => mul(x, b[i])));
const gradientOf = (field: Expr): Expr[] => AXES.map((i) => variable(field.name, [i]));
/** The fields, and then their derivatives along x, along y and along z. */
export const jetOf = (fields: readonly Expr[]): Expr[] => [
  ...fields,
  ...AXES.flatMap((i) => fields.map((field) => variable(field.name, [i]))),
];

/** A jet's column as a variable in its own right, which a sweep can differentiate again. */
export const stored = ({ name, derivative }: Expr): Expr =>
  variable(derivative.length ? `${name}<${derivative[0]}>` : name);

function storedGradient(tensor: Tensor): Tensor {
  const indices = { ...tensor.indices, slots: [...tensor.indices.slots, { up: false, spacetime: false }] };
  return new Tensor(indices, (...index) => stored(partial(tensor.at(...index.slice(0, -1)), index[index.length - 1])));
}

export const FACE_GRADIENT_SQUARED = dot(FACE_GRADIENT, FACE_GRADIENT);
/** The variables within FACE_GRADIENT, which a symmetry turns as it does any one-form. */
export const FACE_GRADIENT_TENSOR = new Tensor("_i", (i) => FACE_GRADIENT[i - 1].args[0]);
export const NORMAL = new Tensor("_i", (i) => div(FACE_GRADIENT[i - 1], sqrt(FACE_GRADIENT_SQUARED)));

/** For each field, along each logical axis the factors of ∂² and then those of ∂, and last that of the field itself. */
export const COEFFICIENTS = { second: 0, first: 3, zeroth: 6, count: 7 };

const derivativeBy = (root: Expr, by: Expr): Expr => variation([root], (node) => (node === by ? ONE : undefined))[0];

export interface Condition {
  readonly values: readonly Expr[];
  /** How each component changes with its own field, and with that field's outward logical derivative. */
  readonly byValue: readonly Expr[];
  readonly bySlope: readonly Expr[];
}

export class Equations {
  readonly unknowns: readonly Expr[];
  /** The changes in the unknowns, on which the Jacobian acts. */
  readonly changes: readonly Expr[];
  readonly given: readonly Expr[];
  readonly parameters: readonly Expr[];
  readonly boundaryMeans: Readonly<Record<string, BoundaryMean>>;
  readonly guess: readonly Expr[];
  /** With symbols for `statics` and `data`, so that each is computed once for all kernels. */
  readonly residuals: readonly Expr[];
  /** By symbol: the parts of the residuals that depend on position alone, and those that the given fields fix. */
  readonly statics = new Map<Expr, Expr>();
  readonly data = new Map<Expr, Expr>();
  readonly linear: boolean;
  /** Covers the unknowns, their changes, the given fields, and the `stored` jets of the first two. */
  readonly symmetric: SymmetricFields;
  readonly continuity: number;
  private readonly conditions = new Map<string, Condition>();

  constructor(
    private readonly problem: EllipticProblem,
    domain: Domain,
  ) {
    const { fields, given = {}, parameters = {}, continuity = 1 } = problem;
    if (!(continuity >= 1 && continuity < Infinity))
      throw new InputError(`must be at least 1, not ${continuity}`, "continuity");
    this.continuity = continuity;
    this.unknowns = flatten(fields);
    this.given = flatten(given);
    const declared = [...this.unknowns, ...this.given];
    if (!this.unknowns.length || declared.some((node) => node.op !== "variable")) {
      throw new InputError("must come from declareFields", "fields");
    }
    if (new Set(declared).size < declared.length) throw new InputError("must not share a name with a field", "given");
    this.changes = this.unknowns.map(({ name }) => variable(`<δ${name}>`));
    const changes = Object.values(unflatten(this.changes, fields));
    const differentiated = [...Object.values(fields), ...changes];
    const tensors = [...differentiated, ...differentiated.map(storedGradient), ...Object.values(given)];
    this.symmetric = new SymmetricFields(symmetryOf(domain), tensors);
    this.parameters = Object.keys(parameters).map(parameter);
    this.boundaryMeans = problem.boundaryMeans ?? {};
    this.guess = problem.guess ? this.checked(problem.guess, "guess", -1, 0) : this.unknowns.map(() => ZERO);
    this.residuals = this.withSymbols(this.checked(problem.residuals, "residuals", 2, 1));
    for (const face of domain.elements.flatMap(({ faces }) => faces)) if (face.boundary) this.condition(face);
    const all = [...this.residuals, ...[...this.conditions.values()].flatMap(({ values }) => values)];
    const nonlinear = variablesIn(this.varied(all)).some(({ name }) => this.unknowns.includes(variable(name)));
    this.linear = !nonlinear && !Object.keys(this.boundaryMeans).length;
  }

  /** The first-order change in `roots`, in terms of `changes`. */
  varied(roots: readonly Expr[]): Expr[] {
    const changes = new Map(this.unknowns.map(({ name }, n) => [name, this.changes[n].name]));
    return variation(roots, ({ name, derivative }) => {
      const change = changes.get(name);
      return change === undefined ? undefined : variable(change, derivative);
    });
  }

  /** How each residual depends on its own field, in the order of COEFFICIENTS. Mixed derivatives are left out. */
  coefficients(): Expr[] {
    return this.unknowns.flatMap((field, n) => {
      const by = (...derivative: number[]): Expr => derivativeBy(this.residuals[n], variable(field.name, derivative));
      const second = AXES.map((i) => AXES.map((j) => (j < i ? ZERO : by(i, j))));
      const first = AXES.map((i) => by(i));
      const along = (gradient: readonly Expr[]): Expr[] => second.map((row) => dot(row, gradient));
      return [
        ...INVERSE_JACOBIAN.map((gradient) => dot(along(gradient), gradient)),
        ...INVERSE_JACOBIAN.map((gradient) => dot(first, gradient)),
        by(),
      ];
    });
  }

  /** The same object for all the faces of one boundary and hole. */
  condition({ boundary = "", hole }: Face): Condition {
    const key = `${boundary} ${hole}`;
    let condition = this.conditions.get(key);
    if (condition) return condition;
    const [path, given] = [`boundaries.${boundary}`, this.problem.boundaries[boundary]];
    if (!given) throw new InputError("this boundary has no condition", path);
    const values = this.checked(given({ normal: NORMAL, hole }), path, 1, 0);
    const by = (n: number, variables: Expr[]): Expr[] => variables.map((node) => derivativeBy(values[n], node));
    condition = {
      values,
      byValue: this.unknowns.flatMap((field, n) => by(n, [field])),
      bySlope: this.unknowns.map((field, n) => dot(by(n, gradientOf(field)), FACE_GRADIENT)),
    };
    this.conditions.set(key, condition);
    return condition;
  }

  /** The components, which may have derivatives of the unknowns and of the given fields up to these orders. */
  private checked(values: Fields, path: string, unknownOrder: number, givenOrder: number): Expr[] {
    let components: Expr[];
    try {
      components = flatten(values, this.problem.fields);
    } catch (error) {
      throw new InputError((error as Error).message, path);
    }
    const roots = withConstantParameters(components, this.parameters);
    for (const { name, derivative } of variablesIn(roots)) {
      const isIn = (list: readonly Expr[]): boolean => list.includes(variable(name));
      if (isIn(this.parameters)) continue;
      if (!isIn(this.unknowns) && !isIn(this.given)) {
        throw new InputError(`${name} is not among the problem's fields, given fields or parameters`, path);
      }
      if (derivative.includes(0) || derivative.length > (isIn(this.given) ? givenOrder : unknownOrder)) {
        throw new InputError(`cannot contain ${derivative.map((a) => `∂_${"txyz"[a]} `).join("")}${name}`, path);
      }
    }
    return roots;
  }

  private withSymbols(roots: readonly Expr[]): Expr[] {
    const symbols = new Map<Expr, Expr>();
    for (const node of hoist(roots).statics) {
      symbols.set(node, initial(variable(`<static ${symbols.size}>`)));
      this.statics.set(symbols.get(node) as Expr, node);
    }
    const [GIVEN, CHANGING] = [1, 2];
    const kinds = new Map<Expr, number>();
    const kindOf = ({ op, name }: Expr): number | undefined => {
      if (op === "initial") return 0;
      if (op === "variable") return this.given.includes(variable(name)) ? GIVEN : CHANGING;
    };
    const reduced = substitute(roots, (node) => symbols.get(node));
    fold(reduced, kindOf, (_, args) => args.reduce((a, b) => a | b, 0), kinds);
    const isData = (node: Expr): boolean => kinds.get(node) === GIVEN;
    const columns = new Map<Expr, Expr>();
    for (const node of topologicalOrder(reduced, isData).filter(isData)) {
      columns.set(node, variable(`<data ${columns.size}>`));
      this.data.set(columns.get(node) as Expr, node);
    }
    return substitute(reduced, (node) => columns.get(node));
  }
}

/** A parameter is a variable in the graph, so differentiating leaves derivatives of it, which are zero. */
export const withConstantParameters = (roots: readonly Expr[], parameters: readonly Expr[]): Expr[] =>
  substitute(roots, ({ op, name, derivative }) =>
    op === "variable" && derivative.length && parameters.includes(variable(name)) ? ZERO : undefined,
  );
