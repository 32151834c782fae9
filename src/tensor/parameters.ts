// The present values of run-time parameters: numbers in the equations that may change without a new kernel.
import type { Expr } from "./expression.ts";

export class Parameters {
  private readonly values = new Map<string, number>();
  /** Counts the changes, so that a reader can tell whether it is up to date. */
  version = 0;

  /** The value of a `parameter` node: the one that was set for its name, or else its first. */
  of(node: Expr): number {
    return this.values.get(node.name) ?? node.value;
  }

  set(values: Readonly<Record<string, number>>): void {
    for (const [name, value] of Object.entries(values)) this.values.set(name, value);
    this.version++;
  }

  /** Those that have been set, as plain data. */
  save(): Record<string, number> {
    return Object.fromEntries(this.values);
  }
}
