// The values just outside each face between elements. Most are read straight from the neighbour's rows. Those
// that come from another process or another resolution go in ghost rows, after the grid's own.

import type { Element, Face, Neighbours } from "../../domains/domain.ts";
import { advance, bound, type Pointer, SCRATCH } from "../../src/kernel/memory.ts";
import type { Parcel } from "../../src/parallel/communicator.ts";
import type { Parities } from "../../src/parallel/parity-forms.ts";
import type { ChainRequest } from "../../src/parallel/row-calls.ts";
import { chainCalls, selection, sparseCall } from "../../src/parallel/row-calls.ts";
import type { Call, Task } from "../../src/parallel/workspace.ts";
import type { SparseMatrix } from "../../src/spectral/operators.ts";
import { eachParity } from "../../src/spectral/operators.ts";
import type { Grid } from "./grid.ts";

export interface FaceExterior {
  readonly face: Face;
  /** The row that holds the exterior value of each of the face's points. */
  readonly rows: Int32Array;
  /** Whether these rows are ready only after `finish`. */
  readonly remote: boolean;
}

/** Fills the ghost rows of an array. Work that needs no remote face may go between the two calls. */
export interface GhostUpdate {
  start(array: Pointer): void;
  finish(array: Pointer): void;
}

/** The calls that remove, from one sphere's harmonic coefficients, what a shell or ball must not take in. */
export type Intake = (receiver: Element, coefficients: Pointer, scratch: Pointer) => Call[];

interface Transfer extends Pick<Neighbours, "truncatedAfter"> {
  readonly receiver: Element;
  readonly chain: readonly SparseMatrix[];
  readonly row: number;
  readonly remote: boolean;
}

export class Exterior {
  /** The grid's rows and the ghost rows. */
  readonly rows: number;
  /** For each local element in turn. */
  readonly faces: readonly (readonly FaceExterior[])[];
  /** Whether the points of the two sides differ on any face of the domain, in this process or another. */
  hasUnlikeFaces = false;
  private readonly transfers: Transfer[] = [];
  private readonly outgoing: number[][];
  private readonly incoming: number[];

  constructor(private readonly grid: Grid) {
    const { domain, owners, communicator } = grid;
    this.outgoing = Array.from({ length: communicator.size }, () => []);
    this.incoming = this.outgoing.map(() => 0);
    // Sender and receiver go through the faces in one order, so they agree on the layout of each message.
    const links = grid.local.map((): (Neighbours & { face: Face })[] => []);
    domain.elements.forEach(({ faces }, index) => {
      for (const face of faces.filter(({ boundary }) => !boundary)) {
        const neighbours = domain.neighbours(index, face);
        this.hasUnlikeFaces ||= neighbours.transfer.length > 0;
        links[index - grid.local[0].index]?.push({ ...neighbours, face });
        for (const { element, points } of neighbours.donors) {
          if (owners[element] === owners[index]) continue;
          const donor = grid.find(element);
          if (donor) for (const p of points) this.outgoing[owners[index]].push(donor.row + p);
          else if (grid.find(index)) this.incoming[owners[element]] += points.length;
        }
      }
    });

    let rows = grid.rows;
    const take = (count: number): number => {
      rows += count;
      return rows - count;
    };
    const nextReceived = this.incoming.map(take);
    this.faces = links.map((faces, local) =>
      faces.map(({ face, donors, transfer, truncatedAfter }) => {
        const remote = donors.some(({ element }) => !grid.find(element));
        const donated = Int32Array.from(
          donors.flatMap(({ element, points }) => {
            const donor = grid.find(element);
            return Array.from(points, (p) => (donor ? donor.row + p : nextReceived[owners[element]]++));
          }),
        );
        if (!transfer.length) return { face, rows: donated, remote };
        const row = take(face.points.length);
        const first = eachParity(transfer[0], (form) => ({
          ...form,
          indices: form.indices.map((column) => donated[column]),
        }));
        const receiver = grid.local[local].element;
        this.transfers.push({ receiver, truncatedAfter, chain: [first, ...transfer.slice(1)], row, remote });
        return { face, rows: face.points.map((_, n) => row + n), remote };
      }),
    );
    this.rows = rows;
  }

  /** For arrays whose rows are `stride` doubles apart. */
  async update(stride: number, parities: Parities, intake?: Intake): Promise<GhostUpdate> {
    const { workspace, communicator, rows } = this.grid;
    const transfers = (remote: boolean) =>
      this.transfers
        .filter((transfer) => transfer.remote === remote)
        .map((transfer) => this.transferTask(transfer, { stride, parities }, intake));
    const parcels = (counts: number[], firstRow: number): Parcel[] => {
      let row = firstRow;
      return counts.flatMap((count, rank) => {
        row += count;
        return count ? [{ rank, offset: (row - count) * stride, doubles: count * stride }] : [];
      });
    };
    const sent = Int32Array.from(this.outgoing.flat());
    const buffer = workspace.arena.allocate(sent.length * stride);
    const pack = sent.length ? [[sparseCall(workspace, selection(sent, rows), bound(0), buffer, stride)]] : [];
    const sends = parcels(
      this.outgoing.map((list) => list.length),
      0,
    );
    const exchange = communicator.exchange(sends, parcels(this.incoming, rows));
    const before = await workspace.program([...pack, ...transfers(false)]);
    const after = await workspace.program(transfers(true));
    return {
      start(array) {
        before.run(array);
        exchange.start(buffer.offset, array.offset);
      },
      finish(array) {
        exchange.finish();
        after.run(array);
      },
    };
  }

  private transferTask(
    { receiver, chain, truncatedAfter, row }: Transfer,
    rows: Pick<ChainRequest, "stride" | "parities">,
    intake?: Intake,
  ): Task {
    const { stride } = rows;
    const { workspace } = this.grid;
    const input = bound(0);
    const output = advance(input, row * stride);
    if (!intake || !truncatedAfter) return chainCalls(workspace, chain, { input, output, scratch: SCRATCH, ...rows });
    const coefficients = truncatedAfter < chain.length ? SCRATCH : output;
    const scratch = advance(SCRATCH, chain[truncatedAfter - 1].rows * stride);
    return [
      ...chainCalls(workspace, chain.slice(0, truncatedAfter), { input, output: coefficients, scratch, ...rows }),
      ...intake(receiver, coefficients, scratch),
      ...chainCalls(workspace, chain.slice(truncatedAfter), { input: coefficients, output, scratch, ...rows }),
    ];
  }
}
