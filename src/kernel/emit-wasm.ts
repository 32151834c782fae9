// Turns the IR into a WebAssembly module with 128-bit SIMD. Opcodes are those of the core specification, §5.4.
import { type Instruction, type Int, type KernelCode, ROUNDER, type Vec } from "./ir.ts";

/** Pages of 64 KiB in the largest memory that 32-bit addresses reach. */
export const MAXIMUM_PAGES = 65536;

const [I32, V128] = [0x7f, 0x7b];
const INT_OPS = { add: 0x6a, sub: 0x6b, mul: 0x6c };
const SIMD = {
  load: 0x00,
  splat: 0x0a,
  store: 0x0b,
  constant: 0x0c,
  shuffle: 0x0d,
  less: 0x49,
  or: 0x50,
  select: 0x52,
  anyTrue: 0x53,
  shiftLeft: 0xcb,
  shiftRight: 0xcd,
  neg: 0xed,
  sqrt: 0xef,
  add: 0xf0,
  sub: 0xf1,
  mul: 0xf2,
  div: 0xf3,
  max: 0xf7,
};

function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const text = (name: string): number[] => sized([...new TextEncoder().encode(name)]);
const section = (id: number, entry: number[]): number[] => [id].concat(sized([1].concat(entry)));

const vectorsOf = (step: Instruction): Vec[] =>
  Object.values(step).filter((value): value is Vec => typeof value === "object" && "vec" in value);

/** Gives each vector a local. A function may have 50,000, so one whose uses all lie between two loop marks is shared. */
function assignLocals({ instructions, vecs }: KernelCode): { locals: Int32Array; count: number } {
  const lastUse = new Int32Array(vecs);
  const firstRegion = new Int32Array(vecs).fill(-1);
  let region = 0;
  const used = instructions.map((step, at) => {
    if (step.op === "loop" || step.op === "end") region++;
    const vectors = vectorsOf(step);
    for (const { vec } of vectors) {
      if (firstRegion[vec] < 0) firstRegion[vec] = region;
      lastUse[vec] = firstRegion[vec] === region ? at : instructions.length;
    }
    return vectors;
  });
  const locals = new Int32Array(vecs).fill(-1);
  const free: number[] = [];
  let count = 0;
  used.forEach((vectors, at) => {
    for (const { vec } of vectors) {
      if (locals[vec] < 0) locals[vec] = (lastUse[vec] < instructions.length ? free.pop() : undefined) ?? count++;
    }
    for (const { vec } of new Set(vectors)) if (lastUse[vec] === at) free.push(locals[vec]);
  });
  return { locals, count };
}

function body(code: KernelCode): number[] {
  const { locals, count } = assignLocals(code);
  const bytes = [2, ...unsigned(code.ints - 2), I32, ...unsigned(count), V128];
  const local = (value: Int | Vec): number[] => unsigned("int" in value ? value.int : code.ints + locals[value.vec]);
  const get = (...values: (Int | Vec)[]): void => {
    for (const value of values) bytes.push(0x20, ...local(value));
  };
  const simd = (opcode: number, ...immediates: number[]): void => {
    bytes.push(0xfd, ...unsigned(opcode), ...immediates);
  };
  const constant = (value: number): void =>
    simd(SIMD.constant, ...new Uint8Array(Float64Array.of(value, value).buffer));
  const loops: (Instruction & { op: "loop" })[] = [];

  for (const step of code.instructions) {
    switch (step.op) {
      case "integer":
        bytes.push(0x41, ...signed(step.value));
        break;
      case "intOp":
        get(step.a, step.b);
        if (step.kind === "min") get(step.a, step.b);
        bytes.push(...(step.kind === "min" ? [0x48, 0x1b] : [INT_OPS[step.kind]]));
        break;
      case "loadWord":
      case "loadIndex":
        get(step.address);
        bytes.push(0x28, 2, ...unsigned(step.offset));
        break;
      case "constant":
        constant(step.value);
        break;
      case "load":
      case "splat":
      case "store":
      case "stream":
        get(step.address, ...("value" in step ? [step.value] : []));
        simd(SIMD[step.op === "stream" ? "store" : step.op], 3, ...unsigned(step.offset));
        break;
      case "prefetch": // WebAssembly has none.
        break;
      case "unary":
        get(step.a);
        if (step.kind === "twoToThe") {
          constant(ROUNDER + 1023);
          simd(SIMD.add);
          bytes.push(0x41, 52);
          simd(SIMD.shiftLeft);
        } else if (step.kind === "exponent") {
          bytes.push(0x41, 52);
          simd(SIMD.shiftRight);
          constant(ROUNDER);
          simd(SIMD.or);
          constant(ROUNDER + 1023);
          simd(SIMD.sub);
        } else simd(SIMD[step.kind]);
        break;
      case "binary":
        get(step.a, step.b);
        simd(SIMD[step.kind]);
        break;
      case "ifNegative":
        get(step.a, step.b, step.test);
        constant(0);
        simd(SIMD.less);
        simd(SIMD.select);
        break;
      case "shuffle":
        get(step.a, step.b);
        simd(SIMD.shuffle, ...step.lanes.flatMap((lane) => [0, 1, 2, 3, 4, 5, 6, 7].map((byte) => 8 * lane + byte)));
        break;
      case "loop":
        loops.push(step);
        get(step.counter, step.end);
        bytes.push(0x48, 0x04, 0x40, 0x03, 0x40); // if (counter < end) loop
        break;
      case "leaveUnlessNegative":
        get(step.test);
        constant(0);
        simd(SIMD.less);
        simd(SIMD.anyTrue);
        bytes.push(0x45, 0x0d, 1); // if none, to the end of the `if` around the loop
        break;
      case "assign":
        get(step.a);
        break;
      case "end": {
        const loop = loops.pop() as Instruction & { op: "loop" };
        get(loop.counter);
        bytes.push(0x41, ...signed(loop.step), INT_OPS.add, 0x22, ...local(loop.counter));
        get(loop.end);
        bytes.push(0x48, 0x0d, 0, 0x0b, 0x0b); // again while (counter < end)
        break;
      }
    }
    if ("to" in step) bytes.push(0x21, ...local(step.to));
  }
  bytes.push(0x0b);
  return bytes;
}

/** A module that imports a shared `env.memory` and exports `kernel`. */
export function emitWasm(code: KernelCode): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, [0x60, 2, I32, I32, 0]),
      section(2, [...text("env"), ...text("memory"), 2, 3, 1, ...unsigned(MAXIMUM_PAGES)]),
      section(3, [0]),
      section(7, [...text("kernel"), 0, 0]),
      section(10, sized(body(code))),
    ),
  );
}
