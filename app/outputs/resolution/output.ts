// resolution.csv, resolution.json and slice.json: how well the grid resolves the fields, and a picture of them.
// With `domain.tolerance` it also says when the grid must change.
import type { Discretisation, Snapshot } from "../../../solvers/storage/discretisation.ts";
import { type Sample, withSample } from "../../../solvers/verdict/evidence.ts";
import { Multiplier } from "../../../src/parallel/multiplier.ts";
import { flatten } from "../../../src/tensor/fields.ts";
import { type Slice, sliceOf } from "../../formats/slice.ts";
import { defineObserver, type Observer } from "../output.ts";
import { COARSEN_INTERVAL, errorOf, nextLayout, REFINE_INTERVAL } from "./adapt.ts";
import { resolutionKeys, valueOn } from "./keys.ts";
import {
  type AxisRecord,
  alongText,
  axisRecords,
  filteredPart,
  warningsOf,
  whereText,
  worseOf,
  worstFirst,
} from "./record.ts";
import { type Survey, survey } from "./survey.ts";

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
    /** The data before any filter, since what that takes from them is lost as surely as what the grid lacks. */
    let ofData: Survey | undefined;
    const surveyedData = (): Survey => {
      const rowsOf = (element: number) => {
        const local = grid.find(element);
        if (!local) return undefined;
        const values = new Float64Array(local.element.size * stride);
        grid.fill({ values }, stride, { ...local, row: 0 }, space.initialColumns(local));
        return { values, columns: space.variables.length, stride };
      };
      ofData ??= survey(domain, rowsOf, { input, system, communicator: grid.communicator, multiply });
      return ofData;
    };
    const remember = (found: Survey, time: number): void => {
      const error = Math.max(0, ...keys.map((key) => errorOf(key, found)));
      memory.history = withSample(memory.history, { time, error, scale: found.scale });
    };
    let memory = { scale: 0, nextRow: 0, regrids: 0, worst: [] as AxisRecord[], history: [] as Sample[] };
    /** The last look is in no checkpoint, so that a run that is carried on matches one that never stopped. */
    let final: AxisRecord[] | undefined;
    const conclude = (snapshot: Snapshot): void => {
      const found = surveyed(snapshot, memory.scale);
      remember(found, snapshot.time);
      final = worseOf(memory.worst, axisRecords(input, keys, found, snapshot.time));
      folder.write("resolution.json", `${JSON.stringify({ axes: final })}\n`);
      folder.write("slice.json", `${JSON.stringify(sliceAt(space, snapshot))}\n`);
    };

    return {
      name: "resolution",
      save: () => memory,
      restore(saved: typeof memory) {
        memory = { ...memory, ...saved };
      },
      evidenceAtStart() {
        const records = axisRecords(input, keys, surveyedData(), space.start);
        const bases = keys.flatMap(({ axes }) =>
          axes.map(({ element, axis }) => domain.elements[element].bases[axis].kind),
        );
        const [most] = records.toSorted((a, b) => filteredPart(b) - filteredPart(a));
        if (!most) return {};
        const filteredAlong = { where: alongText(most), key: most.key, basis: bases[records.indexOf(most)] };
        return { underResolved: records.some(({ raise }) => raise), filtered: filteredPart(most), filteredAlong };
      },
      observe(snapshot, time) {
        if (evolution.steps >= memory.nextRow) {
          const found = time === space.start ? surveyedData() : surveyed(snapshot, memory.scale);
          if (time === space.start) memory.scale = found.scale;
          remember(found, time);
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
      evidence() {
        const [worst] = worstFirst(final ?? []);
        const resolutionAdvice = warningsOf(final ?? []);
        const underResolved = resolutionAdvice.length > 0;
        return {
          truncation: memory.history,
          underResolved,
          resolutionAdvice,
          worstTruncation: worst && alongText(worst),
        };
      },
      describe() {
        const [worst] = worstFirst(final ?? []);
        if (!worst) return [];
        const changes = input.domain.tolerance ? `; changes of grid: ${memory.regrids}` : "";
        return [`Truncation   ${worst.error.toExponential(2)} at most, in ${whereText(worst)}${changes}`];
      },
    };
  },
});
