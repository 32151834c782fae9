// What a run has measured about its own accuracy. It is plain data, the same on every rank.

/** A measure of error at one time, beside the size that the fields then had by the same measure. */
export interface Sample {
  readonly time: number;
  readonly error: number;
  readonly scale: number;
}

/** Each part may be missing, as when a run fails early. */
export interface Evidence {
  /** The norm of the constraints, against that of the fields' derivatives. */
  readonly constraints?: readonly Sample[];
  /** Whether terms that break the constraints were added on purpose, as by a sponge layer. */
  readonly constraintsForced?: boolean;
  /** The largest truncation error, against how much the fields vary. */
  readonly truncation?: readonly Sample[];
  /** Whether the truncation error passed what is allowed, anywhere and at any time. */
  readonly underResolved?: boolean;
  /** The errors of all the steps added up, in the units of `truncation`. */
  readonly stepError?: number;
  /** Whether subcells were used. Across a shock, spectra, derivatives and halved steps say nothing of the error. */
  readonly rough?: boolean;
}

/** What is known before the first step. All are relative. */
export interface StartEvidence {
  /** The constraints of the initial data on the grid. */
  readonly gridViolation?: number;
  /** The same of the data themselves, apart from any grid. It is measured only if `gridViolation` is large. */
  readonly dataViolation?: number;
  readonly underResolved?: boolean;
  /** The largest amplitude of the data in the degrees that the filter removes or damps. */
  readonly filtered?: number;
  readonly rough?: boolean;
}

export const relativeError = ({ error, scale }: Sample): number => error && error / scale;

export const largestScale = (samples: readonly Sample[]): number => Math.max(0, ...samples.map(({ scale }) => scale));

const MOST_SAMPLES = 256;

/** The sample with the largest error in each of `count` equal spans of time. Spans without a sample are left out. */
export function peaks(samples: readonly Sample[], count: number): Sample[] {
  const start = samples[0].time;
  const span = samples[samples.length - 1].time - start;
  const worst = new Map<number, Sample>();
  for (const sample of samples) {
    const bin = Math.min(count - 1, Math.floor((count * (sample.time - start)) / span) || 0);
    if (sample.error >= (worst.get(bin)?.error ?? 0)) worst.set(bin, sample);
  }
  return [...worst.values()];
}

/** A history with one more sample. A long one is thinned to its ends and its peaks, so that it fits a checkpoint. */
export function withSample(history: readonly Sample[], sample: Sample): Sample[] {
  if (!Number.isFinite(sample.error + sample.scale)) return [...history];
  if (history.length < MOST_SAMPLES) return [...history, sample];
  return [history[0], ...peaks(history.slice(1), MOST_SAMPLES / 2), sample];
}
