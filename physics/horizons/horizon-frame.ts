// A frame whose translation and shape are piecewise quadratic functions of time, so that control can steer them.

import type { Point } from "../../domains/domain.ts";
import { Frame } from "../../domains/frame.ts";
import type { Reach } from "../../domains/motions.ts";
import { SHAPE_MONOMIALS, shapeMap } from "../../domains/motions.ts";
import { ORIGIN, triple } from "../../domains/vectors.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { add, COORDINATES, mul, parameter, sub } from "../../src/tensor/expression.ts";
import { Parameters } from "../../src/tensor/parameters.ts";

/** The value of a controlled number and its first two derivatives, at the time of the last update. */
export type Course = readonly [value: number, rate: number, acceleration: number];

const UPDATED = "grid.updated";
const NAMES = [
  ...[..."xyz"].map((axis) => `grid.${axis}`),
  ...SHAPE_MONOMIALS.map((powers) => `grid.shape.${powers.join("")}`),
];

export class HorizonFrame {
  readonly frame: Frame;
  /** The three components of the translation, and then the coefficients of the shape. */
  private readonly nodes: readonly (readonly Expr[])[];
  private readonly updated: Expr;

  constructor(
    readonly reach: Reach,
    start: number,
    velocity: Point = ORIGIN,
  ) {
    this.updated = parameter(UPDATED, start);
    this.nodes = NAMES.map((name, n) =>
      [0, velocity[n] ?? 0, 0].map((first, order) => parameter(`${name}.${order}`, first)),
    );
    const elapsed = sub(COORDINATES[0], this.updated);
    const values = this.nodes.map(([value, rate, acceleration]) =>
      add(value, mul(elapsed, add(rate, mul(0.5, elapsed, acceleration)))),
    );
    const everyMotion = new Parameters();
    everyMotion.set(
      HorizonFrame.settings(
        start,
        NAMES.map((): Course => [0, 0.01, 0]),
      ),
    );
    const trials = [{ time: start, parameters: everyMotion }];
    this.frame = new Frame({ ...shapeMap(values.slice(0, 3), values.slice(3), reach), trials, comoving: true });
  }

  /** The parameters with which the functions go on from `time`. */
  static settings(time: number, courses: readonly Course[]): Record<string, number> {
    const entries = courses.flatMap((course, n) => course.map((value, order) => [`${NAMES[n]}.${order}`, value]));
    return { [UPDATED]: time, ...Object.fromEntries(entries) };
  }

  translationAt(time: number, parameters: Parameters): Point {
    const courses = this.coursesAt(time, parameters);
    return triple((i) => courses[i][0]);
  }

  coursesAt(time: number, parameters: Parameters): Course[] {
    const elapsed = time - parameters.of(this.updated);
    return this.nodes.map((nodes) => {
      const [value, rate, acceleration] = nodes.map((node) => parameters.of(node));
      return [value + elapsed * (rate + 0.5 * elapsed * acceleration), rate + elapsed * acceleration, acceleration];
    });
  }
}
