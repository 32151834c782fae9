// Linear combinations of whole arrays, as steppers and Krylov methods need them.
import { WORD } from "../../src/kernel/ir.ts";
import { ALARM, type Block, type Pointer, Words } from "../../src/kernel/memory.ts";
import { COMBINATION, combineKernel } from "../../src/kernel/row-kernels.ts";
import { type Range, split, vectorsAtOnce } from "../../src/parallel/row-calls.ts";
import type { Call, Program, Workspace } from "../../src/parallel/workspace.ts";

/** Stands for the time derivative being computed, which is never stored whole unless a combination asks. */
export const RATE = "rate";

/** target = Σ coefficient × array, summed in the order given. A term may be the target, or an earlier target. */
export interface Combination {
  readonly target: Block;
  readonly terms: readonly (readonly [coefficient: number, array: Block | typeof RATE])[];
}

/** The first target whose present values none of the combinations need. */
export function overwritten(combinations: readonly Combination[]): Block | undefined {
  const isRead = (array: Block, by: number): boolean =>
    combinations.some(({ terms }, n) => n <= by && terms.some((term) => term[1] === array));
  return combinations.find(({ target }, n) => !isRead(target, n))?.target;
}

const MOST_COMBINATIONS = 8;
export const MOST_TERMS = Math.floor((COMBINATION.words - COMBINATION.head) / COMBINATION.term);

/** Doubles of an array in one task. */
const PIECE = 16_384;

export class Combiner {
  private readonly table: Block;
  private readonly words: Words;

  /** The arrays are rows of `stride` doubles. */
  constructor(
    private readonly workspace: Workspace,
    private readonly stride: number,
  ) {
    this.table = workspace.arena.allocate(1 + MOST_COMBINATIONS * COMBINATION.words);
    this.words = new Words(this.table);
  }

  /** Sets what the calls will do from now on. */
  set(combinations: readonly Combination[]): void {
    const { words, table } = this;
    if (combinations.length > MOST_COMBINATIONS || combinations.some(({ terms }) => terms.length > MOST_TERMS)) {
      throw new RangeError(`at most ${MOST_COMBINATIONS} combinations of ${MOST_TERMS} terms can be made at once`);
    }
    words.set(0, combinations.length);
    for (let n = 0; n < combinations.length; n++) {
      const { target, terms } = combinations[n];
      const head = 1 + n * COMBINATION.words;
      words.set(head, target.offset);
      words.set(head + 1, terms.length);
      for (let t = 0; t < terms.length; t++) {
        const at = head + COMBINATION.head + t * COMBINATION.term;
        const array = terms[t][1];
        words.set(at, array === RATE ? 0 : array.offset);
        words.set(at + 1, array === RATE ? 1 : 0);
        table.values[at + 2] = terms[t][0];
      }
    }
  }

  /** Combines these rows; `rate` is where the first one's RATE is. A non-finite result raises the alarm. */
  call([first, end]: Range, rate: Pointer = ALARM): Call {
    const { workspace, stride } = this;
    const vectors = vectorsAtOnce(workspace, stride);
    return {
      kernel: workspace.engine.kernel("update", `${vectors}`, (k) => combineKernel(k, vectors)),
      args: [this.table, rate, ALARM, first * stride * WORD, (end - first) * stride * WORD],
      cost: (8 * (end - first) * stride) / workspace.lanes,
    };
  }

  /** A program that combines all these rows, for combinations with no RATE. */
  program(...ranges: Range[]): Promise<Program> {
    const pieces = ranges.flatMap((rows) => split(rows, Math.ceil(PIECE / this.stride)));
    return this.workspace.program(pieces.map((piece) => [this.call(piece)]));
  }
}
