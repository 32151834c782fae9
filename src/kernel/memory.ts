// Memory that kernels can reach, and pointers into it.
import { type Backend, type Chunk, roundUp } from "./backend.ts";
import { CACHE_LINE, WORD } from "./ir.ts";

/** A byte offset from a base. Each thread has its own table of bases, so one program can serve many arrays. */
export interface Pointer {
  readonly slot: number;
  readonly offset: number;
}

/** Bases: zero; the thread's tile for transposed rows; its scratch space; its alarm; then the arrays bound to a run. */
export const SLOTS = { absolute: 0, tile: 1, scratch: 2, alarm: 3, firstBound: 4, count: 16 };

export const TILE: Pointer = { slot: SLOTS.tile, offset: 0 };
export const SCRATCH: Pointer = { slot: SLOTS.scratch, offset: 0 };
/** A vector in which a kernel leaves a NaN when it has met a non-finite value. */
export const ALARM: Pointer = { slot: SLOTS.alarm, offset: 0 };

/** The n-th array given to `Program.run`. */
export const bound = (n: number): Pointer => ({ slot: SLOTS.firstBound + n, offset: 0 });

/** `pointer`, moved on by a number of doubles. */
export const advance = ({ slot, offset }: Pointer, doubles: number): Pointer => ({
  slot,
  offset: offset + WORD * doubles,
});

export interface Block extends Pointer {
  readonly values: Float64Array;
}

/** The 64-bit integers of a block, as kernels read them with `loadWord`. */
export class Words {
  private readonly halves: Int32Array;

  constructor({ values }: Block) {
    this.halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  }

  set(index: number, value: number): void {
    this.halves[2 * index] = value;
    this.halves[2 * index + 1] = Math.floor(value / 2 ** 32);
  }
}

const SMALLEST_CHUNK = 2 ** 16;
const LARGEST_SHARED_CHUNK = 2 ** 22;

/** Hands out zeroed blocks, and frees them all at once. */
export class Arena {
  private chunks: Chunk[] = [];
  private open: Chunk | undefined;
  private used = 0;
  /** All that has been taken from the back end. */
  bytes = 0;

  constructor(private readonly backend: Backend) {}

  allocate(doubles: number): Block {
    const size = roundUp(Math.max(WORD * doubles, 1), CACHE_LINE);
    if (size > LARGEST_SHARED_CHUNK / 4) return block(this.take(size), 0, doubles);
    if (!this.open || this.used + size > this.open.values.byteLength) {
      this.open = this.take(Math.max(size, Math.min(Math.max(this.bytes, SMALLEST_CHUNK), LARGEST_SHARED_CHUNK)));
      this.used = 0;
    }
    this.used += size;
    return block(this.open, this.used - size, doubles);
  }

  copy(data: Float64Array | Int32Array): Block {
    const copy = this.allocate(Math.ceil(data.byteLength / WORD));
    if (data instanceof Float64Array) copy.values.set(data);
    else new Int32Array(copy.values.buffer, copy.values.byteOffset, data.length).set(data);
    return copy;
  }

  release(): void {
    for (const chunk of this.chunks) this.backend.free(chunk);
    this.chunks = [];
    this.open = undefined;
    this.bytes = 0;
  }

  private take(bytes: number): Chunk {
    const chunk = this.backend.allocate(bytes);
    this.chunks.push(chunk);
    this.bytes += chunk.values.byteLength;
    return chunk;
  }
}

function block({ address, values }: Chunk, start: number, doubles: number): Block {
  const first = start / WORD;
  return { slot: SLOTS.absolute, offset: address + start, values: values.subarray(first, first + doubles) };
}
