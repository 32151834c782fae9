// A system on a mesh, with its state and its callbacks. It knows nothing of inputs or files.

import type { Mesh } from "../../domains/mesh.ts";
import { InputError } from "../../src/errors.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import { Parameters } from "../../src/tensor/parameters.ts";
import { Evolution } from "../stepping/evolution.ts";
import type { Stepping } from "../stepping/options.ts";
import type { Snapshot } from "../storage/discretisation.ts";
import type { Grid } from "../storage/grid.ts";
import { type Reference, referenceFromFormulas } from "../storage/reference.ts";
import type { EvolutionProblem } from "../systems/system.ts";
import { Balancer } from "./balance.ts";
import type { Callback, Controller, Observer, Planned } from "./callbacks.ts";
import { carriedReference, goOnFrom, type State, stateOf } from "./state.ts";

export interface SimulationSetup {
  readonly problem: EvolutionProblem;
  readonly mesh: Mesh;
  readonly stepping?: Stepping;
  /** Goes on from this, in place of the initial data. It may be on another mesh. */
  readonly state?: State;
  /** Whether to choose the step anew even if the state is on this very mesh. */
  readonly newStep?: boolean;
}

export interface AdvanceOptions {
  /** Whether the last step is cut short to end at the time. Otherwise that time lies within the next step. */
  readonly land?: boolean;
  /** Called before each step. If it answers true, the simulation stops where it is. */
  interrupt?(): boolean | Promise<boolean>;
}

interface Plan {
  current: unknown;
  make(evolution: Evolution): unknown;
}

export class Simulation {
  readonly parameters = new Parameters();
  private readonly stepping: Stepping;
  private readonly balancer: Balancer;
  /** The initial data as reference fields, kept so that a change of mesh evaluates them on new elements only. */
  private readonly initialReference: Reference;
  private readonly callbacks: Callback[] = [];
  private readonly observers: Observer[] = [];
  private readonly controllers: Controller[] = [];
  private readonly plans: Plan[] = [];
  /** What the callbacks remembered in the state that this simulation goes on from. */
  private readonly memories: State["observers"];
  private observed: number | undefined;
  private readonly lastCalled = new Map<Observer, number>();
  private observing = false;
  private present: { readonly mesh: Mesh; readonly evolution: Evolution } | undefined;

  /** Throws an InputError for data, a mesh or a step with which the simulation could not work. */
  static async create(engine: Engine, setup: SimulationSetup): Promise<Simulation> {
    const simulation = new Simulation(engine, setup);
    const { mesh, problem, state, newStep } = setup;
    simulation.present = { mesh, evolution: await simulation.evolutionOn(mesh, problem, state, newStep) };
    return simulation;
  }

  private constructor(
    readonly engine: Engine,
    { problem, stepping = {}, state }: SimulationSetup,
  ) {
    this.stepping = stepping;
    this.balancer = new Balancer(engine);
    this.initialReference = referenceFromFormulas(problem.initialData, problem.system.fields, stepping.start ?? 0);
    this.memories = state?.observers ?? {};
    this.observed = state?.observed;
    this.parameters.set(state?.parameters ?? {});
  }

  get mesh(): Mesh {
    return this.open().mesh;
  }

  /** The fields and their stepper on the present mesh. A change of mesh replaces it. */
  get evolution(): Evolution {
    return this.open().evolution;
  }

  get time(): number {
    return this.evolution.time;
  }

  /** Callbacks of one kind are called in the order in which they were added. */
  add(callback: Callback): void {
    const { name } = callback;
    if (name !== undefined && Object.hasOwn(this.memories, name)) callback.restore?.(this.memories[name]);
    this.callbacks.push(callback);
    if ("steer" in callback) this.controllers.push(callback);
    if (!("observe" in callback)) return;
    callback.schedule.skip(this.observed, this.time);
    this.observers.push(callback);
  }

  /** Calls `make` now, and again for each new mesh. If it throws then, the mesh stays as it was. */
  async planned<T>(make: (evolution: Evolution) => T | Promise<T>): Promise<Planned<T>> {
    const plan = { current: await make(this.evolution), make };
    this.plans.push(plan);
    return plan;
  }

  /** Steps to `time`, and calls the callbacks on the way. Returns false if it was interrupted first. */
  async advanceTo(time: number, options: AdvanceOptions = {}): Promise<boolean> {
    this.refuseWhileObserving("advanced");
    const { direction = 1 } = this.stepping;
    const stop = options.land === false ? undefined : time;
    for (;;) {
      const due = this.observers.flatMap(({ schedule }) => schedule.nextUpTo(time) ?? []);
      if (!due.length) return (stop === undefined && this.observed === time) || this.reach(time, stop, options);
      const next = direction > 0 ? Math.min(...due) : Math.max(...due);
      if (!(await this.reach(next, stop, options))) return false;
      await this.observe(
        next,
        this.observers.filter(({ schedule }) => schedule.next === next),
      );
    }
  }

  /** Calls those of `observers` that have not seen the present time, as at the end of a simulation that had none. */
  async observeNow(observers: readonly Observer[]): Promise<void> {
    const { time } = this;
    await this.observe(
      time,
      observers.filter((observer) => this.lastCalled.get(observer) !== time),
    );
  }

  /** Changes parameters of the equations. Unless the change is `gradual`, the step is chosen anew. */
  setParameters(values: Readonly<Record<string, number>>, gradual = false): void {
    this.refuseWhileObserving("given other parameters");
    this.parameters.set(values);
    this.evolution.forgetRates();
    if (!gradual) this.evolution.chooseStep();
  }

  /**
   * Goes on on another mesh, which the present one must cover, with other boundary conditions if they are given.
   * Throws an InputError, and stays as it was, if that cannot be.
   */
  regrid(mesh: Mesh, boundaries = this.evolution.problem.boundaries): Promise<void> {
    return this.replaceEvolution(mesh, { ...this.evolution.problem, boundaries }, this.state());
  }

  /** Makes the present fields those that `initial(…)` refers to. */
  resetReference(): Promise<void> {
    const state = this.state();
    const reference = { time: this.time, fields: state.fields };
    return this.replaceEvolution(this.mesh, this.evolution.problem, { ...state, reference });
  }

  /** Its fields are valid until the simulation moves on. */
  state(): State {
    const memories = this.callbacks.flatMap((each) => (each.save ? [[each.name, each.save()]] : []));
    return {
      ...stateOf(this.evolution),
      observed: this.observed,
      // What a callback remembered is kept while it is absent, since a later part of the run may have it again.
      observers: { ...this.memories, ...Object.fromEntries(memories) },
      parameters: this.parameters.save(),
    };
  }

  /** Frees its memory. The engine stays open. */
  close(): void {
    this.present?.evolution.release();
    this.present = undefined;
  }

  private open(): NonNullable<Simulation["present"]> {
    if (this.present) return this.present;
    throw new InputError("this simulation has been closed");
  }

  private refuseWhileObserving(what: string): void {
    if (this.observing) throw new InputError(`a simulation cannot be ${what} by a callback that observes it`);
  }

  private async evolutionOn(mesh: Mesh, problem: EvolutionProblem, state?: State, newStep = false): Promise<Evolution> {
    const stored = state?.reference;
    const referenceOn = (grid: Grid): Reference =>
      stored ? carriedReference(stored, grid, problem.system.fields) : this.initialReference;
    return Evolution.create(this.engine, mesh, problem, {
      ...this.stepping,
      parameters: this.parameters,
      referenceOn,
      costs: this.balancer.costsOf(mesh),
      begin: state && ((evolution) => goOnFrom(state, evolution, newStep)),
    });
  }

  private async replaceEvolution(mesh: Mesh, problem: EvolutionProblem, state: State): Promise<void> {
    this.refuseWhileObserving("regridded");
    // One change of mesh makes more likely, and most leave most elements alone. Until then the memory is saved.
    this.initialReference.statics ??= new WeakMap();
    const evolution = await this.evolutionOn(mesh, problem, state);
    const made: unknown[] = [];
    try {
      for (const plan of this.plans) made.push(await plan.make(evolution));
    } catch (error) {
      evolution.release();
      throw error;
    }
    this.evolution.release();
    this.present = { mesh, evolution };
    for (const [n, plan] of this.plans.entries()) plan.current = made[n];
  }

  /** Steps until `time` can be sampled, with no step passing `stop`. */
  private async reach(time: number, stop: number | undefined, { interrupt }: AdvanceOptions): Promise<boolean> {
    for (;;) {
      if (await interrupt?.()) return false;
      const { evolution } = this;
      evolution.stopAt(stop);
      if (evolution.reaches(time)) return true;
      evolution.takeStep();
      for (const controller of this.controllers) await controller.steer();
      const { space, steps } = this.evolution;
      if (this.balancer.wantsNewDivision(space.grid, steps)) await this.regrid(this.mesh);
    }
  }

  private async observe(time: number, observers: readonly Observer[]): Promise<void> {
    const { evolution } = this;
    let sampled: Snapshot | undefined;
    const snapshot: Snapshot = {
      time,
      get state() {
        sampled ??= evolution.sample(time);
        return sampled.state;
      },
    };
    this.observing = true;
    try {
      for (const observer of observers) {
        const { schedule } = observer;
        const due = schedule.next === time;
        await observer.observe(snapshot, time, !due || schedule.nextIsListed);
        this.lastCalled.set(observer, time);
        if (due) schedule.advance();
      }
    } finally {
      this.observing = false;
    }
    this.observed = time;
  }
}
