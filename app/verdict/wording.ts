// Puts each finding into the user's terms: what was seen, its likely cause, and the key to change.
import { tableauOf } from "../../solvers/stepping/options.ts";
import type { Finding, Growth, Ruin, StartFinding } from "../../solvers/verdict/weigh.ts";
import { builderFor } from "../kinds/kind.ts";
import { SYSTEMS } from "../kinds/systems/index.ts";
import type { RunEvidence, RunStartEvidence } from "../outputs/evidence.ts";
import type { Input } from "../schema/schema.ts";

/** The run that the findings are about. */
export interface Circumstances {
  readonly input: Input;
  readonly step: number;
}

/** Growth that takes fewer steps than this for an e-fold is faster than anything that the steps resolve. */
const FEW_STEPS = 10;

const size = (value: number): string => value.toExponential(1);
const rounded = (value: number, digits = 2): number => Number(value.toPrecision(digits));
const factorText = (factor: number): string => (factor < 1e4 ? `${rounded(factor)}` : size(factor));

function filterAdvice({ key, basis }: NonNullable<RunStartEvidence["filteredAlong"]>, { filter }: Input): string {
  if (basis === "polar") return `Raise ${key}: filter.topModes removes its highest ${filter.topModes} degrees`;
  if (basis !== "fourier" || !filter.dealias) return `Raise ${key}`;
  return `Raise ${key}: the 2/3 rule (filter.dealias) keeps only wave numbers below a third of the points`;
}

export function startWarning(finding: StartFinding, evidence: RunStartEvidence, input: Input): string {
  switch (finding.kind) {
    case "data-violate-constraints": {
      const seen = `The initial data violate the constraints (by ${size(finding.violation)}, relative to their derivatives)`;
      const remedy = input.solve ? "Lower solve.tolerance" : "Correct initialData";
      return `${seen}, and no finer grid will help. ${remedy}`;
    }
    case "data-unresolved": {
      const seen = `The constraints are ${size(finding.violation)} on this grid, though the initial data satisfy them`;
      return `${seen}: the data have features that fall between its points. Raise the points or the lmax of domain`;
    }
    case "data-filtered": {
      const along = evidence.filteredAlong as NonNullable<typeof evidence.filteredAlong>;
      const seen = `The filter removes a part of the initial data (${size(finding.fraction)} of how much they vary)`;
      return `${seen}, in ${along.where}. ${filterAdvice(along, input)}`;
    }
  }
}

const worstPlace = ({ worstConstraints }: RunEvidence): string =>
  worstConstraints ? `, and end greatest at ${worstConstraints.place}` : "";

/** What may stop constraints from growing, but for the step. */
function cures({ worstConstraints, underResolved }: RunEvidence, input: Input): string {
  const damping = (builderFor(SYSTEMS, input.system).dampingKeys ?? []).map((key) => `system.${key}`).join(" or ");
  const options = [
    worstConstraints?.onOuterBoundary && "choose another boundary.outer",
    underResolved && "raise the resolution",
    damping && `raise the damping (${damping})`,
    !underResolved && "try another resolution in domain",
  ];
  return options.filter(Boolean).join(", or ");
}

function growthText(growth: Growth, evidence: RunEvidence, { input, step }: Circumstances): string {
  const { since, factor, eFoldingTime } = growth;
  const rate = `by a factor e every ${rounded(eFoldingTime)} in time (${factorText(factor)}-fold since t = ${rounded(since, 4)})`;
  const seen = `The constraints grow exponentially, ${rate}${worstPlace(evidence)}`;
  const remedy = cures(evidence, input);
  return eFoldingTime < FEW_STEPS * step
    ? `${seen}. The step is likely unstable: set time.step well below ${rounded(step)}. If the growth stays, ${remedy}`
    : `${seen}. The evolution is likely unstable: ${remedy}. If a time.step below ${rounded(step)} slows the growth, the step is the cause`;
}

function ruinText({ measure, trustedUntil, excess }: Ruin, evidence: RunEvidence, { step }: Circumstances): string {
  const after = trustedUntil === undefined ? "" : ` after t = ${rounded(trustedUntil, 6)}`;
  const times = `${factorText(excess)} times`;
  const seen =
    measure === "constraints"
      ? `The constraints have reached ${times} the fields' own derivatives${worstPlace(evidence)}`
      : `The truncation error has reached ${times} the fields' own variation, in ${evidence.worstTruncation}`;
  return `The run is ruined${after}. ${seen}. Look first at time.step (${rounded(step)}), the damping and the resolution`;
}

function stepText(error: number, { input, step }: Circumstances): string {
  const seen = `The errors of the time steps add up to about ${size(error)} of how much the fields vary`;
  if (input.time.tolerance) return `${seen}. Lower time.tolerance`;
  const gain = 2 ** tableauOf(input.time).order;
  return `${seen}. Lower time.step from ${rounded(step)} (each halving gains a factor ${gain}), or give time.tolerance in its place`;
}

export function warningsFor(finding: Finding, evidence: RunEvidence, run: Circumstances): readonly string[] {
  switch (finding.kind) {
    case "ruined":
      return [ruinText(finding, evidence, run)];
    case "constraints-grow":
      return [growthText(finding, evidence, run)];
    case "constraints-large": {
      const seen = `The constraints reach ${size(finding.violation)} of the fields' derivatives at t = ${rounded(finding.time, 6)}`;
      const remedy = evidence.underResolved
        ? "The grid is likely too coarse"
        : `The grid resolves the fields, so check that boundary.outer preserves the constraints; else ${cures({ ...evidence, worstConstraints: undefined }, run.input)}`;
      return [`${seen}${worstPlace(evidence)}. ${remedy}`];
    }
    case "steps-inaccurate":
      return [stepText(finding.error, run)];
    case "under-resolved":
      return evidence.resolutionAdvice ?? [];
  }
}
