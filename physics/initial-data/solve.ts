// Solves for initial data on finer and finer grids, until the masses are as accurate as was asked.
import type { NewtonStep, SolveOptions } from "../../elliptic/problem.ts";
import { InputError, RunError } from "../../src/errors.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import { Broyden } from "../../src/spectral/broyden.ts";
import { type Attempt, attempt, type SolveMemory } from "./attempt.ts";
import { type ConstraintNorms, constraintNorms } from "./constraints.ts";
import type { Construction } from "./construction.ts";
import { checkSolvable } from "./coverage.ts";
import type { AdmQuantities } from "./integrals.ts";
import {
  buildLayout,
  type ElementSize,
  type ElementSpectra,
  type Layout,
  resized,
  sizesFor,
  truncationError,
} from "./layout.ts";
import { construct, type DataParameters, type SolvedData } from "./solved-data.ts";

/** One grid's part in a solve. */
export interface Level {
  readonly layout: Layout;
  readonly points: number;
  /** The Newton history of each solve; there are several if masses, spins or an orbit are being adjusted. */
  readonly solves: readonly (readonly NewtonStep[])[];
  readonly spectra: readonly ElementSpectra[];
  /** The largest of any field, element and axis. */
  readonly truncationError: number;
  readonly admMass: number;
  /** Of the masses; undefined on the first grid. */
  readonly errorEstimate: number | undefined;
}

export interface DataSolveOptions {
  /** The error allowed in the masses. */
  readonly tolerance: number;
  /** A fixed grid that reaches infinity. Without one, a grid is chosen and refined. */
  readonly layout?: Layout;
  /** Whether a chosen grid may assume axial symmetry. Data that lack it are then refused. */
  readonly axisymmetric?: boolean;
  readonly memory?: SolveMemory;
  /** Awaited before each elliptic solve, which it may call off by throwing. */
  beforeSolve?(points: number): void | Promise<void>;
  onStep?(step: NewtonStep, level: number, solve: number): void;
  onLevel?(level: Level): void;
}

export interface DataSolution {
  readonly data: SolvedData;
  readonly construction: Construction;
  readonly adm: AdmQuantities;
  /** What this kind of data adds. */
  readonly report: Readonly<Record<string, unknown>>;
  readonly constraints: ConstraintNorms;
  readonly levels: readonly Level[];
  /** The solution on the last grid but one, if there was one. It shows how far the solve's error reaches. */
  readonly coarser?: GridSolution;
}

export type GridSolution = Pick<DataSolution, "data" | "construction" | "adm" | "report">;

const gridSolution = (parameters: DataParameters, last: Attempt): GridSolution => {
  const { construction, layout, values, adm, report } = last;
  return { data: { parameters, controls: construction.controls, layout, values }, construction, adm, report };
};

const MOST_LEVELS = 12;
const MOST_SOLVES = 40;

/** Round-off keeps truncation errors, and errors in the masses over their size, above these. */
const [ROUND_OFF, LEAST_TOLERANCE] = [2e-14, 1e-12];

/** Relative to the fields, whose size is not known before the first solve. */
const FIRST_TOLERANCE = 1e-6;

/** Each grid aims at a truncation error between these fractions of the last one's. */
const [LEAST_GAIN, MOST_GAIN] = [0.1, 1e-3];

/** The part of the tolerance that is for the grid's error. The rest is for missing the masses or spins asked for. */
const GRID_SHARE = 0.75;

/** Errors are only roughly proportional to truncation errors, and least so on the coarsest grid. */
const MARGINS = { first: 10, later: 3 };

/**
 * The change in the masses between two grids, at equal controls, is the coarser one's error. The finer one's is smaller
 * by about the ratio of their truncation errors.
 */
function errorFromChange(coarser: Attempt, finer: Attempt, margin: number): number {
  const change = Math.max(...finer.masses.map((mass, k) => Math.abs(mass - coarser.masses[k])));
  const ratio = truncationError(finer.spectra) / Math.max(truncationError(coarser.spectra), ROUND_OFF);
  return change * Math.min(1, margin * ratio);
}

const pointsOf = (layout: Layout): number => buildLayout(layout).elements.reduce((all, { size }) => all + size, 0);

export function checkTolerance({ scale }: Construction, tolerance: number): void {
  const least = Number((LEAST_TOLERANCE * scale).toPrecision(2));
  if (tolerance >= least) return;
  throw new InputError(`must be at least ${least} for these data, because of round-off`, "solve.tolerance");
}

class DataSolver {
  readonly levels: Level[] = [];
  /** Of the last two grids. */
  solutions: GridSolution[] = [];
  private construction: Construction;
  private readonly broyden: Broyden;
  private solves: NewtonStep[][] = [];
  private latest: Attempt | undefined;
  private sizes: readonly ElementSize[] | undefined;
  /** The truncation error that the present grid aims at; the first has no aim. */
  private target: number | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly parameters: DataParameters,
    private readonly options: DataSolveOptions,
  ) {
    this.construction = construct(parameters);
    this.broyden = new Broyden(this.construction.controls.length);
    checkTolerance(this.construction, options.tolerance);
  }

  async onGivenGrid(layout: Layout): Promise<Attempt> {
    checkSolvable(buildLayout(layout), this.construction);
    this.target = this.options.tolerance / this.construction.scale;
    return this.finishLevel(await this.steered(await this.solve(), this.options.tolerance), undefined);
  }

  async refined(): Promise<Attempt> {
    const [{ tolerance }, { scale }] = [this.options, this.construction];
    while (this.levels.length < MOST_LEVELS) {
      const [coarser, margin] = [this.latest, this.levels.length === 1 ? MARGINS.first : MARGINS.later];
      const first = await this.solve();
      const truncation = truncationError(first.spectra);
      const floor = Math.max(truncation, ROUND_OFF) * scale;
      const estimate = coarser && Math.max(floor, errorFromChange(coarser, first, margin));
      const shortfall = (estimate ?? floor) / (first.mismatch ? GRID_SHARE * tolerance : tolerance);
      if (estimate !== undefined && shortfall <= 1) {
        const last = await this.steered(first, (1 - GRID_SHARE) * tolerance);
        return this.finishLevel(last, estimate + last.mismatch);
      }
      this.finishLevel(await this.steered(first, Math.max((1 - GRID_SHARE) * tolerance, floor)), estimate);
      const needed = (0.35 * margin) / (MARGINS.later * shortfall);
      this.target = Math.max(ROUND_OFF, truncation * Math.max(MOST_GAIN, Math.min(LEAST_GAIN, needed)));
      this.sizes = sizesFor(first.spectra, this.target);
    }
    const { errorEstimate = 0, truncationError: left } = this.levels[MOST_LEVELS - 1];
    const reached = `the masses are good to ${errorEstimate.toExponential(1)} and the fields to ${left.toExponential(1)}`;
    throw new RunError(
      `the solve does not reach ${tolerance}: after ${MOST_LEVELS} grids ${reached}. Raise solve.tolerance`,
    );
  }

  private layout(): Layout {
    if (this.options.layout) return this.options.layout;
    const whole = this.construction.layout(this.options.tolerance);
    const reduces = this.options.axisymmetric && whole.kind === "shells" && !whole.center?.slice(0, 2).some(Boolean);
    const coarse = reduces ? { ...whole, symmetry: "axial" as const } : whole;
    return this.sizes ? resized(coarse, this.sizes) : coarse;
  }

  private async solve(): Promise<Attempt> {
    const layout = this.layout();
    await this.options.beforeSolve?.(pointsOf(layout));
    const history: NewtonStep[] = [];
    this.solves.push(history);
    const options: SolveOptions = {
      ...(this.target ? { tolerance: Math.max(1e-14, 3e-3 * this.target), scale: 1 } : { tolerance: FIRST_TOLERANCE }),
      start: this.latest?.solution,
      onStep: (step) => {
        history.push(step);
        this.options.onStep?.(step, this.levels.length, this.solves.length - 1);
      },
    };
    this.latest = await attempt(this.engine, this.construction, layout, options, this.options.memory);
    return this.latest;
  }

  /** Adjusts the controls, on one grid, until the mismatch is at most `allowed`. */
  private async steered(first: Attempt, allowed: number): Promise<Attempt> {
    this.broyden.restart();
    const mismatches = [first.mismatch];
    let current = first;
    while (!(current.mismatch <= allowed)) {
      if (this.solves.length >= MOST_SOLVES || Number.isNaN(current.mismatch)) {
        const history = mismatches.map((value) => value.toExponential(1)).join(", ");
        const problem = `the masses, spins or orbit that were asked for were not reached; the mismatch went ${history}`;
        throw new RunError(`${problem}.\n${this.construction.advice}`);
      }
      this.construction = construct(this.parameters, this.broyden.next(this.construction.controls, current.step));
      current = await this.solve();
      mismatches.push(current.mismatch);
    }
    return current;
  }

  private finishLevel(last: Attempt, errorEstimate: number | undefined): Attempt {
    const { layout, spectra, adm } = last;
    const grid = { layout, points: pointsOf(layout), spectra, truncationError: truncationError(spectra) };
    const level = { ...grid, solves: this.solves, admMass: adm.admMass, errorEstimate };
    this.levels.push(level);
    this.solutions = [...this.solutions.slice(-1), gridSolution(this.parameters, last)];
    this.solves = [];
    this.options.onLevel?.(level);
    return last;
  }
}

/** Throws a RunError, and returns no data, unless the solve converges. */
export async function solveData(
  engine: Engine,
  parameters: DataParameters,
  options: DataSolveOptions,
): Promise<DataSolution> {
  const solver = new DataSolver(engine, parameters, options);
  const last = await (options.layout ? solver.onGivenGrid(options.layout) : solver.refined());
  return {
    ...gridSolution(parameters, last),
    constraints: constraintNorms(last.construction.slice, last.solution, last.construction.problem.fields),
    levels: solver.levels,
    coarser: solver.solutions.at(-2),
  };
}
