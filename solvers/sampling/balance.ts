// The accounts of a conservation law: its totals, what leaves through the inner boundary, and what the floors add.

import { facesOn } from "../../domains/faces.ts";
import { total } from "../../src/spectral/dense.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { abs, mul, sub } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import type { Recovery } from "../fluxes/recovery.ts";
import { hasSubcells } from "../fluxes/weak-form.ts";
import { gridSpeed } from "../schemes/moving-law.ts";
import { oneForm } from "../schemes/numerical-fluxes.ts";
import { VolumeKernel } from "../stages/volume-kernel.ts";
import type { Evolution } from "../stepping/evolution.ts";
import type { Snapshot } from "../storage/discretisation.ts";
import { FACE_GRADIENT, FACE_PENALTY, pointsOf, WEIGHT } from "../storage/element-data.ts";
import { inConservedFields } from "../systems/conservation-law.ts";
import type { ConservationLaw } from "../systems/law.ts";

export interface Accounts {
  /** In the order of `names`. */
  readonly values: number[];
  /** The fraction of the elements that use subcells. */
  readonly subcells: number;
  /** For each total, what the floors have added, over the integral of its density's size. */
  readonly relativeAdded: number[];
}

/** Each element's own share of subcells in a snapshot, on every rank. */
export function subcellShares({ space: { grid }, operator }: Evolution, snapshot: Snapshot): Float64Array {
  const shares = new Float64Array(grid.domain.elements.length);
  operator.recover(snapshot);
  for (const local of grid.local.filter(({ element }) => hasSubcells(element))) {
    shares[local.index] = (operator.recovery as Recovery).verdictsOf(local).own.values[0];
  }
  grid.communicator.share(shares);
  return shares;
}

export class Balance {
  static async create(evolution: Evolution): Promise<Balance> {
    const law = evolution.problem.system.law as ConservationLaw;
    const { totals = {} } = law;
    const densities = inConservedFields(law, Object.values(totals));
    const sums = [...densities, ...densities.map(abs)].map((density) => mul(WEIGHT, density));
    const kernel = await VolumeKernel.create(evolution.space, "totals", { sums });
    const hasHoles = facesOn(evolution.space.grid.domain, "inner").length > 0;
    const drains = (hasHoles && law.drains) || {};
    const fluxes = flatten(law.flux(oneForm(FACE_GRADIENT)), law.fields);
    const drained = Object.values(drains).map((field) =>
      sub(
        fluxes[evolution.space.variables.indexOf(field)],
        mul(field, gridSpeed(evolution.space.frame, FACE_GRADIENT)),
      ),
    );
    // A point's weight over its width across the face, times the length of ∇ξ, is its area.
    const outflows = inConservedFields(law, drained).map((flux) => mul(WEIGHT, FACE_PENALTY, flux));
    const repairs = evolution.operator.repairs ? ["repairs", ...Object.keys(totals).map((name) => `${name}Added`)] : [];
    return new Balance(
      evolution,
      [...Object.keys(totals), ...Object.keys(drains), ...repairs, "subcells"],
      kernel,
      outflows,
    );
  }

  private readonly outflowsAt: ReturnType<typeof evaluator>;

  private constructor(
    private readonly evolution: Evolution,
    readonly names: readonly string[],
    private readonly kernel: VolumeKernel,
    private readonly outflows: readonly Expr[],
  ) {
    this.outflowsAt = evaluator(outflows);
  }

  measure(snapshot: Snapshot): Accounts {
    const { evolution } = this;
    const integrals = this.kernel.run(snapshot);
    const count = integrals.length / 2;
    const { repairs } = evolution.operator;
    const repaired = (snapshot.state === evolution.current.state ? repairs?.totals : repairs?.latest) ?? [];
    const shares = subcellShares(evolution, snapshot);
    const subcells = shares.filter(Boolean).length / shares.length;
    return {
      values: [...integrals.slice(0, count), ...this.drained(snapshot), ...repaired, subcells],
      subcells,
      relativeAdded: repaired.slice(1).map((added, n) => added && added / integrals[count + n]),
    };
  }

  private drained(snapshot: Snapshot): number[] {
    const { space } = this.evolution;
    const { grid, workspace } = space;
    const faces = this.outflows.length ? facesOn(grid.domain, "inner") : [];
    const byFace = new Float64Array(faces.length * this.outflows.length);
    faces.forEach(({ element, face }, k) => {
      const local = grid.find(element);
      if (!local) return;
      const where = { ...space.data(local, snapshot).where(pointsOf(face)), parameters: workspace.parameters };
      for (const [n, values] of this.outflowsAt(where).entries())
        byFace[n * faces.length + k] = total(values.length, (p) => values[p]);
    });
    grid.communicator.share(byFace);
    return this.outflows.map((_, n) => total(faces.length, (k) => byFace[n * faces.length + k]));
  }
}
