// What the plans of a scheme in flux form share.

import type { Block, Pointer } from "../../src/kernel/memory.ts";
import type { PointwiseSpec } from "../../src/kernel/pointwise-kernel.ts";
import type { Pointwise } from "../../src/parallel/pointwise.ts";
import type { Call } from "../../src/parallel/workspace.ts";
import type { Where } from "../../src/tensor/evaluate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { variable } from "../../src/tensor/expression.ts";
import type { Discretisation } from "../storage/discretisation.ts";
import type { LocalElement } from "../storage/grid.ts";
import type { FluxGeometry } from "./geometry.ts";
import type { Recovery, Verdicts } from "./recovery.ts";

export interface Setting {
  readonly space: Discretisation;
  readonly recovery: Recovery;
  /** Holds STEP. */
  readonly step: Block;
  /** Makes a kernel, which is then kept at the right time. */
  kernel(name: string, spec: PointwiseSpec): Pointwise;
}

/** What the calls on one element share. */
export interface Site {
  readonly local: LocalElement;
  readonly geometry: FluxGeometry;
  readonly nodes: Where;
  readonly primitives: Pointer;
  readonly verdicts: Verdicts;
  readonly localTerms: Pointer;
  readonly divergence: Pointer;
  /** The n-th of SPARE_ARRAYS further arrays in scratch space, which follow one another. */
  spare(n: number): Pointer;
}

export const SPARE_ARRAYS = 2;

/** The calls of one stage on an element. */
export type Plan = (site: Site) => Call[];

export const columnsNamed = (prefix: string, { variables }: Discretisation): Expr[] =>
  variables.map(({ name }) => variable(`<${prefix}>${name}`));

export const onAllPoints = (kernel: Pointwise, { local, nodes }: Site) => ({
  statics: kernel.staticsAt(nodes),
  range: [0, local.element.size] as const,
});
