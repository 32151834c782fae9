// What the solvers need from the other processes of a run.
import { InputError, MotionError, RunError } from "../errors.ts";

/** `doubles` values to or from `rank`, starting `offset` doubles into an array. */
export interface Parcel {
  readonly rank: number;
  readonly offset: number;
  readonly doubles: number;
}

export interface Exchange {
  /** Starts sending from the array at one address and receiving into the array at the other. */
  start(from: number, to: number): void;
  finish(): void;
}

/** Every rank must make the same calls in the same order. */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** The ranks on this machine, which share its cores. */
  readonly neighbours: number;
  /** This rank's part of the cores on which it may run, when each is divided among the ranks that may run on it. */
  readonly cores?: number;
  /** If the ranks' processors or compilers differ, the widest instruction set that all of them have. */
  readonly instructionSet?: number;
  /**
   * Fills in, on every rank, the entries that other ranks hold. Each entry must be zero on all ranks but one,
   * so nothing is rounded and the result does not depend on how the work was divided.
   */
  share(values: Float64Array): void;
  exchange(sends: readonly Parcel[], receives: readonly Parcel[]): Exchange;
}

export const SINGLE_PROCESS: Communicator = {
  rank: 0,
  size: 1,
  neighbours: 1,
  share() {},
  exchange: () => ({ start() {}, finish() {} }),
};

/** If any rank has an error, throws the lowest such rank's on all of them. */
export function throwTogether(communicator: Communicator, error: InputError | RunError | undefined): void {
  const { rank, size } = communicator;
  if (size === 1) {
    if (error) throw error;
    return;
  }
  const text = error
    ? JSON.stringify(
        error instanceof InputError
          ? [error.problem, error.path]
          : { message: error.message, ofMotion: error instanceof MotionError },
      )
    : "";
  const lengths = new Float64Array(size);
  lengths[rank] = text.length;
  communicator.share(lengths);
  const first = lengths.findIndex((length) => length > 0);
  if (first < 0) return;
  const codes = Float64Array.from({ length: lengths[first] }, (_, n) => (rank === first ? text.charCodeAt(n) : 0));
  communicator.share(codes);
  const sent: { message: string; ofMotion: boolean } | [string, string | null] = JSON.parse(
    String.fromCharCode(...codes),
  );
  if (Array.isArray(sent)) throw new InputError(sent[0], sent[1] ?? undefined);
  throw sent.ofMotion ? new MotionError(sent.message) : new RunError(sent.message);
}

/** If `work` is refused or fails on any rank, that error is thrown on all. It must not communicate. */
export function onEveryRank<T>(communicator: Communicator, work: () => T): T {
  let [result, fault]: [T?, (InputError | RunError)?] = [];
  try {
    result = work();
  } catch (error) {
    if (!(error instanceof InputError || error instanceof RunError)) throw error;
    fault = error;
  }
  throwTogether(communicator, fault);
  return result as T;
}
