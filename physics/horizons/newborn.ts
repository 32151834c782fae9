// Watches for a horizon to form, and plans the excision that is then to follow it.

import type { Point } from "../../domains/domain.ts";
import { length, minus } from "../../domains/vectors.ts";
import type { Controller, Planned } from "../../solvers/simulation/callbacks.ts";
import type { Simulation } from "../../solvers/simulation/simulation.ts";
import type { Snapshot } from "../../solvers/storage/discretisation.ts";
import type { Slice } from "../slice.ts";
import type { ControlMemory } from "./control.ts";
import { targetsFor } from "./control.ts";
import type { Course } from "./horizon-frame.ts";
import { HorizonFrame } from "./horizon-frame.ts";
import type { Horizon } from "./measures.ts";
import { findHorizons } from "./search.ts";
import { enlarged, shapeOf, sizeAndDistortion, unitSphere } from "./shape.ts";
import type { SliceSource } from "./sources.ts";
import { evolvingSource } from "./sources.ts";
import type { StarShapedSurface } from "./surface.ts";

/** Searches are this far apart, in units of the problem's length. */
const SEARCH_INTERVAL = 0.1;
/** A new horizon leaps outwards at first, so it is left alone for this many of its masses. */
const SETTLING_TIME = 0.25;
/** The excision surface's radius over the horizon's. The gap is wide, since the map has few harmonics for a rough shape. */
const RATIO = 0.8;

interface Sighting {
  readonly time: number;
  readonly horizon: Horizon;
  readonly surface: StarShapedSurface;
}

export interface WatchMemory {
  readonly searched: number;
  /** When the horizon was first found, unless it has been lost since. */
  readonly born?: number;
  /** The last two, with the latest first. */
  readonly sightings: readonly Sighting[];
}

/** The excision that a watch has decided on. It begins at the time of the latest sighting. */
export interface NewExcision {
  readonly time: number;
  /** That of a sphere about the domain's centre, which the control then moves out towards the horizon. */
  readonly radius: number;
  readonly memory: ControlMemory;
  /** The frame's parameters, if the surface is to start with this speed on top of the horizon's. */
  parameters(speed: number): Record<string, number>;
}

/** Undefined until the horizon has settled around `center`. */
export function excisionAfter({ born, sightings }: WatchMemory, center: Point): NewExcision | undefined {
  const [latest, before] = sightings;
  if (born === undefined || !before || latest.time - born < SETTLING_TIME * latest.horizon.mass) return undefined;
  const { time, horizon, surface } = latest;
  const nearest = horizon.radii[0] - length(minus(surface.center, center));
  if (nearest < horizon.radii[0] / 2) return undefined;
  const first = { center, shape: unitSphere().map((value) => value * nearest), ratio: RATIO };
  const measurements = sightings.map((each) => ({
    time: each.time,
    targets: targetsFor(first, each.horizon.center, shapeOf(each.surface, each.horizon.center)),
  }));
  const [now, earlier] = measurements;
  const rates = now.targets.map((target, n) => (target - earlier.targets[n]) / (time - before.time));
  const horizonRadius = sizeAndDistortion(shapeOf(surface, horizon.center)).size;
  const radius = RATIO * nearest;
  const lag = sizeAndDistortion(now.targets.slice(3));
  const record = {
    centerError: length(minus(horizon.center, center)),
    shapeError: lag.distortion,
    sizeError: lag.size,
    gap: horizonRadius - radius,
    horizonRadius,
    dampingTime: 0,
  };
  return {
    time,
    radius,
    memory: { first, surface, measurements, interval: 0, record },
    parameters: (speed) =>
      HorizonFrame.settings(
        time,
        enlarged(rates, speed).map((rate): Course => [0, rate, 0]),
      ),
  };
}

export class HorizonWatch implements Controller {
  readonly name = "watch";
  private memory: WatchMemory;

  static async create(simulation: Simulation, center: Point, slice: Slice, lengthScale: number): Promise<HorizonWatch> {
    const sources = await simulation.planned(({ space }) => evolvingSource(space, slice));
    return new HorizonWatch(simulation, center, sources, lengthScale);
  }

  private constructor(
    private readonly simulation: Simulation,
    private readonly center: Point,
    private readonly sources: Planned<(snapshot: Snapshot) => SliceSource>,
    private readonly lengthScale: number,
  ) {
    this.memory = { searched: simulation.time, sightings: [] };
  }

  save(): WatchMemory {
    return this.memory;
  }

  restore(saved: unknown): void {
    this.memory = saved as WatchMemory;
  }

  /** Whether the run is to move to an excised grid before its next step. */
  get isDone(): boolean {
    const { searched } = this.memory;
    return searched === this.simulation.time && excisionAfter(this.memory, this.center) !== undefined;
  }

  steer(): void {
    const { time, evolution } = this.simulation;
    const { searched, born = time, sightings } = this.memory;
    const interval = SEARCH_INTERVAL * Math.min(this.lengthScale, sightings[0]?.horizon.mass ?? this.lengthScale);
    if (time - searched < interval) return;
    const [{ horizon, surface }] = findHorizons(this.sources.current(evolution.current), [{ center: this.center }], {
      lengthScale: this.lengthScale,
      last: [sightings[0]?.surface],
    });
    this.memory = horizon
      ? { searched: time, born, sightings: [{ time, horizon, surface }, ...sightings].slice(0, 2) }
      : { searched: time, sightings: [] };
  }
}
