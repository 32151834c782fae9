// What a symmetry says of tensor fields, from their indices alone: the parity of each component, the derivatives that
// the mesh has no points for (the cartoon method: Alcubierre et al., gr-qc/9908012; in its analytic form, Pretorius,
// gr-qc/0407110), and the values away from the mesh.

import { InputError } from "../src/errors.ts";
import { addMultiple, norm, vector } from "../src/spectral/dense.ts";
import { partial } from "../src/tensor/differentiate.ts";
import type { Where } from "../src/tensor/evaluate.ts";
import { evaluate, evaluator } from "../src/tensor/evaluate.ts";
import type { Expr, Positions, Scalar } from "../src/tensor/expression.ts";
import { add, COORDINATES, div, initial, mul, neg, sum, TIME, ZERO } from "../src/tensor/expression.ts";
import { substitute } from "../src/tensor/graph.ts";
import type { IndexList } from "../src/tensor/indices.ts";
import { independentIndices } from "../src/tensor/indices.ts";
import type { Tensor } from "../src/tensor/tensor.ts";
import type { Directions, SpatialSymmetry } from "./domain.ts";
import {
  fromRepresentative,
  imageQuadrature,
  MIRRORED_DIRECTIONS,
  MISSING_DIRECTIONS,
  moved,
  TYPICAL_ISOMETRIES,
} from "./symmetry.ts";

/** A variable as a component of a tensor. */
interface Component {
  readonly tensor: Tensor;
  readonly index: IndexList;
}

/** An orthogonal matrix, and its determinant. */
export interface Isometry {
  readonly matrix: readonly (readonly Scalar[])[];
  readonly determinant: Scalar;
}

/** Values on two images that differ by less than this fraction differ by round-off. */
const SAME_ON_IMAGES = 1e-13;

export class SymmetricFields {
  private readonly components = new Map<string, Component>();

  /** The tensors' components are variables. With no symmetry, every field is even and nothing is missing. */
  constructor(
    readonly symmetry: SpatialSymmetry | undefined,
    tensors: readonly Tensor[],
  ) {
    for (const tensor of symmetry ? tensors : []) {
      independentIndices(tensor.indices).forEach((index, n) => {
        this.components.set(tensor.components[n].name, { tensor, index });
      });
    }
  }

  /** Of a field's component, of a derivative of one, or of either at the start. */
  parity(node: Expr): number {
    if (!this.symmetry) return 1;
    if (node.op === "initial") return node.args[0].depends === TIME ? 1 : this.parity(node.args[0]);
    const { tensor, index } = this.componentOf(node);
    const reversed = MIRRORED_DIRECTIONS[this.symmetry];
    const signChanges = [...index, ...node.derivative].filter((i) => reversed.includes(i)).length;
    return (signChanges + (tensor.indices.pseudo ? reversed.length : 0)) % 2 ? -1 : 1;
  }

  /** For rows with these columns, each `width` doubles wide, that are `stride` doubles apart. */
  parities(columns: readonly Expr[], stride: number, width = 1): Float64Array | undefined {
    if (!this.symmetry) return undefined;
    return vector(stride, (n) => (n < columns.length * width ? this.parity(columns[Math.floor(n / width)]) : 1));
  }

  /** Whether the mesh has no extent along this direction: 1, 2 or 3 for x, y, z. */
  lacks(direction: number): boolean {
    return this.symmetry !== undefined && MISSING_DIRECTIONS[this.symmetry].includes(direction);
  }

  /**
   * The derivative of a variable along a direction that the mesh lacks. The Lie derivative along the rotation that
   * turns x towards it vanishes, so ∂_y T is the change in T under that rotation, divided by x.
   */
  derivativeAcross(node: Expr, direction: number): Expr {
    const index = this.indexOf(node);
    const terms = index.map((i, slot) => {
      if (i === direction) return this.withIndex(node, index.with(slot, 1));
      return i === 1 ? neg(this.withIndex(node, index.with(slot, direction))) : ZERO;
    });
    return div(sum(terms), COORDINATES[1]);
  }

  /**
   * Rewrites expressions at a point in terms of the fields at the point from which an isometry takes it. Whatever stood
   * in `initial(…)` is rewritten too, so that only single variables, the time and parameters are left there.
   */
  transformed(roots: readonly Expr[], { matrix, determinant }: Isometry): Expr[] {
    const image = (node: Expr, leaf: (component: Expr) => Expr): Expr => {
      if (!this.components.has(node.name)) return leaf(node);
      const index = this.indexOf(node);
      const contracted = (chosen: IndexList): Expr => {
        const i = index[chosen.length];
        if (i === undefined)
          return substitute([this.withIndex(node, chosen)], (part) =>
            part.op === "variable" ? leaf(part) : undefined,
          )[0];
        if (i === 0) return contracted([...chosen, 0]);
        return add(...matrix[i - 1].map((entry, j) => (entry === 0 ? 0 : mul(entry, contracted([...chosen, j + 1])))));
      };
      return mul(this.componentOf(node).tensor.indices.pseudo ? determinant : 1, contracted([]));
    };
    const atStart = (node: Expr): Expr | undefined => {
      if (node.op === "initial") return substitute(node.args, atStart)[0];
      if (node.op === "variable") return image(node, initial);
      return node.depends === TIME ? initial(node) : undefined;
    };
    return substitute(roots, (node) => {
      if (node.op === "initial") return atStart(node);
      return node.op === "variable" ? image(node, (component) => component) : undefined;
    });
  }

  /** Rewrites expressions at any point in terms of the fields at its `representative`, which is where a mesh locates it. */
  unfolded(roots: readonly Expr[]): readonly Expr[] {
    if (!this.symmetry) return roots;
    const matrix = fromRepresentative(this.symmetry);
    return this.transformed(roots, { matrix, determinant: this.symmetry === "equatorial" ? matrix[2][2] : 1 });
  }

  /** From the values of some variables at the representatives of points, to those at the points. */
  unfolder(variables: readonly Expr[]): (columns: Float64Array[], positions: Positions) => Float64Array[] {
    if (!this.symmetry) return (columns) => columns;
    const places = new Map(variables.map((node, n) => [node, n]));
    const valuesAt = evaluator(this.unfolded(variables));
    return (columns, positions) => valuesAt({ positions, given: (node) => columns[places.get(node) as number] });
  }

  /** One variable at any points, from `atRepresentatives`, which is asked for those that the symmetry mixes into it. */
  valuesAt(node: Expr, positions: Positions, atRepresentatives: (node: Expr) => Float64Array): Float64Array {
    if (!this.symmetry) return atRepresentatives(node);
    return evaluate(this.unfolded([node]), { positions, given: atRepresentatives })[0];
  }

  /**
   * Prepares to average expressions over all the images of each of a mesh's points, as an integral over the whole space
   * needs. Scalars, which are the same on all images, are evaluated only twice.
   */
  imageAverager(roots: readonly Expr[]): (where: Where) => Float64Array[] {
    const { symmetry } = this;
    const valuesAt = evaluator(this.unfolded(roots));
    if (!symmetry) return valuesAt;
    return (where) => {
      const known = new Map<Expr, Float64Array>();
      const given = (node: Expr): Float64Array => {
        known.set(node, known.get(node) ?? (where as Required<Where>).given(node));
        return known.get(node) as Float64Array;
      };
      const on = (matrix: Directions): Float64Array[] =>
        valuesAt({ ...where, given, positions: moved(matrix, where.positions) });
      const own = valuesAt({ ...where, given });
      const differs = (values: Float64Array, n: number): boolean =>
        norm(values.map((value, p) => value - own[n][p])) > SAME_ON_IMAGES * norm(values);
      if (!on(TYPICAL_ISOMETRIES[symmetry]).some(differs)) return own;
      const means = own.map((values) => new Float64Array(values.length));
      for (const { matrix, weight } of imageQuadrature(symmetry)) {
        for (const [n, values] of on(matrix).entries()) addMultiple(means[n], weight, values);
      }
      return means;
    };
  }

  private componentOf({ name }: Expr): Component {
    const component = this.components.get(name);
    if (!component)
      throw new InputError(`cannot be used with ${name}, which is no component of a tensor`, "domain.symmetry");
    return component;
  }

  /** A derivative counts as a further index. */
  private indexOf(node: Expr): IndexList {
    return [...this.componentOf(node).index, ...node.derivative];
  }

  private withIndex(node: Expr, index: IndexList): Expr {
    const { tensor } = this.componentOf(node);
    const rank = tensor.indices.slots.length;
    return index.slice(rank).reduce(partial, tensor.at(...index.slice(0, rank)));
  }
}
