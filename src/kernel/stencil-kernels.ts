// Stencils along the lines of a padded block of rows, and the filling of its padding. The fields are the lanes.
import type { KernelBuilder, Vec } from "./ir.ts";

const INDEX = 4;

/** Weights for the distances 0, 1, 2 …, and the sign of those on the other side. */
interface Weights {
  readonly parity: 1 | -1;
  readonly weights: readonly number[];
}

/**
 * Several stencils along one direction, whose neighbours are `step` bytes apart, for `lines` runs of `lineBytes`. The
 * runs are `pitch` bytes apart in the input, and follow one another in each output.
 */
export function stencilKernel(k: KernelBuilder, stencils: readonly Weights[]): void {
  const input = k.pointer();
  const outputs = stencils.map(() => k.pointer());
  const [lines, lineBytes, pitch, step] = [k.count(), k.count(), k.count(), k.count()];
  const reach = Math.max(...stencils.map(({ weights }) => weights.length - 1));
  k.loop(0, lines, 1, (line) => {
    const from = k.offset(input, line, pitch);
    const targets = outputs.map((output) => k.offset(output, line, lineBytes));
    k.loop(0, lineBytes, k.width, (at) => {
      const here = k.intOp("add", from, at);
      const centre = k.load(here);
      const doubled = k.binary("add", centre, centre);
      const sums: (Vec | undefined)[] = stencils.map(({ weights }) => (weights.length > 1 ? undefined : centre));
      for (let j = reach; j > 0; j--) {
        const [ahead, behind] = [j, -j].map((distance) => k.load(k.offset(here, distance, step)));
        const odd = k.binary("sub", ahead, behind);
        // The weights of a derivative add up to zero, and so a constant field has none to the last bit.
        const even = k.binary("sub", k.binary("add", ahead, behind), doubled);
        stencils.forEach(({ parity, weights }, n) => {
          if (j >= weights.length) return;
          const term = k.binary("mul", k.constant(weights[j]), parity > 0 ? even : odd);
          sums[n] = sums[n] ? k.binary("add", sums[n], term) : term;
        });
      }
      for (const [n, sum] of sums.entries()) k.store(sum as Vec, k.intOp("add", targets[n], at));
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
