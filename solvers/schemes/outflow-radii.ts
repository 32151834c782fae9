// Which spheres could serve as an excision surface, judged from the initial data.
import type { Element, Face, Point } from "../../domains/domain.ts";
import { length, minus, plus, scaled, triple } from "../../domains/vectors.ts";
import { withValues } from "../../src/tensor/differentiate.ts";
import { evaluate, evaluator, type Where } from "../../src/tensor/evaluate.ts";
import { COORDINATES, div, type Expr, sqrt, sub, ZERO } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import type { EvolutionProblem } from "../systems/system.ts";
import type { FaceTerms } from "./face-terms.ts";

interface Sphere {
  readonly center: Point;
  readonly radius: number;
}

/** The search covers radii up to this many factors of RATIO on either side of the present one: about a hundredfold. */
const REACH = 48;
const RATIO = 1.1;
const REFINEMENTS = 14;
const DIRECTION_COUNT = 600;

/** Evenly spread unit vectors: a Fibonacci lattice that includes the poles. */
function directions(): Point[] {
  return Array.from({ length: DIRECTION_COUNT }, (_, n) => {
    const z = 1 - (2 * n) / (DIRECTION_COUNT - 1);
    const azimuth = n * Math.PI * (3 - Math.sqrt(5));
    const ρ = Math.sqrt(1 - z * z);
    return [ρ * Math.cos(azimuth), ρ * Math.sin(azimuth), z];
  });
}

/** The sphere on which a face lies, if the element is outside it. Then all the outward normals meet in the centre. */
function sphereOf(element: Element, { points, axis, side }: Face): Sphere | undefined {
  const { positions, inverseJacobian } = element.geometry();
  const samples = [0, points.length >> 1, points.length - 1].map((n) => {
    const gradient = triple((i) => inverseJacobian[axis][i][points[n]]);
    return { position: triple((i) => positions[i][points[n]]), normal: scaled(side / length(gradient), gradient) };
  });
  const [first, , last] = samples;
  const radius = length(minus(first.position, last.position)) / length(minus(first.normal, last.normal));
  const centers = samples.map(({ position, normal }) => plus(position, scaled(radius, normal)));
  const meet = Number.isFinite(radius) && centers.every((center) => length(minus(center, centers[0])) < 1e-6 * radius);
  return meet ? { center: centers[0], radius } : undefined;
}

/** The speed of the slowest field into a sphere about `center`, as a function of the radius. It is negative for inflow. */
function leastOutflow(
  problem: EvolutionProblem,
  terms: FaceTerms,
  center: Point,
  time: number,
): (radius: number) => number {
  const { system, initialData } = problem;
  const inwards = new Tensor("_i", (i) => sub(center[i - 1], COORDINATES[i]));
  const h = system.inverseMetric ?? new Tensor("^(ij)", (i, j) => Number(i === j));
  const size = sqrt(new Scope({ h, s: inwards }).scalar("h^ij s_i s_j"));
  // A field that always stands still never enters, and its zero would hide by how much the others leave.
  const moving = system.characteristics(inwards.map((part) => div(part, size))).filter(({ speed }) => speed !== ZERO);
  const speeds = moving.map((field) => terms.outflow(field));
  const data = flatten(initialData, system.fields);
  const byName = new Map(flatten(system.fields).map(({ name }, n) => [name, data[n]]));
  const speedsAt = evaluator(withValues(speeds, byName));
  const units = directions();
  return (radius) => {
    const [x, y, z] = center.map((origin, i) => Float64Array.from(units, (unit) => origin + radius * unit[i]));
    const given = (node: Expr): Float64Array => evaluate(withValues(node.args, byName), where)[0];
    const where: Where = { positions: [x, y, z], time, given };
    const least = Math.min(...speedsAt(where).map((values) => Math.min(...values)));
    // Solved data end a little way inside the horizon, and are NaN beyond.
    return Number.isNaN(least) ? Number.NEGATIVE_INFINITY : least;
  };
}

/** Where `f` is greatest between two radii, by ternary search. */
function peakBetween(f: (radius: number) => number, low: number, high: number): number {
  for (let n = 0; n < REFINEMENTS; n++) {
    const third = (high - low) / 3;
    if (f(low + third) < f(high - third)) low += third;
    else high -= third;
  }
  return (low + high) / 2;
}

/** The last radius at which `f` is positive, going from `good` by factors of `ratio`; undefined if none is in reach. */
function edgeFrom(f: (radius: number) => number, good: number, ratio: number): number | undefined {
  for (let steps = 0; f(good * ratio) > 0; steps++) {
    if (steps > 2 * REACH) return undefined;
    good *= ratio;
  }
  let bad = good * ratio;
  for (let n = 0; n < REFINEMENTS; n++) {
    const middle = (good + bad) / 2;
    if (f(middle) > 0) good = middle;
    else bad = middle;
  }
  return good;
}

/** Three significant digits, rounded up or down. */
function rounded(value: number, round: (value: number) => number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 2);
  return Number((round(value / unit) * unit).toPrecision(3));
}

/** What to do about an excision boundary with inflow through `face`. */
export function excisionAdvice(
  problem: EvolutionProblem,
  terms: FaceTerms,
  element: Element,
  face: Face,
  time: number,
): string {
  const otherwise = "give this boundary another condition";
  const sphere = sphereOf(element, face);
  if (!sphere) return `Excision is meant for a surface inside a black hole; ${otherwise}`;
  const outflowAt = leastOutflow(problem, terms, sphere.center, time);
  const radii = Array.from({ length: 2 * REACH + 1 }, (_, n) => sphere.radius * RATIO ** (n - REACH));
  const outflows = radii.map(outflowAt);
  const most = Math.max(...outflows);
  const sampled = radii[outflows.indexOf(most)];
  // A range that is about to close may be narrower than the scan's spacing.
  const best = most > 0 ? sampled : peakBetween(outflowAt, sampled / RATIO, sampled * RATIO);
  if (!(outflowAt(best) > 0)) {
    const causes = "a hole spins or moves too fast, is off centre, or is absent";
    return `No sphere about this centre is pure outflow, whatever its radius, as happens when ${causes}. For a fast spin use domain.spheroid, and for a moving hole motion: follow-horizons; or change the data, or ${otherwise}`;
  }
  const least = edgeFrom(outflowAt, best, 1 / RATIO);
  const greatest = edgeFrom(outflowAt, best, RATIO);
  const bounds = [
    least && `at least ${rounded(least, Math.ceil)}`,
    greatest && `at most ${rounded(greatest, Math.floor)}`,
  ];
  return `A sphere about this centre is pure outflow if its radius is ${bounds.filter(Boolean).join(" and ")}. Use such a radius, or ${otherwise}`;
}
