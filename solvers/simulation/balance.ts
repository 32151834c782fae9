// Divides the elements among the ranks by what they are measured to cost. No result depends on that division.

import type { Domain } from "../../domains/domain.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import { type Grid, partition } from "../storage/grid.ts";

/** A measurement is long enough once the busiest rank has worked for this many milliseconds. */
const SHORTEST_MEASUREMENT = 2000;
/** The ranks compare their times after this many steps. */
const STEPS_BETWEEN_LOOKS = 20;
/** Moving elements costs as much as a change of mesh, so the slowest rank must gain at least this fraction. */
const LEAST_GAIN = 0.1;

const loadsOf = (costs: readonly number[], owners: readonly number[]): number[] =>
  owners.reduce(
    (loads, rank, element) => loads.with(rank, loads[rank] + costs[element]),
    new Array<number>(Math.max(...owners) + 1).fill(0),
  );

export class Balancer {
  /** The time of a point, relative to the mean, by the id of its element. */
  private pointCosts = new Map<string, number>();
  private since: number;
  /** It doubles with each move, so that a noisy machine cannot keep the elements moving. */
  private shortest = SHORTEST_MEASUREMENT;

  constructor(private readonly engine: Engine) {
    engine.pool.timesPhases = engine.ranks > 1;
    this.since = engine.pool.busyMilliseconds;
  }

  /** Also starts a new measurement, since a new grid is about to be planned. */
  costsOf({ elements }: Domain): number[] {
    this.since = this.engine.pool.busyMilliseconds;
    return elements.map(({ id, size }) => size * (this.pointCosts.get(id) ?? 1));
  }

  /** Every rank must ask after the same steps, and all get the same answer. */
  wantsNewDivision({ communicator, domain, owners, costs }: Grid, steps: number): boolean {
    if (communicator.size === 1 || steps % STEPS_BETWEEN_LOOKS) return false;
    const busy = new Float64Array(communicator.size);
    busy[communicator.rank] = this.engine.pool.busyMilliseconds - this.since;
    communicator.share(busy);
    if (Math.max(...busy) < this.shortest) return false;
    this.since = this.engine.pool.busyMilliseconds;
    const measured = measuredCosts(costs, owners, [...busy]);
    const meanPerPoint = busy.reduce((a, b) => a + b) / domain.elements.reduce((points, { size }) => points + size, 0);
    this.pointCosts = new Map(domain.elements.map(({ id, size }, n) => [id, measured[n] / size / meanPerPoint]));
    const slowest = Math.max(...loadsOf(measured, partition(measured, communicator.size)));
    const moves = slowest < (1 - LEAST_GAIN) * Math.max(...busy);
    if (moves) this.shortest *= 2;
    return moves;
  }
}

/** Shares each rank's measured time among its elements, in proportion to what they were thought to cost. */
export function measuredCosts(costs: readonly number[], owners: readonly number[], busy: readonly number[]): number[] {
  const loads = loadsOf(costs, owners);
  return costs.map((cost, element) => (cost * busy[owners[element]]) / loads[owners[element]]);
}
