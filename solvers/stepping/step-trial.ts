// Tries a step on noise. The estimate of the spectrum cannot tell near the limit, nor where a filter upsets the step.
import type { FilterOptions } from "../../domains/filters.ts";
import { Arena, type Block } from "../../src/kernel/memory.ts";
import type { Operator } from "../schemes/operator.ts";
import type { Combination } from "../storage/combinations.ts";
import type { Snapshot } from "../storage/discretisation.ts";
import type { Spectrum } from "./spectrum.ts";

/** Takes a whole step with its filter. The result is valid until the next step. */
export type Advance = (from: Snapshot, signedSize: number) => Block;

/** A longer trial sees slower growth, so a small grid gets more steps in each half. */
const halfLength = (points: number): number => Math.max(30, Math.min(200, Math.round(2e5 / points)));

/** The most by which noise may grow in the second half of a trial. */
const LATE_GROWTH = 3;
/** The most by which it may grow in all. A stable step can raise it some hundredfold at first. */
const TOTAL_GROWTH = 1e3;
/** A step divided into this many parts shows the growth that the equations have of their own. */
export const REFERENCE_PARTS = 3;

interface Growth {
  readonly late: number;
  readonly total: number;
}

const isWithin = ({ late, total }: Growth, own: Growth): boolean =>
  late < LATE_GROWTH * Math.max(1, own.late) && total < TOTAL_GROWTH * Math.max(1, own.total);

/**
 * The estimate is of the filtered rates, but the stages of a step are not filtered. That matters where what a filter
 * removes feeds what it keeps: across a face between unlike resolutions, and under dissipation that the user has chosen.
 */
export function estimateIsDoubtful(operator: Operator, filter: FilterOptions | false = {}): boolean {
  const { elements } = operator.space.grid.domain;
  const dissipates = filter && Boolean(filter.exponential || filter.kreissOliger);
  return operator.hasUnlikeFaces || (dissipates && elements.some(({ faces }) => faces.length > 0));
}

export class StepTrial {
  constructor(
    private readonly operator: Operator,
    private readonly spectrum: Spectrum,
    private readonly advance: Advance,
    private readonly direction: 1 | -1,
  ) {}

  /** Whether steps of this size, linearised about `snapshot`, amplify noise that shorter steps do not. */
  isUnstable(snapshot: Snapshot, step: number): boolean {
    const growth = this.growth(snapshot, step, 1);
    if (isWithin(growth, { late: 1, total: 1 })) return false;
    return !isWithin(growth, this.growth(snapshot, step, REFERENCE_PARTS));
  }

  /** The logarithm of the factor by which noise grows in each of `count` steps, taken in `parts`. */
  logGrowths({ time, state }: Snapshot, step: number, count: number, parts = 1): number[] {
    const { operator, spectrum } = this;
    const arena = new Arena(operator.space.workspace.engine.device);
    const set = (target: Block, ...terms: Combination["terms"]): void => operator.combine([{ target, terms }]);
    const advanceInPlace = (array: Block): void => {
      const size = (this.direction * step) / parts;
      for (let n = 0; n < parts; n++) set(array, [1, this.advance({ time: time + n * size, state: array }, size)]);
    };
    try {
      const unperturbed = operator.allocate(arena);
      set(unperturbed, [1, state]);
      advanceInPlace(unperturbed);
      const noise = operator.allocate(arena);
      const size = spectrum.perturbation(noise, state);
      let length = spectrum.length(noise);
      return Array.from({ length: count }, () => {
        if (length === 0) return -Infinity;
        set(noise, [size / length, noise], [1, state]);
        advanceInPlace(noise);
        set(noise, [1, noise], [-1, unperturbed]);
        length = spectrum.length(noise);
        return Math.log(length / size);
      });
    } finally {
      arena.release();
    }
  }

  private growth(snapshot: Snapshot, step: number, parts: number): Growth {
    const half = halfLength(this.operator.space.grid.points);
    const logs = this.logGrowths(snapshot, step, 2 * half, parts);
    const product = (terms: number[]): number => Math.exp(terms.reduce((a, b) => a + b));
    return { late: product(logs.slice(half)), total: product(logs) };
  }
}
