// Plans the stages of a scheme in flux form, with one task for each element. The time derivative is put together in
// scratch space from two parts: the local terms, and the divergence along the weak axes, which is yet to be divided by J.

import type { Element } from "../../domains/domain.ts";
import type { Pointer } from "../../src/kernel/memory.ts";
import { advance, SCRATCH } from "../../src/kernel/memory.ts";
import type { RowsAt } from "../../src/parallel/pointwise.ts";
import { Pointwise } from "../../src/parallel/pointwise.ts";
import type { Call, Task } from "../../src/parallel/workspace.ts";
import { stride as lineStride } from "../../src/spectral/lines.ts";
import { neg, variable } from "../../src/tensor/expression.ts";
import type { PlannedStages, Wiring } from "../stages/wiring.ts";
import { mergedFaces } from "../stages/wiring.ts";
import type { Discretisation } from "../storage/discretisation.ts";
import type { FacePoints } from "../storage/element-data.ts";
import { remainderPlan, sumCall, weakDivergencePlan } from "./divergence.ts";
import { FluxGeometry } from "./geometry.ts";
import { ratesPlan } from "./rates.ts";
import { Recovery } from "./recovery.ts";
import type { Plan, Setting, Site } from "./site.ts";
import { carriedOn, SPARE_ARRAYS } from "./site.ts";
import type { FaceFluxStage, FluxStage } from "./stages.ts";
import { hasSubcells } from "./weak-form.ts";

/** The points of the next layer inwards. */
const inwardsOf = ({ shape }: Element, { points, faces }: FacePoints): Int32Array =>
  points.map((point, n) => point - faces[n].side * lineStride(shape, faces[n].axis));

function facePlan({ boundary, other, flux }: FaceFluxStage, setting: Setting, wiring: Wiring): Plan {
  const { recovery, carried } = setting;
  const theirBlend = variable("<their blend>");
  const theirs = recovery.rowOf(other, theirBlend);
  const kernel = setting.kernel(boundary ? "boundary" : "faces", {
    inputs: [recovery.columns, theirs].map((columns) => ({ columns, stride: recovery.stride, indexed: true })),
    outputs: [{ columns: flux.map(neg), stride: carried.stride, indexed: true, add: true }],
    reductions: boundary ? [] : [{ kind: "max", of: theirBlend }],
  });
  return ({ local, geometry, primitives, localTerms, verdicts }) => {
    const callOn = (faces: FacePoints, others: RowsAt): Call[] => {
      const table = faces.points;
      if (!table.length) return [];
      const statics = kernel.staticsAt(geometry.onFaces(faces));
      const rows = { inputs: [{ rows: primitives, table }, others], outputs: [{ rows: localTerms, table }] };
      return [kernel.call({ statics, range: [0, table.length], ...rows, partials: verdicts.neighbours })];
    };
    if (!boundary) {
      const faces = mergedFaces(wiring.exterior?.(local) ?? []);
      return callOn(faces, { rows: recovery.array, table: faces.rows });
    }
    const onBoundary = local.element.faces.filter((face) => face.boundary === boundary);
    const faces = mergedFaces(onBoundary.map((face) => ({ face, rows: face.points, remote: false })));
    return callOn(faces, { rows: primitives, table: inwardsOf(local.element, faces) });
  };
}

export function planFluxStages(
  space: Discretisation,
  stages: readonly FluxStage[],
  wiring: Wiring,
): PlannedStages & { recovery: Recovery } {
  const { grid, workspace } = space;
  const ofKind = <Kind extends FluxStage["kind"]>(kind: Kind) =>
    stages.filter((stage): stage is FluxStage & { kind: Kind } => stage.kind === kind);
  const recovery = new Recovery(space, ofKind("recovery")[0], wiring.rows ?? grid.rows);
  const step = workspace.arena.allocate(workspace.lanes);
  const kernels = [recovery.kernel];
  const kernel: Setting["kernel"] = (name, spec) => kernels[kernels.push(new Pointwise(workspace, name, spec)) - 1];
  const [divergence] = ofKind("divergence");
  const carried = carriedOn(space, divergence.carried);
  const setting = { carried, space, recovery, step, kernel };

  const facePlans = ofKind("face-flux").map((stage) => facePlan(stage, setting, wiring));
  const plansByKind = new Map<string, Plan[]>();
  const plansFor = (element: Element): Plan[] => {
    const kind = element.bases.map((basis) => basis.kind).join();
    const plans = plansByKind.get(kind) ?? [
      weakDivergencePlan(divergence, element, setting),
      ...facePlans,
      (site) => [sumCall(site, setting)],
      remainderPlan(divergence, element, setting),
      ratesPlan(ofKind("subcells")[0], divergence, hasSubcells(element), setting),
    ];
    plansByKind.set(kind, plans);
    return plans;
  };

  const tasks = grid.local.map((local): Task => {
    const { element, row } = local;
    // The gap keeps the arrays' rows from falling in the same sets of the cache.
    const pitch = (element.size + 9) * Math.max(carried.stride, space.stride);
    const array = (n: number): Pointer => advance(SCRATCH, n * pitch);
    workspace.reserveScratch((2 + SPARE_ARRAYS) * pitch);
    const geometry = new FluxGeometry(element, space.data(local));
    const site: Site = {
      local,
      geometry,
      nodes: geometry.atNodes(),
      primitives: recovery.rowsOf(local),
      verdicts: recovery.verdictsOf(local),
      localTerms: array(0),
      divergence: array(1),
      spare: (n) => array(2 + n),
    };
    const finishing = wiring.finish?.([row, row + element.size], site.spare(0)) ?? [];
    return [...plansFor(element).flatMap((plan) => plan(site)), ...finishing];
  });
  const waits = grid.local.map((local) => wiring.exterior?.(local).some(({ remote }) => remote));
  return {
    recovery,
    ready: [tasks.filter((_, n) => !waits[n])],
    waiting: tasks.filter((_, n) => waits[n]),
    sharing: async () => (await workspace.program(recovery.tasks)).run,
    setTime(time, size = 0) {
      step.values.fill(size);
      for (const each of kernels) each.setTime(time);
    },
  };
}
