// The picture of the fields that a report shows.

import { subcellShares } from "../../../solvers/sampling/balance.ts";
import type { Evolution } from "../../../solvers/stepping/evolution.ts";
import type { Discretisation, Snapshot } from "../../../solvers/storage/discretisation.ts";
import { vector } from "../../../src/spectral/dense.ts";
import { evaluator } from "../../../src/tensor/evaluate.ts";
import { sqrt } from "../../../src/tensor/expression.ts";
import { flatten } from "../../../src/tensor/fields.ts";
import type { Slice } from "../../formats/slice.ts";
import { sliceOf } from "../../formats/slice.ts";

/** A conservation law's first two probes, its constraints, and where it uses subcells. */
function sliceOfLaw(evolution: Evolution, snapshot: Snapshot): Slice {
  const { space, problem } = evolution;
  const { probes = {}, constraints } = problem.system;
  const shown = [
    ...Object.entries(probes).slice(0, 2),
    ...Object.entries(constraints).map(([name, square]) => [`Size of ${name}`, sqrt(square)] as const),
  ];
  const valuesAt = evaluator(shown.map(([, value]) => value));
  const shares = subcellShares(evolution, snapshot);
  const fieldsOn = (element: number): Float64Array[] | undefined => {
    const local = space.grid.find(element);
    return (
      local && [...valuesAt(space.data(local, snapshot).where()), vector(local.element.size, () => shares[element])]
    );
  };
  const labels = [...shown.map(([name]) => name), "Share of subcells"].map(
    (name) => `${name} at t = ${Number(snapshot.time.toPrecision(6))}`,
  );
  return sliceOf(space.grid.domain, labels, fieldsOn, space.grid.communicator);
}

export const sliceAt = (evolution: Evolution, snapshot: Snapshot): Slice =>
  evolution.problem.system.law ? sliceOfLaw(evolution, snapshot) : sliceOfChange(evolution.space, snapshot);

/** Of the system's first tensor, the component that has changed most since the start, and that change. */
function sliceOfChange(space: Discretisation, { state, time }: Snapshot): Slice {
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
  const label = `${components[column].name} at t = ${Number(time.toPrecision(6))}${space.frame ? ", in the grid's coordinates" : ""}`;
  const quantities = time === space.start ? [label] : [label, `Change in ${components[column].name} since the start`];
  const fieldsOn = (element: number) => valuesOn(element, column)?.slice(0, quantities.length);
  return sliceOf(grid.domain, quantities, fieldsOn, grid.communicator, space.symmetric.parity(components[column]));
}
