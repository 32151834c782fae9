// A whole solve: input in, run folder out.

import { join } from "node:path";
import { checkSolvable } from "../../physics/initial-data/coverage.ts";
import type { Layout } from "../../physics/initial-data/layout.ts";
import { checkTolerance } from "../../physics/initial-data/solve.ts";
import { construct, type DataParameters } from "../../physics/initial-data/solved-data.ts";
import { InputError, RunError } from "../../src/errors.ts";
import type { InitialData } from "../data/initial-data.ts";
import { discardKeptSolve, KeptSolve } from "../data/kept-solve.ts";
import { saveSolvedData } from "../data/saved.ts";
import { describeSolution, SolveRecord } from "../data/solve-record.ts";
import { checkSolveMemory, initialDataOf, type SolveContext, solveWithRecord } from "../data/solving.ts";
import { RunFolder } from "../folder/folder.ts";
import type { Status, SummaryEntries } from "../folder/summary.ts";
import { counted } from "../formats/text.ts";
import { inputText } from "../input/print.ts";
import { locatingErrors, openInput } from "../input/source.ts";
import { DOMAINS } from "../kinds/domains/index.ts";
import { INITIAL_DATA } from "../kinds/initial-data/index.ts";
import { builderFor } from "../kinds/kind.ts";
import type { RunOptions } from "../machine/options.ts";
import { withEngine } from "../machine/options.ts";
import { initialHorizons } from "../outputs/horizons.ts";
import { VERSION } from "../package.ts";
import { finishWithReport } from "../report/write.ts";
import { type ResolvedSolveInput, resolveSolveInput, type SolveInput } from "../schema/schema.ts";

/** The contents of summary.json. Each kind of data adds entries of its own. */
export interface SolveSummary extends SummaryEntries {
  readonly status: Status;
  readonly admMass: number;
}

export interface SolveResult {
  readonly directory: string;
  readonly summary: SolveSummary;
  /** A few lines with the results and their accuracy. */
  readonly description: string;
}

interface Solution {
  readonly data: InitialData;
  readonly lines: readonly string[];
  readonly scale?: number;
}

/** A domain that ends at a finite radius is one for an evolution, and the solve then chooses its own. */
function givenLayout(
  { domain }: ResolvedSolveInput,
  parameters: DataParameters,
  context: SolveContext,
): Layout | undefined {
  if (!domain) return undefined;
  const kind = builderFor(DOMAINS, domain);
  const outerRadius = domain.kind === "binary" ? domain.outerRadius : "radii" in domain && domain.radii.at(-1);
  if (outerRadius !== Infinity) {
    context.notice("The input's domain does not reach infinity, so the solve chooses its own.");
    return undefined;
  }
  if (domain.tolerance) throw new InputError("is for evolutions; a solve has solve.tolerance", "domain.tolerance");
  checkSolveMemory(kind.points(domain), parameters, context.engine);
  checkSolvable(kind.build(domain), construct(parameters));
  return domain as Layout;
}

/** Solves into a claimed folder. However that ends, the history is kept and summary.json says what happened. */
async function record(
  input: ResolvedSolveInput,
  layout: Layout | undefined,
  ownSolution: Solution | undefined,
  context: SolveContext,
  folder: RunFolder,
  begun: number,
): Promise<SolveResult> {
  const { backend, threads, ranks } = context.engine;
  const history = new SolveRecord();
  const time = input.time?.start ?? 0;
  const save = (status: Status, entries: SummaryEntries): SolveSummary => {
    const seconds = Math.round(performance.now() - begun) / 1000;
    const points = (entries.solve as { points: number } | undefined)?.points ?? history.levels.at(-1)?.points ?? 0;
    const summary = { status, time, steps: 0, points, backend, threads, ranks, seconds, version: VERSION, ...entries };
    for (const [name, text] of Object.entries(ownSolution ? {} : history.files())) folder.write(name, text);
    folder.flush();
    folder.writeDurably("summary.json", `${JSON.stringify(summary, null, 2)}\n`);
    return summary as SummaryEntries as SolveSummary;
  };
  const solveElliptic = async (): Promise<Solution> => {
    const solution = await solveWithRecord(input.initialData as DataParameters, context, history, layout);
    const data = initialDataOf(solution, history, time);
    await saveSolvedData(folder, data);
    return { data, lines: describeSolution(solution), scale: solution.construction.scale };
  };

  folder.writeDurably("input.yaml", inputText(input));
  try {
    const { data, lines: results, scale } = ownSolution ?? (await solveElliptic());
    const horizons = await initialHorizons(input.output.horizons, data, time, scale);
    const summary = save("finished", { ...data.summary, ...horizons.summary });
    folder.settle();
    discardKeptSolve(folder.directory);
    const work = `${counted(summary.points as number, "point")} in ${(summary.seconds as number).toFixed(1)} s`;
    const lines = [
      `Solved on ${work} (${backend}, ${counted(threads, "thread")})`,
      ...results,
      ...horizons.lines,
      `Output is in ${folder.directory}`,
    ];
    return { directory: folder.directory, summary, description: lines.join("\n") };
  } catch (cause) {
    const interrupted = context.signal?.aborted || (cause as Error).name === "AbortError";
    if (interrupted) {
      save("interrupted", {});
      context.notice(`The solve so far is kept. To go on: lobatto resume ${folder.directory}`);
    } else save("failed", { error: (cause as Error).message });
    if (!(cause instanceof RunError)) throw cause;
    throw new RunError(`${cause.message}\nThe history of the solve is kept in ${folder.directory}`, { cause });
  } finally {
    await finishWithReport(folder, context.notice);
  }
}

function checkedInput(value: unknown): ResolvedSolveInput {
  const resolved = resolveSolveInput(value);
  if (builderFor(INITIAL_DATA, resolved.initialData).solve) return resolved;
  checkTolerance(construct(resolved.initialData as DataParameters), resolved.solve.tolerance);
  return resolved;
}

/** The resolved input as YAML, for `lobatto check`. */
export const checkSolve = (value: unknown): string =>
  `${inputText(checkedInput(value))}\n# This input is for \`lobatto solve\`, whose cost shows only as it refines its grid.`;

/**
 * Solves for an input's initial data: an object, a YAML or JSON file, or the name of a shipped example.
 * Throws an InputError, with nothing written, if it is refused; and a RunError if the solve does not converge.
 */
export async function solve(input: SolveInput | (string & {}), options: RunOptions = {}): Promise<SolveResult> {
  const begun = performance.now();
  const source = openInput(input, options.set);
  return locatingErrors(source, async () => {
    const resolved = checkedInput(source.value);
    const folder = new RunFolder(options.out ?? join("runs", source.name), options.overwrite);
    folder.checkAvailable();
    return withEngine(options, async (engine) => {
      const { signal, onNotice: notice = () => {} } = options;
      const solveMemory = new KeptSolve(folder.directory, resolved, notice);
      const context = { engine, notice, signal, solveMemory, solveTolerance: resolved.solve.tolerance };
      const { initialData } = resolved;
      const ownSolution = builderFor(INITIAL_DATA, initialData).solve?.(initialData, resolved.solve.tolerance);
      const layout = ownSolution ? undefined : givenLayout(resolved, resolved.initialData as DataParameters, context);
      const { probes, integrals, spheres, volume, modes } = resolved.output;
      if (!ownSolution && !resolved.time && (probes.length || integrals || spheres || volume || modes)) {
        notice(
          "Of `output` a solve writes only the horizons. For values at points, use `lobatto sample` on its folder.",
        );
      }
      try {
        folder.claim();
        return await record(resolved, layout, ownSolution, context, folder, begun);
      } finally {
        folder.release();
      }
    });
  });
}
