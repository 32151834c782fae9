// All that a simulation depends on at its present time, and how an evolution on any mesh is made to go on from it.

import type { Element } from "../../domains/domain.ts";
import { boundarySphere } from "../../domains/faces.ts";
import { InputError } from "../../src/errors.ts";
import { throwTogether } from "../../src/parallel/communicator.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { carriedFault } from "../schemes/faults.ts";
import type { Evolution, SavedEvolution } from "../stepping/evolution.ts";
import { gather, packedRows, toColumns, toRows } from "../storage/gather.ts";
import type { Grid, LocalElement } from "../storage/grid.ts";
import type { Reference } from "../storage/reference.ts";
import { Carrier, type MeshFields } from "./carry.ts";

/** The part of a state that is plain data, and the same on every rank. */
export interface PlainState {
  /** The clock, the control of the step, and the boundaries' auxiliary variables. */
  readonly evolution: SavedEvolution;
  /** The last time of output that is done with, unless there has been none. */
  readonly observed?: number;
  /** What each callback remembers, by its name. */
  readonly observers: Readonly<Record<string, unknown>>;
  /** The parameters that have been set. */
  readonly parameters?: Readonly<Record<string, number>>;
}

export interface State extends PlainState {
  readonly fields: MeshFields;
  /** What rounding took from the fields, if the steps are compensated. */
  readonly compensation?: MeshFields;
  /** The reference fields, once they are no longer the initial data. */
  readonly reference?: { readonly time: number; readonly fields: MeshFields };
}

/** An evolution's part of a state. The fields are read from its memory when they are asked for. */
export function stateOf(evolution: Evolution): Pick<State, "evolution" | "fields" | "compensation" | "reference"> {
  const { space } = evolution;
  const { grid, variables, reference } = space;
  const onMesh = (rowsOn: (local: LocalElement) => Float64Array): MeshFields => ({
    mesh: grid.domain,
    rowsOf: (wanted) => gather(grid, variables.length, rowsOn, wanted),
  });
  const [fields, compensation] = evolution.arrays.map((array) => onMesh((local) => packedRows(space, array, local)));
  const stored = { time: reference.time, fields: onMesh((local) => toRows(space.initialColumns(local))) };
  return { evolution: evolution.save(), fields, compensation, reference: reference.formulas ? undefined : stored };
}

/** Stored reference fields, with the variables of `layout`, on this process's elements of a grid. */
export function carriedReference(
  { time, fields }: NonNullable<State["reference"]>,
  grid: Grid,
  layout: Fields,
): Reference {
  const width = flatten(layout).length;
  const rows = new Map(grid.local.map(({ element }) => [element, new Float64Array(element.size * width)]));
  const destinationOf = ({ element }: LocalElement) => ({ values: rows.get(element) as Float64Array, stride: width });
  new Carrier(fields.mesh, grid).carry(fields, layout, destinationOf);
  const columns = new Map([...rows].map(([element, values]) => [element, toColumns(values, width)]));
  return { time, columnsOn: (element: Element) => columns.get(element) as Float64Array[] };
}

/** Auxiliary variables are the history of one sphere, in so many harmonics, and cannot be interpolated. */
function checkAuxiliaries(evolution: Evolution, state: State): void {
  const counts = ({ auxiliaries }: SavedEvolution): string => auxiliaries.map(([first]) => first.length).join();
  for (const name of evolution.operator.auxiliaries.keys()) {
    const [before, after] = [state.fields.mesh, evolution.space.grid.domain].map((mesh) => boundarySphere(mesh, name));
    if (JSON.stringify(before) === JSON.stringify(after)) continue;
    throw new InputError(`must keep its ${name} boundary in place, since that has variables of its own`, "domain");
  }
  if (counts(evolution.save()) === counts(state.evolution)) return;
  const problem = "the boundary would have other auxiliary variables on this grid";
  throw new InputError(`${problem}. Only a run that began with boundary.outer.lmax can change its own lmax`, "domain");
}

/**
 * Makes an evolution that has only been planned go on from `state`. Throws an InputError if the state does not cover
 * its mesh, or could not be evolved there. The step is chosen anew if the mesh is another, or if `newStep`.
 */
export function goOnFrom(state: State, evolution: Evolution, newStep = false): void {
  const { space, arrays, problem, operator } = evolution;
  const { grid, stride } = space;
  checkAuxiliaries(evolution, state);
  const carrier = new Carrier(state.fields.mesh, grid);
  const sameMesh = carrier.changesNothing;
  evolution.restore(state.evolution);
  // A compensation is the rounding error of particular values, and means nothing on another mesh.
  const sources = sameMesh && state.compensation ? [state.fields, state.compensation] : [state.fields];
  sources.slice(0, arrays.length).forEach((source, n) => {
    carrier.carry(source, space.fields, ({ row }) => ({ values: arrays[n].values.subarray(row * stride), stride }));
  });
  if (!sameMesh) {
    operator.filter.run(evolution.current.state);
    throwTogether(grid.communicator, carriedFault(space, problem, operator.scheme.faces, evolution.current));
  }
  if (!sameMesh || newStep) evolution.chooseStep();
}
