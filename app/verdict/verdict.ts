// A run's judgement of itself: the reporters' evidence is gathered here, weighed, and put into words.

import { relativeStepError, weigh, weighStart } from "../../solvers/verdict/weigh.ts";
import type { RunEvidence, RunStartEvidence } from "../outputs/evidence.ts";
import type { Reporter } from "../outputs/output.ts";
import type { Input } from "../schema/schema.ts";
import { waveWarnings } from "./waves.ts";
import { type Circumstances, startWarning, warningsFor } from "./wording.ts";

export interface Verdict {
  /** The gravest first. */
  readonly warnings: readonly string[];
  /** The first of them, if it says that the run is ruined. */
  readonly ruin?: string;
  /** The errors of the steps, relative to how much the fields vary. */
  readonly stepError?: number;
}

export function warningsAtStart(reporters: readonly Reporter[], input: Input): string[] {
  const evidence: RunStartEvidence = Object.assign({}, ...reporters.map((reporter) => reporter.evidenceAtStart?.()));
  return weighStart(evidence).map((finding) => startWarning(finding, evidence, input));
}

/** For reporters that have finished. */
export function verdictOn(reporters: readonly Reporter[], run: Circumstances): Verdict {
  const evidence: RunEvidence = Object.assign({}, ...reporters.map((reporter) => reporter.evidence?.()));
  const findings = weigh(evidence);
  const warnings = [
    ...findings.flatMap((finding) => warningsFor(finding, evidence, run)),
    ...waveWarnings(evidence, run.input),
    ...reporters.flatMap((reporter) => reporter.warnings?.() ?? []),
  ];
  const ruin = findings[0]?.kind === "ruined" ? warnings[0] : undefined;
  return { warnings, ruin, stepError: relativeStepError(evidence) };
}
