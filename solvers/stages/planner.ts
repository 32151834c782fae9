// Plans a list of stages on a grid. Each element is swept in blocks, and all the stages run on a block while it is in
// cache. This is the one place where the chain rule turns Cartesian derivatives into those along an element's axes.

import { advance, bound, type Pointer } from "../../src/kernel/memory.ts";
import type { Rows } from "../../src/kernel/pointwise-kernel.ts";
import { Pointwise } from "../../src/parallel/pointwise.ts";
import type { Range } from "../../src/parallel/row-calls.ts";
import type { Call, Task } from "../../src/parallel/workspace.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { keyOf } from "../../src/tensor/graph.ts";
import type { Discretisation } from "../storage/discretisation.ts";
import type { ElementData } from "../storage/element-data.ts";
import type { LocalElement } from "../storage/grid.ts";
import { staticsOn } from "../storage/reference.ts";
import { inFewestOperations } from "./directional.ts";
import { throughFrame } from "./frame-terms.ts";
import { type LatticeSweep, onLattice } from "./lattice-sweep.ts";
import type { BoundaryStage, InterfaceStage, PointwiseStage, Stage } from "./stages.ts";
import { inLogicalDerivatives, type SweepBlock, type SweepRequest, sweepInputs, sweepPhases } from "./sweep.ts";
import { transportPlan } from "./transport.ts";
import type { PlannedStages, Wiring } from "./wiring.ts";
import { mergedFaces } from "./wiring.ts";

interface Setting {
  readonly space: Discretisation;
  readonly wiring: Wiring;
  /** Those along which the fields are differentiated. */
  readonly axes: readonly number[];
  readonly resultStride: number;
  /** If the derivatives are stencils. The stages are then in terms of differences already. */
  readonly stencils?: LatticeSweep;
  /** Collects the calls that read values from another process. */
  readonly remoteCalls: Set<Call>;
}

/** `result` is where the row of the element's point 0 would be. */
type BlockCalls = (block: SweepBlock, result: Pointer) => Call[];

interface StagePlan {
  readonly kernel: Pointwise;
  forElement(local: LocalElement, data: ElementData): BlockCalls;
}

const rewritten = new Map<string, Expr[]>();

/** Rewriting a large system takes as long as many steps, so it is done once for all meshes. */
function byChainRule(roots: readonly Expr[], { space, axes, stencils }: Setting, directional = false): Expr[] {
  if (stencils) return [...roots];
  const key = [keyOf(roots), keyOf(space.variables), axes, space.symmetric.symmetry, directional].join(";");
  const rewrite = directional ? inFewestOperations : inLogicalDerivatives;
  const result = rewritten.get(key) ?? rewrite(roots, space.variables, { axes, symmetric: space.symmetric });
  rewritten.set(key, result);
  return throughFrame(result, space.frame);
}

/** The part of an ascending list of points that lies in `range`. */
function within(points: Int32Array, range: Range): Range {
  const [first, end] = range.map((limit) => points.findLastIndex((p) => p < limit) + 1);
  return [first, end];
}

function pointwisePlan({ name, values, reductions = [], directional }: PointwiseStage, setting: Setting): StagePlan {
  const { space, wiring, axes, resultStride } = setting;
  const roots = byChainRule([...values, ...reductions.map(({ of }) => of)], setting, directional);
  const kernel = new Pointwise(space.workspace, name, {
    inputs: setting.stencils?.inputs() ?? sweepInputs(space.variables, space.stride, axes),
    outputs: [{ columns: roots.slice(0, values.length), stride: resultStride }],
    reductions: reductions.map(({ kind }, n) => ({ kind, of: roots[values.length + n] })),
  });
  return {
    kernel,
    forElement(local, data) {
      const statics = staticsOn(space.reference, local.element, kernel.staticsAt, data);
      return ({ points, inputs }, result) => [
        kernel.call({
          statics,
          range: points,
          inputs: inputs.map((rows) => ({ rows: advance(rows, points[0] * space.stride) })),
          outputs: [{ rows: advance(result, points[0] * resultStride) }],
          partials: wiring.partials?.(local),
        }),
      ];
    },
  };
}

function interfacePlan({ terms, outside, rims }: InterfaceStage, setting: Setting): StagePlan {
  const { space, wiring, resultStride, remoteCalls } = setting;
  const kernel = new Pointwise(space.workspace, "faces", {
    inputs: [space.variables, outside].map((columns) => ({ columns, stride: space.stride, indexed: true })),
    outputs: [{ columns: throughFrame(terms, space.frame), stride: resultStride, indexed: true, add: true }],
  });
  return {
    kernel,
    forElement(local, data) {
      const faces = mergedFaces(wiring.exterior?.(local) ?? []);
      if (!faces.points.length) return () => [];
      const onRims = local.element.faces.filter(({ boundary }) => boundary && rims.includes(boundary));
      const rim = new Set(onRims.flatMap(({ points }) => [...points]));
      const statics = kernel.staticsAt(data.where({ ...faces, rim }));
      return ({ points, inputs }, result) => {
        const range = within(faces.points, points);
        if (range[0] === range[1]) return [];
        const table = faces.points.subarray(...range);
        const sides = [
          { rows: inputs[0], table },
          { rows: bound(0), table: faces.rows.subarray(...range) },
        ];
        const call = kernel.call({ statics, range, inputs: sides, outputs: [{ rows: result, table }] });
        if (faces.remote.slice(...range).includes(true)) remoteCalls.add(call);
        return [call];
      };
    },
  };
}

function boundaryPlan({ boundary, terms, result: resultSoFar }: BoundaryStage, setting: Setting): StagePlan {
  const { space, wiring, axes, resultStride } = setting;
  const supplier = wiring.boundaryData?.get(boundary);
  const resultRows = (columns: readonly Expr[]): Rows => ({ columns, stride: resultStride, indexed: true });
  const kernel = new Pointwise(space.workspace, "boundary", {
    inputs: [
      ...(setting.stencils?.inputs(true) ?? sweepInputs(space.variables, space.stride, axes, true)),
      resultRows(resultSoFar),
      ...(supplier?.dataRows ?? []),
    ],
    outputs: [{ ...resultRows(byChainRule(terms, setting)), add: true }],
  });
  return {
    kernel,
    forElement({ element, index }, data) {
      const faces = element.faces
        .filter((face) => face.boundary === boundary)
        .map((face) => ({ face, statics: staticsOn(space.reference, element, kernel.staticsAt, data, face) }));
      return ({ points, inputs }, result) =>
        faces.flatMap(({ face, statics }) => {
          const range = within(face.points, points);
          if (range[0] === range[1]) return [];
          const table = face.points.subarray(...range);
          const rows = [...inputs, result].map((rows) => ({ rows, table }));
          const supplied = supplier?.dataAt(index, face, range[0]) ?? [];
          return kernel.call({ statics, range, inputs: [...rows, ...supplied], outputs: rows.slice(-1) });
        });
    },
  };
}

function planOf(stage: Stage, setting: Setting): StagePlan[] {
  switch (stage.kind) {
    case "derivative":
      return [];
    case "pointwise":
      return [pointwisePlan(stage, setting)];
    case "transport": {
      const { kernel, calls } = transportPlan(setting.space, stage);
      const forElement: StagePlan["forElement"] = ({ element }, data) =>
        calls.bind(undefined, staticsOn(setting.space.reference, element, kernel.staticsAt, data));
      return [{ kernel, forElement }];
    }
    case "interface":
      return [interfacePlan(stage, setting)];
    case "boundary":
      return [boundaryPlan(stage, setting)];
  }
}

/** Starts compiling whatever kernels are new, and lays out the calls. */
export function planStages(space: Discretisation, given: readonly Stage[], wiring: Wiring = {}): PlannedStages {
  const { stages, stencils } = onLattice(space, given);
  const { grid, workspace, stride } = space;
  const axes = stages.some(({ kind }) => kind === "derivative") ? grid.axes : [];
  const resultColumns = Math.max(...stages.map((stage) => (stage.kind === "pointwise" ? stage.values.length : 0)));
  const resultStride = workspace.stride(resultColumns);
  const remoteCalls = new Set<Call>();
  const plans = stages.flatMap((stage) => planOf(stage, { space, wiring, axes, resultStride, stencils, remoteCalls }));

  const requests = (wiring.elements ?? grid.local).map((local): SweepRequest => {
    const { element, row } = local;
    const data = space.data(local);
    const stageCalls = plans.map((plan) => plan.forElement(local, data));
    const output = wiring.output?.(local);
    const body = (block: SweepBlock): Call[] => {
      const [first, end] = block.points;
      const result = output ?? block.spare;
      const finishing = wiring.finish?.([row + first, row + end], advance(result, first * resultStride)) ?? [];
      return [...stageCalls.flatMap((calls) => calls(block, result)), ...finishing];
    };
    const room = wiring.room && advance(wiring.room, row * stride);
    return { element, input: advance(bound(0), row * stride), room, stride, parities: space.parities, axes, body };
  });

  const [first = [], tasks = []] = stencils ? [[], stencils.tasks(requests)] : sweepPhases(workspace, requests);
  const waits = (task: Task): boolean => task.some((call) => remoteCalls.has(call));
  return {
    ready: [first, tasks.filter((task) => !waits(task))],
    waiting: tasks.filter(waits),
    sharing: async () => (await stencils?.exchange()) ?? (() => {}),
    setTime(time) {
      for (const { kernel } of plans) kernel.setTime(time);
    },
  };
}
