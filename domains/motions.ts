// The maps by which a grid moves: a rigid motion with an expansion, and a change of a hole's shape and size.

import type { Expr } from "../src/tensor/expression.ts";
import { add, COORDINATES, cos, div, mul, ONE, pow, sin, sqrt, sub } from "../src/tensor/expression.ts";
import type { Point } from "./domain.ts";
import type { FrameDefinition, Matrix } from "./frame.ts";
import { length, scaled, triple } from "./vectors.ts";

/** Where a map acts: about a centre, from the radius `inner` out to the boundary at `outer`. */
export interface Reach {
  readonly center: Point;
  readonly inner: number;
  readonly outer: number;
  /** Whether translation and expansion move the whole grid. Otherwise they fade out towards the boundary. */
  readonly rigid: boolean;
}

const offsets = (X: readonly Expr[], center: Point): Expr[] => X.map((x, i) => sub(x, center[i]));
const squaredLength = (vector: readonly Expr[]): Expr => add(...vector.map((x) => mul(x, x)));

/** It falls from 1 to 0, where its slope vanishes too. As a polynomial it is smooth in every element. */
const fading = (offset: readonly Expr[], { inner, outer, rigid }: Reach): Expr =>
  rigid ? ONE : pow(div(sub(outer ** 2, squaredLength(offset)), outer ** 2 - inner ** 2), 2);

/** Rodrigues's formula, for a turn by |ω| × `elapsed` about ω. */
function rotationAbout(angularVelocity: Point, elapsed: Expr): Matrix {
  const rate = length(angularVelocity);
  const n = scaled(1 / rate, angularVelocity);
  const angle = mul(rate, elapsed);
  const across = (i: number, j: number): number => (i === j ? 0 : ((j + 1) % 3 === i ? 1 : -1) * n[3 - i - j]);
  return triple((i) =>
    triple((j) => add(n[i] * n[j], mul(Number(i === j) - n[i] * n[j], cos(angle)), mul(across(i, j), sin(angle)))),
  );
}

export interface PrescribedMotion {
  readonly angularVelocity: Point;
  /** Functions of time, which are 0 and 1 at the start. */
  readonly translation: readonly Expr[];
  readonly expansion: Expr;
}

/** x = c + R (X − c) + w [(a − 1) R (X − c) + T], with the fading w. */
export function prescribedMap(
  { angularVelocity, translation, expansion }: PrescribedMotion,
  reach: Reach,
  start: number,
): Omit<FrameDefinition, "trials"> {
  const { center } = reach;
  const rotation = length(angularVelocity) ? rotationAbout(angularVelocity, sub(COORDINATES[0], start)) : undefined;
  const turned = (vector: readonly Expr[], entry: (i: number, j: number) => Expr): readonly Expr[] =>
    rotation ? triple((i) => add(...vector.map((x, j) => mul(entry(i, j), x)))) : vector;
  const scale = (weight: Expr): Expr => add(1, mul(weight, sub(expansion, 1)));
  return {
    rotation,
    position(X) {
      const offset = offsets(X, center);
      const weight = fading(offset, reach);
      return turned(offset, (i, j) => (rotation as Matrix)[i][j]).map((x, i) =>
        add(center[i], mul(scale(weight), x), mul(weight, translation[i])),
      );
    },
    guess(x) {
      const offset = offsets(x, center);
      const weight = fading(offset, reach);
      const unmoved = offset.map((value, i) => div(sub(value, mul(weight, translation[i])), scale(weight)));
      return turned(unmoved, (i, j) => (rotation as Matrix)[j][i]).map((value, i) => add(center[i], value));
    },
  };
}

/** The powers of n_x, n_y and n_z in the monomials of degree 4 and 3, which span the harmonics with ℓ ≤ 4. */
export const SHAPE_MONOMIALS: readonly Point[] = [4, 3].flatMap((degree) =>
  Array.from({ length: degree + 1 }, (_, a) =>
    Array.from({ length: degree + 1 - a }, (_, b): Point => [a, b, degree - a - b]),
  ).flat(),
);

/** By Horner's rule, which leaves no product of position alone that a kernel would store for each point. */
function polynomial(terms: readonly { powers: Point; coefficient: Expr }[], n: readonly Expr[], axis = 0): Expr {
  if (axis === 3 || !terms.length) return add(...terms.map(({ coefficient }) => coefficient));
  const highest = Math.max(...terms.map(({ powers }) => powers[axis]));
  const ofPower = (power: number): Expr =>
    polynomial(
      terms.filter(({ powers }) => powers[axis] === power),
      n,
      axis + 1,
    );
  let total = ofPower(highest);
  for (let power = highest - 1; power >= 0; power--) total = add(mul(total, n[axis]), ofPower(power));
  return total;
}

/**
 * x = X + w T + f Σ(n) n: a translation, and a radial displacement Σ of the inner boundary that fades out towards the
 * outer (Hemberger et al., arXiv:1211.6079). `shape` has the coefficient of each of the SHAPE_MONOMIALS in Σ.
 */
export function shapeMap(
  translation: readonly Expr[],
  shape: readonly Expr[],
  reach: Reach,
): Omit<FrameDefinition, "trials"> {
  const { center, inner, outer } = reach;
  const terms = SHAPE_MONOMIALS.map((powers, k) => ({ powers, coefficient: shape[k] }));
  const displacement = (offset: readonly Expr[]): Expr[] => {
    const radius = sqrt(squaredLength(offset));
    const n = offset.map((x) => div(x, radius));
    const radial = mul(pow(div(sub(outer, radius), outer - inner), 2), polynomial(terms, n));
    return n.map((direction) => mul(radial, direction));
  };
  return {
    position(X) {
      const offset = offsets(X, center);
      const weight = fading(offset, reach);
      return displacement(offset).map((radial, i) => add(X[i], radial, mul(weight, translation[i])));
    },
    guess(x) {
      const weight = fading(offsets(x, center), reach);
      const centred = x.map((value, i) => sub(value, mul(weight, translation[i])));
      return displacement(offsets(centred, center)).map((radial, i) => sub(centred[i], radial));
    },
  };
}
