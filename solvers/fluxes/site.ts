// What the plans of a scheme in flux form share.

import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import type { Block, Pointer } from "../../src/kernel/memory.ts";
import type { PointwiseSpec } from "../../src/kernel/pointwise-kernel.ts";
import type { Pointwise } from "../../src/parallel/pointwise.ts";
import type { Call } from "../../src/parallel/workspace.ts";
import type { Where } from "../../src/tensor/evaluate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { variable } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { flatten } from "../../src/tensor/fields.ts";
import type { Discretisation } from "../storage/discretisation.ts";
import type { LocalElement } from "../storage/grid.ts";
import type { FluxGeometry } from "./geometry.ts";
import type { Recovery, Verdicts } from "./recovery.ts";

/** The quantities that have fluxes, and their rows in scratch space. They begin with the fields. */
export type Carried = Pick<Discretisation, "fields" | "variables" | "stride" | "symmetric" | "parities">;

export function carriedOn({ workspace, symmetric: { symmetry } }: Discretisation, fields: Fields): Carried {
  const variables = flatten(fields);
  const stride = workspace.stride(variables.length);
  const symmetric = new SymmetricFields(symmetry, Object.values(fields));
  return { fields, variables, stride, symmetric, parities: symmetric.parities(variables, stride) };
}

export interface Setting {
  readonly carried: Carried;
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

export const columnsNamed = (prefix: string, { variables }: Carried): Expr[] =>
  variables.map(({ name }) => variable(`<${prefix}>${name}`));

export const onAllPoints = (kernel: Pointwise, { local, nodes }: Site) => ({
  statics: kernel.staticsAt(nodes),
  range: [0, local.element.size] as const,
});
