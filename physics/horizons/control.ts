// Keeps the excision surface inside the apparent horizon, by making it follow the horizon's centre, shape and size.
// Each number is driven to its target with critical damping (Hemberger et al., arXiv:1211.6079).

import { solve } from "ml-matrix";
import type { Point } from "../../domains/domain.ts";
import { SHAPE_MONOMIALS } from "../../domains/motions.ts";
import { foldIn } from "../../domains/moved.ts";
import { length, minus, plus, pointAt, scaled, triple } from "../../domains/vectors.ts";
import { boundarySurface } from "../../solvers/schemes/auxiliaries.ts";
import type { Controller, Planned } from "../../solvers/simulation/callbacks.ts";
import type { Simulation } from "../../solvers/simulation/simulation.ts";
import type { Snapshot } from "../../solvers/storage/discretisation.ts";
import { InputError, MotionError } from "../../src/errors.ts";
import { total, vector } from "../../src/spectral/dense.ts";
import { sphereGrid } from "../../src/spectral/sphere-grid.ts";
import type { Slice } from "../slice.ts";
import { type Course, HorizonFrame } from "./horizon-frame.ts";
import type { HorizonResult } from "./search.ts";
import { findHorizons } from "./search.ts";
import type { SliceSource } from "./sources.ts";
import { evolvingSource } from "./sources.ts";
import type { StarShapedSurface } from "./surface.ts";
import { degreeOf } from "./surface.ts";

/** The damping time, in intervals between measurements. The loop is stable from about 1.7. */
const DAMPING_INTERVALS = 2.5;
/** The error that the intervals are chosen for, as a fraction of the gap between the surface and the horizon. */
const ERROR_GOAL = 0.02;
/** The longest interval, in units of the horizon's radius; and the bounds on its ratio to the one before. */
const LONGEST_INTERVAL = 0.5;
const LENGTHENING = 1.2;
const SHORTENING = 0.25;

interface Measurement {
  readonly time: number;
  /** For the translation and the shape. */
  readonly targets: readonly number[];
}

/** What control.csv holds. The errors are the distances by which the grid lags behind the horizon. */
export interface ControlRecord {
  readonly centerError: number;
  readonly shapeError: number;
  readonly sizeError: number;
  /** The mean distance from the excision surface out to the horizon. */
  readonly gap: number;
  readonly horizonRadius: number;
  readonly dampingTime: number;
}

interface Memory {
  /** The horizon at the start: its centre, its shape, and the excision surface's radius over its own. */
  readonly first: { readonly center: Point; readonly shape: readonly number[]; readonly ratio: number };
  readonly surface: StarShapedSurface;
  /** The latest is first. */
  readonly measurements: readonly Measurement[];
  readonly interval: number;
  readonly record: ControlRecord;
}

const monomialsAt = (n: Point): number[] => SHAPE_MONOMIALS.map(([a, b, c]) => n[0] ** a * n[1] ** b * n[2] ** c);

/** A horizon's distance from its own centre, as a least-squares fit in the SHAPE_MONOMIALS. */
function shapeOf(surface: StarShapedSurface, center: Point): number[] {
  const grid = sphereGrid(Math.max(8, degreeOf(surface)), degreeOf(surface));
  const radii = grid.synthesize("value", Float64Array.from(surface.coefficients));
  const positions = grid.positions(surface.center, (p) => radii[p]);
  const offsets = Array.from(radii, (_, p) => minus(pointAt(positions, p), center));
  const weighted = (p: number, values: number[]): number[] => values.map((value) => value * Math.sqrt(grid.weights[p]));
  const design = offsets.map((offset, p) => weighted(p, monomialsAt(scaled(1 / length(offset), offset))));
  return solve(
    design,
    offsets.map((offset, p) => weighted(p, [length(offset)])),
  ).to1DArray();
}

/** The mean of a shape over all directions, and its greatest departure from that. */
function sizeAndDistortion(shape: readonly number[]): { size: number; distortion: number } {
  const grid = sphereGrid(5, 0);
  const values = vector(grid.size, (p) =>
    monomialsAt(pointAt(grid.frame[0], p)).reduce((total, term, k) => total + term * shape[k], 0),
  );
  const size = grid.integrate((p) => values[p]) / (4 * Math.PI);
  return { size, distortion: Math.max(...values.map((value) => Math.abs(value - size))) };
}

/** A target's first two derivatives at the latest of two or three measurements, from the polynomial through them. */
function derivativesOf([a, b, c]: readonly Measurement[], n: number): { rate: number; acceleration: number } {
  const slope = (later: Measurement, earlier: Measurement): number =>
    (later.targets[n] - earlier.targets[n]) / (later.time - earlier.time);
  const acceleration = c ? (2 * (slope(a, b) - slope(b, c))) / (a.time - c.time) : 0;
  return { rate: slope(a, b) + 0.5 * acceleration * (a.time - b.time), acceleration };
}

/** The greatest distance, or speed, that a translation and a shape amount to. */
function extentOf(values: readonly number[]): number {
  const { size, distortion } = sizeAndDistortion(values.slice(3));
  return Math.hypot(...values.slice(0, 3)) + Math.abs(size) + distortion;
}

export class HorizonControl implements Controller {
  readonly name = "control";
  private memory: Memory | undefined;

  /** Throws an InputError if the initial data have no horizon around the excision surface. */
  static async create(
    simulation: Simulation,
    moving: HorizonFrame,
    slice: Slice,
    lengthScale: number,
  ): Promise<HorizonControl> {
    const sources = await simulation.planned(({ space }) => evolvingSource(space, slice));
    const control = new HorizonControl(simulation, moving, sources, lengthScale);
    if (!simulation.evolution.steps) control.begin();
    return control;
  }

  private constructor(
    private readonly simulation: Simulation,
    private readonly moving: HorizonFrame,
    private readonly sources: Planned<(snapshot: Snapshot) => SliceSource>,
    private readonly lengthScale: number,
  ) {}

  get record(): ControlRecord {
    return (this.memory as Memory).record;
  }

  save(): Memory | undefined {
    return this.memory;
  }

  restore(saved: unknown): void {
    this.memory = saved as Memory;
  }

  steer(): void {
    const { time, evolution, parameters, mesh } = this.simulation;
    const before = this.memory as Memory;
    if (time - before.measurements[0].time < before.interval - evolution.step / 2) return;
    const courses = this.moving.coursesAt(time, parameters);
    const travelled = triple((i) => courses[i][0] - before.measurements[0].targets[i]);
    const { horizon, surface, ...failure } = this.search({
      ...before.surface,
      center: plus(before.surface.center, travelled),
    });
    if (!horizon)
      this.fail(
        `the horizon that the grid follows was lost: ${"reason" in failure && failure.reason}`,
        "Raise the resolution",
      );

    const { first } = before;
    const shape = shapeOf(surface, horizon.center);
    const targets = [
      ...minus(horizon.center, first.center),
      ...shape.map((value, k) => first.ratio * (value - first.shape[k])),
    ];
    const measurements = [{ time, targets }, ...before.measurements].slice(0, 3);
    const errors = targets.map((target, n) => target - courses[n][0]);
    const lag = sizeAndDistortion(errors.slice(3));
    const centerError = Math.hypot(...errors.slice(0, 3));
    const horizonRadius = sizeAndDistortion(shape).size;
    const gap = (1 - first.ratio) * horizonRadius + lag.size;

    // The outflow speed is of the order of the gap over the horizon's radius, and an error in speed takes from it.
    const derivatives = targets.map((_, n) => derivativesOf(measurements, n));
    const speedErrors = derivatives.map(({ rate }, n) => rate - courses[n][1]);
    const error = (extentOf(errors) / horizonRadius + 2 * extentOf(speedErrors)) / (1 - first.ratio);
    const factor = Math.max(SHORTENING, Math.min(LENGTHENING, Math.sqrt(ERROR_GOAL / error)));
    const interval = Math.max(evolution.step, Math.min(factor * before.interval, LONGEST_INTERVAL * horizonRadius));
    const τ = DAMPING_INTERVALS * interval;
    // Pulling the surface back in haste would use up the outflow speed, so a distance is made up no faster than this.
    const restoringTime = Math.max(τ, horizonRadius / 2);
    const steered = courses.map(
      ([value, rate], n): Course => [
        value,
        rate,
        derivatives[n].acceleration + (2 * speedErrors[n] + errors[n] / restoringTime) / τ,
      ],
    );
    this.simulation.setParameters(HorizonFrame.settings(time, steered), true);
    const record = { centerError, shapeError: lag.distortion, sizeError: lag.size, gap, horizonRadius, dampingTime: τ };
    this.memory = { first, surface, measurements, interval, record };

    const fold = foldIn(mesh, this.moving.frame, { time: time + interval, parameters });
    if (fold)
      this.fail(
        `the grid can follow the hole no further without folding over, in ${fold.name}`,
        "Move the outer boundary outwards",
      );
  }

  private search(last?: StarShapedSurface): HorizonResult {
    const source = this.sources.current(this.simulation.evolution.current);
    const { time, parameters } = this.simulation;
    const center = plus(
      this.memory?.first.center ?? this.moving.reach.center,
      this.moving.translationAt(time, parameters),
    );
    return findHorizons(source, [{ center }], { lengthScale: this.lengthScale, last: [last] })[0];
  }

  private begin(): void {
    const { time, evolution } = this.simulation;
    const { horizon, surface, ...failure } = this.search();
    if (!horizon) {
      throw new InputError(
        `follows a horizon, but the initial data have none around the inner boundary: ${"reason" in failure && failure.reason}`,
        "motion",
      );
    }
    const shape = shapeOf(surface, horizon.center);
    const horizonRadius = sizeAndDistortion(shape).size;
    const { positions, weights } = boundarySurface(this.simulation.mesh, "inner");
    const distances = weights.map(
      (weight, p) => weight * length(minus(pointAt(positions, p), this.moving.reach.center)),
    );
    const ratio = total(weights.length, (p) => distances[p]) / total(weights.length, (p) => weights[p]) / horizonRadius;
    const interval = 2 * evolution.step;
    this.memory = {
      first: { center: horizon.center, shape, ratio },
      surface,
      measurements: [{ time, targets: new Array(3 + shape.length).fill(0) }],
      interval,
      record: {
        centerError: 0,
        shapeError: 0,
        sizeError: 0,
        gap: (1 - ratio) * horizonRadius,
        horizonRadius,
        dampingTime: DAMPING_INTERVALS * interval,
      },
    };
  }

  private fail(cause: string, remedy: string): never {
    throw new MotionError(`At t = ${Number(this.simulation.time.toPrecision(6))} ${cause}. ${remedy}.`);
  }
}
