// Turns the IR into C with GCC's vector extensions. The text holds numbers and generated names alone.
import { type Instruction, type Int, type KernelCode, ROUNDER, type Vec } from "./ir.ts";

const SIGNS = { add: "+", sub: "-", mul: "*", div: "/" };

// AT makes a pointer before it adds the offset; otherwise GCC computes every address ahead of the loop, and spills them.
// Hundreds of built-in prefetches double the time that GCC takes over a kernel, so they are written out where we can.
const preamble = (lanes: number): string => `
typedef long long I;
typedef double V __attribute__((vector_size(${8 * lanes})));
typedef double Unaligned __attribute__((vector_size(${8 * lanes}), aligned(8)));
typedef long long Bits __attribute__((vector_size(${8 * lanes})));
#define AT(type, address, offset) (*({ char *base = (char *)(address); (type *)(base + (offset)); }))
#define SPLAT(x) ((x) - (V){0})
#define SELECT(mask, a, b) ((V)(((Bits)(mask) & (Bits)(a)) | (~(Bits)(mask) & (Bits)(b))))
#ifdef __x86_64__
#define PREFETCH(address, offset) __asm__ volatile("prefetcht0 " #offset "(%0)" :: "r"(address))
#else
#define PREFETCH(address, offset) __builtin_prefetch(&AT(char, address, offset))
#endif
#define CLAIM(address, offset) __builtin_prefetch(&AT(char, address, offset), 1)
#ifdef __AVX512F__
#define STREAM(place, value) __asm__ volatile("vmovntpd %1, %0" : "=m"(*(place)) : "v"(value))
#define FENCE __asm__ volatile("sfence" ::: "memory")
#else
#define STREAM(place, value) (*(place) = (value))
#define FENCE
#endif
#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (Bits){__VA_ARGS__})
#endif
#ifdef __AVX512F__
#define ANY_NEGATIVE(a) __builtin_ia32_cmppd512_mask(a, (V){0}, 1, -1, 4)
#define MAX(a, b) ({ V m; __asm__("vmaxpd %1, %2, %0" : "=v"(m) : "v"(a), "v"(b)); m; })
#elif defined __AVX__
#define ANY_NEGATIVE(a) __builtin_ia32_movmskpd256((V)((a) < (V){0}))
#define MAX(a, b) __builtin_ia32_maxpd256(b, a)
#else
#define ANY_NEGATIVE(a) (a[0] < 0 || a[1] < 0)
#define MAX(a, b) SELECT(a < b, b, a)
#endif
#ifndef __has_builtin
#define __has_builtin(name) 0
#endif
#if __has_builtin(__builtin_elementwise_sqrt)
#define ROOT(a) __builtin_elementwise_sqrt(a)
#elif defined __AVX512F__ && defined __clang__
#define ROOT(a) __builtin_ia32_sqrtpd512(a, 4)
#elif defined __AVX512F__
#define ROOT(a) __builtin_ia32_sqrtpd512_mask(a, a, -1, 4)
#elif defined __AVX__
#define ROOT(a) __builtin_ia32_sqrtpd256(a)
#else
#define ROOT(a) ((V){__builtin_sqrt(a[0]), __builtin_sqrt(a[1])})
#endif
`;

function literal(value: number): string {
  if (Number.isFinite(value)) return value.toExponential();
  return Number.isNaN(value) ? '__builtin_nan("")' : `${value < 0 ? "-" : ""}__builtin_inf()`;
}

const i = (value: Int): string => `i${value.int}`;
const v = (value: Vec): string => `v${value.vec}`;

function unary({ kind, a }: Instruction & { op: "unary" }): string {
  if (kind === "twoToThe") return `(V)((Bits)(${v(a)} + ${literal(ROUNDER + 1023)}) << 52)`;
  if (kind === "exponent") {
    return `(V)(((Bits)${v(a)} >> 52) | (Bits)SPLAT(${literal(ROUNDER)})) - ${literal(ROUNDER + 1023)}`;
  }
  return kind === "sqrt" ? `ROOT(${v(a)})` : `-${v(a)}`;
}

function statement(step: Instruction): string {
  switch (step.op) {
    case "integer":
      return `I ${i(step.to)} = ${step.value};`;
    case "intOp": {
      const [a, b] = [i(step.a), i(step.b)];
      return `I ${i(step.to)} = ${step.kind === "min" ? `${a} < ${b} ? ${a} : ${b}` : `${a} ${SIGNS[step.kind]} ${b}`};`;
    }
    case "loadWord":
    case "loadIndex":
      return `I ${i(step.to)} = AT(${step.op === "loadWord" ? "I" : "int"}, ${i(step.address)}, ${step.offset});`;
    case "constant":
      return `V ${v(step.to)} = SPLAT(${literal(step.value)});`;
    case "load":
      return `V ${v(step.to)} = AT(Unaligned, ${i(step.address)}, ${step.offset});`;
    case "splat":
      return `V ${v(step.to)} = SPLAT(AT(double, ${i(step.address)}, ${step.offset}));`;
    case "store":
      return `AT(Unaligned, ${i(step.address)}, ${step.offset}) = ${v(step.value)};`;
    case "stream":
      return `STREAM(&AT(V, ${i(step.address)}, ${step.offset}), ${v(step.value)});`;
    case "prefetch":
      return `${step.toWrite ? "CLAIM" : "PREFETCH"}(${i(step.address)}, ${step.offset});`;
    case "unary":
      return `V ${v(step.to)} = ${unary(step)};`;
    case "binary": {
      const [a, b] = [v(step.a), v(step.b)];
      const value = step.kind === "max" ? `MAX(${a}, ${b})` : `${a} ${SIGNS[step.kind]} ${b}`;
      return `${step.to === step.a ? "" : "V "}${v(step.to)} = ${value};`;
    }
    case "ifNegative":
      return `V ${v(step.to)} = SELECT(${v(step.test)} < (V){0}, ${v(step.a)}, ${v(step.b)});`;
    case "shuffle":
      return `V ${v(step.to)} = SHUFFLE(${v(step.a)}, ${v(step.b)}, ${step.lanes.join(", ")});`;
    case "loop":
      return `for (; ${i(step.counter)} < ${i(step.end)}; ${i(step.counter)} += ${step.step}) {`;
    case "leaveUnlessNegative":
      return `if (!ANY_NEGATIVE(${v(step.test)})) break;`;
    case "assign":
      return `${v(step.to)} = ${v(step.a)};`;
    case "end":
      return "}";
  }
}

/** A function that uses every extension of C that a kernel may, so a compiler that cannot build kernels fails on it. */
export function trialC(lanes: number): string {
  const order = Array.from({ length: lanes }, (_, lane) => 2 * lane).join(", ");
  return `${preamble(lanes)}
void trial(I address) {
  PREFETCH(address, 64);
  CLAIM(address, 64);
  V a = AT(Unaligned, address, 0), b = SPLAT(AT(double, address, 0));
  if (ANY_NEGATIVE(a)) return;
  STREAM(&AT(V, address, 0), SELECT(a < b, ROOT(MAX(a, b)), SHUFFLE(a, (V)((Bits)b << 52), ${order})));
  FENCE;
}
`;
}

export function emitC({ instructions }: KernelCode, lanes: number): string {
  const statements = instructions.map(statement);
  // Streamed stores are not ordered with the one that tells other threads that the task is done.
  if (instructions.some(({ op }) => op === "stream")) statements.push("FENCE;");
  return `${preamble(lanes)}\nvoid kernel(I i0, I i1) {\n${statements.join("\n")}\n}\n`;
}
