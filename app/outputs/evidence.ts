// What observers add to the evidence of solvers/verdict so that a warning can name a place and a key.
import type { Evidence, StartEvidence } from "../../solvers/verdict/evidence.ts";

export interface RunEvidence extends Evidence {
  /** Where the constraints were greatest at the end, if they gave cause to look. */
  readonly worstConstraints?: { readonly place: string; readonly onOuterBoundary: boolean };
  /** The element and axis of the largest truncation error. */
  readonly worstTruncation?: string;
  /** One text for each key of the resolution that is too low. */
  readonly resolutionAdvice?: readonly string[];
}

export interface RunStartEvidence extends StartEvidence {
  /** Where the filter takes most from the data, the key of that resolution, and the kind of basis there. */
  readonly filteredAlong?: { readonly where: string; readonly key: string; readonly basis: string };
}
