// A domain of the user's own: blocks that are each the image of a cube under a smooth map.

import { InputError } from "../src/errors.ts";
import { polynomialBasis } from "../src/spectral/bases.ts";
import { vector } from "../src/spectral/dense.ts";
import type { Expr, Scalar } from "../src/tensor/expression.ts";
import { COORDINATES, expression, SPACE } from "../src/tensor/expression.ts";
import type { Boundary } from "./block.ts";
import { type Block, CARTESIAN, locateInBlock, partGeometry } from "./block.ts";
import type { Point } from "./domain.ts";
import { tensorGrid } from "./element.ts";
import type { CoordinateMap } from "./maps.ts";
import { coordinateMap } from "./maps.ts";
import { Mesh } from "./mesh.ts";
import type { OneOrEach } from "./options.ts";
import {
  checkElementCount,
  MOST_ELEMENTS,
  oneForEach,
  oneOf,
  POINTS,
  type Range,
  refuse,
  wholeNumber,
} from "./options.ts";
import { cross, dot, length, minus, ORIGIN, plus, pointAt, positionsOf, triple } from "./vectors.ts";

/** The faces of a block, at the lower and upper ends of its three logical coordinates. */
const FACES = ["-u", "+u", "-v", "+v", "-w", "+w"] as const;

export interface CustomBlock {
  /** For messages. */
  readonly name?: string;
  /** x, y and z as expressions in the logical coordinates, each of which runs from −1 to 1. */
  map(u: Expr, v: Expr, w: Expr): readonly Scalar[];
  /** Points of one element, along all directions or along each. */
  readonly points: OneOrEach<number>;
  readonly elements?: OneOrEach<number>;
  /** The faces that are on the inner boundary. Any other that meets no block is on the outer. */
  readonly inner?: readonly (typeof FACES)[number][];
}

/** Newton's method starts from the nearest of this many points along each axis, and a fold is looked for among them. */
const SEEDS = 9;
const MOST_ITERATIONS = 30;

/** The map, with its inverse by Newton's method. Throws if it is singular or folds. */
function invertibleMap(position: readonly Expr[], key: string): CoordinateMap {
  const nodes = vector(SEEDS, (n) => (2 * n) / (SEEDS - 1) - 1);
  const seeds = tensorGrid([nodes, nodes, nodes]);
  const map = coordinateMap(() => [...position], inverse);
  const images = map.evaluate(seeds);
  const tangentsAt = (values: readonly Float64Array[], n: number): Point[] =>
    triple((axis) => triple((i) => values[3 + 3 * axis + i][n]));
  const volumes = Array.from(seeds[0], (_, n) => {
    const [a, b, c] = tangentsAt(images, n);
    return dot(a, cross(b, c));
  });
  const largest = Math.max(...volumes.map(Math.abs));
  const bad = volumes.findIndex((volume) => !(volume * Math.sign(volumes[volumes.length >> 1]) > 1e-10 * largest));
  if (bad >= 0) refuse(key, `is singular or folds over at (u, v, w) = (${pointAt(seeds, bad).join(", ")})`);

  function inverse(point: Point): Point | undefined {
    const distances = images[0].map(
      (x, n) => (x - point[0]) ** 2 + (images[1][n] - point[1]) ** 2 + (images[2][n] - point[2]) ** 2,
    );
    let logical = pointAt(seeds, distances.indexOf(Math.min(...distances)));
    for (let n = 0; n < MOST_ITERATIONS && length(logical) < 3; n++) {
      const values = map.evaluate(positionsOf([logical]));
      const residual = minus(
        point,
        triple((i) => values[i][0]),
      );
      const tangents = tangentsAt(values, 0);
      const normals = triple((axis) => cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3]));
      const step = triple((axis) => dot(normals[axis], residual) / dot(normals[axis], tangents[axis]));
      logical = plus(logical, step);
      // The error after a step is of the order of its square.
      if (length(step) < 1e-9) return logical;
    }
    return undefined;
  }
  return map;
}

function blockOf(given: CustomBlock, number: number, beyond: Block["beyond"]): Block {
  const key = (name: string): string => `${number}.${name}`;
  const counts = (name: string, value: OneOrEach<number>, range: Range): number[] =>
    oneForEach(key(name), value, 3, "direction").map((each) => wholeNumber(key(name), each, range));
  const [, u, v, w] = COORDINATES;
  const position = typeof given.map === "function" ? given.map(u, v, w) : undefined;
  const isPlace = (x: Scalar): boolean =>
    Number.isFinite(x) || (Array.isArray((x as Expr)?.args) && !((x as Expr).depends & ~SPACE));
  if (position?.length !== 3 || !position.every(isPlace)) {
    refuse(
      key("map"),
      "must return three expressions in u, v and w. Build them with add, mul, sin and the like, not with + and *",
    );
  }
  for (const face of given.inner ?? []) oneOf(key("inner"), face, FACES);
  const points = counts("points", given.points, POINTS);
  const elements = counts("elements", given.elements ?? 1, [1, MOST_ELEMENTS]);
  return {
    name: given.name ?? `block ${number}`,
    tags: { role: "custom" },
    map: invertibleMap(position.map(expression), key("map")),
    center: ORIGIN,
    directions: CARTESIAN,
    bases: triple((axis) => polynomialBasis("legendre", points[axis])),
    divisions: triple((axis) => elements[axis]),
    beyond,
  };
}

/** Whether another block lies beyond a face. Throws if one does, but does not share that whole face. */
function meetsAnother(blocks: readonly Block[], block: Block, axis: number, side: 1 | -1): boolean {
  const across = [-0.83, -0.31, 0.47, 0.79];
  const lists = triple((each) => Float64Array.from(each === axis ? [side] : across));
  const { positions } = partGeometry(block, [1, 1, 1], [0, 0, 0], tensorGrid(lists));
  const own = tensorGrid(lists);
  const points = Array.from(positions[0], (_, n) => pointAt(positions, n));
  const sizes = (logical: Point | undefined): number[] => (logical ?? ORIGIN).map(Math.abs).sort();
  const touching = blocks.filter((other) => other !== block && points.some((point) => locateInBlock(other, point)));
  for (const other of touching) {
    const matches = (point: Point, n: number): boolean =>
      sizes(locateInBlock(other, point)).every((size, k) => Math.abs(size - sizes(pointAt(own, n))[k]) < 1e-9);
    if (points.every(matches)) continue;
    const rule = "Blocks must share whole faces, with the same coordinates along them up to order and sign";
    throw new InputError(
      `the face ${FACES[2 * axis + Number(side > 0)]} of ${block.name} overlaps ${other.name}, or meets it unevenly. ${rule}`,
      "domain",
    );
  }
  return touching.length > 0;
}

export function customDomain(given: readonly CustomBlock[]): Mesh {
  if (!Array.isArray(given) || !given.length) throw new InputError("needs a list of blocks", "domain");
  const beyonds: (Boundary | undefined)[][] = [];
  const blocks = given.map((each, n) => blockOf(each, n, (axis, side) => beyonds[n][2 * axis + Number(side > 0)]));
  blocks.forEach((block, n) => {
    beyonds[n] = FACES.map((face, k) => {
      const isInner = given[n].inner?.includes(face);
      if (!meetsAnother(blocks, block, k >> 1, k % 2 ? 1 : -1)) return { boundary: isInner ? "inner" : "outer" };
      return isInner ? refuse(`${n}.inner`, `lists the face ${face}, which meets another block`) : undefined;
    });
  });
  checkElementCount("elements", blocks);
  return Mesh.of(blocks);
}
