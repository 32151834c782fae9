// Checks of the options that several kinds of domain share.

import { InputError } from "../src/errors.ts";
import type { PolynomialKind } from "../src/spectral/bases.ts";
import type { Block } from "./block.ts";
import type { Point, SpatialSymmetry } from "./domain.ts";
import { SYMMETRIES } from "./symmetry.ts";

/** One value for every layer or direction, or a list with one for each. */
export type OneOrEach<T> = T | readonly T[];

export function refuse(key: string, problem: string): never {
  throw new InputError(problem, `domain.${key}`);
}

export function oneForEach<T>(key: string, value: OneOrEach<T>, count: number, what: string): readonly T[] {
  if (!Array.isArray(value)) return new Array<T>(count).fill(value as T);
  if (value.length === count) return value;
  return refuse(key, `needs one value, or a list of ${count} with one for each ${what}; it has ${value.length}`);
}

export type Range = readonly [least: number, most: number];

/** Matrices along an axis are dense, so beyond these sizes more elements are the only practical way. */
export const POINTS: Range = [2, 500];
export const FOURIER_POINTS: Range = [1, 1025];
export const LMAX: Range = [1, 255];

export function wholeNumber(key: string, value: number, [least, most]: Range): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  return refuse(key, `must be a whole number from ${least} to ${most}, not ${value}`);
}

export const MOST_ELEMENTS = 1_000_000;

export function checkElementCount(key: string, blocks: readonly Block[]): void {
  const count = blocks.reduce((total, { divisions: [l, m, n] }) => total + l * m * n, 0);
  if (count > MOST_ELEMENTS) refuse(key, `gives ${count} elements, and the most is ${MOST_ELEMENTS}`);
}

export function oneOf<T extends string>(key: string, value: T, choices: readonly T[]): T {
  return choices.includes(value) ? value : refuse(key, `must be ${choices.join(" or ")}, not ${value}`);
}

export const polynomialKind = (basis: PolynomialKind = "legendre"): PolynomialKind =>
  oneOf("basis", basis, ["legendre", "chebyshev"]);

export function finitePoint(key: string, value: readonly number[]): Point {
  if (Array.isArray(value) && value.length === 3 && value.every(Number.isFinite)) return [value[0], value[1], value[2]];
  return refuse(key, "must be three finite numbers, for x, y and z");
}

export const checkedSymmetry = (symmetry: SpatialSymmetry | undefined): SpatialSymmetry | undefined =>
  symmetry === undefined ? undefined : oneOf("symmetry", symmetry, SYMMETRIES);
