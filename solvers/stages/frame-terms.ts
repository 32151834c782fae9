// Where a moving frame enters the kernels: in the coordinates and the Jacobian, and around the filter of a shell.

import type { Frame } from "../../domains/frame.ts";
import { InputError } from "../../src/errors.ts";
import type { Pointer } from "../../src/kernel/memory.ts";
import { advance, bound } from "../../src/kernel/memory.ts";
import { Pointwise } from "../../src/parallel/pointwise.ts";
import { split } from "../../src/parallel/row-calls.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { add, COORDINATES, mul } from "../../src/tensor/expression.ts";
import { keyOf, substitute } from "../../src/tensor/graph.ts";
import type { Discretisation } from "../storage/discretisation.ts";
import { FACE_GRADIENT, INVERSE_JACOBIAN, WEIGHT } from "../storage/element-data.ts";
import { withAxesChanged } from "../systems/in-frame.ts";

const rewritten = new WeakMap<Frame, Map<string, Expr[]>>();

/** Puts the frame's map into expressions that are in terms of an element's geometry. */
export function throughFrame(roots: readonly Expr[], frame: Frame | undefined): Expr[] {
  if (!frame) return [...roots];
  const known = rewritten.get(frame) ?? new Map<string, Expr[]>();
  rewritten.set(frame, known);
  const key = keyOf(roots);
  const result = known.get(key) ?? substitute(roots, replacementsFor(frame));
  known.set(key, result);
  return result;
}

function replacementsFor({ position, inverseJacobian, determinant }: Frame): (node: Expr) => Expr | undefined {
  const replacements = new Map<Expr, Expr>([[WEIGHT, mul(WEIGHT, determinant)]]);
  for (const i of [0, 1, 2]) {
    replacements.set(COORDINATES[i + 1], position[i]);
    for (const gradient of [...INVERSE_JACOBIAN, FACE_GRADIENT]) {
      replacements.set(gradient[i], add(...gradient.map((entry, k) => mul(entry, inverseJacobian[k][i]))));
    }
  }
  return (node) => {
    if (node.table)
      throw new InputError("cannot move a grid through equations that hold solved data at fixed places", "motion");
    return replacements.get(node);
  };
}

/** Programs that change the fields of the shells and balls to components along the grid's axes, and back. */
export interface AxisChange {
  toGrid(array: Pointer, time: number): void;
  toInertial(array: Pointer, time: number): void;
}

const ROWS_PER_TASK = 1024;

/**
 * Tensor harmonics refer to a shell's own axes. Seen from turned axes even a spherically symmetric tensor has harmonics
 * up to twice its rank, which the filter would cut. Undefined if the grid does not turn.
 */
export async function axisChange({
  workspace,
  grid,
  fields,
  variables,
  stride,
  frame,
}: Discretisation): Promise<AxisChange | undefined> {
  const rotation = frame?.definition.rotation;
  if (!rotation) return undefined;
  const spherical = grid.local.filter(({ element }) => element.topology !== "brick");
  const change = async (entry: (i: number, j: number) => Expr): Promise<AxisChange["toGrid"]> => {
    const columns = Object.values(fields).flatMap((tensor) => withAxesChanged(tensor, entry).components);
    const kernel = new Pointwise(workspace, "rotation", {
      inputs: [{ columns: variables, stride }],
      outputs: [{ columns, stride }],
    });
    const tasks = spherical.flatMap(({ element, row }) =>
      split([row, row + element.size], ROWS_PER_TASK).map((range) => {
        const rows = [{ rows: advance(bound(0), range[0] * stride) }];
        return [kernel.call({ statics: [], range, inputs: rows, outputs: rows })];
      }),
    );
    const program = await workspace.program(tasks);
    return (array, time) => {
      kernel.setTime(time);
      program.run(array);
    };
  };
  const [toGrid, toInertial] = await Promise.all([change((i, j) => rotation[j][i]), change((i, j) => rotation[i][j])]);
  return { toGrid, toInertial };
}
