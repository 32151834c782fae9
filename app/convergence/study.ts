// From a ladder's runs to the contents of convergence.json.
import { type Evidence, type Law, type Trend, trendOf } from "./analysis.ts";
import { causesOf } from "./causes.ts";
import type { Changes, Ladder } from "./ladder.ts";
import { distance, largest, type Measured } from "./measures.ts";
import { type Quantity, quantitiesOf } from "./quantities.ts";

export interface Level {
  /** Within the study's folder. */
  readonly directory: string;
  readonly changes: Changes;
  readonly points?: number;
  readonly steps?: number;
  readonly step?: number;
  readonly seconds?: number;
  readonly warnings?: readonly string[];
  /** Why the run did not finish. */
  readonly failure?: string;
}

export interface Outcome extends Level {
  readonly measured?: Measured;
}

export interface Outcomes {
  readonly levels: readonly Outcome[];
  readonly crossCheck?: Outcome;
  readonly dataCheck?: Outcome;
}

export interface Measure extends Trend {
  readonly name: "error" | "constraints";
  /** The largest value over the run, for each level that has one. */
  readonly values: readonly number[];
  readonly crossChecked?: number;
  /** If it stalls, the likely reasons, each with what to change. */
  readonly causes?: readonly string[];
}

export interface Study {
  readonly converged: boolean;
  /** Whether the study is still going, or was stopped before its end. */
  readonly unfinished?: boolean;
  readonly varies: Ladder["varies"];
  readonly key: string;
  readonly law: Law;
  readonly sizes: readonly number[];
  /** What `error` is the distance from. */
  readonly reference: "exact" | "finest";
  /** The ladder ends at the first run that does not finish. */
  readonly levels: readonly Level[];
  /** The finest level again, with what the ladder holds fixed refined as well. */
  readonly crossCheck?: Level;
  /** The second-finest level again, from the data of the solve's last grid but one. */
  readonly dataCheck?: Level;
  readonly measures: readonly Measure[];
  readonly quantities: readonly Quantity[];
}

/** Round-off adds up as a random walk (Boyle et al., gr-qc/0609047, eq. 25). Derivatives enlarge it up to this much. */
const ROUND_OFF = 1e3 * Number.EPSILON;

function measuresOf(ladder: Ladder, runs: Measured[], steps: number, cross: Measured | undefined): Measure[] {
  const finest = runs[runs.length - 1];
  const roundOff = ROUND_OFF * Math.sqrt(Math.max(steps, 100)) * largest(distance(finest));
  const judged = (name: Measure["name"], values: number[], crossChecked?: number): Measure => {
    const evidence: Evidence = { ...ladder, errors: values, roundOff, crossChecked };
    const trend = trendOf(evidence);
    const causes = trend.verdict === "stalls" ? causesOf(name, ladder, runs) : undefined;
    return { name, values, crossChecked, ...trend, causes };
  };
  const ofNorm = (name: Measure["name"]): Measure =>
    judged(
      name,
      runs.map(({ norms }) => largest(norms[name])),
      cross && largest(cross.norms[name]),
    );
  const differences = (): number[] => runs.slice(0, -1).map((run) => largest(distance(run, finest)));
  return [finest.norms.error ? ofNorm("error") : judged("error", differences()), ofNorm("constraints")];
}

export function studyOf(ladder: Ladder, { levels: outcomes, crossCheck: cross, dataCheck }: Outcomes): Study {
  const runs = outcomes.flatMap(({ measured }) => measured ?? []);
  const level = ({ measured: _, ...rest }: Outcome): Level => rest;
  const { varies, key, law, sizes } = ladder;
  const exact = Boolean(runs[0]?.norms.error);
  const enough = runs.length >= (exact ? 2 : 3);
  const measures = enough ? measuresOf(ladder, runs, outcomes[runs.length - 1].steps ?? 0, cross?.measured) : [];
  // A smaller step does not cure the constraints that the grid violates.
  const decisive = measures.slice(0, varies === "time" ? 1 : 2);
  const finished = { levels: runs, crossCheck: cross?.measured, dataCheck: dataCheck?.measured };
  return {
    converged:
      runs.length === sizes.length && decisive.every(({ verdict }) => ["converges", "round-off"].includes(verdict)),
    varies,
    key,
    law,
    sizes,
    reference: exact ? "exact" : "finest",
    levels: outcomes.map(level),
    crossCheck: cross && level(cross),
    dataCheck: dataCheck && level(dataCheck),
    measures,
    quantities: enough ? quantitiesOf(finished, measures[0]) : [],
  };
}
