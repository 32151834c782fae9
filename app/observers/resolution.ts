// resolution.csv, resolution.json and slice.json: how well the grid resolves the fields, and a picture of them.
// With `domain.tolerance` it also says when the grid must change.
import type { Discretisation, Snapshot } from "../../solvers/discretisation.ts";
import { Multiplier } from "../../src/parallel/multiplier.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { COARSEN_INTERVAL, errorOf, nextLayout, REFINE_INTERVAL } from "../resolution/adapt.ts";
import { resolutionKeys, valueOn } from "../resolution/keys.ts";
import { type AxisRecord, axisRecords, warningsOf, whereText, worseOf, worstFirst } from "../resolution/record.ts";
import { type Slice, sliceOf } from "../resolution/slice.ts";
import { type Survey, survey } from "../resolution/survey.ts";
import { defineObserver, type Observer } from "./observer.ts";

/** A survey costs a fair part of a step, on one thread, so rows are at least this many steps apart. */
const STEPS_BETWEEN_ROWS = 50;

/** Of the system's first tensor, the component that has changed most since the start, and that change. */
function sliceAt(space: Discretisation, { state, time }: Snapshot): Slice {
  const { grid, stride, fields } = space;
  const [name] = Object.keys(fields);
  const components = flatten({ [name]: fields[name] });
  const valuesOn = (element: number, column: number): Float64Array[] | undefined => {
    const local = grid.find(element);
    if (!local) return undefined;
    const [now, start] = [grid.column(state, stride, local, column), space.initialColumns(local)[column]];
    return [now, now.map((value, p) => value - start[p])];
  };
  const changes = new Float64Array(grid.domain.elements.length * components.length).map((_, n) => {
    const change = valuesOn(Math.floor(n / components.length), n % components.length)?.[1] ?? [0];
    let most = 0;
    for (const value of change) most = Math.max(most, Math.abs(value));
    return most;
  });
  grid.communicator.share(changes);
  const column = changes.reduce((best, value, n) => (value > 1.001 * changes[best] ? n : best), 0) % components.length;
  const label = `${components[column].name} at t = ${Number(time.toPrecision(6))}`;
  const quantities = time === space.start ? [label] : [label, `Change in ${components[column].name} since the start`];
  const fieldsOn = (element: number) => valuesOn(element, column)?.slice(0, quantities.length);
  return sliceOf(grid.domain, quantities, fieldsOn, grid.communicator);
}

export default defineObserver({
  options: {},
  async create(_, { evolution, folder, input, layout, domain }): Promise<Observer> {
    const { space } = evolution;
    const { grid, stride } = space;
    const { system } = evolution.problem;
    const { multiply } = await Multiplier.create(space.workspace, stride);
    const keys = resolutionKeys(layout, domain);
    const columns = keys.flatMap(({ path }) => [path, `${path}.error`]);
    const series = folder.series("resolution.csv", ["time", "points", ...columns]);
    const surveyed = ({ state }: Snapshot, leastScale = 0): Survey => {
      const rowsOf = (element: number) => {
        const local = grid.find(element);
        return local && { values: state.values.subarray(local.row * stride), columns: space.variables.length, stride };
      };
      return survey(domain, rowsOf, { input, system, communicator: grid.communicator, multiply }, leastScale);
    };
    let memory = { scale: 0, nextRow: 0, regrids: 0, worst: [] as AxisRecord[] };
    /** The last look is in no checkpoint, so that a run that is carried on matches one that never stopped. */
    let final: AxisRecord[] | undefined;
    const conclude = (snapshot: Snapshot): void => {
      final = worseOf(memory.worst, axisRecords(input, keys, surveyed(snapshot, memory.scale), snapshot.time));
      folder.write("resolution.json", `${JSON.stringify({ axes: final })}\n`);
      folder.write("slice.json", `${JSON.stringify(sliceAt(space, snapshot))}\n`);
    };

    return {
      name: "resolution",
      save: () => memory,
      restore(saved: typeof memory) {
        memory = saved;
      },
      observe(snapshot, time) {
        if (evolution.steps >= memory.nextRow) {
          const found = surveyed(snapshot, memory.scale);
          if (time === space.start) memory.scale = found.scale;
          memory.nextRow = evolution.steps + STEPS_BETWEEN_ROWS;
          memory.worst = worseOf(memory.worst, axisRecords(input, keys, found, time));
          const errors = keys.flatMap((key) => [valueOn(key, domain), errorOf(key, found) / found.scale || 0]);
          series.append([time, grid.points, ...errors]);
        }
        if (time === input.time.end) conclude(snapshot);
      },
      adapt() {
        if (!input.domain.tolerance || evolution.steps % REFINE_INTERVAL) return undefined;
        const found = surveyed(evolution.current, memory.scale);
        const next = nextLayout(input, layout, found, evolution.steps % COARSEN_INTERVAL ? "never" : "worthwhile");
        memory.worst = worseOf(memory.worst, axisRecords(input, keys, found, evolution.time));
        if (next) Object.assign(memory, { nextRow: 0, regrids: memory.regrids + 1 });
        return next;
      },
      finish() {
        if (!final) conclude(evolution.current);
      },
      summary: () => ({
        resolution: final && {
          truncationError: worstFirst(final)[0]?.error ?? 0,
          warnings: warningsOf(final),
          ...(input.domain.tolerance && { regrids: memory.regrids }),
        },
      }),
      warnings: () => warningsOf(final ?? []),
      describe() {
        const [worst] = worstFirst(final ?? []);
        if (!worst) return [];
        const changes = input.domain.tolerance ? `; changes of grid: ${memory.regrids}` : "";
        return [`Truncation   ${worst.error.toExponential(2)} at most, in ${whereText(worst)}${changes}`];
      },
    };
  },
});
