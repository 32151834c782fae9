// Maps from a block's logical coordinates to Cartesian ones. Each is an expression, differentiated exactly.

import { scale } from "../src/spectral/dense.ts";
import { partial } from "../src/tensor/differentiate.ts";
import { evaluator } from "../src/tensor/evaluate.ts";
import {
  add,
  atan,
  COORDINATES,
  cos,
  div,
  type Expr,
  exp,
  log,
  mul,
  type Positions,
  type Scalar,
  sin,
  sqrt,
  sub,
  tan,
} from "../src/tensor/expression.ts";
import type { Point } from "./domain.ts";
import { angles, dot, length, minus, plus, scaled, triple } from "./vectors.ts";

export interface CoordinateMap {
  readonly curved: boolean;
  /** x^i, and then ∂x^i/∂ξ^axis at the place 3 + 3·axis + i. */
  evaluate(logical: Positions): Float64Array[];
  /** Logical coordinates, which are out of range or undefined for a point outside. */
  inverse(point: Point): Point | undefined;
}

/** The coordinate in which a layer's radius is linear: r, log r, 1/r or arctan(r / tan). */
export type RadialMap = "linear" | "logarithmic" | "inverse" | { readonly tan: number };

/** The radius that stands for infinity, so that positions and Jacobians stay finite. */
export const INFINITE_RADIUS = 1e20;

const LOGICAL = COORDINATES.slice(1);

export function coordinateMap(position: () => Expr[], inverse: CoordinateMap["inverse"], curved = true): CoordinateMap {
  let prepared: ReturnType<typeof evaluator> | undefined;
  const withJacobian = (x: Expr[]): Expr[] => [...x, ...[1, 2, 3].flatMap((axis) => x.map((xi) => partial(xi, axis)))];
  return {
    curved,
    inverse,
    evaluate(positions) {
      prepared ??= evaluator(withJacobian(position()));
      return prepared({ positions });
    },
  };
}

/** Exactly `a` at ξ = −1 and `b` at ξ = 1. */
const blend = (a: Scalar, b: Scalar, xi: Expr): Expr => add(mul(0.5, a, sub(1, xi)), mul(0.5, b, add(1, xi)));

function radius(map: RadialMap, inner: Scalar, outer: Scalar): Expr {
  if (map === "linear") return blend(inner, outer, LOGICAL[0]);
  if (map === "inverse") return div(1, blend(div(1, inner), div(1, outer), LOGICAL[0]));
  // The angle is measured from infinity, where it keeps its relative accuracy.
  if (map !== "logarithmic") {
    return div(map.tan, tan(blend(atan(div(map.tan, inner)), atan(div(map.tan, outer)), LOGICAL[0])));
  }
  return mul(inner, exp(blend(0, log(div(outer, inner)), LOGICAL[0])));
}

function radialCoordinate(map: RadialMap, inner: number, outer: number, r: number): number {
  if (map === "linear") return (2 * (r - inner)) / (outer - inner) - 1;
  if (map === "inverse") return (2 * (1 - inner / r)) / (1 - inner / outer) - 1;
  if (map !== "logarithmic") {
    const [from, to, at] = [inner, outer, r].map((value) => Math.atan(map.tan / value));
    return radialCoordinate("linear", from, to, at);
  }
  return (2 * Math.log(r / inner)) / Math.log(outer / inner) - 1;
}

/** Along a direction that `wraps`, every point has an image in the box. */
export function boxMap(lower: Point, upper: Point, wraps: readonly boolean[]): CoordinateMap {
  const coordinate = (x: number, axis: number): number => {
    const xi = radialCoordinate("linear", lower[axis], upper[axis], x);
    return wraps[axis] && Math.abs(xi) > 1 ? xi - 2 * Math.round(xi / 2) : xi;
  };
  return coordinateMap(
    () => LOGICAL.map((xi, axis) => blend(lower[axis], upper[axis], xi)),
    (point) => triple((axis) => coordinate(point[axis], axis)),
    false,
  );
}

function sphericalMap(r: () => Expr, coordinate: (r: number) => number): CoordinateMap {
  const [, theta, phi] = LOGICAL;
  return coordinateMap(
    () => [mul(sin(theta), cos(phi)), mul(sin(theta), sin(phi)), cos(theta)].map((n) => mul(r(), n)),
    (point) => [coordinate(length(point)), ...angles(point)],
  );
}

export const shellMap = (map: RadialMap, inner: number, outer: number): CoordinateMap =>
  sphericalMap(
    () => radius(map, inner, outer),
    (r) => radialCoordinate(map, inner, outer, r),
  );

/**
 * A shell between two oblate spheroids whose foci lie on the ring of radius |focus| about `focus`. They are the surfaces
 * of constant Kerr radius r, which is their polar semi-axis. With `rounding` the outer one is the sphere instead.
 */
export function spheroidalMap(
  map: RadialMap,
  inner: number,
  outer: number,
  focus: Point,
  rounding: boolean,
): CoordinateMap {
  const a = length(focus);
  const axis = scaled(1 / a, focus);
  const [xi, theta, phi] = LOGICAL;
  const position = (): Expr[] => {
    const n = [mul(sin(theta), cos(phi)), mul(sin(theta), sin(phi)), cos(theta)];
    const along = add(...n.map((component, i) => mul(axis[i], component)));
    const r = radius(map, inner, outer);
    const bulge = mul(rounding ? blend(1, 0, xi) : 1, sub(sqrt(add(mul(r, r), a * a)), r));
    return n.map((component, i) => add(mul(r, component), mul(bulge, sub(component, mul(axis[i], along)))));
  };
  const equatorial = (r: number): number => {
    const weight = rounding ? Math.max(0, Math.min(1.1, (1 - radialCoordinate(map, inner, outer, r)) / 2)) : 1;
    return r + weight * (Math.hypot(r, a) - r);
  };
  return coordinateMap(position, (point) => {
    const z = dot(point, axis);
    const polarRadius = (focalSquare: number): number => {
      const half = (dot(point, point) - focalSquare) / 2;
      return Math.sqrt(half + Math.sqrt(half * half + focalSquare * z * z));
    };
    // The foci change slowly across a rounding layer, so iterating them converges.
    let r = polarRadius(a * a);
    for (let pass = 0, previous = 0; rounding && pass < 200 && Math.abs(r - previous) > 4e-16 * r; pass++) {
      previous = r;
      r = polarRadius(equatorial(r) ** 2 - r * r);
    }
    const across = scaled(1 / equatorial(r), minus(point, scaled(z, axis)));
    return [radialCoordinate(map, inner, outer, r), ...angles(plus(across, scaled(z / r, axis)))];
  });
}

export const ballMap = (outer: number): CoordinateMap =>
  sphericalMap(
    () => mul(outer, LOGICAL[0]),
    (r) => r / outer,
  );

/** Maps [−1, 1] to itself, with points evenly spaced in angle as seen from where its half subtends `angle`. */
const equiangular = (xi: Expr, angle: number): Expr => div(tan(mul(angle, xi)), Math.tan(angle));
const fromEquiangular = (a: number, angle: number): number => Math.atan(a * Math.tan(angle)) / angle;

/** The angle for a cube's face seen from the cube's centre. */
const CUBE = Math.PI / 4;

/** A rectangle in the plane x = 1, by its ranges in y and z. A wedge is made of the rays through it. */
export type Window = readonly [y: readonly [number, number], z: readonly [number, number]];

/** The surface r = sphere + plane/cos α, with α the angle from the x axis: a sphere, a plane, or in between. */
export interface Surface {
  readonly sphere: number;
  readonly plane: number;
}

/** The rays through a window, between two surfaces. For the window [−1, 1]² this is the equiangular wedge. */
export function wedgeMap(map: RadialMap, inner: Surface, outer: Surface, window: Window, angle = CUBE): CoordinateMap {
  const position = (): Expr[] => {
    const [a, b] = window.map(([low, high], k) =>
      add((low + high) / 2, mul((high - low) / 2, equiangular(LOGICAL[k + 1], angle))),
    );
    const secant = sqrt(add(1, mul(a, a), mul(b, b)));
    const [from, to] = [inner, outer].map(({ sphere, plane }) => add(sphere, mul(plane, secant)));
    const x = div(radius(map, from, to), secant);
    return [x, mul(x, a), mul(x, b)];
  };
  const across = (a: number, [low, high]: Window[0]): number =>
    fromEquiangular((2 * a - low - high) / (high - low), angle);
  return coordinateMap(position, (point) => {
    const r = length(point);
    if (r === 0 && !inner.sphere && !inner.plane) return [-1, 0, 0];
    if (!(point[0] > 0)) return undefined;
    const secant = r / point[0];
    return [
      radialCoordinate(map, inner.sphere + inner.plane * secant, outer.sphere + outer.plane * secant, r),
      across(point[1] / point[0], window[0]),
      across(point[2] / point[0], window[1]),
    ];
  });
}

/**
 * A rounded cube whose six faces are `surface`, with the wedges' equiangular coordinates on them. With (a, b, c) the
 * tangents of its coordinates, it scales them by the Boolean sum of the factor 1/√(1 + b² + c²) that each face needs.
 */
export function cubeMap({ sphere, plane }: Surface): CoordinateMap {
  const corner = plane + sphere / Math.sqrt(3);
  const position = (): Expr[] => {
    const tangents = LOGICAL.map((xi) => equiangular(xi, CUBE));
    const squares = tangents.map((a) => mul(a, a));
    const bulges = squares.map((a, k) => sub(div(1, sqrt(add(1, a, squares[(k + 1) % 3]))), div(1, sqrt(add(2, a)))));
    return tangents.map((a) => mul(a, add(corner, mul(sphere, add(...bulges)))));
  };
  const bulge = (a: number, b: number): number => 1 / Math.sqrt(1 + a * a + b * b) - 1 / Math.sqrt(2 + a * a);
  return coordinateMap(position, (point) => {
    if (length(point) > 1.001 * Math.sqrt(3) * corner) return undefined;
    // The scale varies slowly, so iterating it converges, by about a digit a pass.
    let [scale, previous] = [corner, 0];
    for (let pass = 0; pass < 100 && Math.abs(scale - previous) > 2e-16 * scale; pass++) {
      const [a, b, c] = scaled(1 / scale, point);
      [scale, previous] = [corner + sphere * (bulge(a, b) + bulge(b, c) + bulge(c, a)), scale];
    }
    return triple((axis) => fromEquiangular(point[axis] / scale, CUBE));
  });
}

/** The half of a map in which one logical coordinate is positive, with that coordinate running over [−1, 1] again. */
export const upperHalf = (map: CoordinateMap, axis: number): CoordinateMap => ({
  curved: map.curved,
  evaluate(logical) {
    const whole = triple((each) => (each === axis ? logical[each].map((xi) => (xi + 1) / 2) : logical[each]));
    return map.evaluate(whole).map((values, n) => (Math.floor(n / 3) === 1 + axis ? scale(values, 0.5) : values));
  },
  inverse(point) {
    const whole = map.inverse(point);
    return whole && triple((each) => (each === axis ? 2 * whole[each] - 1 : whole[each]));
  },
});
