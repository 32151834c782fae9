// Applies a scheme's floors to an array of fields, in place, and keeps account of what they change.

import type { Block } from "../../src/kernel/memory.ts";
import { Pointwise } from "../../src/parallel/pointwise.ts";
import type { Program } from "../../src/parallel/workspace.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { ifNegative, mul, neg, variable, ZERO } from "../../src/tensor/expression.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";
import { WEIGHT } from "../storage/element-data.ts";
import type { Recovery } from "./recovery.ts";
import type { Floors } from "./stages.ts";

interface Account {
  readonly element: number;
  /** Positive if anything in the element is replaced. Only then are the sums taken. */
  readonly needed: Block;
  readonly sums: Block;
}

export class Repairs {
  /** The number of invalid states, and then what was added to each recorded total, in all the steps so far. */
  totals: readonly number[];
  /** The same with the latest `apply` counted in, whether or not that was to the result of a step. */
  latest: readonly number[];

  static async create(space: Discretisation, recovery: Recovery, floors: Floors): Promise<Repairs> {
    const { workspace, grid, stride, variables } = space;
    const { arena, lanes } = workspace;
    const [replaced, invalid] = recovery.present([floors.replaced, floors.invalid]);
    const ifReplaced = (then: Expr, otherwise: Expr): Expr => ifNegative(neg(replaced), then, otherwise);
    const added = recovery.present(floors.changes).map((change) => ifReplaced(mul(WEIGHT, change), ZERO));
    const inputs = recovery.fieldInputs;
    const search = new Pointwise(workspace, "floor test", { inputs, reductions: [{ kind: "max", of: replaced }] });
    const needed = variable("<needed>");
    const replace = new Pointwise(workspace, "floors", {
      inputs,
      outputs: [
        { columns: recovery.present(floors.values).map((value, n) => ifReplaced(value, variables[n])), stride },
      ],
      reductions: [invalid, ...added].map((of) => ({ kind: "add", of })),
      scalars: [needed],
      gate: neg(needed),
    });
    const accounts: Account[] = [];
    const tasks = grid.local.map((local) => {
      const account = {
        element: local.index,
        needed: arena.allocate(lanes),
        sums: arena.allocate((1 + added.length) * lanes),
      };
      accounts.push(account);
      const where = space.data(local).where();
      const rows = recovery.fieldRows(local);
      const site = { range: [0, local.element.size] as const, inputs: rows };
      return [
        search.call({ ...site, statics: search.staticsAt(where), partials: account.needed }),
        replace.call({
          ...site,
          statics: replace.staticsAt(where),
          outputs: rows.slice(0, 1),
          partials: account.sums,
          scalars: [account.needed],
        }),
      ];
    });
    return new Repairs(space, [search, replace], await workspace.program(tasks), accounts, 1 + added.length);
  }

  private readonly byElement: Float64Array;

  private constructor(
    private readonly space: Discretisation,
    private readonly kernels: readonly Pointwise[],
    private readonly program: Program,
    private readonly accounts: readonly Account[],
    count: number,
  ) {
    this.totals = Array.from({ length: count }, () => 0);
    this.latest = this.totals;
    this.byElement = new Float64Array(count * space.grid.domain.elements.length);
  }

  /** The changes are summed in one order, however the work is divided. */
  apply({ time, state }: Snapshot): void {
    for (const kernel of this.kernels) kernel.setTime(time);
    this.program.run(state);
    const { byElement, totals } = this;
    const { lanes } = this.space.workspace;
    byElement.fill(0);
    for (const { element, sums } of this.accounts) {
      for (let at = 0; at < sums.values.length; at++)
        byElement[element * totals.length + Math.floor(at / lanes)] += sums.values[at];
    }
    this.space.grid.communicator.share(byElement);
    const latest = totals.map(() => 0);
    for (let at = 0; at < byElement.length; at++) latest[at % totals.length] += byElement[at];
    this.latest = totals.map((before, n) => before + latest[n]);
  }

  /** For the result of a step, which is final. */
  applyAndCount(snapshot: Snapshot): void {
    this.apply(snapshot);
    this.totals = this.latest;
  }
}
