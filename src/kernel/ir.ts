// The vector IR: integers for addresses and counts, vectors of doubles for everything else.

/** A numbered local. The wrapper keeps integers and vectors apart in the type checker. */
export interface Int {
  readonly int: number;
}
export interface Vec {
  readonly vec: number;
}

export type IntOp = "add" | "sub" | "mul" | "min";
export type BinaryOp = "add" | "sub" | "mul" | "div" | "max";
/** `twoToThe` takes whole numbers in the exponent's range; `exponent` is ⌊log₂ x⌋ for normal x > 0. */
export type UnaryOp = "neg" | "sqrt" | "twoToThe" | "exponent";

export type Instruction =
  | { op: "integer"; to: Int; value: number }
  | { op: "intOp"; kind: IntOp; to: Int; a: Int; b: Int }
  | { op: "loadWord" | "loadIndex"; to: Int; address: Int; offset: number }
  | { op: "constant"; to: Vec; value: number }
  | { op: "load" | "splat"; to: Vec; address: Int; offset: number }
  | { op: "store" | "stream"; value: Vec; address: Int; offset: number }
  | { op: "prefetch"; address: Int; offset: number; toWrite: boolean }
  | { op: "unary"; kind: UnaryOp; to: Vec; a: Vec }
  | { op: "binary"; kind: BinaryOp; to: Vec; a: Vec; b: Vec }
  | { op: "ifNegative"; to: Vec; test: Vec; a: Vec; b: Vec }
  | { op: "shuffle"; to: Vec; a: Vec; b: Vec; lanes: readonly number[] }
  | { op: "loop"; counter: Int; end: Int; step: number }
  | { op: "leaveUnlessNegative"; test: Vec }
  | { op: "assign"; to: Vec; a: Vec }
  | { op: "end" };

/** A function of two addresses, integers 0 and 1: its arguments, and its thread's table of base addresses. */
export interface KernelCode {
  readonly instructions: readonly Instruction[];
  readonly ints: number;
  readonly vecs: number;
}

/** What a back end's vectors are like. */
export interface Target {
  readonly lanes: number;
  readonly registers: number;
}

/** Bytes in a double, and in a word of an argument list. */
export const WORD = 8;

export const CACHE_LINE = 64;

/** Adding this to a double of modest size leaves its nearest whole number in the low bits. */
export const ROUNDER = 1.5 * 2 ** 52;

type Integer = Int | number;

export class KernelBuilder implements KernelCode {
  readonly instructions: Instruction[] = [];
  ints = 2;
  vecs = 0;
  private argumentWords = 0;

  constructor(readonly target: Target) {}

  /** Bytes in a vector. */
  get width(): number {
    return WORD * this.target.lanes;
  }

  /** The next argument, a whole number. */
  count(): Int {
    return this.loadWord({ int: 0 }, WORD * this.argumentWords++);
  }

  /** The next argument, a Pointer: a slot of the base table, and an offset from that base. */
  pointer(): Int {
    const base = this.loadWord(this.offset({ int: 1 }, this.count(), WORD));
    return this.intOp("add", base, this.count());
  }

  int(value: Integer): Int {
    return typeof value === "number" ? this.newInt((to) => ({ op: "integer", to, value })) : value;
  }

  intOp(kind: IntOp, left: Integer, right: Integer): Int {
    const [a, b] = [this.int(left), this.int(right)];
    return this.newInt((to) => ({ op: "intOp", kind, to, a, b }));
  }

  /** base + index × scale */
  offset(base: Integer, index: Integer, scale: Integer): Int {
    return this.intOp("add", base, this.intOp("mul", index, scale));
  }

  loadWord(address: Int, offset = 0): Int {
    return this.newInt((to) => ({ op: "loadWord", to, address, offset }));
  }

  /** Loads a 32-bit integer. */
  loadIndex(address: Int, offset = 0): Int {
    return this.newInt((to) => ({ op: "loadIndex", to, address, offset }));
  }

  constant(value: number): Vec {
    return this.newVec((to) => ({ op: "constant", to, value }));
  }

  load(address: Int, offset = 0): Vec {
    return this.newVec((to) => ({ op: "load", to, address, offset }));
  }

  /** Loads one double into every lane. */
  splat(address: Int, offset = 0): Vec {
    return this.newVec((to) => ({ op: "splat", to, address, offset }));
  }

  /** The greatest of a stored vector's lanes, in every lane. */
  greatestLane(address: Int): Vec {
    const lanes = Array.from({ length: this.target.lanes }, (_, lane) => this.splat(address, lane * WORD));
    return lanes.reduce((a, b) => this.binary("max", a, b));
  }

  store(value: Vec, address: Int, offset = 0): void {
    this.instructions.push({ op: "store", value, address, offset });
  }

  /** A store that may pass the caches by, so that it waits for no other core. The address must be a vector's multiple. */
  stream(value: Vec, address: Int): void {
    this.instructions.push({ op: "stream", value, address, offset: 0 });
  }

  /** A hint that these bytes will soon be read. Any address will do, even one outside memory. */
  prefetch(address: Int, from = 0, to = from + 1, toWrite = false): void {
    for (let offset = from; offset < to; offset += CACHE_LINE)
      this.instructions.push({ op: "prefetch", address, offset, toWrite });
  }

  /** The same for bytes that will be written, so that another core gives them up in good time. */
  claim(address: Int, from: number, to = from + 1): void {
    this.prefetch(address, from, to, true);
  }

  unary(kind: UnaryOp, a: Vec): Vec {
    return this.newVec((to) => ({ op: "unary", kind, to, a }));
  }

  binary(kind: BinaryOp, a: Vec, b: Vec): Vec {
    return this.newVec((to) => ({ op: "binary", kind, to, a, b }));
  }

  /** total ← total + a × b, which the C compiler fuses. */
  accumulate(total: Vec, a: Vec, b: Vec): void {
    this.instructions.push({ op: "binary", kind: "add", to: total, a: total, b: this.binary("mul", a, b) });
  }

  ifNegative(test: Vec, a: Vec, b: Vec): Vec {
    return this.newVec((to) => ({ op: "ifNegative", to, test, a, b }));
  }

  /** Transposes a square of `lanes` vectors, exchanging blocks of 1, 2, 4 … lanes in turn. */
  transpose(square: readonly Vec[]): Vec[] {
    const size = square.length;
    let rows = [...square];
    for (let block = 1; block < size; block *= 2) {
      const before = rows;
      rows = before.map((_, i) => {
        const lanes = before.map((_, k) => (k & block ? size : 0) + (k & ~block) + (i & block));
        return this.newVec((to) => ({ op: "shuffle", to, a: before[i & ~block], b: before[i | block], lanes }));
      });
    }
    return rows;
  }

  /** for (counter = start; counter < end; counter += step) body(counter) */
  loop(start: Integer, end: Integer, step: number, body: (counter: Int) => void): void {
    const counter = this.intOp("add", start, 0);
    this.instructions.push({ op: "loop", counter, end: this.int(end), step });
    body(counter);
    this.instructions.push({ op: "end" });
  }

  /** Leaves the innermost loop, unless some lane of `test` is negative. */
  leaveUnlessNegative(test: Vec): void {
    this.instructions.push({ op: "leaveUnlessNegative", test });
  }

  /** A vector that starts as `a`, and that `assign` may change. */
  copy(a: Vec): Vec {
    return this.binary("mul", a, this.constant(1));
  }

  assign(to: Vec, a: Vec): void {
    this.instructions.push({ op: "assign", to, a });
  }

  private newInt(make: (to: Int) => Instruction): Int {
    const to = { int: this.ints++ };
    this.instructions.push(make(to));
    return to;
  }

  private newVec(make: (to: Vec) => Instruction): Vec {
    const to = { vec: this.vecs++ };
    this.instructions.push(make(to));
    return to;
  }
}
