// A Cartesian box.
import { type Basis, fourierBasis, type PolynomialKind, polynomialBasis } from "../src/spectral/bases.ts";
import { type Block, CARTESIAN } from "./block.ts";
import { boxMap } from "./maps.ts";
import { Mesh } from "./mesh.ts";
import {
  checkElementCount,
  FOURIER_POINTS,
  finitePoint,
  MOST_ELEMENTS,
  type OneOrEach,
  oneForEach,
  POINTS,
  polynomialKind,
  type Range,
  refuse,
  wholeNumber,
} from "./options.ts";
import { ORIGIN, triple } from "./vectors.ts";

export interface BoxOptions {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** Points of one element along x, y and z. Nothing varies along a direction with one point. */
  readonly points: OneOrEach<number>;
  /** A periodic direction is a Fourier series if it has one element, and a ring of polynomial elements if several. */
  readonly periodic?: OneOrEach<boolean>;
  readonly elements?: OneOrEach<number>;
  readonly basis?: PolynomialKind;
}

export function box(options: BoxOptions): Mesh {
  const [lower, upper] = [finitePoint("lower", options.lower), finitePoint("upper", options.upper)];
  const counts = (key: string, value: OneOrEach<number>, range: Range): number[] =>
    oneForEach(key, value, 3, "direction").map((each) => wholeNumber(key, each, range));
  const points = counts("points", options.points, FOURIER_POINTS);
  const elements = counts("elements", options.elements ?? 1, [1, MOST_ELEMENTS]);
  const periodic = oneForEach("periodic", options.periodic ?? false, 3, "direction");
  const kind = polynomialKind(options.basis);
  const divisions = triple((axis) => {
    if (points[axis] > 1 || !Array.isArray(options.elements)) return points[axis] > 1 ? elements[axis] : 1;
    return elements[axis] === 1 ? 1 : refuse("elements", `must be 1 along ${"xyz"[axis]}, which has one point`);
  });
  const bases = triple((axis): Basis => {
    const [name, size] = ["xyz"[axis], points[axis]];
    if (!(upper[axis] > lower[axis])) {
      refuse("upper", `must be above lower, but along ${name} it is ${upper[axis]} and lower is ${lower[axis]}`);
    }
    if (size > 1 && !(periodic[axis] && divisions[axis] === 1))
      return polynomialBasis(kind, wholeNumber("points", size, POINTS));
    if (size % 2) return fourierBasis(size);
    return refuse("points", `must be odd along the periodic direction ${name}; use ${size + 1}, not ${size}`);
  });
  const wraps = triple((axis) => periodic[axis] || points[axis] === 1);
  const block: Block = {
    name: "box",
    tags: { role: "box" },
    map: boxMap(lower, upper, wraps),
    center: ORIGIN,
    directions: CARTESIAN,
    bases,
    divisions,
    beyond: (axis) => (wraps[axis] ? "periodic" : { boundary: "outer" }),
  };
  checkElementCount("elements", [block]);
  return Mesh.of([block]);
}
