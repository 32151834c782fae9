// summary.json: how a run or a solve ended, and its results.

export type Status = "finished" | "failed" | "interrupted";

/** Entries for summary.json. */
export type SummaryEntries = Readonly<Record<string, unknown>>;

/** A point at which a run was resumed with another input. */
export interface Change {
  readonly time: number;
  /** The values that the changed keys had until then. */
  readonly before: Readonly<Record<string, unknown>>;
}

/** The contents of summary.json. Initial data and outputs add entries of their own. */
export interface Summary {
  readonly status: Status | "running";
  /** Why the run failed. */
  readonly error?: string;
  /** Every reason that the run found to distrust its results. */
  readonly warnings?: readonly string[];
  readonly time: number;
  readonly steps: number;
  readonly step: number;
  /** The errors of all the steps, relative to how much the fields vary. */
  readonly stepError?: number;
  readonly points: number;
  readonly backend: string;
  readonly threads: number;
  readonly ranks: number;
  readonly seconds: number;
  readonly version: string;
  /** Where the run was resumed with another resolution or stepping. */
  readonly changes?: readonly Change[];
  /** The last row of norms.csv. */
  readonly norms?: Readonly<Record<string, number>>;
  readonly [entry: string]: unknown;
}
