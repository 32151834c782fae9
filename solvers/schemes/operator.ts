// The method of lines: a scheme planned on one grid, which gives the time derivatives of an array of fields.

import { type Block, bound } from "../../src/kernel/memory.ts";
import type { Program } from "../../src/parallel/workspace.ts";
import { planFluxStages } from "../fluxes/planner.ts";
import type { Recovery } from "../fluxes/recovery.ts";
import { Repairs } from "../fluxes/repairs.ts";
import { filterProgram, intakeOf } from "../stages/filtering.ts";
import type { AxisChange } from "../stages/frame-terms.ts";
import { axisChange } from "../stages/frame-terms.ts";
import { planStages } from "../stages/planner.ts";
import { enforcementProgram } from "../stages/tile-padding.ts";
import type { PlannedStages, Wiring } from "../stages/wiring.ts";
import { type Combination, Combiner, overwritten, RATE } from "../storage/combinations.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";
import { Exterior, type GhostUpdate } from "../storage/exterior.ts";
import { Auxiliaries } from "./auxiliaries.ts";
import type { Scheme } from "./scheme.ts";
import { isInFluxForm } from "./scheme.ts";

interface Programs {
  readonly ghosts: GhostUpdate;
  /** The stages, on the elements that need no values from other processes, and on those that do. */
  readonly ready: Program;
  readonly waiting: Program;
  readonly combine: Program;
  readonly repair: Program;
  readonly axes: AxisChange | undefined;
  readonly enforce: Program;
  /** That of the scheme's `law`. */
  readonly law: Operator | undefined;
  share(state: Block): void;
  readonly setTime: PlannedStages["setTime"];
}

export class Operator {
  /** The time of the fields that are filtered, which on a turning grid need only be right to within a step. */
  now = (): number => this.space.start;
  private filteredRates: Block | undefined;
  private ownRoom: Block | undefined;
  private lawRates: Block | undefined;

  static async create(space: Discretisation, scheme: Scheme): Promise<Operator> {
    const { grid, workspace, stride } = space;
    const { filter, floors } = scheme.repair;
    const exterior = new Exterior(grid);
    const combiner = new Combiner(workspace, stride);
    const auxiliaries = new Map<string, Auxiliaries>();
    let rows = exterior.rows;
    for (const [name, { auxiliaries: declared }] of Object.entries(scheme.boundaries)) {
      if (!declared) continue;
      const variables = new Auxiliaries(space, name, declared, scheme.faces.point.normal, rows);
      auxiliaries.set(name, variables);
      rows = variables.rows[1];
    }
    const wiring: Wiring = {
      rows: exterior.rows,
      room: bound(1),
      exterior: ({ index }) => exterior.faces[index - grid.local[0].index],
      boundaryData: auxiliaries,
      finish: (range, rates) => [combiner.call(range, rates)],
    };
    const { stages } = scheme;
    const planned: PlannedStages & { recovery?: Recovery } = isInFluxForm(stages)
      ? planFluxStages(space, stages, wiring)
      : planStages(space, stages, wiring);
    const { recovery } = planned;
    const [repairs, repair, enforce, share, ghosts, ready, waiting, combine] = await Promise.all([
      recovery && floors && Repairs.create(space, recovery, floors),
      filterProgram(space, filter, scheme.boundaries),
      enforcementProgram(space, scheme.repair.enforced),
      planned.sharing(),
      recovery
        ? exterior.update(recovery.stride, recovery.parities)
        : exterior.update(stride, space.parities, intakeOf(space, filter)),
      workspace.program(...planned.ready),
      workspace.program(planned.waiting),
      combiner.program([0, grid.rows], [exterior.rows, rows]),
      ...[...auxiliaries.values()].map((each) => each.plan(combiner)),
    ]);
    const law = scheme.law && (await Operator.create(space, scheme.law));
    const programs = {
      law,
      axes: await axisChange(space),
      repair,
      enforce,
      share,
      ghosts,
      ready,
      waiting,
      combine,
      setTime: planned.setTime,
    };
    return new Operator(
      space,
      scheme,
      auxiliaries,
      exterior.hasUnlikeFaces,
      law?.recovery ?? recovery,
      law?.repairs ?? repairs,
      rows,
      combiner,
      programs,
    );
  }

  private constructor(
    readonly space: Discretisation,
    readonly scheme: Scheme,
    /** By the name of their boundary. */
    readonly auxiliaries: ReadonlyMap<string, Auxiliaries>,
    readonly hasUnlikeFaces: boolean,
    /** Of a scheme in flux form: its primitive variables, and its floors. */
    readonly recovery: Recovery | undefined,
    readonly repairs: Repairs | undefined,
    /** Of an array: the grid's, the ghosts, then those of the auxiliary variables. */
    private readonly rows: number,
    private readonly combiner: Combiner,
    private readonly programs: Programs,
  ) {}

  /** The scheme's repair stage, which changes in place the array that it is run with. */
  get filter(): Program {
    const { repair, axes } = this.programs;
    if (!axes) return repair;
    return {
      run: (array) => {
        axes.toGrid(array, this.now());
        repair.run(array);
        axes.toInertial(array, this.now());
      },
    };
  }

  /** Undefined unless the grid turns. */
  get axisChange(): AxisChange | undefined {
    return this.programs.axes;
  }

  /** Enforces the scheme's algebraic constraints on a solution, in place. */
  enforce(state: Block): void {
    this.programs.enforce.run(state);
  }

  /** A new array for the fields, with room for the ghost rows and the auxiliary variables. */
  allocate(arena = this.space.workspace.arena): Block {
    return arena.allocate(this.rows * this.space.stride);
  }

  /** Puts the reference fields in an array, with the auxiliary variables as they start. */
  fillInitial(state: Block): void {
    this.space.fillInitial(state);
    for (const auxiliaries of this.auxiliaries.values()) auxiliaries.write(state, auxiliaries.equations.initial);
  }

  /** From now on the time derivatives are filtered before they are used, which costs an array and a pass over it. */
  filterRates(): void {
    this.filteredRates = this.allocate();
  }

  /** Computes the time derivatives of `state` and uses them, as RATE, in `combinations`. No target may be `state`. */
  evaluate(time: number, state: Block, combinations: readonly Combination[], step = 0): void {
    const rates = this.filteredRates;
    if (!rates) {
      this.runStages(time, state, combinations, step);
      return;
    }
    this.runStages(time, state, [{ target: rates, terms: [[1, RATE]] }], step);
    this.filter.run(rates);
    const stored = (terms: Combination["terms"]) =>
      terms.map(([factor, array]) => [factor, array === RATE ? rates : array] as const);
    this.combine(combinations.map(({ target, terms }) => ({ target, terms: stored(terms) })));
  }

  /** Fills `recovery` from a snapshot, as a stage would. */
  recover({ time, state }: Snapshot): void {
    this.programs.law?.recover({ time, state });
    this.programs.setTime(time);
    this.programs.share(state);
  }

  combine(combinations: readonly Combination[]): void {
    this.combiner.set(combinations);
    this.programs.combine.run();
  }

  /** Evaluates a coupled law's rates, and adds them wherever the combinations have RATE. */
  private withLaw(
    law: Operator,
    { time, state }: Snapshot,
    given: readonly Combination[],
    step: number,
  ): Combination[] {
    this.lawRates ??= this.allocate();
    const rates = this.lawRates;
    law.evaluate(time, state, [{ target: rates, terms: [[1, RATE]] }], step);
    return given.map(({ target, terms }) => ({
      target,
      terms: [...terms.flatMap(([factor, array]) => (array === RATE ? [[factor, rates] as const] : [])), ...terms],
    }));
  }

  private runStages(time: number, state: Block, given: readonly Combination[], step: number): void {
    const { ghosts, ready, waiting, setTime, law } = this.programs;
    const combinations = law ? this.withLaw(law, { time, state }, given, step) : given;
    const recovery = law ? undefined : this.recovery;
    setTime(time, step);
    this.combiner.set(combinations);
    // Only the sweep of a spectral element needs room, and an array for it would be a fifth of the memory.
    const room = recovery || this.space.grid.domain.lattice?.differences ? state : this.roomFor(combinations);
    const exchanged = recovery?.array ?? state;
    this.programs.share(state);
    ghosts.start(exchanged);
    for (const auxiliaries of this.auxiliaries.values()) auxiliaries.evaluate(time, state);
    ready.run(state, room);
    ghosts.finish(exchanged);
    waiting.run(state, room);
  }

  /** An array for the derivatives along axis 0. A target is best: the update then finds its rows in cache. */
  private roomFor(combinations: readonly Combination[]): Block {
    const target = overwritten(combinations);
    if (target) return target;
    this.ownRoom ??= this.allocate();
    return this.ownRoom;
  }
}
