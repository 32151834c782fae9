// Exact inverses of the elements' models, with incoming data on the faces between elements.

import { EigenvalueDecomposition, LuDecomposition, Matrix } from "ml-matrix";
import { tangentAxes } from "../domains/block.ts";
import type { Face } from "../domains/domain.ts";
import { advance, type Block, type Pointer } from "../src/kernel/memory.ts";
import type { Call } from "../src/parallel/workspace.ts";
import type { Basis, Modes } from "../src/spectral/bases.ts";
import { multiply, type Rows, transposed, vector } from "../src/spectral/dense.ts";
import { gridHarmonics } from "../src/spectral/grid-harmonics.ts";
import { ofParity } from "../src/spectral/operators.ts";
import { entrywiseCall, Factor } from "./dense-calls.ts";
import { derivativeMatrix, type Line, lineMatrix, type Model } from "./models.ts";
import { highestDegree, type Segment } from "./vectors.ts";

/** A harmonic's number on a sphere; on a brick's face, the numbers of the modes along its two axes. */
export type FaceMode = readonly number[];

/** Each list of calls may use `scratchSize` doubles from `scratch` on. */
export interface LocalSolver {
  /** The modes of the incoming data (∂_ξ + σ) u_outside. */
  readonly sources: Block;
  /** The modes of u on each face, each followed at `slopeStep(face)` by that of ∂u/∂ξ. */
  readonly moments: Block;
  readonly scratchSize: number;
  source(field: number, face: Face, mode: FaceMode): number;
  moment(field: number, face: Face, mode: FaceMode): number;
  slopeStep(face: Face): number;
  setModel(field: number, model: Model): void;
  /** Solves for a residual, laid out as a segment, with no incoming data; and takes the moments. */
  begin(residual: Pointer, scratch: Pointer): Call[];
  /** Adds the response to the sources, and writes the solution. */
  finish(solution: Pointer, scratch: Pointer): Call[];
  /** Takes the moments of the response to the sources alone. */
  respond(scratch: Pointer): Call[];
}

const range = (length: number): number[] => Array.from({ length }, (_, n) => n);
const toRows = (dense: Matrix): Rows => dense.to2DArray().map((row) => Float64Array.from(row));
const unit = (size: number, at: number, value = 1): Float64Array => vector(size, (i) => (i === at ? value : 0));
const high = (face: Face): number => (face.side > 0 ? 1 : 0);

/** A model can be singular, as the Laplacian is with Neumann conditions. It is then shifted, and GMRES decides. */
function inverse(rows: Rows): Rows {
  const identity = Matrix.eye(rows.length);
  const dense = new Matrix(rows as unknown as number[][]);
  const factors = new LuDecomposition(dense);
  const result = factors.isSingular() ? undefined : factors.solve(identity);
  return toRows(result && result.norm() < 1e9 ? result : new LuDecomposition(dense.sub(identity)).solve(identity));
}

/** The value and the slope at the low end, and then at the high end. */
const endFunctionals = (basis: Basis, parity = 1): Rows =>
  [0, basis.size - 1].flatMap((end) => [unit(basis.size, end), derivativeMatrix(basis, parity)[end]]);

/** The right sides that unit incoming data give, at the low end and at the high end. */
const endSources = ({ basis: { size }, ends }: Line): Rows =>
  [-1, 1].map((side) => unit(size, side < 0 ? 0 : size - 1, -(ends.find((end) => end.side === side)?.penalty ?? 0)));

/** Fast diagonalisation (Lynch, Rice and Thomas, Numer. Math. 6, 185). */
export class BrickSolver implements LocalSolver {
  readonly sources: Block;
  readonly moments: Block;
  readonly scratchSize: number;
  private readonly modes: number[];
  /** For each field, the four transforms, each with one factor for each axis. */
  private readonly transforms: Record<"analysis" | "synthesis" | "reduction" | "expansion", Factor[]>[];
  private readonly reciprocals: Block;
  private readonly partial: Block;
  /** Doubles that hold one field's sources or moments, and any stage of a transform. */
  private readonly room: { small: number; large: number };

  /** Faces have up to `modes` modes along each axis. */
  constructor(
    private readonly segment: Segment,
    modes: number,
  ) {
    const { workspace, fields, doubles } = segment;
    const { shape } = segment.local.element;
    this.modes = shape.map((size) => Math.min(size, modes));
    const factors = (sizes: (size: number, modes: number) => [number, number]): Factor[] =>
      shape.map((size, axis) => new Factor(workspace, ...sizes(size, this.modes[axis])));
    this.transforms = range(fields).map(() => ({
      analysis: factors((n) => [n, n]),
      synthesis: factors((n) => [n, n]),
      reduction: factors((n, m) => [m + 4, n]),
      expansion: factors((n, m) => [n, m + 2]),
    }));
    const room = (sizes: number[]): number => workspace.stride(sizes.reduce((a, b) => a * b) + workspace.lanes);
    this.room = { small: room(this.modes.map((m) => m + 4)), large: room(shape.map((n) => Math.max(n, modes + 4))) };
    [this.sources, this.moments] = range(2).map(() => workspace.arena.allocate(fields * this.room.small));
    [this.reciprocals, this.partial] = range(2).map(() => workspace.arena.allocate(doubles));
    this.scratchSize = 3 * this.room.large;
  }

  source(field: number, face: Face, mode: FaceMode): number {
    return this.place(field, face, mode, 2, high(face));
  }

  moment(field: number, face: Face, mode: FaceMode): number {
    return this.place(field, face, mode, 4, 2 * high(face));
  }

  slopeStep({ axis }: Face): number {
    return this.modes.slice(axis + 1).reduce((step, modes) => step * (modes + 4), 1);
  }

  setModel(field: number, { lines, parity }: Model): void {
    const { analysis, synthesis, reduction, expansion } = this.transforms[field];
    const [a, b, c] = lines.map((line, axis) => {
      // A complex pair, which is rare and lies near the real axis, gives two real vectors and is taken as real.
      const eigen = new EigenvalueDecomposition(new Matrix(lineMatrix(line, parity) as unknown as number[][]));
      const vectors = toRows(eigen.eigenvectorMatrix);
      const inverted = inverse(vectors);
      const modes = ofParity(line.basis, parity).modes as Modes;
      const lowest = (rows: Rows): Rows => rows.slice(0, this.modes[axis]);
      synthesis[axis].set(vectors);
      analysis[axis].set(inverted);
      reduction[axis].set(multiply([...lowest(modes.analysis), ...endFunctionals(line.basis, parity)], vectors));
      expansion[axis].set(
        multiply(inverted, transposed([...lowest(transposed(modes.synthesis)), ...endSources(line)])),
      );
      return eigen.realEigenvalues;
    });
    const typical = Math.max(...lines.map(({ second }) => second[second.length >> 1]));
    let at = field * this.segment.run;
    for (const x of a) {
      for (const y of b) {
        for (const z of c)
          this.reciprocals.values[at++] = 1 / (Math.abs(x + y + z) > 1e-9 * typical ? x + y + z : -typical);
      }
    }
  }

  begin(residual: Pointer, scratch: Pointer): Call[] {
    return this.eachField((field, at) => [
      ...this.transform(field, "analysis", at(residual), at(this.partial), scratch),
      this.divide(field, at(this.partial)),
      ...this.reduce(field, at(this.partial), scratch),
    ]);
  }

  finish(solution: Pointer, scratch: Pointer): Call[] {
    const { workspace, run } = this.segment;
    const sum = advance(scratch, 2 * this.room.large);
    return this.eachField((field, at) => [
      ...this.expand(field, sum, scratch),
      entrywiseCall(workspace, "add", [sum, at(this.partial), sum], run),
      ...this.transform(field, "synthesis", sum, at(solution), scratch),
    ]);
  }

  respond(scratch: Pointer): Call[] {
    const response = advance(scratch, 2 * this.room.large);
    return this.eachField((field) => [
      ...this.expand(field, response, scratch),
      ...this.reduce(field, response, scratch),
    ]);
  }

  private eachField(calls: (field: number, at: (segment: Pointer) => Pointer) => Call[]): Call[] {
    const { fields, run } = this.segment;
    return range(fields).flatMap((field) => calls(field, (segment) => advance(segment, field * run)));
  }

  /** Along each axis the modes come first, and then `extra` entries for the ends. */
  private place(field: number, face: Face, mode: FaceMode, extra: number, end: number): number {
    const index = (axis: number): number =>
      axis === face.axis ? this.modes[axis] + end : mode[tangentAxes(face.axis).indexOf(axis)];
    return field * this.room.small + this.modes.reduce((at, modes, axis) => at * (modes + extra) + index(axis), 0);
  }

  private divide(field: number, array: Pointer): Call {
    const { workspace, run } = this.segment;
    return entrywiseCall(workspace, "mul", [array, advance(this.reciprocals, field * run), array], run);
  }

  private expand(field: number, to: Pointer, scratch: Pointer): Call[] {
    const from = advance(this.sources, field * this.room.small);
    return [...this.transform(field, "expansion", from, to, scratch), this.divide(field, to)];
  }

  private reduce(field: number, from: Pointer, scratch: Pointer): Call[] {
    return this.transform(field, "reduction", from, advance(this.moments, field * this.room.small), scratch);
  }

  /** Each factor acts on the first axis and moves it to the end, so three of them restore the order. */
  private transform(
    field: number,
    name: keyof BrickSolver["transforms"][0],
    from: Pointer,
    to: Pointer,
    scratch: Pointer,
  ) {
    const factors = this.transforms[field][name];
    const stages = [from, scratch, advance(scratch, this.room.large), to];
    return factors.flatMap((factor, axis) => {
      const lines = factors.reduce(
        (count, other, n) => count * (n < axis ? other.outputs : n > axis ? other.inputs : 1),
        1,
      );
      return factor.calls(stages[axis], stages[axis + 1], lines, 1, lines, factor.outputs);
    });
  }
}

/** One radial matrix for each ℓ. */
export class SphericalSolver implements LocalSolver {
  readonly sources: Block;
  readonly moments: Block;
  readonly scratchSize: number;
  /** For each field and ℓ. */
  private readonly factors: Record<"inverse" | "response" | "reduction", Factor>[][];
  private readonly partial: Block;
  private readonly momentStride: number;

  constructor(private readonly segment: Segment) {
    const { workspace, fields, doubles, run } = segment;
    const { element } = segment.local;
    const [size] = element.shape;
    this.factors = range(fields).map(() =>
      range(highestDegree(element) + 1).map(() => ({
        inverse: new Factor(workspace, size, size),
        response: new Factor(workspace, size, 2),
        reduction: new Factor(workspace, 4, size),
      })),
    );
    this.momentStride = workspace.stride(4);
    this.sources = workspace.arena.allocate((2 * doubles) / run);
    this.moments = workspace.arena.allocate((this.momentStride * doubles) / run);
    this.partial = workspace.arena.allocate(doubles);
    this.scratchSize = doubles;
  }

  source(field: number, face: Face, [harmonic]: FaceMode): number {
    return 2 * (harmonic * this.segment.fields + field) + high(face);
  }

  moment(field: number, face: Face, [harmonic]: FaceMode): number {
    return this.momentStride * (harmonic * this.segment.fields + field) + 2 * high(face);
  }

  slopeStep(): number {
    return 1;
  }

  setModel(field: number, { lines: [line], angular }: Model): void {
    const sources = transposed(endSources(line));
    const radial = [1, -1].map((parity) => lineMatrix(line, parity));
    const fixed = line.ends.flatMap(({ side, impedance }) =>
      impedance === undefined ? [side < 0 ? 0 : line.basis.size - 1] : [],
    );
    this.factors[field].forEach((factors, l) => {
      const rows = radial[l % 2].map((row) => row.slice());
      for (const [i, row] of rows.entries())
        if (!fixed.includes(i)) row[i] -= l * (l + 1) * (angular as Float64Array)[i];
      const inverted = inverse(rows);
      factors.inverse.set(inverted);
      factors.response.set(multiply(inverted, sources));
      factors.reduction.set(endFunctionals(line.basis, l % 2 ? -1 : 1));
    });
  }

  begin(residual: Pointer): Call[] {
    const { run } = this.segment;
    return [...this.apply("inverse", residual, run, this.partial, run), ...this.reduce(this.partial)];
  }

  finish(solution: Pointer, scratch: Pointer): Call[] {
    const { workspace, doubles } = this.segment;
    return [...this.expand(scratch), entrywiseCall(workspace, "add", [scratch, this.partial, solution], doubles)];
  }

  respond(scratch: Pointer): Call[] {
    return [...this.expand(scratch), ...this.reduce(scratch)];
  }

  private expand(to: Pointer): Call[] {
    return this.apply("response", this.sources, 2, to, this.segment.run);
  }

  private reduce(from: Pointer): Call[] {
    return this.apply("reduction", from, this.segment.run, this.moments, this.momentStride);
  }

  /** Both arrays have an entry of the given size for each harmonic and field. */
  private apply(
    name: keyof SphericalSolver["factors"][0][0],
    from: Pointer,
    fromSize: number,
    to: Pointer,
    toSize: number,
  ) {
    const { fields, local } = this.segment;
    const { firstOf } = gridHarmonics(local.element.shape);
    return this.factors.flatMap((degrees, field) =>
      degrees.flatMap((factors, l) => {
        const first = firstOf(l) * fields + field;
        const [source, target] = [advance(from, first * fromSize), advance(to, first * toSize)];
        return factors[name].calls(source, target, firstOf(l + 1) - firstOf(l), fields * fromSize, 1, fields * toSize);
      }),
    );
  }
}
