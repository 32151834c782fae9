// Derives the equations of an optimal projection from a system's symmetrizer and constraints (Holst et al.,
// gr-qc/0407011 §II–III). The constraints give the "gradient" fields in terms of the "potentials", and every other
// field minimises the distance point by point. What is left is a variational problem for the potentials.
import type { Projectable } from "../solvers/systems/projectable.ts";
import type { EvolutionProblem } from "../solvers/systems/system.ts";
import { InputError } from "../src/errors.ts";
import { partial, variation, withValues } from "../src/tensor/differentiate.ts";
import { evaluateAt } from "../src/tensor/evaluate.ts";
import {
  add,
  COORDINATES,
  constant,
  div,
  type Expr,
  mul,
  neg,
  ONE,
  sub,
  sum,
  TIME,
  VARIABLES,
  ZERO,
} from "../src/tensor/expression.ts";
import { type Fields, flatten, prefixedFields, unflatten } from "../src/tensor/fields.ts";
import { substitute, variablesIn } from "../src/tensor/graph.ts";
import { Scope } from "../src/tensor/notation.ts";
import { determinant, Tensor, variableTensor } from "../src/tensor/tensor.ts";
import { type EllipticBoundaryCondition, type EllipticProblem, parameter } from "./problem.ts";

export interface ProjectionProblem extends EllipticProblem {
  /** An elliptic problem knows no time, so each function of time alone stands in it as a parameter. */
  parametersAt(time: number): Record<string, number>;
}

/** A jump in a potential between elements is a violation too, and grows like any other unless it is removed. */
const CONTINUITY = 8;

/** Stands for a boundary's normal, of unit length in the flat metric. */
const FLAT_NORMAL = variableTensor("<normal>", "_i");

const slopes = (roots: readonly Expr[], along: Expr): Expr[] =>
  variation(roots, (node) => (node === along ? ONE : undefined));

const dot = (a: readonly Expr[], b: readonly Expr[]): Expr => sum(a.map((value, k) => mul(value, b[k])));

function malformed(problem: string): never {
  throw new InputError(`the system's projection cannot be derived: ${problem}`, "system");
}

/** Each gradient field's value where the constraints hold. */
function solveConstraints(constraints: readonly Tensor[]): Map<Expr, Expr> {
  const solved = new Map<Expr, Expr>();
  for (const constraint of constraints.flatMap((tensor) => tensor.components)) {
    const nodes = variablesIn([constraint]);
    const [field, another] = nodes.filter((node) => !node.derivative.length);
    const linear = nodes.every((node) => !(slopes([constraint], node)[0].depends & VARIABLES));
    const firstOrder = nodes.every(({ derivative }) => derivative.length < 2 && derivative[0] !== 0);
    if (!field || another || solved.has(field) || nodes.length < 2 || !linear || !firstOrder) {
      malformed("each constraint must be linear, and equate a field of its own with spatial derivatives of others");
    }
    const [rest] = substitute([constraint], (node) => (node === field ? ZERO : undefined));
    solved.set(field, neg(div(rest, slopes([constraint], field)[0])));
  }
  return solved;
}

/** Gaussian elimination of one variable from a quadratic form. Returns its row, and leaves the Schur complement. */
function eliminate(matrix: Expr[][], k: number): Expr[] {
  const row = matrix[k];
  matrix.forEach((other, i) => {
    if (other[k] === ZERO) return;
    const factor = div(other[k], row[k]);
    matrix[i] = other.map((entry, j) => (i === k || j === k ? ZERO : sub(entry, mul(factor, row[j]))));
  });
  return row;
}

export class ProjectionEquations {
  /** The potentials before the projection, and the unknowns that stand for them after it. */
  readonly potentials: Fields;
  readonly unknowns: Fields;
  /** Every field after the projection, in the fields before it, the unknowns and their first derivatives. */
  readonly projected: Expr[];
  /** These are all positive where the symmetrizer is positive definite. */
  readonly pivots: Expr[];
  private readonly changes: Expr[];
  /** The slope of the distance along each field, with the pointwise fields at their optimum. */
  private readonly forces: Expr[];

  constructor(
    private readonly evolution: EvolutionProblem,
    private readonly declaration: Projectable,
    lambda: Expr,
  ) {
    const { fields } = evolution.system;
    const variables = flatten(fields);
    const gradients = solveConstraints(declaration.constraints);
    const differentiated = new Set(variablesIn([...gradients.values()]).map(({ name }) => name));
    this.potentials = Object.fromEntries(
      Object.entries(fields).filter(([, { components }]) => components.some(({ name }) => differentiated.has(name))),
    );
    const [before, after] = [this.potentials, prefixedFields(this.potentials, "projected ")];
    this.unknowns = after;
    const renamed = new Map(flatten(before).map(({ name }, k) => [name, flatten(after)[k]]));
    if (renamed.size !== differentiated.size || [...gradients.keys()].some(({ name }) => renamed.has(name))) {
      malformed("the constraints must differentiate whole fields, and none that another constraint determines");
    }

    const difference = prefixedFields(fields, "<change>");
    const distance = declaration.symmetrizer(difference, lambda);
    const slope = flatten(difference).map((node) => slopes([distance], node)[0]);
    const hessian = flatten(difference).map((node) => slopes(slope, node));

    const values = variables.map((field) => {
      const gradient = gradients.get(field);
      return gradient ? withValues([gradient], renamed)[0] : renamed.get(field.name);
    });
    this.changes = values.map((value, k) => (value ? sub(value, variables[k]) : ZERO));
    const [pointwise, others] = [false, true].map((known) => [...values.keys()].filter((k) => !!values[k] === known));
    const rows = pointwise.map((k) => [k, eliminate(hessian, k)] as const);
    this.forces = hessian.map((row) => dot(row, this.changes));
    for (const [k, row] of rows.toReversed()) this.changes[k] = neg(div(dot(row, this.changes), row[k]));
    this.projected = values.map((value, k) => value ?? add(variables[k], this.changes[k]));
    this.pivots = [...rows.map(([k, row]) => row[k]), ...others.map((k) => eliminate(hessian, k)[k])];
  }

  /** Every field after the simple projection, in which the potentials stay as they are. */
  simple(): Expr[] {
    const before = flatten(this.potentials);
    return withValues(this.projected, new Map(flatten(this.unknowns).map(({ name }, k) => [name, before[k]])));
  }

  /** The Euler–Lagrange equations of the distance, with the proper volume and area elements: eqs. 52, 56 and 58. */
  problem(start: number): ProjectionProblem {
    const { declaration, unknowns, changes, forces } = this;
    const { system, boundaries, initialData } = this.evolution;
    const h = system.inverseMetric ?? new Tensor("^(ij)", (i, j) => Number(i === j));
    const scope = new Scope({ h, deth: determinant(h), s: FLAT_NORMAL }).define(`
      logVolume_i = −½ ∂_i deth / deth
      length = sqrt(h^ij s_i s_j)
      n_i = s_i / length
    `);
    const surface = declaration.boundaryDistance?.(unflatten(changes, system.fields), scope.tensor("n_i")) ?? ZERO;
    const scopes = flatten(unknowns).map((unknown) =>
      scope.with({
        F: new Tensor("^i", (i) => dot(slopes(changes, partial(unknown, i)), forces)),
        G: dot(slopes(changes, unknown), forces),
        B: slopes([surface], unknown)[0],
      }),
    );

    const data = flatten(initialData, system.fields);
    const startValues = new Map(flatten(system.fields).map(({ name }, k) => [name, data[k]]));
    const atStart = (value: Expr): Expr =>
      substitute(withValues([value], startValues), (node) =>
        node === COORDINATES[0] ? constant(start) : undefined,
      )[0];
    const ofTime = new Map<Expr, string>();
    const equations = (source: string): Expr[] =>
      substitute(
        scopes.map((each) => each.scalar(source)),
        (node) => {
          if (node.op === "initial") return atStart(node.args[0]);
          if (node.depends !== TIME) return undefined;
          if (!ofTime.has(node)) ofTime.set(node, `time ${ofTime.size}`);
          return parameter(ofTime.get(node) as string);
        },
      );
    const residuals = unflatten(equations("∂_i F^i + F^i logVolume_i − G"), unknowns);
    const conditions = Object.entries(boundaries).map(([name, { rates, exterior }]) => {
      const terms = equations(rates && !exterior ? "s_i F^i + length B" : "s_i F^i");
      const condition: EllipticBoundaryCondition = ({ normal }) =>
        unflatten(
          substitute(terms, (node) => normal.components[FLAT_NORMAL.components.indexOf(node)]),
          unknowns,
        );
      return [name, condition];
    });
    const parametersAt = (time: number): Record<string, number> => {
      const values = ofTime.size ? evaluateAt([...ofTime.keys()], [time, 0, 0, 0]) : [];
      return Object.fromEntries([...ofTime.values()].map((name, k) => [name, values[k]]));
    };
    return {
      fields: unknowns,
      residuals,
      boundaries: Object.fromEntries(conditions),
      given: system.fields,
      guess: this.potentials,
      continuity: CONTINUITY,
      parametersAt,
    };
  }
}
