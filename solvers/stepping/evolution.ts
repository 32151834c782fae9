// Advances a problem in time.

import type { Domain } from "../../domains/domain.ts";
import { InputError, RunError } from "../../src/errors.ts";
import type { Block } from "../../src/kernel/memory.ts";
import { throwTogether } from "../../src/parallel/communicator.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import { Workspace } from "../../src/parallel/workspace.ts";
import { SPACE } from "../../src/tensor/expression.ts";
import type { Parameters } from "../../src/tensor/parameters.ts";
import { initialFault, roughnessFault, stepFault } from "../schemes/faults.ts";
import { type FilterTiming, filterTiming } from "../schemes/filter-timing.ts";
import { Operator } from "../schemes/operator.ts";
import { schemeFor } from "../schemes/stencil-scheme.ts";
import type { Combination } from "../storage/combinations.ts";
import { Discretisation, type Snapshot } from "../storage/discretisation.ts";
import { Grid } from "../storage/grid.ts";
import { type Reference, referenceFromFormulas } from "../storage/reference.ts";
import type { EvolutionProblem } from "../systems/system.ts";
import { Clock, type ClockState } from "./clock.ts";
import { type ControlState, ErrorControl } from "./error-control.ts";
import { checkStepping, type Stepping, tableauOf } from "./options.ts";
import { RungeKutta } from "./runge-kutta.ts";
import { Spectrum } from "./spectrum.ts";
import { type Review, StepChoice } from "./step-choice.ts";
import { estimateIsDoubtful, StepTrial } from "./step-trial.ts";

export interface EvolutionOptions extends Stepping {
  /** By which the elements are divided among the ranks. Their numbers of points if omitted. */
  readonly costs?: readonly number[];
  readonly parameters?: Parameters;
  /** What `initial(…)` refers to, if not the initial data. */
  referenceOn?(grid: Grid): Reference;
  /** Gives the evolution its fields and its step, in place of a start from the initial data. */
  begin?(evolution: Evolution): void;
}

/** All that a run depends on besides its `arrays`. It survives JSON, and is the same on every rank. */
export interface SavedEvolution extends ClockState {
  readonly review: Review;
  readonly control?: ControlState;
  /** What the floors have done so far. */
  readonly repairs?: readonly number[];
  /** The auxiliary variables of each boundary, in each of the arrays. */
  readonly auxiliaries: readonly (readonly (readonly number[])[])[];
}

/** Changes the rows of a snapshot in place. */
export type Intervention = (snapshot: Snapshot) => void;

/** Error control gives up when a step is this small a fraction of the time. */
const SMALLEST_STEP = 1e-12;

export class Evolution {
  readonly trial: StepTrial;
  private readonly clock: Clock;
  private readonly stepper: RungeKutta;
  private readonly control: ErrorControl | undefined;
  private readonly interventions: { every: number | undefined; change: Intervention }[] = [];
  private readonly filtering: FilterTiming;
  private readonly choice: StepChoice;
  /** The relative error of the next step, if that is taken already and waits in the stepper. */
  private prepared: number | undefined;
  private fault: RunError | undefined;

  /** Throws an InputError for initial data, an excision surface or a step with which the run could not work. */
  static async create(
    engine: Engine,
    domain: Domain,
    problem: EvolutionProblem,
    options: EvolutionOptions = {},
  ): Promise<Evolution> {
    checkStepping(options);
    const { system, initialData } = problem;
    const workspace = new Workspace(engine, options.parameters);
    try {
      const grid = new Grid(workspace, domain, options.costs);
      const reference =
        options.referenceOn?.(grid) ?? referenceFromFormulas(initialData, system.fields, options.start ?? 0);
      const space = new Discretisation(grid, system.fields, reference, problem.frame);
      const operator = await Operator.create(space, schemeFor(problem, domain, options));
      const spectrum = await Spectrum.create(operator, operator.filter, system);
      const evolution = new Evolution(space, problem, options, operator, spectrum, operator.allocate());
      if (options.begin) options.begin(evolution);
      else evolution.beginWithInitialData();
      return evolution;
    } catch (error) {
      workspace.release();
      throw error;
    }
  }

  private constructor(
    readonly space: Discretisation,
    readonly problem: EvolutionProblem,
    private readonly options: EvolutionOptions,
    readonly operator: Operator,
    readonly spectrum: Spectrum,
    private state: Block,
  ) {
    const tableau = tableauOf(options);
    this.clock = new Clock(options.start ?? 0, options.direction ?? 1);
    operator.now = () => this.time;
    this.control = options.tolerance === undefined ? undefined : new ErrorControl(options.tolerance, tableau.order);
    const dynamics = {
      allocate: () => operator.allocate(),
      evaluate: this.evaluate.bind(this),
      combine: operator.combine.bind(operator),
    };
    this.stepper = new RungeKutta(tableau, dynamics, options.compensated);
    const { crossingRate, faces } = operator.scheme;
    const speeds = crossingRate ? [crossingRate] : faces.characteristics.map(({ speed }) => speed);
    const speedsVary = space.frame !== undefined || speeds.some(({ depends }) => depends & ~SPACE);
    this.trial = new StepTrial(operator, spectrum, this.filteredStep.bind(this), this.clock.direction);
    this.choice = new StepChoice(spectrum, this.trial, this.stepper, speedsVary, this.lengthScale);
    this.filtering = filterTiming(space, operator.scheme, options.filterRates);
    if (this.filtering.rates) operator.filterRates();
  }

  get time(): number {
    return this.clock.time;
  }

  /** The size of the next step. */
  get step(): number {
    return this.clock.step;
  }

  /** The longest step that is safely stable. */
  get stableStep(): number {
    return this.choice.largestStep;
  }

  get direction(): 1 | -1 {
    return this.clock.direction;
  }

  /** The order of the stepper. */
  get order(): number {
    return this.stepper.tableau.order;
  }

  get steps(): number {
    return this.clock.steps;
  }

  get lengthScale(): number {
    return this.problem.system.lengthScale ?? 1;
  }

  get points(): number {
    return this.space.grid.points;
  }

  /** The fields after the latest step. Before the first its rows may be changed; later, use `modify`. */
  get current(): Snapshot {
    return { time: this.time, state: this.state };
  }

  /** What a checkpoint holds beside `save()`: the current state and, if there is one, its compensation. */
  get arrays(): Block[] {
    return this.stepper.compensation ? [this.state, this.stepper.compensation] : [this.state];
  }

  /** Changes the fields now. */
  modify(change: Intervention): void {
    change(this.current);
    this.prepared = undefined;
    this.stepper.restart();
  }

  /** Declares that the equations have changed, so that no time derivative found so far may be used again. */
  forgetRates(): void {
    this.prepared = undefined;
    this.stepper.forgetRate();
  }

  /** Cuts short the step that would pass this time. */
  stopAt(time: number | undefined): void {
    if (time !== this.clock.stop) this.prepared = undefined;
    this.clock.stop = time;
  }

  /**
   * Changes the fields after each step or, given `every`, at start + n × every for n ≥ 1. Steps are cut short to
   * land on those times, and a sample there shows the changed fields.
   */
  intervene(change: Intervention, every?: number): void {
    if (every !== undefined && !(every > 0)) throw new RangeError("the time between interventions must be positive");
    if (every) this.clock.intervals.push(every);
    this.interventions.push({ every, change });
    this.prepared = undefined;
  }

  /** Takes a step, unless `time` comes before that step's end. Returns whether `time` can now be sampled. */
  advanceTowards(time: number): boolean {
    if (!this.reaches(time)) this.takeStep();
    return this.reaches(time);
  }

  /** Whether `time` can be sampled. Error control may yet shorten the next step, so to know that we must take it. */
  reaches(time: number): boolean {
    const fraction = this.clock.fraction(time);
    if (fraction <= 0) return true;
    if (this.control) this.prepare();
    return (this.control ? this.clock.fraction(time) : fraction) < 1;
  }

  takeStep(): void {
    const { clock, control, choice, interventions } = this;
    const error = this.prepare();
    const passed = interventions.map(({ every }) => every && clock.passed(every));
    const cutShort = clock.next().size < 0.5 * clock.step;
    const filters = this.filtering.follows(clock.steps + 1);
    this.state = this.stepper.accept(!filters && !this.operator.scheme.repair.enforced && !this.operator.repairs);
    this.prepared = undefined;
    if (filters) this.operator.filter.run(this.state);
    this.operator.enforce(this.state);
    clock.tick();
    this.operator.repairs?.applyAndCount(this.current);
    interventions.forEach(({ every, change }, n) => {
      if (!every || clock.passed(every) !== passed[n]) this.modify(change);
    });
    if (this.options.step === undefined && clock.steps === choice.review.due) this.reviewStep();
    // The error of a step that was cut far short is no guide to the size of the next.
    if (control && !cutShort) clock.resize(Math.min(clock.step * control.accept(error), choice.largestStep));
  }

  /** The fields at a time within the next step, interpolated or from a shorter step to one side. Changes nothing. */
  sample(time: number): Snapshot {
    if (this.clock.fraction(time) === 0) return { time, state: this.state };
    const { dense } = this.stepper.tableau;
    if (dense) this.prepare();
    const fraction = this.clock.fraction(time);
    if (!(fraction > 0 && fraction <= 1)) throw new RangeError(`t = ${time} is not within the next step`);
    const state = dense
      ? this.stepper.interpolate(fraction)
      : this.stepper.take({ ...this.current, size: time - this.time, end: time });
    throwTogether(this.space.grid.communicator, this.fault);
    this.applyFilter(state);
    this.operator.enforce(state);
    this.operator.repairs?.apply({ time, state });
    return { time, state };
  }

  /** An unfiltered step from any fields, which leaves the evolution as it is. It ends the life of a sample. */
  trialStep({ time, state }: Snapshot, size: number): Block {
    this.prepared = undefined;
    this.stepper.forgetRate();
    const result = this.stepper.take({ time, state, size, end: time + size });
    this.dismissFault();
    return result;
  }

  save(): SavedEvolution {
    const { step, steps, origin } = this.clock;
    const { control, arrays } = this;
    const auxiliaries = [...this.operator.auxiliaries.values()].map((each) =>
      arrays.map((rows) => [...each.read(rows)]),
    );
    const repairs = this.operator.repairs?.totals;
    return {
      step,
      steps,
      origin,
      review: this.choice.review,
      auxiliaries,
      ...(repairs && { repairs }),
      ...(control && { control: control.state }),
    };
  }

  /** Goes back, or on, to what `save` returned. The caller then fills the grid's rows in `arrays`. */
  restore({ step, steps, origin, review, auxiliaries, control, repairs }: SavedEvolution): void {
    if (repairs && this.operator.repairs) this.operator.repairs.totals = repairs;
    Object.assign(this.clock, { step, steps, origin });
    if (this.control) Object.assign(this.control, control);
    this.choice.review = review;
    this.prepared = this.fault = undefined;
    this.stepper.restart();
    [...this.operator.auxiliaries.values()].forEach((each, n) => {
      for (const [k, rows] of this.arrays.entries()) each.write(rows, Float64Array.from(auxiliaries[n][k] ?? []));
    });
  }

  /** Chooses the step anew from the current fields, as after a change of resolution. */
  chooseStep(): void {
    const { clock, stepper, choice, options } = this;
    const finite = choice.begin(this.current, clock.steps);
    this.dismissFault();
    if (!finite) {
      stepper.take({ ...this.current, size: 0, end: this.time });
      throwTogether(this.space.grid.communicator, this.fault && new InputError(this.fault.message, "initialData"));
    }
    // A trial costs far more than a change of grid should, so the verdict of the first one is kept.
    const doubtful = clock.steps === 0 && estimateIsDoubtful(this.operator, options.filter);
    if (options.step !== undefined) choice.check(options.step, this.current, doubtful);
    else if (doubtful && !this.control) choice.confirm(this.current);
    // Error control starts cautiously, but after a change of mesh it knows already what step the fields allow.
    const controlled = clock.steps
      ? Math.min(clock.step, choice.largestStep)
      : Math.min(0.1 * choice.largestStep, this.lengthScale);
    clock.resize(options.step ?? (this.control ? controlled : choice.automatic()));
    this.dismissFault();
  }

  /** Frees the memory of the evolution and of all that was made for it. */
  release(): void {
    this.space.workspace.release();
  }

  private beginWithInitialData(): void {
    const { space, operator, state } = this;
    operator.fillInitial(state);
    throwTogether(space.grid.communicator, initialFault(space, this.problem, operator.scheme.faces, state));
    if (this.filtering.rates) operator.filter.run(state);
    operator.enforce(state);
    this.chooseStep();
  }

  private evaluate(time: number, state: Block, combinations: readonly Combination[], stepSize: number): void {
    this.operator.evaluate(time, state, combinations, stepSize);
    if (!this.space.workspace.engine.pool.takeAlarm()) return;
    const results = combinations.map(({ target }) => target);
    this.fault ??=
      roughnessFault(this.operator, time) ??
      stepFault(this.space, this.problem, this.operator.scheme.faces, { time, state }, results);
  }

  /** Takes the next step, without making it final, and returns its relative error. */
  private prepare(): number {
    const { clock, control, stepper } = this;
    const { communicator } = this.space.grid;
    while (this.prepared === undefined) {
      const { size, end } = clock.next();
      stepper.take({ time: clock.time, state: this.state, size: clock.direction * size, end });
      const error = control ? this.relativeError(control) : 0;
      if (control && error > 1) {
        clock.resize(size * control.reject(error));
        if (
          clock.step <
          SMALLEST_STEP * (Math.abs(clock.time) || Math.min(this.choice.largestStep, this.lengthScale))
        ) {
          throwTogether(communicator, this.fault);
          throw new RunError(`At t = ${Number(clock.time.toPrecision(6))} no step is small enough for the tolerance.`);
        }
        this.dismissFault();
      } else {
        throwTogether(communicator, this.fault);
        this.prepared = error;
      }
    }
    return this.prepared;
  }

  private relativeError(control: ErrorControl): number {
    const { stepper, spectrum } = this;
    const estimates = (stepper.tableau.errors ?? []).map((_, n) => {
      const error = stepper.error(n);
      this.applyFilter(error);
      return spectrum.typical(error);
    });
    return control.relativeError(estimates, spectrum.typical(this.state));
  }

  private filteredStep(from: Snapshot, size: number): Block {
    const result = this.stepper.take({ ...from, size, end: from.time + size });
    this.applyFilter(result);
    return result;
  }

  private applyFilter(array: Block): void {
    if (this.filtering.everyStep) this.operator.filter.run(array);
  }

  private dismissFault(): void {
    this.fault = undefined;
    this.space.workspace.engine.pool.takeAlarm();
  }

  private reviewStep(): void {
    const { clock, choice } = this;
    choice.renew(this.current);
    this.dismissFault();
    const step = this.control ? clock.step : choice.automatic(clock.step);
    if (step !== clock.step) clock.resize(step);
  }
}
