// Plans the subcells' fluxes, the time derivative, and the further attempts at a stage that would leave an invalid state.

import type { Pointer } from "../../src/kernel/memory.ts";
import type { Rows } from "../../src/kernel/pointwise-kernel.ts";
import type { Call } from "../../src/parallel/workspace.ts";
import { vector } from "../../src/spectral/dense.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { add, div, ifNegative, max, mul, neg, sub, variable, ZERO } from "../../src/tensor/expression.ts";
import { substitute } from "../../src/tensor/graph.ts";
import { JACOBIAN } from "./geometry.ts";
import type { Plan, Setting, Site } from "./site.ts";
import { columnsNamed, onAllPoints } from "./site.ts";
import type { DivergenceStage, SubcellStage } from "./stages.ts";
import { BLEND, FAILED, STENCIL, STEP } from "./stages.ts";
import { STENCIL_COLUMNS, subcellFaces } from "./subcells.ts";

/** A kernel with this as its gate runs where it is positive. */
const WANTED = variable("<wanted>");

/** Leaves the time derivative in the first spare array. A grid that cannot mend a rough or invalid state poisons it. */
export function ratesPlan(
  stage: SubcellStage,
  { rates: ratesFrom }: DivergenceStage,
  subcells: boolean,
  setting: Setting,
): Plan {
  const { space, recovery, carried, step } = setting;
  const { workspace, stride, variables } = space;
  const { lanes } = workspace;
  const [localTerms, divergence, rates] = ["local", "divergence", "rate"].map((name) => columnsNamed(name, carried));
  const rowsOf = (columns: readonly Expr[]): Rows => ({ columns, stride });
  const termsOf = (columns: readonly Expr[]): Rows => ({ columns, stride: carried.stride });
  // Each stage of a strong-stability-preserving method is a mean of such steps of Euler's.
  const invalidAfter = (changes: readonly Expr[]): Expr => {
    const stepped = variables.map((field, n) => add(field, mul(STEP, changes[n] ?? 0)));
    return substitute([stage.invalid], (node) => stepped[variables.indexOf(node)])[0];
  };
  const results = ratesFrom(localTerms.map((term, n) => sub(term, div(divergence[n], JACOBIAN))));
  const fails = invalidAfter(results);
  const poison = subcells ? ZERO : ifNegative(neg(max(fails, sub(BLEND, 0.999))), Number.NaN, 0);
  const fieldInputs = [rowsOf(variables), { columns: recovery.columns, stride: recovery.stride }];
  const assemble = setting.kernel("rates", {
    inputs: [...fieldInputs, termsOf(localTerms), termsOf(divergence)],
    outputs: [rowsOf(results.with(0, add(results[0], poison)))],
    reductions: [{ kind: "max", of: fails }],
    scalars: [WANTED, STEP, BLEND],
    gate: neg(WANTED),
  });
  const assembleCalls = (site: Site): Call[] => {
    const { own, failed } = site.verdicts;
    const inputs = [...recovery.fieldRows(site.local), { rows: site.localTerms }, { rows: site.divergence }];
    const shared = { ...onAllPoints(assemble, site), inputs, outputs: [{ rows: site.spare(0) }] };
    return failed.map((partials, n) =>
      assemble.call({ ...shared, partials, scalars: [failed[n - 1] ?? recovery.one, step, own] }),
    );
  };
  if (!subcells) return (site) => assembleCalls(site).slice(0, 1);

  const marks = (column: Expr): Rows => ({ columns: [column], stride: lanes });
  const mark = setting.kernel("mark", {
    inputs: [...fieldInputs, rowsOf(rates.slice(0, variables.length)), marks(FAILED[0])],
    outputs: [termsOf(divergence.map(() => ZERO)), marks(max(FAILED[0], invalidAfter(rates)))],
    scalars: [WANTED, STEP],
    gate: neg(WANTED),
  });
  const nodes = stage.nodes.map((row) => recovery.rowOf(row));
  const isOdd = (node: Expr, n: number): boolean => recovery.parities?.[nodes[n].indexOf(node)] === -1;
  const fluxes = substitute(stage.flux, (node) => {
    const n = [0, 1].findIndex((each) => isOdd(node, each));
    return n < 0 ? undefined : mul(STENCIL.signs[n], node);
  });
  const stencilColumns = recovery.parities ? STENCIL_COLUMNS : STENCIL_COLUMNS.slice(0, -STENCIL.signs.length);
  const stencilStride = workspace.stride(stencilColumns.length);
  const difference = setting.kernel("subcells", {
    inputs: [
      ...nodes.map((columns) => ({ columns, stride: recovery.stride, indexed: true })),
      ...FAILED.map((column) => ({ ...marks(column), indexed: true })),
      { columns: stencilColumns, stride: stencilStride },
    ],
    outputs: [1, -1].map((sign, side) => {
      const factor = mul(sign, BLEND, STENCIL.inverseWidths[side]);
      return { ...termsOf(fluxes.map((flux) => mul(factor, flux))), indexed: true, add: true };
    }),
    scalars: [BLEND],
    gate: neg(BLEND),
  });

  return (site) => {
    const { size } = site.local.element;
    const { blend, failed } = site.verdicts;
    const faces = subcellFaces(site.local.element);
    const stencil = workspace.derived(faces, "stencil", () =>
      vector(
        faces.axes.length * stencilStride,
        (n) => faces.stencil[n % stencilStride]?.[Math.floor(n / stencilStride)] ?? 0,
      ),
    );
    const noMarks = workspace.derived(faces, "no marks", () => new Float64Array(size * lanes));
    const marked = site.spare(1);
    const beside = faces.nodes.slice(1, 3);
    const statics = difference.staticsAt(site.geometry.betweenSubcells());
    const differenceCall = (marks: Pointer, share: Pointer): Call =>
      difference.call({
        statics,
        range: [0, faces.axes.length],
        inputs: [
          ...faces.nodes.map((table) => ({ rows: site.primitives, table })),
          ...beside.map((table) => ({ rows: marks, table })),
          { rows: stencil },
        ],
        outputs: beside.map((table) => ({ rows: site.divergence, table })),
        scalars: [share],
      });
    const [first, ...again] = assembleCalls(site);
    const marking = { ...onAllPoints(mark, site), outputs: [{ rows: site.divergence }, { rows: marked }] };
    const retry = (assembly: Call, n: number): Call[] => {
      const inputs = [...recovery.fieldRows(site.local), { rows: site.spare(0) }, { rows: n ? marked : noMarks }];
      return [
        mark.call({ ...marking, inputs, scalars: [failed[n], step] }),
        differenceCall(marked, failed[n]),
        assembly,
      ];
    };
    return [
      differenceCall(noMarks, blend),
      first,
      ...(stage.invalid === ZERO ? [] : again.flatMap(retry).map((call) => ({ ...call, cost: 0 }))),
    ];
  };
}
