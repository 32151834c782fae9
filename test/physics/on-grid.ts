import { Discretisation } from "../../solvers/storage/discretisation.ts";
import { Grid } from "../../solvers/storage/grid.ts";
import { referenceFromFormulas } from "../../solvers/storage/reference.ts";
import { Workspace } from "../../src/parallel/workspace.ts";

/** Fields on a domain at t = 0, without the cost of an evolution's kernels. */
export function onGrid(engine, domain, fields, initialData) {
  const workspace = new Workspace(engine);
  const space = new Discretisation(new Grid(workspace, domain), fields, referenceFromFormulas(initialData, fields, 0));
  const state = workspace.arena.allocate(space.grid.rows * space.stride);
  space.fillInitial(state);
  return { space, snapshot: { time: 0, state } };
}
