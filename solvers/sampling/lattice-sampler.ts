// The fields of a lattice and their first derivatives, at points that change from call to call.

import { locateAll } from "../../domains/interpolation.ts";
import { directWeights, seenWithParity } from "../../domains/interpolation-weights.ts";
import type { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { pointAt } from "../../domains/vectors.ts";
import { advance } from "../../src/kernel/memory.ts";
import { Multiplier } from "../../src/parallel/multiplier.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import { variablesIn } from "../../src/tensor/graph.ts";
import { VolumeKernel } from "../stages/volume-kernel.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";
import { columnsOf, summedOverRanks } from "./point-sampler.ts";

export class LatticeSampler {
  /** The snapshot whose values the kernel holds. */
  private known: Snapshot | undefined;

  /** It samples the tensors, and the gradients of tensors, that `roots` use. A symmetry mixes a tensor's components. */
  static async create(space: Discretisation, roots: readonly Expr[]): Promise<LatticeSampler> {
    const used = new Set(variablesIn(roots));
    const differentiates = [...used].some(({ derivative }) => derivative.length);
    const groups = Object.values(space.fields)
      .flatMap(({ components }) => [components, components.flatMap((field) => [1, 2, 3].map((i) => partial(field, i)))])
      .filter((group) => group.some((node) => used.has(node)));
    const columns = differentiates ? groups.flat() : space.variables;
    const kernel = differentiates ? await VolumeKernel.create(space, "gradients", { values: columns }) : undefined;
    const multiplier = await Multiplier.create(space.workspace, (kernel ?? space).stride);
    return new LatticeSampler(space, columns, kernel, multiplier, space.symmetric.unfolder(columns));
  }

  private constructor(
    private readonly space: Discretisation,
    readonly columns: readonly Expr[],
    /** Without derivatives the fields are read where they are. */
    private readonly kernel: VolumeKernel | undefined,
    private readonly multiplier: Multiplier,
    private readonly unfold: ReturnType<SymmetricFields["unfolder"]>,
  ) {}

  /** The columns at the points, on every rank; undefined if a point is outside the domain. A snapshot must not change. */
  sample(snapshot: Snapshot, positions: Positions): Float64Array[] | undefined {
    const { space, kernel, multiplier, columns } = this;
    const { stride } = kernel ?? space;
    const { inside, outside } = locateAll(space.grid.domain, positions);
    if (outside.length) return undefined;
    if (this.known !== snapshot) kernel?.run(snapshot);
    this.known = snapshot;
    const count = positions[0].length;
    const parities = columns.map((column) => space.symmetric.parity(column));
    const own = new Float64Array(count * stride);
    for (const { element, points, logical } of inside) {
      const local = space.grid.find(element);
      if (!local) continue;
      const places = Array.from(points, (_, n) => pointAt(logical, n));
      const rows = multiplier.block("points", points.length * stride);
      for (const parity of new Set(parities)) {
        const weights = directWeights(seenWithParity(local.element, parity), places);
        multiplier.by(weights, stride)(advance(kernel?.output ?? snapshot.state, local.row * stride), rows);
        points.forEach((point, n) => {
          for (let c = 0; c < columns.length; c++) {
            if (parities[c] === parity) own[point * stride + c] = rows.values[n * stride + c];
          }
        });
      }
    }
    const all = columnsOf(summedOverRanks(space, own), stride, columns.length, Int32Array.from(positions[0].keys()));
    return this.unfold(all, positions);
  }
}
