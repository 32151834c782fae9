// Goes through a lattice tile by tile. Each tile is copied with its surroundings, and is then differenced in blocks that
// stay in cache while the stages use them.

import type { Lattice } from "../../domains/domain.ts";
import { triple } from "../../domains/vectors.ts";
import { WORD } from "../../src/kernel/ir.ts";
import type { Pointer } from "../../src/kernel/memory.ts";
import { advance, SCRATCH } from "../../src/kernel/memory.ts";
import type { Rows } from "../../src/kernel/pointwise-kernel.ts";
import type { Wanted } from "../../src/kernel/stencil-kernels.ts";
import { IDENTITY, stencilKernel } from "../../src/kernel/stencil-kernels.ts";
import { type Range, split } from "../../src/parallel/row-calls.ts";
import type { Call, Task } from "../../src/parallel/workspace.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { variablesIn } from "../../src/tensor/graph.ts";
import type { Discretisation } from "../storage/discretisation.ts";
import type { Tile } from "../storage/halo.ts";
import { Halo } from "../storage/halo.ts";
import type { UsedDifference } from "./differences.ts";
import { differenceOf, differencesIn, inDifferences } from "./differences.ts";
import type { Stage } from "./stages.ts";
import type { SweepRequest } from "./sweep.ts";
import { MOST_COEFFICIENTS } from "./sweep.ts";
import { tilePadding } from "./tile-padding.ts";

const BLOCK_POINTS = 128;

/** The axes in the order slab, line, point, with those that have one point first. The numbering of points is the same. */
const slotsOf = (axes: readonly number[]): number[] => [...[0, 1, 2].filter((axis) => !axes.includes(axis)), ...axes];

/** Runs of rows in scratch space. */
interface Region {
  readonly start: Pointer;
  /** Rows from one run to the next. */
  readonly pitch: number;
}

export class LatticeSweep {
  private readonly differences: readonly UsedDifference[];
  private readonly halo: Halo;
  private readonly pad: (tile: Tile) => Call[];
  private readonly slots: readonly number[];

  /** `roots` are all that the stages evaluate, in terms of differences. They see the `enforced` fields, if any. */
  constructor(
    private readonly space: Discretisation,
    private readonly lattice: Lattice,
    roots: readonly Expr[],
    enforced?: readonly Expr[],
  ) {
    const { axes } = space.grid;
    this.differences = differencesIn(roots, space.variables, axes);
    this.slots = slotsOf(axes);
    // The usual depth serves most plans, which then share their tables.
    const reach = triple((axis) => {
      const { first, dissipation, ...others } = lattice.axes[axis].stencils;
      const wide = this.differences.some(({ stencil }) => stencil === "repeated") ? [others.repeated] : [];
      return axes.includes(axis)
        ? Math.max(...[first, dissipation, ...wide].map(({ weights }) => weights.length - 1))
        : 0;
    });
    this.halo = Halo.of(space, lattice, reach);
    this.pad = tilePadding(space, this.halo, enforced);
  }

  /** The inputs of a kernel that the sweep feeds: the fields, and then each of their differences. */
  inputs(indexed = false): Rows[] {
    const { variables, stride } = this.space;
    const differenced = this.differences.map((difference) => variables.map((field) => differenceOf(field, difference)));
    return [variables, ...differenced].map((columns) => ({ columns, stride, indexed }));
  }

  /** Must be called with the fields, on every rank, before the tasks run. */
  exchange(): Promise<(array: Pointer) => void> {
    return this.halo.exchange();
  }

  /** One task for each tile of these elements. */
  tasks(requests: readonly Pick<SweepRequest, "element" | "body">[]): Task[] {
    const bodies = new Map(requests.map(({ element, body }) => [element, body]));
    return this.halo.tiles.flatMap((tile) => {
      const body = bodies.get(tile.local.element);
      return body ? [[...this.pad(tile), ...this.tileCalls(tile, body)]] : [];
    });
  }

  private tileCalls(tile: Tile, body: SweepRequest["body"]): Call[] {
    const { slots, differences } = this;
    const { workspace, stride } = this.space;
    const [shape, padded, corner, reach, whole] = [
      tile.shape,
      tile.padded,
      tile.corner,
      this.halo.reach,
      tile.local.element.shape,
    ].map((each) => slots.map((axis) => each[axis]));
    const steps = [padded[1] * padded[2], padded[2], 1];
    const linesPerBlock = Math.max(1, Math.floor(BLOCK_POINTS / shape[2]));
    const runs = split([0, shape[2]], BLOCK_POINTS);
    const blockRows = linesPerBlock * Math.ceil(shape[2] / runs.length);

    // Scratch space: the padded tile; the first differences across one slab and across one block's lines; the outputs.
    let rows = 0;
    const take = (count: number): Pointer => {
      rows += count;
      return advance(SCRATCH, (rows - count) * stride);
    };
    const copy = take(padded[0] * steps[0]);
    const acrossSlabs = take(steps[0]);
    const acrossLines = take(linesPerBlock * padded[2]);
    const [spare, ...outputs] = Array.from({ length: differences.length + 2 }, () => take(blockRows));
    const coefficients = take(Math.ceil((blockRows * MOST_COEFFICIENTS) / stride));
    workspace.reserveScratch(rows * stride);

    const at = (start: Pointer, row: number): Pointer => advance(start, row * stride);
    const wantedAs = ({ axis, stencil, columns }: UsedDifference): Wanted => ({
      ...this.lattice.axes[axis].stencils[stencil],
      vectors: Math.ceil(columns / workspace.lanes),
    });
    const mixedWith = (slot: number): UsedDifference[] => differences.filter(({ across }) => across === slots[slot]);
    const mixes = (slot: number): boolean => mixedWith(slot).length > 0;
    const first = (slot: number): Wanted =>
      wantedAs({
        axis: slots[slot],
        stencil: "first",
        columns: Math.max(...mixedWith(slot).map(({ columns }) => columns)),
      });
    const copied = { ...IDENTITY, vectors: stride / workspace.lanes };
    const blockCalls = (slab: number, [line, endLine]: Range, [from, to]: Range): Call[] => {
      const size = { lines: endLine - line, points: to - from };
      const inSlab = (line + reach[1]) * steps[1] + from + reach[2];
      const fields = { start: at(copy, (slab + reach[0]) * steps[0] + inSlab), pitch: steps[1] };
      const wider = { lines: size.lines, points: size.points + 2 * reach[2] };
      const differenced = [
        { start: at(acrossSlabs, inSlab), pitch: steps[1] },
        { start: at(acrossLines, reach[2]), pitch: wider.points },
      ];
      const widened = { ...fields, start: at(fields.start, -reach[2]) };
      const calls = mixes(1) ? [this.call(widened, wider, steps[1], [[first(1), acrossLines]])] : [];
      slots.forEach((axis, slot) => {
        const wanted = (across?: number): [Wanted, Pointer][] =>
          differences.flatMap((each, n) =>
            each.axis === axis && each.across === across ? [[wantedAs(each), outputs[n + 1]]] : [],
          );
        const direct = slot === 2 ? [...wanted(), [copied, outputs[0]] as const] : wanted();
        if (direct.length) calls.push(this.call(fields, size, steps[slot], direct));
        for (let before = 0; before < slot; before++) {
          const mixed = wanted(slots[before]);
          if (mixed.length) calls.push(this.call(differenced[before], size, steps[slot], mixed));
        }
      });
      const point = ((corner[0] + slab) * whole[1] + corner[1] + line) * whole[2] + from;
      const inTile = {
        ...fields,
        lines: size.lines,
        steps: steps.slice(3 - this.space.grid.axes.length),
        spare: coefficients,
      };
      const points: Range = [point, point + size.lines * size.points];
      return [
        ...calls,
        ...body({
          points,
          inputs: outputs.map((output) => at(output, -point)),
          spare: at(spare, -point),
          padded: inTile,
        }),
      ];
    };

    return Array.from({ length: shape[0] }, (_, slab) => {
      const wholeSlab = { start: at(copy, (slab + reach[0]) * steps[0]), pitch: 0 };
      const across = mixes(0)
        ? [this.call(wholeSlab, { lines: 1, points: steps[0] }, steps[0], [[first(0), acrossSlabs]])]
        : [];
      const blocks = split([0, shape[1]], linesPerBlock).flatMap((lines) =>
        runs.flatMap((run) => blockCalls(slab, lines, run)),
      );
      return [...across, ...blocks];
    }).flat();
  }

  /** Applies stencils whose neighbours are `step` rows apart, each into its own consecutive rows. */
  private call(
    { start, pitch }: Region,
    { lines, points }: { lines: number; points: number },
    step: number,
    wanted: readonly (readonly [Wanted, Pointer])[],
  ): Call {
    const { workspace, stride } = this.space;
    const stencils = wanted.map(([stencil]) => stencil);
    const taps = stencils.reduce((total, { weights }) => total + weights.length, 0);
    return {
      kernel: workspace.engine.kernel("stencils", JSON.stringify([stencils, stride]), (k) =>
        stencilKernel(k, stencils, stride),
      ),
      args: [
        start,
        ...wanted.map(([, output]) => output),
        lines,
        ...[points, pitch, step].map((rows) => rows * stride * WORD),
      ],
      cost: (2 * lines * points * taps * stride) / workspace.lanes,
    };
  }
}

/** A stage with each list of the expressions that it evaluates changed. */
function rewritten(stage: Stage, change: (roots: readonly Expr[]) => Expr[]): Stage {
  if (stage.kind === "boundary") return { ...stage, terms: change(stage.terms) };
  if (stage.kind !== "pointwise") return stage;
  const { values, reductions = [] } = stage;
  const roots = change([...values, ...reductions.map(({ of }) => of)]);
  return {
    ...stage,
    values: roots.slice(0, values.length),
    reductions: reductions.map(({ kind }, n) => ({ kind, of: roots[values.length + n] })),
  };
}

/**
 * The stages in terms of differences, with the sweep that provides those. That is how finite differences are taken, and
 * the second derivatives of a Fourier series. Otherwise the stages stay as they are.
 */
export function onLattice(
  space: Discretisation,
  stages: readonly Stage[],
): { stages: readonly Stage[]; stencils?: LatticeSweep } {
  const { lattice } = space.grid.domain;
  const derivative = stages.find((stage) => stage.kind === "derivative");
  if (!lattice || !derivative) return { stages };
  const isSecond = (node: Expr): boolean => node.derivative.length > 1;
  const needsStencils = stages.some((stage) => {
    return (
      stage.kind === "pointwise" &&
      variablesIn([...stage.values, ...(stage.reductions ?? []).map(({ of }) => of)]).some(isSecond)
    );
  });
  if (!lattice.differences && !derivative.enforced && !needsStencils) return { stages };
  const roots: Expr[] = [];
  const differenced = stages.map((stage) =>
    rewritten(stage, (given) => {
      const result = inDifferences(given, space, lattice);
      roots.push(...result);
      return result;
    }),
  );
  return { stages: differenced, stencils: new LatticeSweep(space, lattice, roots, derivative.enforced) };
}
