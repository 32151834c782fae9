// Finds a singularity that lies between the points of a grid, where no value on the grid would show it.

import type { Domain, Point } from "../../domains/domain.ts";
import { plus, pointAt, positionsOf, scaled } from "../../domains/vectors.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import { div, type Expr, mul, sum } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { variablesIn } from "../../src/tensor/graph.ts";
import { determinant, Tensor } from "../../src/tensor/tensor.ts";
import type { EvolutionProblem, HyperbolicSystem } from "../systems/system.ts";
import { weightedSquares } from "../systems/units.ts";
import { scattered, widthAt } from "./data-samples.ts";

const SAMPLES = 64;
const MOST_MOVES = 300;
/** The search ends with steps of this fraction of the element's width. */
const FINEST = 1e-8;
/** Towards a singularity the square must grow at least threefold from each of these distances to the next. */
const APPROACH = [3e-2, 3e-3, 3e-4, 3e-5, 3e-6];

const DIRECTIONS: Point[] = [-1, 0, 1]
  .flatMap((x) => [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((z): Point => [x, y, z])))
  .filter((direction) => direction.some(Boolean));

export interface Singularity {
  /** Of the initial data, or of the fixed spacetime on which they evolve. */
  readonly of: "data" | "background";
  readonly position: Point;
}

interface Probe {
  readonly position: Point;
  readonly value: number;
}

/** The values around a point, where they are in the domain and are numbers. */
type Surroundings = (center: Point, distance: number) => Probe[];

/** Hooke and Jeeves's pattern search: moves to the greatest neighbour, and halves the step when there is none. */
function climb(around: Surroundings, from: Probe, width: number): Point {
  let best = from;
  let step = width / 2;
  for (let move = 0; move < MOST_MOVES && step > FINEST * width; move++) {
    const next = around(best.position, step).reduce((a, b) => (b.value > a.value ? b : a), best);
    if (next === best) step /= 2;
    best = next;
  }
  return best.position;
}

/** A narrow peak levels off as it is approached, and the round-off of a formula that cancels is seen only close by. */
function diverges(around: Surroundings, position: Point, width: number): boolean {
  const least = APPROACH.map((fraction) => Math.min(...around(position, fraction * width).map(({ value }) => value)));
  return least.slice(1).every((value, n) => value > 3 * least[n]);
}

/** Where in the domain a positive function of position grows without bound, if it does so at its greatest peak. */
function poleOf(square: Expr, domain: Domain, time: number): Point | undefined {
  if (square.op === "constant") return undefined;
  const valuesAt = evaluator([square]);
  const probes = (points: Point[]): Probe[] => {
    const [values] = valuesAt({ positions: positionsOf(points), time });
    return points.map((position, n) => ({ position, value: values[n] })).filter(({ value }) => !Number.isNaN(value));
  };
  const around: Surroundings = (center, distance) =>
    probes(DIRECTIONS.map((way) => plus(center, scaled(distance, way))).filter((point) => domain.locate(point)));

  let start = { position: [0, 0, 0] as Point, value: 0, width: 0 };
  for (const element of domain.elements) {
    const samples = scattered(element, SAMPLES);
    valuesAt({ positions: samples.positions, time })[0].forEach((value, n) => {
      if (value > start.value) start = { position: pointAt(samples.positions, n), value, width: widthAt(samples, n) };
    });
  }
  if (!start.value) return undefined;
  const summit = climb(around, start, start.width);
  if (!diverges(around, summit, start.width)) return undefined;
  const unit = 10 ** Math.floor(Math.log10(1e-4 * start.width));
  const [x, y, z] = summit.map((coordinate) => Number((Math.round(coordinate / unit) * unit).toPrecision(4)) + 0);
  return [x, y, z];
}

/** The volume element and the speeds, where they do not depend on the fields. */
function backgroundSquare(system: HyperbolicSystem): Expr {
  const { inverseMetric } = system;
  if (!inverseMetric || variablesIn(inverseMetric.components).length) return sum([]);
  const speeds = system.characteristics(new Tensor("_i", (i) => [0.48, 0.6, 0.64][i - 1])).map(({ speed }) => speed);
  const terms = [div(1, determinant(inverseMetric)), ...speeds].filter((term) => !variablesIn([term]).length);
  return sum(terms.map((term) => mul(term, term)));
}

export function findSingularity(
  domain: Domain,
  { system, initialData }: Pick<EvolutionProblem, "system" | "initialData">,
  time: number,
): Singularity | undefined {
  const inBackground = poleOf(backgroundSquare(system), domain, time);
  if (inBackground) return { of: "background", position: inBackground };
  const inData = poleOf(weightedSquares(system, flatten(initialData, system.fields)), domain, time);
  return inData && { of: "data", position: inData };
}
