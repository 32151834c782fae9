// Plans the divergence of the flux within an element.

import type { Element } from "../../domains/domain.ts";
import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { blendedSumKernel } from "../../src/kernel/blend-kernels.ts";
import { WORD } from "../../src/kernel/ir.ts";
import type { Pointer } from "../../src/kernel/memory.ts";
import { advance } from "../../src/kernel/memory.ts";
import { linesTask } from "../../src/parallel/line-calls.ts";
import type { Call } from "../../src/parallel/workspace.ts";
import type { LineOperator } from "../../src/spectral/operators.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { COORDINATES, div, mul, sub, sum, variable, ZERO } from "../../src/tensor/expression.ts";
import { substitute } from "../../src/tensor/graph.ts";
import { independentIndices } from "../../src/tensor/indices.ts";
import { variableTensor } from "../../src/tensor/tensor.ts";
import { inLogicalDerivatives, sweepInputs } from "../stages/sweep.ts";
import { coordinateNormal } from "../systems/conservation-law.ts";
import { NORMAL_DIVERGENCE, NORMALS } from "./geometry.ts";
import type { Carried, Plan, Setting, Site } from "./site.ts";
import { onAllPoints } from "./site.ts";
import type { DivergenceStage } from "./stages.ts";
import { collocatedAxes, hasSubcells, weakAxes, weakDerivatives } from "./weak-form.ts";

const NO_BLEND = new Float64Array(8);

/** Where the flux along each weak axis goes, to be differentiated in place. */
const fluxPlaces = (site: Site): Pointer[] => [
  site.divergence,
  ...weakAxes(site.local.element)
    .slice(1)
    .map((_, n) => site.spare(n)),
];

/**
 * What the divergence of a tensor's flux gains along the directions that a symmetric brick lacks, as its components
 * turn. The rest is in the volume element. 1/x is taken from the normals, so that a uniform pressure exerts no force.
 */
function turningTerms(stage: DivergenceStage, { symmetric, variables }: Carried): Expr[] {
  const lacking = [2, 3].filter((direction) => symmetric.lacks(direction));
  const inverseDistance = div(NORMAL_DIVERGENCE[0], lacking.length || 1);
  const [, x] = COORDINATES;
  const terms = lacking.map((direction) => {
    const flux = stage.flux(coordinateNormal(direction).components);
    const turned = variables.map((field) => symmetric.derivativeAcross(field, direction));
    return substitute(turned, (node) => (node === div(1, x) ? inverseDistance : flux[variables.indexOf(node)]));
  });
  return variables.map((_, n) => sum(terms.map((term) => term[n])));
}

export function weakDivergencePlan(stage: DivergenceStage, element: Element, setting: Setting): Plan {
  const { space, recovery, carried } = setting;
  const { workspace } = space;
  const { stride } = carried;
  const axes = weakAxes(element);
  const turning = hasSubcells(element) ? turningTerms(stage, carried) : [];
  const source = stage.source.map((value, n) => sub(value, turning[n] ?? 0));
  const fluxes = axes.length ? axes.map((axis) => stage.flux(NORMALS[axis])) : [stage.source.map(() => ZERO)];
  // The source may contain the fields of a coupled system.
  const foreign = space.variables.map((field) => (carried.variables.includes(field) ? variable("<unread>") : field));
  const isCoupled = foreign.some((field, n) => field === space.variables[n]);
  const kernel = setting.kernel("fluxes", {
    inputs: [
      ...(isCoupled ? [{ columns: foreign, stride: space.stride }] : []),
      { columns: recovery.columns, stride: recovery.stride },
    ],
    outputs: [...fluxes, source].map((columns) => ({ columns, stride })),
  });
  return (site) => {
    const places = fluxPlaces(site);
    const outputs = [...places, site.localTerms].map((rows) => ({ rows }));
    const derive = (operator: LineOperator, n: number): Call[] =>
      linesTask(workspace, operator, { input: places[n], output: places[n], stride, parities: carried.parities });
    return [
      kernel.call({
        ...onAllPoints(kernel, site),
        inputs: recovery.fieldRows(site.local).slice(isCoupled ? 0 : 1),
        outputs,
      }),
      ...weakDerivatives(site.local.element).flatMap(derive),
    ];
  };
}

/** Adds up the derivatives of the fluxes, and leaves room for the subcells' share. An element without subcells has none. */
export function sumCall(site: Site, { space: { workspace }, carried: { stride } }: Setting): Call {
  const { element } = site.local;
  const { own, neighbours, blend } = site.verdicts;
  const places = fluxPlaces(site);
  const none = workspace.upload(NO_BLEND);
  return {
    kernel: workspace.engine.kernel("sum", `${places.length}`, (k) => blendedSumKernel(k, places.length)),
    args: [
      ...(hasSubcells(element) ? [own, neighbours] : [none, none]),
      blend,
      ...places,
      element.size * stride * WORD,
    ],
    cost: (4 * element.size * stride) / workspace.lanes,
  };
}

/** What the weak axes leave of the divergence, from the Cartesian components of the flux by the chain rule. */
export function remainderPlan(stage: DivergenceStage, element: Element, setting: Setting): Plan {
  const { space, recovery, carried } = setting;
  const { workspace } = space;
  const { stride } = carried;
  const axes = collocatedAxes(element);
  if (!axes.length) return () => [];
  const tensors = Object.entries(carried.fields).map(([name, { indices }]) =>
    variableTensor(`<flux>${name}`, { ...indices, slots: [...indices.slots, { up: true, spacetime: false }] }),
  );
  const along = [1, 2, 3].map((i) =>
    Object.values(carried.fields).flatMap(({ indices }, n) =>
      independentIndices(indices).map((index) => tensors[n].at(...index, i)),
    ),
  );
  const components = along.flat();
  const wide = workspace.stride(components.length);
  const symmetric = new SymmetricFields(space.symmetric.symmetry, tensors);
  const parities = symmetric.parities(components, wide);
  const fill = setting.kernel("cartesian fluxes", {
    inputs: [{ columns: recovery.columns, stride: recovery.stride }],
    outputs: [{ columns: [1, 2, 3].flatMap((i) => stage.flux(coordinateNormal(i).components)), stride: wide }],
  });
  const terms = carried.variables.map((_, n) =>
    sum(along.map((flux, i) => sub(mul(NORMAL_DIVERGENCE[i], flux[n]), partial(flux[n], i + 1)))),
  );
  const contract = setting.kernel("remainder", {
    inputs: sweepInputs(components, wide, axes),
    outputs: [{ columns: inLogicalDerivatives(terms, components, { axes, symmetric }), stride, add: true }],
  });
  return (site) => {
    const { element } = site.local;
    const arrays = [0, ...axes].map((_, n) => advance(site.spare(0), n * element.size * wide));
    workspace.reserveScratch(arrays[0].offset / WORD + arrays.length * element.size * wide);
    const derive = (axis: number, n: number): Call[] =>
      linesTask(workspace, element.derivative(axis) as LineOperator, {
        input: arrays[0],
        output: arrays[n + 1],
        parities,
        stride: wide,
      });
    return [
      fill.call({ ...onAllPoints(fill, site), inputs: [{ rows: site.primitives }], outputs: [{ rows: arrays[0] }] }),
      ...axes.flatMap(derive),
      contract.call({
        ...onAllPoints(contract, site),
        inputs: arrays.map((rows) => ({ rows })),
        outputs: [{ rows: site.localTerms }],
      }),
    ];
  };
}
