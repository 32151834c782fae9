// Operators that depend on the parity of a field are applied once in each form, each writing its own columns.
import type { Pointer } from "../kernel/memory.ts";
import type { Workspace } from "./workspace.ts";

/** The parity of each column of a row, and 1 in its padding. Operators that have a form `forOdd` need it. */
export type Parities = Float64Array | undefined;

/** An operator's forms. If it has two, each comes with the row that is negative in the columns that it writes. */
export function formsOf<T extends { readonly forOdd?: T }>(
  workspace: Workspace,
  operator: T,
  parities: Parities,
): [form: T, mask?: Pointer][] {
  if (!operator.forOdd) return [[operator]];
  if (!parities) throw new RangeError("an operator that reaches a symmetry's mirror needs the columns' parities");
  if (!parities.includes(-1)) return [[operator]];
  return [
    [operator, workspace.derived(parities, "negated", () => parities.map((parity) => -parity))],
    [operator.forOdd, workspace.upload(parities)],
  ];
}
