// The method of lines: a system's time derivatives on a grid, with every face and boundary term.
import type { FilterOptions } from "../domains/filters.ts";
import { InputError } from "../src/errors.ts";
import { advance, type Block, bound } from "../src/kernel/memory.ts";
import { Pointwise } from "../src/parallel/pointwise.ts";
import type { Range } from "../src/parallel/row-calls.ts";
import type { Call, Program, Task } from "../src/parallel/workspace.ts";
import type { Expr } from "../src/tensor/expression.ts";
import { combineFields, flatten } from "../src/tensor/fields.ts";
import { Auxiliaries } from "./auxiliaries.ts";
import { type Combination, Combiner, overwritten, RATE } from "./combinations.ts";
import { inFewestOperations } from "./directional.ts";
import type { Discretisation } from "./discretisation.ts";
import { type FacePoints, pointsOf } from "./element-data.ts";
import { Exterior, type FaceExterior, type GhostUpdate } from "./exterior.ts";
import { FaceTerms } from "./face-terms.ts";
import { intakeOf } from "./filtering.ts";
import type { LocalElement } from "./grid.ts";
import { inLogicalDerivatives, type SweepBlock, type SweepRequest, sweepInputs, sweepPhases } from "./sweep.ts";
import type { EvolutionProblem } from "./system.ts";

/** The part of an ascending list of points that lies in `range`. */
function within(points: Int32Array, range: Range): Range {
  const [first, end] = range.map((limit) => points.findLastIndex((p) => p < limit) + 1);
  return [first, end];
}

/** The points of all the faces between elements in one ascending list, with their exterior rows. */
function mergedFaces(faces: readonly FaceExterior[]): FacePoints & { rows: Int32Array; remote: boolean[] } {
  const entries = faces
    .flatMap(({ face, rows, remote }) => Array.from(face.points, (point, n) => ({ point, face, row: rows[n], remote })))
    .sort((a, b) => a.point - b.point);
  return {
    points: Int32Array.from(entries, (entry) => entry.point),
    faces: entries.map((entry) => entry.face),
    rows: Int32Array.from(entries, (entry) => entry.row),
    remote: entries.map((entry) => entry.remote),
  };
}

export class Operator {
  readonly terms: FaceTerms;
  /** By the name of their boundary. */
  readonly auxiliaries = new Map<string, Auxiliaries>();
  private readonly exterior: Exterior;
  /** Of an array: the grid's, the ghosts, then those of the auxiliary variables. */
  private rows: number;
  private rateFilter: { filter: Program; rates: Block } | undefined;
  private ownRoom: Block | undefined;
  private readonly combiner: Combiner;
  private readonly volume: Pointwise;
  private readonly penalty: Pointwise | undefined;
  private readonly boundaries = new Map<string, Pointwise>();
  /** The boundaries whose conditions replace time derivatives. */
  private readonly differential = new Set<string | undefined>();
  /** The calls that need values from another process. */
  private readonly waiting = new Set<Call>();
  private programs!: { ghosts: GhostUpdate; ready: Program; waiting: Program; combine: Program };

  /** Starts compiling the kernels. `plan` must follow. */
  constructor(
    readonly space: Discretisation,
    { system, boundaries }: EvolutionProblem,
    direction: 1 | -1,
  ) {
    const { grid, workspace, variables, stride } = space;
    const logical = (roots: Expr[]): Expr[] => inLogicalDerivatives(roots, variables, grid.axes);
    const layers = Object.values(boundaries).flatMap(({ layer }) => (layer ? [[1, layer] as const] : []));
    const rates = combineFields([1, system.rates], ...layers);
    this.volume = new Pointwise(workspace, "volume", {
      inputs: sweepInputs(variables, stride, grid.axes),
      outputs: [{ columns: inFewestOperations(flatten(rates, system.fields), variables, grid.axes), stride }],
    });
    this.terms = new FaceTerms(system, direction);
    this.exterior = new Exterior(grid);
    this.rows = this.exterior.rows;
    const rows = (columns: readonly Expr[]) => ({ columns, stride, indexed: true });
    const names = new Set(grid.domain.elements.flatMap(({ faces }) => faces.map((face) => face.boundary)));
    for (const name of names) {
      if (!name) continue;
      if (!boundaries[name]) throw new InputError("this boundary has no condition", `boundary.${name}`);
      const inputs = [...sweepInputs(variables, stride, grid.axes, true), rows(flatten(this.terms.point.rates))];
      if (boundaries[name].rates) this.differential.add(name);
      const declared = boundaries[name].auxiliaries;
      if (declared) {
        const auxiliaries = new Auxiliaries(space, name, declared, this.terms.point.normal, this.rows);
        this.auxiliaries.set(name, auxiliaries);
        this.rows = auxiliaries.rows[1];
        inputs.push(...auxiliaries.dataRows);
      }
      const outputs = [{ ...rows(logical(this.terms.boundary(boundaries[name]))), add: true }];
      this.boundaries.set(name, new Pointwise(workspace, "boundary", { inputs, outputs }));
    }
    if (names.has(undefined)) {
      const inputs = [rows(variables), rows(flatten(this.terms.outside))];
      this.penalty = new Pointwise(workspace, "faces", {
        inputs,
        outputs: [{ ...rows(this.terms.penalty()), add: true }],
      });
    }
    this.combiner = new Combiner(workspace, stride);
  }

  /** `filter` decides which harmonics cross a face between unlike resolutions. */
  async plan(filter?: FilterOptions | false): Promise<void> {
    const { grid, workspace, stride } = this.space;
    const requests = grid.local.map((local, n) => this.request(local, this.exterior.faces[n]));
    const [first, tasks] = sweepPhases(workspace, requests);
    const waits = (task: Task): boolean => task.some((call) => this.waiting.has(call));
    this.programs = {
      ghosts: await this.exterior.update(stride, intakeOf(this.space, filter)),
      ready: await workspace.program(
        first,
        tasks.filter((task) => !waits(task)),
      ),
      waiting: await workspace.program(tasks.filter(waits)),
      combine: await this.combiner.program([0, grid.rows], [this.exterior.rows, this.rows]),
    };
    for (const auxiliaries of this.auxiliaries.values()) await auxiliaries.plan(this.combiner);
  }

  get hasUnlikeFaces(): boolean {
    return this.exterior.hasUnlikeFaces;
  }

  /** A new array for the fields, with room for the ghost rows and the auxiliary variables. */
  allocate(arena = this.space.workspace.arena): Block {
    return arena.allocate(this.rows * this.space.stride);
  }

  /** Puts the initial data in an array. */
  fillInitial(state: Block): void {
    this.space.fillInitial(state);
    for (const auxiliaries of this.auxiliaries.values()) auxiliaries.write(state, auxiliaries.equations.initial);
  }

  /** From now on the time derivatives are filtered before they are used, which costs an array and a pass over it. */
  filterRates(filter: Program): void {
    this.rateFilter = { filter, rates: this.allocate() };
  }

  /** Computes the time derivatives of `state` and uses them, as RATE, in `combinations`. No target may be `state`. */
  evaluate(time: number, state: Block, combinations: readonly Combination[]): void {
    if (!this.rateFilter) {
      this.sweepAll(time, state, combinations);
      return;
    }
    const { filter, rates } = this.rateFilter;
    this.sweepAll(time, state, [{ target: rates, terms: [[1, RATE]] }]);
    filter.run(rates);
    const stored = (terms: Combination["terms"]) =>
      terms.map(([factor, array]) => [factor, array === RATE ? rates : array] as const);
    this.combine(combinations.map(({ target, terms }) => ({ target, terms: stored(terms) })));
  }

  combine(combinations: readonly Combination[]): void {
    this.combiner.set(combinations);
    this.programs.combine.run();
  }

  private sweepAll(time: number, state: Block, combinations: readonly Combination[]): void {
    const { ghosts, ready, waiting } = this.programs;
    this.volume.setTime(time);
    this.penalty?.setTime(time);
    for (const boundary of this.boundaries.values()) boundary.setTime(time);
    this.combiner.set(combinations);
    const room = this.roomFor(combinations);
    ghosts.start(state);
    for (const auxiliaries of this.auxiliaries.values()) auxiliaries.evaluate(time, state);
    ready.run(state, room);
    ghosts.finish(state);
    waiting.run(state, room);
  }

  /** An array for the derivatives along axis 0. A target is best: the update then finds its rows in cache. */
  private roomFor(combinations: readonly Combination[]): Block {
    const target = overwritten(combinations);
    if (target) return target;
    this.ownRoom ??= this.allocate();
    return this.ownRoom;
  }

  private request(local: LocalElement, exterior: readonly FaceExterior[]): SweepRequest {
    const { grid, stride } = this.space;
    const { element, row } = local;
    const data = this.space.data(local);
    const statics = this.volume.staticsAt(data.where());
    const inner = mergedFaces(exterior);
    const rim = new Set(
      element.faces.flatMap(({ boundary, points }) => (this.differential.has(boundary) ? [...points] : [])),
    );
    const innerStatics = exterior.length ? this.penalty?.staticsAt(data.where({ ...inner, rim })) : undefined;
    const boundaries = element.faces.flatMap((face) => {
      const kernel = this.boundaries.get(face.boundary ?? "");
      return kernel ? [{ kernel, face, statics: kernel.staticsAt(data.where(pointsOf(face))) }] : [];
    });

    const body = ({ points, inputs, spare }: SweepBlock): Call[] => {
      const skipped = points[0] * stride;
      const rate = advance(spare, skipped);
      const calls = [
        this.volume.call({
          statics,
          range: points,
          inputs: inputs.map((rows) => ({ rows: advance(rows, skipped) })),
          outputs: [{ rows: rate }],
        }),
      ];
      const range = within(inner.points, points);
      if (this.penalty && innerStatics && range[0] < range[1]) {
        const table = inner.points.subarray(...range);
        const sides = [
          { rows: inputs[0], table },
          { rows: bound(0), table: inner.rows.subarray(...range) },
        ];
        const call = this.penalty.call({
          statics: innerStatics,
          range,
          inputs: sides,
          outputs: [{ rows: spare, table }],
        });
        if (inner.remote.slice(...range).includes(true)) this.waiting.add(call);
        calls.push(call);
      }
      // The boundary terms come last, so that a rate which they replace stays replaced on an edge.
      for (const { kernel, face, statics } of boundaries) {
        const range = within(face.points, points);
        if (range[0] === range[1]) continue;
        const table = face.points.subarray(...range);
        const rows = [...inputs, spare].map((rows) => ({ rows, table }));
        const supplied = this.auxiliaries.get(face.boundary as string)?.dataAt(local.index, face, range[0]) ?? [];
        calls.push(kernel.call({ statics, range, inputs: [...rows, ...supplied], outputs: rows.slice(-1) }));
      }
      return [...calls, this.combiner.call([row + points[0], row + points[1]], rate)];
    };
    const [input, room] = [0, 1].map((array) => advance(bound(array), row * stride));
    return { element, input, room, stride, axes: grid.axes, body };
  }
}
