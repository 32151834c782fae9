// Weighs the evidence of a run. Every threshold is a ratio of like quantities, so none depends on the unit of length.
import { type Evidence, largestScale, peaks, relativeError, type Sample, type StartEvidence } from "./evidence.ts";

/** Constraints above this in the data themselves mean that the data do not solve the equations. */
export const DATA_VIOLATION = 1e-3;
/** A run is trusted while its relative errors are below this. */
export const TRUSTED = 1e-2;
/** The steps' error is a sum over the run, and so is allowed more than the truncation error at one time. */
const STEP_ERROR = 1e-3;
/** A ruined run's error is this many times the size that its fields had while they were trusted. */
const RUIN = 3;
/** Growth is reported once the relative constraints have reached this. */
const NOTABLE = 1e-6;
/** Steady growth gains at least this factor between the first and the last of four equal spans of time. */
const GROWTH = 5;
/** A final rise gains at least this factor from each row to the next. */
const RISE = 1.5;

export type StartFinding =
  | { readonly kind: "data-violate-constraints"; readonly violation: number }
  | { readonly kind: "data-unresolved"; readonly violation: number }
  | { readonly kind: "data-filtered"; readonly fraction: number };

export interface Ruin {
  readonly kind: "ruined";
  readonly measure: "constraints" | "truncation";
  /** The last time at which the run could be trusted, if there was one. */
  readonly trustedUntil: number | undefined;
  /** The last error, over the size of the fields until then. */
  readonly excess: number;
}

export interface Growth {
  readonly kind: "constraints-grow";
  readonly since: number;
  readonly factor: number;
  readonly eFoldingTime: number;
}

export type Finding =
  | Ruin
  | Growth
  | { readonly kind: "constraints-large"; readonly violation: number; readonly time: number }
  | { readonly kind: "steps-inaccurate"; readonly error: number }
  | { readonly kind: "under-resolved" };

export function weighStart(evidence: StartEvidence): StartFinding[] {
  const { gridViolation = 0, dataViolation = 0, filtered = 0, underResolved } = evidence;
  const findings: StartFinding[] = [];
  if (evidence.rough) return findings;
  if (dataViolation > DATA_VIOLATION) findings.push({ kind: "data-violate-constraints", violation: dataViolation });
  // A short wave that is aliased to a long one has a clean spectrum, and only the constraints show it.
  else if (gridViolation > TRUSTED && !underResolved) {
    findings.push({ kind: "data-unresolved", violation: gridViolation });
  }
  if (filtered > TRUSTED) findings.push({ kind: "data-filtered", fraction: filtered });
  return findings;
}

const isTrusted = (sample: Sample): boolean => relativeError(sample) < TRUSTED;

/** The samples in the last `fraction` of the time. */
function latest(samples: readonly Sample[], fraction: number): Sample[] {
  const end = samples[samples.length - 1].time;
  const span = Math.abs(end - samples[0].time);
  return samples.filter(({ time }) => Math.abs(end - time) <= fraction * span * (1 + 1e-9));
}

/** An instability inflates the fields along with their error, so the error is set against their earlier size. */
function ruinOf(samples: readonly Sample[], measure: Ruin["measure"]): Ruin | undefined {
  if (samples.length < 2) return undefined;
  const last = samples[samples.length - 1];
  const trusted = samples.filter(isTrusted);
  const excess = last.error / largestScale([samples[0], ...trusted]);
  if (isTrusted(last) || !(excess > RUIN)) return undefined;
  // A coarse wave that comes in through a boundary also outgrows the fields at the start, but then stays level.
  const earlier = samples.slice(0, -latest(samples, 1 / 4).length);
  const levelsOff = last.scale < 2 * largestScale(earlier) && relativeError(last) < 10 * TRUSTED;
  return levelsOff ? undefined : { kind: "ruined", measure, trustedUntil: trusted.at(-1)?.time, excess };
}

function growthBetween(first: Sample, last: Sample): Growth {
  const factor = last.error / first.error;
  const eFoldingTime = Math.abs(last.time - first.time) / Math.log(factor);
  return { kind: "constraints-grow", since: first.time, factor, eFoldingTime };
}

/** Growth at about one rate through four equal spans of time, both in itself and relative to the fields. */
function steadyGrowth(samples: readonly Sample[]): Growth | undefined {
  const tops = peaks(samples, 4);
  if (tops.length < 4) return undefined;
  const first = tops[0];
  const last = tops[3];
  const factor = last.error / first.error;
  const relativeFactor = relativeError(last) / relativeError(first);
  const outgrowsFields = relativeFactor > GROWTH || !isTrusted(last);
  if (!(factor > GROWTH && Number.isFinite(factor) && outgrowsFields)) return undefined;
  const gains = tops.slice(1).map(({ error }, n) => Math.log(error / tops[n].error));
  if (Math.min(...gains) < 0.3 * Math.max(...gains)) return undefined;
  return growthBetween(first, last);
}

/** For a run with too few rows to show steady growth: constraints that rise out of trust in its last two intervals. */
function finalRise(samples: readonly Sample[]): Growth | undefined {
  if (samples.length < 3) return undefined;
  const [first, middle, last] = samples.slice(-3);
  const rises = (from: Sample, to: Sample): boolean =>
    from.error > 0 && to.error > RISE * from.error && relativeError(to) > RISE * relativeError(from);
  if (isTrusted(last) || !rises(first, middle) || !rises(middle, last)) return undefined;
  return growthBetween(first, last);
}

/** Exponential growth that lasts to the end. A jump to a new level is none, and neither is growth as t or t². */
function growthOf(samples: readonly Sample[]): Growth | undefined {
  const last = samples.at(-1);
  if (!last || last.error < NOTABLE * largestScale(samples.filter(isTrusted))) return undefined;
  const steady = [1 / 2, 1 / 4, 1 / 8].map((fraction) => steadyGrowth(latest(samples, fraction)));
  return steady.find(Boolean) ?? finalRise(samples);
}

/** Set against the fields at their largest, since next to nothing is left of them once a wave has gone. */
function largeConstraints(samples: readonly Sample[]): Finding | undefined {
  const trustedScale = largestScale(samples.filter(isTrusted));
  const violations = samples.map(({ error, scale }) => error && error / Math.max(scale, trustedScale));
  const violation = Math.max(0, ...violations);
  // Those that were there at the start have been reported then.
  if (!(violation > Math.max(TRUSTED, 3 * violations[0]))) return undefined;
  return { kind: "constraints-large", violation, time: samples[violations.indexOf(violation)].time };
}

/** The steps' error on the scale of the truncation error. */
export function relativeStepError({ stepError, truncation = [], rough }: Evidence): number | undefined {
  if (rough) return undefined;
  const scale = largestScale(truncation);
  return stepError && (scale ? stepError / scale : undefined);
}

/** The reasons to distrust a run, the gravest first. */
export function weigh(evidence: Evidence): Finding[] {
  if (evidence.rough) return [];
  const { constraints = [], truncation = [] } = evidence;
  const ruin = ruinOf(constraints, "constraints") ?? ruinOf(truncation, "truncation");
  const growth = growthOf(constraints);
  const stepError = relativeStepError(evidence) ?? 0;
  const findings: (Finding | undefined | false)[] = [
    ruin,
    growth,
    !ruin && !growth && !evidence.constraintsForced && largeConstraints(constraints),
    evidence.underResolved && { kind: "under-resolved" },
    // A coarse grid inflates this, and once a run is ruined it measures the steps of the instability.
    !ruin && stepError > STEP_ERROR && { kind: "steps-inaccurate", error: stepError },
  ];
  return findings.flatMap((finding) => finding || []);
}
