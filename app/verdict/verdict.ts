// A run's judgement of itself: the observers' evidence is gathered here, weighed, and put into words.
import { relativeStepError, weigh, weighStart } from "../../solvers/verdict/weigh.ts";
import type { RunEvidence, RunStartEvidence } from "../outputs/evidence.ts";
import type { Observer } from "../outputs/output.ts";
import type { Input } from "../schema/schema.ts";
import { type Circumstances, startWarning, warningsFor } from "./wording.ts";

export interface Verdict {
  /** The gravest first. */
  readonly warnings: readonly string[];
  /** The first of them, if it says that the run is ruined. */
  readonly ruin?: string;
  /** The errors of the steps, relative to how much the fields vary. */
  readonly stepError?: number;
}

export function warningsAtStart(observers: readonly Observer[], input: Input): string[] {
  const evidence: RunStartEvidence = Object.assign({}, ...observers.map((observer) => observer.evidenceAtStart?.()));
  return weighStart(evidence).map((finding) => startWarning(finding, evidence, input));
}

/** For observers that have finished. */
export function verdictOn(observers: readonly Observer[], run: Circumstances): Verdict {
  const evidence: RunEvidence = Object.assign({}, ...observers.map((observer) => observer.evidence?.()));
  const findings = weigh(evidence);
  const warnings = [
    ...findings.flatMap((finding) => warningsFor(finding, evidence, run)),
    ...observers.flatMap((observer) => observer.warnings?.() ?? []),
  ];
  const ruin = findings[0]?.kind === "ruined" ? warnings[0] : undefined;
  return { warnings, ruin, stepError: relativeStepError(evidence) };
}
