// The share θ of finite volumes in an element's fluxes (Hennemann, Rueda-Ramírez, Hindenlang and Gassner,
// arXiv:2008.12044). These kernels work on rows, so the quantities are the lanes.

import { elementaryFunctions } from "./elementary.ts";
import type { Vec } from "./ir.ts";
import { type KernelBuilder, WORD } from "./ir.ts";

const INDEX = 4;
/** The blend is 1e-4 where the highest modes are empty. */
const SHARPNESS = 9.21024;
/** A blend this near to 0 or 1 is rounded to it. */
const NEGLIGIBLE = 1e-3;

/**
 * Finds θ from the share of the highest two modes in some quantities, along each axis.
 *
 * For each axis, `layout` holds the number of lines and of their points, the rows from one point to the next, and where
 * the axis begins in `starts`, the lines' first rows, and in `weights`. That has the reciprocal of the threshold, and
 * then for each point its weight in the highest mode, in the next, and in the integral.
 *
 * The blend θ is at least `least`. It goes to `blend`, and to one lane of each of the `marked` rows.
 */
export function roughnessKernel(k: KernelBuilder, markedLane: number): void {
  const [input, layout, starts, weights, least, blend, marked, laneNumbers] = Array.from({ length: 8 }, () =>
    k.pointer(),
  );
  const [axes, rowBytes, points, markedRowBytes] = Array.from({ length: 4 }, () => k.count());
  const zeros = (count: number): Vec[] => Array.from({ length: count }, () => k.constant(0));
  const number = (value: number): Vec => k.constant(value);
  const share = (part: Vec, whole: Vec): Vec => k.binary("div", part, k.binary("max", whole, number(1e-300)));

  const [excess] = zeros(1);
  k.loop(0, axes, 1, (axis) => {
    const entry = k.offset(layout, axis, 5 * INDEX);
    const [lines, size, step, firstStart, firstWeight] = [0, 1, 2, 3, 4].map((n) => k.loadIndex(entry, n * INDEX));
    const table = k.offset(weights, firstWeight, WORD);
    const stepBytes = k.intOp("mul", step, rowBytes);
    k.loop(0, rowBytes, k.width, (column) => {
      const [top, next, whole] = zeros(3);
      k.loop(0, lines, 1, (line) => {
        const row = k.loadIndex(k.offset(starts, k.intOp("add", firstStart, line), INDEX));
        const first = k.offset(k.intOp("add", input, column), row, rowBytes);
        const [topMode, nextMode, square] = zeros(3);
        k.loop(0, size, 1, (j) => {
          const value = k.load(k.offset(first, j, stepBytes));
          const weight = (n: number): Vec => k.splat(k.offset(table, j, 3 * WORD), (1 + n) * WORD);
          k.accumulate(topMode, weight(0), value);
          k.accumulate(nextMode, weight(1), value);
          k.accumulate(square, k.binary("mul", weight(2), value), value);
        });
        k.accumulate(top, topMode, topMode);
        k.accumulate(next, nextMode, nextMode);
        k.assign(whole, k.binary("add", whole, square));
      });
      const energy = k.binary("max", share(top, whole), share(next, k.binary("sub", whole, top)));
      k.assign(excess, k.binary("max", excess, k.binary("mul", energy, k.splat(table))));
    });
  });

  k.store(excess, blend);
  const exponent = k.binary("mul", number(SHARPNESS), k.binary("sub", number(1), k.greatestLane(blend)));
  const smooth = k.binary("div", number(1), k.binary("add", number(1), elementaryFunctions(k).exp(exponent)));
  const below = (limit: number): Vec => k.binary("sub", smooth, number(limit));
  const rounded = k.ifNegative(below(NEGLIGIBLE), number(0), k.ifNegative(below(1 - NEGLIGIBLE), smooth, number(1)));
  const result = k.binary("max", rounded, k.greatestLane(least));
  k.store(result, blend);

  const distance = k.binary("sub", k.load(laneNumbers), number(markedLane));
  const isMarked = k.binary("sub", k.binary("mul", distance, distance), number(0.5));
  k.loop(0, points, 1, (point) => {
    const address = k.offset(marked, point, markedRowBytes);
    k.store(k.ifNegative(isMarked, result, k.load(address)), address);
  });
}

/**
 * Raises an element's own θ to half of its neighbours' greatest, and stores the result in `blend`. Then it replaces
 * the first of `count` arrays by their sum times 1 − θ.
 */
export function blendedSumKernel(k: KernelBuilder, count: number): void {
  const [own, neighbours, blend, ...arrays] = Array.from({ length: 3 + count }, () => k.pointer());
  const bytes = k.count();
  const share = k.binary("max", k.load(own), k.binary("mul", k.constant(0.5), k.greatestLane(neighbours)));
  k.store(share, blend);
  const rest = k.binary("sub", k.constant(1), share);
  k.loop(0, bytes, k.width, (at) => {
    const terms = arrays.map((array) => k.load(k.intOp("add", array, at)));
    const total = terms.reduce((a, b) => k.binary("add", a, b));
    k.store(k.binary("mul", rest, total), k.intOp("add", arrays[0], at));
  });
}
