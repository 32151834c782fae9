// One step of a Runge–Kutta method, with each stage's update fused into the evaluation of its rate.

import type { Block } from "../../src/kernel/memory.ts";
import { type Combination, RATE } from "../storage/combinations.ts";
import { denseWeights } from "./steppers.ts";
import type { Tableau, Weights } from "./tableau.ts";

/** What a stepper needs of the equations. Arrays are opaque to it. */
export interface Dynamics {
  allocate(): Block;
  evaluate(time: number, state: Block, combinations: readonly Combination[], stepSize: number): void;
  combine(combinations: readonly Combination[]): void;
}

export interface Step {
  readonly time: number;
  /** Negative for a step backwards. */
  readonly size: number;
  /** time + size, as the next step will have it. */
  readonly end: number;
  readonly state: Block;
}

type Terms = Combination["terms"];

const total = (weights: Weights): number => weights.reduce((sum, weight) => sum + weight, 0);

/**
 * For a method in the form of Shu and Osher, each stage's change is a multiple of the one before plus a multiple of the
 * latest rate, so no rate need be kept. These are the first multiples. Other methods have none.
 */
function inheritedShares({ a, b, dense }: Tableau): number[] | undefined {
  const rows = [...a, b];
  const shares = b.map((_, stage) => (stage ? rows[stage + 1][0] / rows[stage][0] : 0));
  const follows = (row: Weights, stage: number): boolean =>
    row.every((weight, j) => Math.abs(rows[stage + 1][j] - shares[stage] * weight) < 1e-15);
  return !dense && shares.some(Boolean) && a.every(follows) ? shares : undefined;
}

/** For each stage, the number of the array that keeps its rate, if anything after the next stage needs it. */
function rateSlots({ a, b, dense }: Tableau): (number | undefined)[] {
  let count = 0;
  if (!dense) return b.map((_, stage) => (a.slice(stage + 2).some((row) => row[stage]) ? count++ : undefined));
  // The stages that only the interpolant needs take the places of early ones that it does not.
  const own = [...b, 0].map((_, stage) => stage);
  const idle = own.filter((stage) => [b, ...dense.a, ...dense.corrections].every((row) => !row[stage]));
  return [...own, ...idle.slice(0, dense.a.length)];
}

/**
 * Whether each stage may leave its rate out of the running sum, because the next finds it as its input less the state.
 * That halves the passes that RK4 makes over the sum, and adds a tenth to the rounding error of a step.
 */
function deferredStages(tableau: Tableau): boolean[] {
  const { a, b } = tableau;
  const deferred: boolean[] = [];
  rateSlots(tableau).forEach((slot, stage) => {
    const alone = a[stage + 1]?.findIndex(Boolean) === stage;
    deferred.push(alone && slot === undefined && b[stage] !== 0 && !deferred[stage - 1]);
  });
  return deferred;
}

/** Arrays that a step needs besides the state. */
export const spareArrays = (tableau: Tableau, compensated = false): number =>
  inheritedShares(tableau) && !compensated
    ? 3
    : 3 + new Set(rateSlots(tableau).filter((slot) => slot !== undefined)).size;

export class RungeKutta {
  /** What rounding took from the state, to be added in the next step (Kahan). */
  compensation: Block | undefined;
  /** Two arrays for the stages' inputs in turn, and one for the sum of the update. Free between steps. */
  readonly work: Block[];
  private readonly rates: (Block | undefined)[];
  private readonly nodes: readonly number[];
  private readonly deferred: readonly boolean[];
  private readonly shares: readonly number[] | undefined;
  /** The step last taken, and how many of its rates are known. */
  private step!: Step;
  private known = 0;
  /** The first rate of the next step is the last of the one before. */
  private startsKnown = false;
  /** The states take turns, so while the size holds, the updates of the step before last serve again. */
  private readonly plans = new WeakMap<
    Block,
    { size: number; work: Block[]; first?: Block; updates: Combination[][] }
  >();

  constructor(
    readonly tableau: Tableau,
    private readonly dynamics: Dynamics,
    compensated = false,
  ) {
    this.work = [0, 1, 2].map(() => dynamics.allocate());
    const kept = Array.from({ length: spareArrays(tableau, compensated) - 3 }, () => dynamics.allocate());
    this.rates = rateSlots(tableau).map((slot) => (slot === undefined ? undefined : kept[slot]));
    this.nodes = [...tableau.a, [1], ...(tableau.dense?.a ?? [])].map(total);
    this.compensation = compensated ? dynamics.allocate() : undefined;
    this.shares = compensated ? undefined : inheritedShares(tableau);
    this.deferred = compensated ? [] : deferredStages(tableau);
  }

  /** Where `take` leaves its result. */
  get result(): Block {
    return this.work[(this.tableau.b.length - 1) % 2];
  }

  /** Takes a step, leaving its `state` as it is. Nothing is final until `accept`. */
  take(step: Step): Block {
    const { dynamics, rates } = this;
    const stages = this.tableau.b.length;
    this.step = step;
    const updates = this.plan();
    let input = step.state;
    for (let stage = 0; stage < stages; stage++) {
      if (stage === 0 && this.startsKnown) dynamics.combine(this.updates(0, rates[0] as Block));
      else dynamics.evaluate(step.time + step.size * this.nodes[stage], input, updates[stage], step.size);
      input = this.work[stage % 2];
    }
    this.known = stages;
    return input;
  }

  /** Makes the step final and returns the new state. If that will be `unchanged`, its rate may be used again. */
  accept(unchanged: boolean): Block {
    const { result, work, rates } = this;
    const last = this.tableau.b.length;
    work[work.indexOf(result)] = this.step.state;
    if (this.compensation) [this.compensation, work[2]] = [work[2], this.compensation];
    this.startsKnown = unchanged && this.known > last;
    if (this.startsKnown) [rates[0], rates[last]] = [rates[last], rates[0]];
    return result;
  }

  /** Declares that the state was changed from outside. */
  restart(): void {
    this.startsKnown = false;
    this.compensation?.values.fill(0);
  }

  /** Declares that the next step will not start where the last one that was accepted ended. */
  forgetRate(): void {
    this.startsKnown = false;
  }

  /** The n-th estimate of the step's error, valid until the next call. */
  error(n: number): Block {
    return this.weighted((this.tableau.errors as readonly Weights[])[n], []);
  }

  /** The solution at a fraction of the step, valid until the next call. */
  interpolate(fraction: number): Block {
    return this.weighted(denseWeights(this.tableau, fraction), [[1, this.step.state]]);
  }

  private plan(): Combination[][] {
    const { state, size } = this.step;
    const known = this.plans.get(state);
    const sameArrays = known?.work.every((array, n) => array === this.work[n]) && known.first === this.rates[0];
    if (sameArrays && known?.size === size) return known.updates;
    const updates = this.tableau.b.map((_, stage) => this.updates(stage, RATE));
    this.plans.set(state, { size, work: [...this.work], first: this.rates[0], updates });
    return updates;
  }

  private weighted(weights: Weights, base: Terms): Block {
    const { b, dense } = this.tableau;
    const { time, size, end, state } = this.step;
    const target = this.work[b.length % 2];
    for (; this.known < weights.length; this.known++) {
      const store: Combination[] = [{ target: this.rates[this.known] as Block, terms: [[1, RATE]] }];
      const row = dense?.a[this.known - b.length - 1];
      if (row) this.dynamics.combine([{ target, terms: [...this.terms(row), [1, state]] }]);
      this.dynamics.evaluate(row ? time + size * this.nodes[this.known] : end, row ? target : this.result, store, size);
    }
    this.dynamics.combine([{ target, terms: [...this.terms(weights), ...base] }]);
    return target;
  }

  /** size × Σ weight × rate, where `latest` stands for the rate of `stage`. */
  private terms(weights: Weights, stage = -1, latest: Block | typeof RATE = RATE): Terms[number][] {
    const terms: Terms[number][] = [];
    for (let j = 0; j < weights.length; j++) {
      if (weights[j]) terms.push([this.step.size * weights[j], j === stage ? latest : (this.rates[j] as Block)]);
    }
    return terms;
  }

  /** What to do with a stage's rate. The state is added last, so that small terms are not rounded to it one by one. */
  private updates(stage: number, rate: Block | typeof RATE): Combination[] {
    const { a, b, dense } = this.tableau;
    const { state } = this.step;
    const { work, deferred, compensation } = this;
    const [target, sum, kept] = [work[stage % 2], work[2], this.rates[stage]];
    const updates: Combination[] = [];
    const set = (target: Block, ...terms: Terms): void => void updates.push({ target, terms });

    if (this.shares) {
      const latest = [this.step.size * (a[stage + 1] ?? b)[stage], rate] as const;
      if (stage) set(target, [1, work[(stage - 1) % 2]], [-1, state]);
      set(target, ...(stage ? [[this.shares[stage], target] as const] : []), latest, [1, state]);
      return updates;
    }
    const change = this.terms(dense ? b : b.map((weight, j) => (j === stage ? weight : 0)), stage, rate);
    const inherits = Boolean(deferred[stage - 1]);
    if (!dense && b.findIndex(Boolean) < stage - Number(inherits)) change.unshift([1, sum]);
    if (inherits) {
      // The difference is exact only if it is taken before any scaling.
      set(target, [1, work[(stage - 1) % 2]], [-1, state]);
      change.push([b[stage - 1] / a[stage][stage - 1], target]);
    }
    if (stage < b.length - 1) {
      if (inherits || (b[stage] && !dense && !deferred[stage])) set(sum, ...change);
      set(target, ...this.terms(a[stage + 1], stage, rate), [1, state]);
    } else if (compensation) {
      set(sum, ...change, [1, compensation]);
      set(target, [1, sum], [1, state]);
      set(sum, [1, state], [-1, target], [1, sum]);
    } else set(target, ...change, [1, state]);
    if (kept && rate === RATE) set(kept, [1, RATE]);
    return updates;
  }
}
