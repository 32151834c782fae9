// Keeps the excision surface inside the apparent horizon, by making it follow the horizon's centre, shape and size.
// Each number is driven to its target with critical damping (Hemberger et al., arXiv:1211.6079).

import type { Point } from "../../domains/domain.ts";
import { foldIn } from "../../domains/moved.ts";
import { length, minus, plus, pointAt, triple } from "../../domains/vectors.ts";
import { boundarySurface } from "../../solvers/schemes/auxiliaries.ts";
import { leastExcisionSpeed } from "../../solvers/schemes/faults.ts";
import type { Controller, Planned } from "../../solvers/simulation/callbacks.ts";
import type { Simulation } from "../../solvers/simulation/simulation.ts";
import type { Snapshot } from "../../solvers/storage/discretisation.ts";
import { InputError, MotionError } from "../../src/errors.ts";
import { total } from "../../src/spectral/dense.ts";
import type { Slice } from "../slice.ts";
import { type Course, HorizonFrame } from "./horizon-frame.ts";
import type { Horizon } from "./measures.ts";
import type { HorizonResult } from "./search.ts";
import { findHorizons } from "./search.ts";
import { enlarged, extentOf, shapeOf, sizeAndDistortion, sizeOf, withoutSize } from "./shape.ts";
import type { SliceSource } from "./sources.ts";
import { evolvingSource } from "./sources.ts";
import type { StarShapedSurface } from "./surface.ts";

/** The damping time, in intervals between measurements. The loop is stable from about 1.7. */
const DAMPING_INTERVALS = 2.5;
/** The error that the intervals are chosen for, as a fraction of the gap between the surface and the horizon. */
const ERROR_GOAL = 0.02;
/** The longest interval, in units of the horizon's radius; and the bounds on its ratio to the one before. */
const LONGEST_INTERVAL = 0.5;
const LENGTHENING = 1.2;
const SHORTENING = 0.25;
/**
 * Light just inside a stationary horizon falls away from it at the speed κ × the gap, with the surface gravity κ. The
 * outflow is kept above this fraction of that.
 */
const LEAST_OUTFLOW = 0.25;
/** The intervals shorten if it falls short of that by more than this fraction. */
const OUTFLOW_SLACK = 0.1;
/** The change in the surface's speed with which its effect on the outflow is measured. */
const NUDGE = 1e-4;

export interface Measurement {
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

export interface ControlMemory {
  /** The horizon at the start: its centre, its shape, and the excision surface's radius over its own. */
  readonly first: { readonly center: Point; readonly shape: readonly number[]; readonly ratio: number };
  readonly surface: StarShapedSurface;
  /** The latest is first. */
  readonly measurements: readonly Measurement[];
  readonly interval: number;
  /** The least speed of outflow at the latest measurement. */
  readonly outflow?: number;
  /** Whether the surface was then sped outwards to keep that up. */
  readonly pushed?: boolean;
  readonly record: ControlRecord;
}

/** Where the translation and the shape should be for this horizon. */
export const targetsFor = (first: ControlMemory["first"], center: Point, shape: readonly number[]): number[] => [
  ...minus(center, first.center),
  ...shape.map((value, k) => first.ratio * (value - first.shape[k])),
];

function surfaceGravity({ mass, spin }: Horizon): number {
  const root = Math.sqrt(Math.max(0, 1 - length(spin) ** 2));
  return root / (2 * mass * (1 + root));
}

/** A target's first two derivatives at the latest of two or three measurements, from the polynomial through them. */
function derivativesOf([a, b, c]: readonly Measurement[], n: number): { rate: number; acceleration: number } {
  const slope = (later: Measurement, earlier: Measurement): number =>
    (later.targets[n] - earlier.targets[n]) / (later.time - earlier.time);
  const acceleration = c ? (2 * (slope(a, b) - slope(b, c))) / (a.time - c.time) : 0;
  return { rate: slope(a, b) + 0.5 * acceleration * (a.time - b.time), acceleration };
}

export class HorizonControl implements Controller {
  readonly name = "control";
  private memory: ControlMemory | undefined;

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
    return (this.memory as ControlMemory).record;
  }

  save(): ControlMemory | undefined {
    return this.memory;
  }

  restore(saved: unknown): void {
    this.memory = saved as ControlMemory;
  }

  steer(): void {
    const { time, evolution, parameters, mesh } = this.simulation;
    const before = this.memory as ControlMemory;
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
    const targets = targetsFor(first, horizon.center, shape);
    const measurements = [{ time, targets }, ...before.measurements].slice(0, 3);
    const errors = targets.map((target, n) => target - courses[n][0]);
    const lag = sizeAndDistortion(errors.slice(3));
    const centerError = Math.hypot(...errors.slice(0, 3));
    const horizonRadius = sizeAndDistortion(shape).size;
    const gap = (1 - first.ratio) * horizonRadius + lag.size;

    // The outflow speed is of the order of the gap over the horizon's radius, and an error in speed takes from it.
    const derivatives = targets.map((_, n) => derivativesOf(measurements, n));
    const speedErrors = derivatives.map(({ rate }, n) => rate - courses[n][1]);
    const outflow = this.coordinateOutflow(courses);
    const least = LEAST_OUTFLOW * surfaceGravity(horizon) * (1 - first.ratio) * horizonRadius;
    // While the size is set by the outflow, that is what must be followed closely.
    const counted = (values: readonly number[]): number => extentOf(before.pushed ? withoutSize(values) : values);
    const error = Math.max(
      (counted(errors) / horizonRadius + 2 * counted(speedErrors)) / (1 - first.ratio),
      (ERROR_GOAL * (least - outflow)) / (OUTFLOW_SLACK * least),
    );
    const factor = Math.max(SHORTENING, Math.min(LENGTHENING, Math.sqrt(ERROR_GOAL / error)));
    const interval = Math.max(evolution.step, Math.min(factor * before.interval, LONGEST_INTERVAL * horizonRadius));
    const τ = DAMPING_INTERVALS * interval;
    // Pulling the surface back in haste would use up the outflow speed, so a distance is made up no faster than this.
    const restoringTime = Math.max(τ, horizonRadius / 2);
    const accelerations = derivatives.map(
      ({ acceleration }, n) => acceleration + (2 * speedErrors[n] + errors[n] / restoringTime) / τ,
    );

    // Where that would use up the outflow all the same, the whole surface is sped outwards.
    const trend = (outflow - (before.outflow ?? outflow)) / (time - before.measurements[0].time);
    const expected = trend + sizeOf(accelerations) - sizeOf(courses.map(([, , acceleration]) => acceleration));
    const push = Math.max(0, (least - outflow) / τ - expected);
    const pushed = enlarged(accelerations, push);
    const steered = courses.map(([value, rate], n): Course => [value, rate, pushed[n]]);
    this.simulation.setParameters(HorizonFrame.settings(time, steered), true);
    const record = { centerError, shapeError: lag.distortion, sizeError: lag.size, gap, horizonRadius, dampingTime: τ };
    this.memory = { first, surface, measurements, interval, outflow, pushed: push > 0, record };

    const fold = foldIn(mesh, this.moving.frame, { time: time + interval, parameters });
    if (fold)
      this.fail(
        `the grid can follow the hole no further without folding over, in ${fold.name}`,
        "Move the outer boundary outwards",
      );
  }

  /** The least speed with which a field leaves through the excision surface. */
  outflow(snapshot = this.simulation.evolution.current): number {
    const { space, problem, operator } = this.simulation.evolution;
    return leastExcisionSpeed(space, problem, operator.scheme.faces, snapshot);
  }

  /** The speed by which the whole surface could be slowed before a field entered. Speeds of fields are per proper length. */
  private coordinateOutflow(courses: readonly Course[]): number {
    const { time } = this.simulation;
    const outflow = this.outflow();
    const rates = courses.map(([, rate]) => rate);
    const slowed = enlarged(rates, -NUDGE).map((rate, n): Course => [courses[n][0], rate, 0]);
    this.simulation.setParameters(HorizonFrame.settings(time, slowed), true);
    return (NUDGE * outflow) / (outflow - this.outflow());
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
