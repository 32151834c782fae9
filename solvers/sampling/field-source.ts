// Fields at one time, as whatever samples or integrates them needs them: those of an evolution, or solved ones.

import type { Domain } from "../../domains/domain.ts";
import type { SymmetricFields } from "../../domains/symmetric-fields.ts";
import type { Communicator } from "../../src/parallel/communicator.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import type { Where } from "../../src/tensor/evaluate.ts";
import type { Parameters } from "../../src/tensor/parameters.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";

export interface FieldSource {
  readonly engine: Engine;
  readonly domain: Domain;
  readonly symmetric: SymmetricFields;
  /** Among whom the elements are divided. All must ask the same questions. */
  readonly communicator: Communicator;
  readonly time: number;
  readonly parameters?: Parameters;
  /** For evaluating expressions at an element's points, with derivatives of any order. Undefined on all ranks but one. */
  whereOn(element: number): Where | undefined;
}

/** It is valid as long as the snapshot is. */
export function sourceOf(space: Discretisation, snapshot: Snapshot): FieldSource {
  const { grid, workspace } = space;
  let latest: { element: number; where: Where | undefined } | undefined;
  return {
    engine: workspace.engine,
    domain: space.domainAt(snapshot.time),
    symmetric: space.symmetric,
    communicator: grid.communicator,
    time: snapshot.time,
    parameters: workspace.parameters,
    whereOn(element) {
      const local = grid.find(element);
      if (latest?.element !== element) latest = { element, where: local && space.data(local, snapshot).where() };
      return latest.where;
    },
  };
}

/** The values of expressions at an element's points, on every rank. */
export function valuesOnElement(
  source: FieldSource,
  element: number,
  evaluate: (where: Where) => Float64Array[],
  count: number,
): Float64Array[] {
  const where = source.whereOn(element);
  const { size } = source.domain.elements[element];
  const columns = where ? evaluate(where) : Array.from({ length: count }, () => new Float64Array(size));
  for (const column of columns) source.communicator.share(column);
  return columns;
}
