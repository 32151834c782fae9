// The pointwise kernels of an elliptic problem. The first pass over an element stores the jet: the fields and their
// Cartesian gradients. The second differentiates the jet, and adds a penalty for each face, so edges, corners and faces
// of unlike resolution need nothing special. It is the strong form of the incomplete interior penalty method (Dawson,
// Sun and Wheeler, Comput. Methods Appl. Mech. Eng. 193, 2565).

import { inLogicalDerivatives, sweepInputs } from "../solvers/stages/sweep.ts";
import { FACE_GRADIENT, FACE_PENALTY } from "../solvers/storage/element-data.ts";
import type { Grid } from "../solvers/storage/grid.ts";
import type { Rows } from "../src/kernel/pointwise-kernel.ts";
import type { Parities } from "../src/parallel/parity-forms.ts";
import { Pointwise } from "../src/parallel/pointwise.ts";
import { abs, add, type Expr, ifNegative, initial, mul, neg, sub, variable, ZERO } from "../src/tensor/expression.ts";
import { substitute, variablesIn } from "../src/tensor/graph.ts";
import { type Condition, type Equations, jetOf, NORMAL, stored } from "./equations.ts";

/** σ of a face between elements; see `Impedances`. */
export const IMPEDANCE = initial(variable("<impedance>"));

/** The residual itself, or the action of its Jacobian. */
export type Action = "residual" | "jacobian";

export class Kernels {
  /** Doubles in a row of the fields, of the jet, of the given fields, and of what some kernels store for others. */
  readonly strides: Record<"fields" | "jet" | "given" | "data" | "frozen" | "coefficients", number>;
  /** Of the columns of the rows that are differentiated. */
  readonly parities: Record<"fields" | "jet" | "given", Parities>;
  /** Inputs: a sweep of the fields. Output: the jet. */
  readonly gradient: Pointwise;
  /** Inputs: the given fields and the parameters. Output: the fields. */
  readonly guess: Pointwise;
  /** Inputs: a sweep of the given fields. Output: the data. */
  readonly data: Pointwise | undefined;
  /**
   * Inputs: a sweep of the jet, and then for the residual the scales, the data and the parameters, or for the Jacobian
   * the frozen rows. Outputs: the scaled result, and from the residual the frozen rows: all that the Jacobian needs.
   */
  readonly volume: Record<Action, Pointwise>;
  /** Input: the frozen rows. */
  readonly coefficients: Pointwise;
  /** Inputs: the frozen rows, the jet, and the jet outside. */
  readonly matching: Pointwise;
  private readonly boundaries = new Map<Condition, Record<Action, Pointwise>>();
  private readonly penalties: Expr[];

  constructor(
    private readonly grid: Grid,
    private readonly equations: Equations,
  ) {
    const { workspace, axes } = grid;
    const { unknowns, changes, given, parameters, data, symmetric } = equations;
    const chart = { axes, symmetric };
    const named = (prefix: string): Expr[] => unknowns.map(({ name }) => variable(`<${prefix} ${name}>`));
    const [scales, outside] = [named("scale"), named("outside")];
    this.penalties = named("penalty");
    // Where a Dirichlet condition takes the residual's place the scale is zero, and the residual need not be finite.
    const scaled = (roots: readonly Expr[]): Expr[] =>
      roots.map((root, n) => ifNegative(neg(abs(scales[n])), mul(scales[n], root), 0));
    const jacobian = scaled(equations.varied(equations.residuals));
    const frozen = variablesIn(jacobian).filter(({ name }) => !changes.includes(variable(name)));
    const coefficients = equations.coefficients();
    const jet = jetOf(unknowns);
    const stride = (columns: readonly Expr[]): number => workspace.stride(columns.length);
    this.strides = {
      fields: stride(unknowns),
      jet: stride(jet),
      given: stride(given),
      data: stride([...data.keys()]),
      frozen: stride(frozen),
      coefficients: stride(coefficients),
    };
    const parities = (columns: readonly Expr[]): Parities => symmetric.parities(columns, stride(columns));
    this.parities = { fields: parities(unknowns), jet: parities(jet), given: parities(given) };
    const kernel = (name: string, inputs: Rows[], ...outputs: (readonly Expr[])[]): Pointwise =>
      new Pointwise(workspace, name, { inputs, outputs: outputs.map((columns) => this.rows(columns)) });
    const swept = (fields: readonly Expr[]): Rows[] => sweepInputs(fields, stride(fields), axes);

    const known = [this.rows(scales), this.rows([...data.keys()]), this.rows(parameters, true)];
    const [residual, freeze] = [scaled(equations.residuals), frozen].map((roots) => this.fromJet(roots, unknowns));
    this.volume = {
      residual: kernel("residual", [...swept(jet.map(stored)), ...known], residual, freeze),
      jacobian: kernel(
        "jacobian",
        [...swept(jetOf(changes).map(stored)), this.rows(frozen)],
        this.fromJet(jacobian, changes),
      ),
    };
    this.gradient = kernel("gradient", swept(unknowns), inLogicalDerivatives(jet, unknowns, chart));
    this.guess = kernel("guess", [this.rows(given), this.rows(parameters, true)], equations.guess);
    this.data = data.size
      ? kernel("data", swept(given), inLogicalDerivatives([...data.values()], given, chart))
      : undefined;
    this.coefficients = kernel("coefficients", [this.rows(frozen)], coefficients);
    // Each side takes half of the jump in the gradient, as a δ-function in its second derivatives.
    const lifted = substitute(jacobian, ({ op, name, derivative: [i, j] }) => {
      const n = op === "variable" ? changes.indexOf(variable(name)) : -1;
      if (n < 0 || !j) return n < 0 ? undefined : ZERO;
      const jump = (...by: number[]): Expr => sub(variable(outside[n].name, by), variable(name, by));
      const lift = (a: number, b: number): Expr =>
        mul(mul(0.25, FACE_PENALTY, FACE_GRADIENT[a - 1]), add(jump(b), mul(mul(IMPEDANCE, NORMAL.at(b)), jump())));
      return add(lift(i, j), lift(j, i));
    });
    this.matching = this.faceKernel(
      "matching",
      [frozen, jetOf(changes), jetOf(outside)].map((columns) => this.rows(columns, true)),
      lifted,
    );
  }

  /** Inputs: the penalties, the jet of the state, that of the change, the given fields and the parameters. */
  boundary(condition: Condition): Record<Action, Pointwise> {
    const { unknowns, changes, given, parameters } = this.equations;
    const known = [jetOf(unknowns), jetOf(changes), given, parameters].map((columns) => this.rows(columns, true));
    const kernel = (mismatches: readonly Expr[]): Pointwise =>
      this.faceKernel(
        "condition",
        [this.rows(this.penalties), ...known],
        mismatches.map((mismatch, n) => neg(mul(this.penalties[n], mismatch))),
      );
    const kernels = this.boundaries.get(condition) ?? {
      residual: kernel(condition.values),
      jacobian: kernel(this.equations.varied(condition.values)),
    };
    this.boundaries.set(condition, kernels);
    return kernels;
  }

  private rows(columns: readonly Expr[], indexed = false): Rows {
    return { columns, stride: this.grid.workspace.stride(columns.length), indexed };
  }

  private faceKernel(name: string, inputs: readonly Rows[], terms: readonly Expr[]): Pointwise {
    return new Pointwise(this.grid.workspace, name, { inputs, outputs: [{ ...this.rows(terms, true), add: true }] });
  }

  /** Rewrites first and second derivatives of `fields` in terms of what a sweep of their jet provides. */
  private fromJet(roots: readonly Expr[], fields: readonly Expr[]): Expr[] {
    const once = substitute(roots, (node) => {
      const { op, name, derivative } = node;
      if (op !== "variable" || !fields.includes(variable(name))) return undefined;
      if (derivative.length < 2) return stored(node);
      const twice = (i: number, j: number): Expr => variable(stored(variable(name, [i])).name, [j]);
      const [i, j] = derivative;
      return mul(0.5, add(twice(i, j), twice(j, i)));
    });
    return inLogicalDerivatives(once, jetOf(fields).map(stored), {
      axes: this.grid.axes,
      symmetric: this.equations.symmetric,
    });
  }
}
