// Divides the elements of a lattice into tiles, and finds the rows that surround each. Those that another process
// holds are copied into a buffer before a sweep.

import type { End, Lattice } from "../../domains/domain.ts";
import { holderOf, originOf } from "../../domains/lattice.ts";
import { triple } from "../../domains/vectors.ts";
import type { Block, Pointer } from "../../src/kernel/memory.ts";
import { bound } from "../../src/kernel/memory.ts";
import type { Parcel } from "../../src/parallel/communicator.ts";
import { type Range, selection, sparseCall, split } from "../../src/parallel/row-calls.ts";
import type { Shape } from "../../src/spectral/lines.ts";
import type { Discretisation } from "./discretisation.ts";
import type { LocalElement } from "./grid.ts";

/** The most points of a tile along the first and second of three axes. It spans its element along the last. */
const TILE_SIZES = { solid: [32, 16], plane: [32] };

/** Which rows of some array go to which of a padded tile. */
export interface RowCopies {
  readonly sources: Int32Array;
  readonly targets: Int32Array;
}

export interface Tile {
  readonly local: LocalElement;
  /** Its first point within the element, its points, and its points with the padding, along each axis. */
  readonly corner: Shape;
  readonly shape: Shape;
  readonly padded: Shape;
  /** The ends of the lattice that it touches and that are not periodic. No row is copied to the padding beyond them. */
  readonly ends: readonly { readonly axis: number; readonly side: 1 | -1; readonly end: End }[];
  /** From the fields' own array, and from the buffer. */
  readonly own: RowCopies;
  readonly remote: RowCopies;
}

/** Visits the points of a padded box, but for those beyond an end that is not periodic. */
function eachPadded(
  { axes }: Lattice,
  first: Shape,
  padded: Shape,
  visit: (place: readonly number[], row: number) => void,
): void {
  const [along, across, within] = axes.map(({ points, ends }, axis) =>
    Array.from({ length: padded[axis] }, (_, n) => {
      const place = first[axis] + n;
      if (ends[0] === "periodic") return ((place % points) + points) % points;
      return place < points ? place : -1;
    }),
  );
  const place = [0, 0, 0];
  let row = 0;
  for (place[0] of along) {
    for (place[1] of across) {
      for (place[2] of within) {
        if (place[0] >= 0 && place[1] >= 0 && place[2] >= 0) visit(place, row);
        row++;
      }
    }
  }
}

const halos = new WeakMap<Discretisation, Map<string, Halo>>();

export class Halo {
  readonly tiles: readonly Tile[];
  /** The rows from other processes. */
  readonly buffer: Block;
  private readonly shape: Shape;
  /** For each rank, the rows that it needs from this one. */
  private readonly outgoing: Int32Array[];
  /** For each rank, the points that it sends, by their number in the whole domain. */
  private readonly incoming: number[][];

  /** `reach` is the depth of the padding along each axis. Plans on one grid share their tables. */
  static of(space: Discretisation, lattice: Lattice, reach: Shape): Halo {
    const known = halos.get(space) ?? new Map<string, Halo>();
    halos.set(space, known);
    const halo = known.get(reach.join()) ?? new Halo(space, lattice, reach);
    known.set(reach.join(), halo);
    return halo;
  }

  private constructor(
    private readonly space: Discretisation,
    private readonly lattice: Lattice,
    readonly reach: Shape,
  ) {
    const { grid, workspace, stride } = space;
    const { rank, size: ranks } = grid.communicator;
    const { shape, size } = grid.domain.elements[0];
    this.shape = shape;
    const others = Array.from({ length: ranks }, (_, other) => other);
    const needs = others.map((receiver) => (ranks > 1 ? this.remotePoints(receiver) : []));
    const heldBy = (holder: number, points: number[]): number[] =>
      points.filter((number) => grid.owners[Math.floor(number / size)] === holder);
    const firstPoint = grid.local[0].index * size;
    this.outgoing = needs.map((points) => Int32Array.from(heldBy(rank, points), (number) => number - firstPoint));
    this.incoming = others.map((sender) => heldBy(sender, needs[rank]));
    const bufferRows = new Map(this.incoming.flat().map((number, row) => [number, row]));
    this.buffer = workspace.arena.allocate(bufferRows.size * stride);
    this.tiles = grid.local.flatMap((local) => this.tilesOf(local, bufferRows));
  }

  /** A function that fills the buffer from an array of fields. Every rank must call it at the same place. */
  async exchange(): Promise<(array: Pointer) => void> {
    const { grid, workspace, stride } = this.space;
    if (grid.communicator.size === 1) return () => {};
    const parcels = (lists: readonly ArrayLike<number>[]): Parcel[] => {
      let rows = 0;
      return lists.flatMap(({ length }, rank) => {
        rows += length;
        return length ? [{ rank, offset: (rows - length) * stride, doubles: length * stride }] : [];
      });
    };
    const sent = Int32Array.from(this.outgoing.flatMap((rows) => [...rows]));
    const packed = workspace.handover(this, sent.length * stride);
    const pack = await workspace.program([
      [sparseCall(workspace, selection(sent, grid.rows), bound(0), packed, stride)],
    ]);
    const messages = grid.communicator.exchange(parcels(this.outgoing), parcels(this.incoming));
    return (array) => {
      pack.run(array);
      messages.start(packed.offset, this.buffer.offset);
      messages.finish();
    };
  }

  /** The points of other ranks that surround the elements of `receiver`, in ascending order. */
  private remotePoints(receiver: number): number[] {
    const { lattice, shape, reach } = this;
    const { owners, domain } = this.space.grid;
    const points = new Set<number>();
    owners.forEach((owner, index) => {
      if (owner !== receiver) return;
      const origin = originOf(lattice, shape, index);
      const first = triple((axis) => origin[axis] - reach[axis]);
      eachPadded(
        lattice,
        first,
        triple((axis) => shape[axis] + 2 * reach[axis]),
        (place) => {
          const { element, point } = holderOf(lattice, shape, place);
          if (owners[element] !== receiver) points.add(element * domain.elements[0].size + point);
        },
      );
    });
    return [...points].sort((a, b) => a - b);
  }

  private tilesOf(local: LocalElement, bufferRows: ReadonlyMap<number, number>): Tile[] {
    const { axes } = this.space.grid;
    const sizes = axes.length === 3 ? TILE_SIZES.solid : axes.length === 2 ? TILE_SIZES.plane : [];
    const [along, across, within] = this.shape.map((points, axis) =>
      split([0, points], Math.max(sizes[axes.indexOf(axis)] ?? points, 4 * this.reach[axis])),
    );
    return along.flatMap((a) => across.flatMap((b) => within.map((c) => this.tile(local, [a, b, c], bufferRows))));
  }

  private tile(local: LocalElement, ranges: readonly Range[], bufferRows: ReadonlyMap<number, number>): Tile {
    const { lattice, reach } = this;
    const { grid } = this.space;
    const origin = originOf(lattice, this.shape, local.index);
    const corner = triple((axis) => ranges[axis][0]);
    const shape = triple((axis) => ranges[axis][1] - corner[axis]);
    const padded = triple((axis) => shape[axis] + 2 * reach[axis]);
    const [own, remote] = [0, 1].map(() => ({ sources: [] as number[], targets: [] as number[] }));
    eachPadded(
      lattice,
      triple((axis) => origin[axis] + corner[axis] - reach[axis]),
      padded,
      (place, row) => {
        const { element, point } = holderOf(lattice, this.shape, place);
        const holder = grid.find(element);
        const copies = holder ? own : remote;
        copies.sources.push(
          holder ? holder.row + point : (bufferRows.get(element * local.element.size + point) as number),
        );
        copies.targets.push(row);
      },
    );
    const ends = grid.axes.flatMap((axis) =>
      ([-1, 1] as const).flatMap((side) => {
        const { points, ends } = lattice.axes[axis];
        const end = ends[side < 0 ? 0 : 1];
        const touches = origin[axis] + ranges[axis][side < 0 ? 0 : 1] === (side < 0 ? 0 : points);
        return touches && end !== "periodic" ? [{ axis, side, end }] : [];
      }),
    );
    const packed = ({ sources, targets }: typeof own): RowCopies => ({
      sources: Int32Array.from(sources),
      targets: Int32Array.from(targets),
    });
    return { local, corner, shape, padded, ends, own: packed(own), remote: packed(remote) };
  }
}
