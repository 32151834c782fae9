// The spherical spacetime about which the fields are linearised at the boundary: the average there of the initial metric.
import { InputError } from "../../src/errors.ts";
import { evaluate } from "../../src/tensor/evaluate.ts";
import { add, type Expr } from "../../src/tensor/expression.ts";
import { type Fields, flatten } from "../../src/tensor/fields.ts";
import { substitute } from "../../src/tensor/graph.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { flatComponent } from "../spacetimes/spacetime.ts";
import {
  averagedParts,
  type SphereGeometry,
  sphericalGeometry,
  withSphereGeometry,
} from "../waves/spherical-background.ts";
import { average, OUTER, polarFrame, type Sphere } from "./sphere.ts";

/** A system at the start of a run. */
export interface Start {
  /** It has the 3+1 split of g_ab, and dg_cab = ∂_c g_ab written without derivatives of the fields. */
  readonly scope: Scope;
  readonly fields: Fields;
  readonly initialData: Fields;
  readonly start: number;
  readonly direction: 1 | -1;
}

export interface Background {
  readonly geometry: SphereGeometry;
  /** The areal radius r, and the mass. */
  readonly radius: number;
  readonly mass: number;
  /** du/dt, for the retarded time u of Schwarzschild's coordinates. */
  readonly clockRate: number;
  /** L^a ∂_a r, for the outgoing null vector L = T + S. */
  readonly expansion: number;
  /** From `withSphereGeometry`. */
  readonly scope: Scope;
}

/** The largest |g_ab − η_ab| that counts as nearly flat. Around a Kerr–Schild hole it is that at r = 8 M. */
const NEARLY_FLAT = 0.25;

function valuesOn({ positions }: Sphere, { fields, initialData, start }: Start, roots: Expr[]): Float64Array[] {
  const values = flatten(initialData, fields);
  const given = new Map(flatten(fields).map((field, n) => [field, values[n]]));
  return evaluate(
    substitute(roots, (node) => given.get(node)),
    { positions, time: start },
  );
}

export function checkNearlyFlat(sphere: Sphere, system: Start, treatment: string): void {
  const g = system.scope.tensor("g_ab");
  const deviation = new Tensor("_(ab)", (a, b) => add(g.at(a, b), -flatComponent(a, b)));
  const largest = valuesOn(sphere, system, [...deviation.components])
    .map((values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0))
    .reduce((a, b) => Math.max(a, b));
  if (largest <= NEARLY_FLAT * (1 + 1e-12)) return;
  const found = `at r = ${Number(sphere.radius.toPrecision(6))} it differs from Minkowski's by ${largest.toPrecision(2)}`;
  const advice = "Move the boundary outwards, or use the boundary constraint-preserving";
  const problem = `${treatment} needs a nearly flat metric, but ${found}, and the most is ${NEARLY_FLAT}. ${advice}`;
  throw new InputError(problem, OUTER);
}

export function sphericalBackground(sphere: Sphere, system: Start, treatment: string): Background {
  if (system.direction < 0) throw new InputError(`${treatment} works forwards in time only`, OUTER);
  checkNearlyFlat(sphere, system, treatment);
  const [x, θ, φ] = polarFrame(sphere);
  const polar = system.scope.with({ x, θ, φ });
  const averages = valuesOn(sphere, system, averagedParts(polar)).map((values) => average(sphere, values));
  const geometry = sphericalGeometry(sphere.radius, averages);
  const { r: radius, M: mass, Tr, Sr } = geometry;
  const [gtt] = averages;
  const strength = (2 * mass) / radius;
  if (!(Sr + Tr > 0 && Math.abs(strength) <= 2 * NEARLY_FLAT)) {
    const problem = `${treatment} needs a nearly flat metric, but at the boundary 2M/r is ${strength.toPrecision(2)}`;
    throw new InputError(problem, OUTER);
  }
  const clockRate = Math.sqrt(-gtt / (1 - strength));
  return { geometry, radius, mass, clockRate, expansion: Tr + Sr, scope: withSphereGeometry(polar, geometry) };
}
