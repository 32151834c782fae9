// Plans a transport stage: dissipation and lopsided advection, which treat every field alike and so need no transposes.

import type { Lattice } from "../../domains/domain.ts";
import { WORD } from "../../src/kernel/ir.ts";
import type { Pointer } from "../../src/kernel/memory.ts";
import { advance } from "../../src/kernel/memory.ts";
import { transportKernel } from "../../src/kernel/stencil-kernels.ts";
import { Pointwise } from "../../src/parallel/pointwise.ts";
import type { Call } from "../../src/parallel/workspace.ts";
import { ZERO } from "../../src/tensor/expression.ts";
import type { Discretisation } from "../storage/discretisation.ts";
import type { TransportStage } from "./stages.ts";
import type { PaddedBlock, SweepBlock } from "./sweep.ts";

export interface TransportPlan {
  readonly kernel: Pointwise;
  calls(statics: readonly Float64Array[], block: SweepBlock, result: Pointer): Call[];
}

/** A pointwise kernel finds the stage's coefficients at each point, and a second kernel applies the stencils. */
export function transportPlan(
  { grid, workspace, variables, stride }: Discretisation,
  stage: TransportStage,
): TransportPlan {
  const { dissipation, lopsided } = (grid.domain.lattice as Lattice).axes[0].stencils;
  const advects = stage.velocities.some((velocity) => velocity !== ZERO);
  const stencils = advects ? [dissipation, lopsided] : [dissipation];
  const columns = grid.axes.flatMap((axis) => [stage.dampings[axis], stage.velocities[axis]].slice(0, stencils.length));
  const width = workspace.stride(columns.length);
  const kernel = new Pointwise(workspace, "transport", {
    inputs: [{ columns: variables, stride }],
    outputs: [{ columns, stride: width }],
  });
  const sizes = { axes: grid.axes.length, stride, width };
  const apply = workspace.engine.kernel("transport", JSON.stringify([stencils, sizes]), (k) =>
    transportKernel(k, stencils, sizes),
  );
  return {
    kernel,
    calls(statics, { points, inputs, padded }, result) {
      const { start, lines, pitch, steps, spare } = padded as PaddedBlock;
      const count = points[1] - points[0];
      const fields = advance(inputs[0], points[0] * stride);
      const bytes = [pitch, ...steps].map((rows) => rows * stride * WORD);
      return [
        kernel.call({ statics, range: points, inputs: [{ rows: fields }], outputs: [{ rows: spare }] }),
        {
          kernel: apply,
          args: [start, spare, advance(result, points[0] * stride), lines, count / lines, ...bytes],
          cost: (20 * count * sizes.axes * stride) / workspace.lanes,
        },
      ];
    },
  };
}
