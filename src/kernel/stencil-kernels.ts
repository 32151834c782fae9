// Stencils along the lines of a padded block of rows, and the filling of its padding. The fields are the lanes.
import type { Int, KernelBuilder, Vec } from "./ir.ts";
import { WORD } from "./ir.ts";

const INDEX = 4;

/** Weights for the distances 0, 1, 2 …, and the sign of those on the other side. */
interface Weights {
  readonly parity: 1 | -1;
  readonly weights: readonly number[];
}

/**
 * Several stencils at one address, whose neighbours are `step` bytes apart. The weights of a derivative add up to zero,
 * and this form gives a constant field none to the last bit.
 */
function stencilsAt(k: KernelBuilder, stencils: readonly Weights[], here: Int, step: Int): Vec[] {
  const centre = k.load(here);
  const doubled = k.binary("add", centre, centre);
  const sums: (Vec | undefined)[] = stencils.map(({ weights }) => (weights.length > 1 ? undefined : centre));
  for (let j = Math.max(...stencils.map(({ weights }) => weights.length - 1)); j > 0; j--) {
    const [ahead, behind] = [j, -j].map((distance) => k.load(k.offset(here, distance, step)));
    const odd = k.binary("sub", ahead, behind);
    const even = k.binary("sub", k.binary("add", ahead, behind), doubled);
    stencils.forEach(({ parity, weights }, n) => {
      if (j >= weights.length) return;
      const term = k.binary("mul", k.constant(weights[j]), parity > 0 ? even : odd);
      sums[n] = sums[n] ? k.binary("add", sums[n], term) : term;
    });
  }
  return sums as Vec[];
}

/** A stencil, and how many of the first vectors of each row it is wanted for. */
export interface Wanted extends Weights {
  readonly vectors: number;
}

/**
 * Several stencils along one direction, whose neighbours are `step` bytes apart, for `lines` runs of `lineBytes`. The
 * runs are `pitch` bytes apart in the input, and follow one another in each output.
 */
export function stencilKernel(k: KernelBuilder, stencils: readonly Wanted[], stride: number): void {
  const input = k.pointer();
  const outputs = stencils.map(() => k.pointer());
  const [lines, lineBytes, pitch, step] = [k.count(), k.count(), k.count(), k.count()];
  const widths = [...new Set(stencils.map(({ vectors }) => vectors))].sort((a, b) => a - b);
  k.loop(0, lines, 1, (line) => {
    const from = k.offset(input, line, pitch);
    const targets = outputs.map((output) => k.offset(output, line, lineBytes));
    k.loop(0, lineBytes, stride * WORD, (row) => {
      widths.forEach((width, part) => {
        const active = [...stencils.keys()].filter((n) => stencils[n].vectors >= width);
        k.loop((widths[part - 1] ?? 0) * k.width, width * k.width, k.width, (column) => {
          const at = k.intOp("add", row, column);
          const sums = stencilsAt(
            k,
            active.map((n) => stencils[n]),
            k.intOp("add", from, at),
            step,
          );
          for (const [m, n] of active.entries()) k.store(sums[m], k.intOp("add", targets[n], at));
        });
      });
    });
  });
}

/**
 * Adds Σ coefficient × stencil over the axes and the `stencils` to consecutive rows of a result. Each point has a row of
 * `width` coefficients, axis by axis. The input is `lines` runs of `points` rows, `pitch` bytes apart.
 */
export function transportKernel(
  k: KernelBuilder,
  stencils: readonly Weights[],
  { axes, stride, width }: { axes: number; stride: number; width: number },
): void {
  const [input, coefficients, result] = [k.pointer(), k.pointer(), k.pointer()];
  const [lines, points, pitch] = [k.count(), k.count(), k.count()];
  const steps = Array.from({ length: axes }, () => k.count());
  k.loop(0, lines, 1, (line) => {
    k.loop(0, points, 1, (point) => {
      const number = k.offset(point, line, points);
      const from = k.offset(k.offset(input, line, pitch), point, stride * WORD);
      const to = k.offset(result, number, stride * WORD);
      const own = k.offset(coefficients, number, width * WORD);
      const factors = Array.from({ length: axes * stencils.length }, (_, n) => k.splat(own, n * WORD));
      k.loop(0, stride * WORD, k.width, (column) => {
        const target = k.intOp("add", to, column);
        const sum = k.load(target);
        const terms = steps.flatMap((step) => stencilsAt(k, stencils, k.intOp("add", from, column), step));
        for (const [n, term] of terms.entries()) k.accumulate(sum, factors[n], term);
        k.store(sum, target);
      });
    });
  });
}

/** The stencil that `stencilKernel` takes for a plain copy. */
export const IDENTITY: Weights = { parity: 1, weights: [1] };

/**
 * For each pair of entries in two tables in turn: output[target] = factors × Σ_j weights[j] input[source + j step], with
 * `step` in bytes and one of `factors` for each column. A later entry may read what an earlier one wrote.
 */
export function paddingKernel(k: KernelBuilder, weights: readonly number[], vectors: number): void {
  const [input, output, sources, targets, factors] = Array.from({ length: 5 }, () => k.pointer());
  const [count, step] = [k.count(), k.count()];
  const rowBytes = vectors * k.width;
  k.loop(0, count, 1, (n) => {
    const from = k.offset(input, k.loadIndex(k.offset(sources, n, INDEX)), rowBytes);
    const to = k.offset(output, k.loadIndex(k.offset(targets, n, INDEX)), rowBytes);
    for (let at = 0; at < rowBytes; at += k.width) {
      const terms = weights.map((weight, j) =>
        k.binary("mul", k.constant(weight), k.load(k.offset(from, j, step), at)),
      );
      const sum = terms.reduce((a, b) => k.binary("add", a, b));
      k.store(k.binary("mul", k.load(factors, at), sum), to, at);
    }
  });
}
