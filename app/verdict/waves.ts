// Reasons to distrust extracted waves on a grid that resolves the fields as a whole.

import { multipolePulse } from "../kinds/layouts/pulses.ts";
import type { RunEvidence } from "../outputs/evidence.ts";
import type { Input } from "../schema/schema.ts";

/** A truncation error of this fraction of the wave changes the radiated energy by a few per cent. */
const OF_THE_WAVE = 1e-3;

/** The truncation error is relative to the hole's own field, beside which a weak wave may be lost. */
function drownedWave({ truncation = [], worstTruncation }: RunEvidence, { initialData }: Input): string[] {
  if (initialData.kind !== "perturbed-black-hole") return [];
  const { strength } = multipolePulse(initialData.wave);
  const error = Math.max(0, ...truncation.map(({ error, scale }) => error / scale || 0));
  if (!strength || error <= OF_THE_WAVE * strength) return [];
  return [
    `The grid resolves the hole but not the wave on it: the truncation error is ${(error / strength).toExponential(1)} of the wave, at most in ${worstTruncation}. The waves, their energy and the ringdown may be wrong by more than their error bars. Raise the resolution there, or use domain: auto`,
  ];
}

/** A shell filters out a multipole that it cannot hold as it enters, so no spectrum ever shows it. */
function blockedMultipole({ domain, filter, output }: Input): string[] {
  if (domain.kind !== "shells" || domain.tolerance || !Array.isArray(domain.lmax) || !output.modes) return [];
  const needed = output.modes.lmax + filter.topModes;
  if (Math.min(...domain.lmax) >= needed) return [];
  const layer = domain.lmax.findIndex((lmax) => lmax < needed);
  return [
    `output.modes goes up to ℓ = ${output.modes.lmax}, but layer ${layer} keeps only ℓ ≤ ${domain.lmax[layer] - filter.topModes}. It reflects the higher modes, which spoils them and their ringdown. Raise domain.lmax to ${needed} in every layer`,
  ];
}

export const waveWarnings = (evidence: RunEvidence, input: Input): string[] =>
  input.output.modes ? [...drownedWave(evidence, input), ...blockedMultipole(input)] : [];
