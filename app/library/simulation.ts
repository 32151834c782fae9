// The simulation that a script holds. docs/reference/library.md describes it.

import type { Mesh } from "../../domains/mesh.ts";
import { InputError } from "../../src/errors.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import type { Summary } from "../folder/summary.ts";
import type { ScriptCallback } from "./callbacks.ts";
import { regridRun } from "./regrid.ts";
import type { DomainInput } from "./script-input.ts";
import { ScriptRun } from "./script-run.ts";
import type { Viewed } from "./view.ts";
import { FieldView } from "./view.ts";
import { needsGrid } from "./viewed.ts";

/** Solved data, until they are given a domain to evolve on. */
export interface Unevolved {
  readonly viewed: Viewed;
  readonly mesh: Mesh;
  begin(domain: DomainInput): Promise<ScriptRun>;
}

const unclosed = new Set<ScriptSimulation>();

/** A script that ends without closing its simulations still gets whole run folders, and their warnings. */
async function closeForgotten(): Promise<void> {
  for (const simulation of [...unclosed]) await simulation.close();
}

export class ScriptSimulation extends FieldView {
  private closed = false;

  /** Made by `simulate` and `load`. */
  constructor(
    private readonly engine: Engine,
    private held: ScriptRun | Unevolved,
  ) {
    super(() => {
      const held = this.open();
      return held instanceof ScriptRun ? held.present() : held.viewed;
    });
    if (!unclosed.size) process.off("beforeExit", closeForgotten).once("beforeExit", closeForgotten);
    unclosed.add(this);
  }

  get mesh(): Mesh {
    const held = this.open();
    return held instanceof ScriptRun ? held.prepared.simulation.mesh : held.mesh;
  }

  /** The number of steps so far, and the size of the next. */
  get steps(): number {
    return this.running("Steps are taken by").prepared.simulation.evolution.steps;
  }

  get stepSize(): number {
    return this.running("Steps are taken by").prepared.simulation.evolution.step;
  }

  /** The evolved fields, from which expressions can be made. */
  get fields(): Fields {
    return this.running("The fields are those of").prepared.model.system.fields;
  }

  /** For index notation in the fields. */
  get scope(): Scope {
    return this.running("The fields are those of").prepared.model.scope ?? new Scope(this.fields);
  }

  /** Every reason found so far to distrust the results. */
  get warnings(): readonly string[] {
    return this.held instanceof ScriptRun ? this.held.warnings : [];
  }

  /** Steps until `time`, and calls the callbacks on the way. Throws the signal's reason if that stops it first. */
  async advanceTo(time: number): Promise<void> {
    const run = this.running("Steps are taken by");
    if ((await run.advanceTo(time)) === "interrupted") run.prepared.building.signal?.throwIfAborted();
  }

  /** Takes one step. */
  step(): Promise<void> {
    const { direction } = this.running("Steps are taken by").prepared;
    return this.advanceTo(this.time + direction * this.stepSize);
  }

  add(callback: ScriptCallback): void {
    this.running("Callbacks belong to").add(callback);
  }

  /** Changes the values of the equations' `parameter`s. */
  setParameters(values: Readonly<Record<string, number>>): void {
    this.running("Parameters belong to").setParameters(values);
  }

  /** Goes on on another domain, which the present one must cover. If it is refused, nothing has changed. */
  async regrid(domain: DomainInput): Promise<void> {
    const held = this.open();
    if (held instanceof ScriptRun) {
      await regridRun(held.prepared, domain);
      held.run.noteChange();
    } else this.held = await held.begin(domain);
  }

  /** Completes the run folder, if there is one, and frees the memory and the threads. Gives the run's summary. */
  async close(): Promise<Summary | undefined> {
    const { held } = this;
    if (this.closed) return undefined;
    if (held instanceof ScriptRun) held.refuseWhileAdvancing("closed");
    try {
      return held instanceof ScriptRun ? (await held.finish())?.summary : undefined;
    } finally {
      this.closed = true;
      unclosed.delete(this);
      if (held instanceof ScriptRun) held.release();
      await this.engine.close();
    }
  }

  private open(): ScriptRun | Unevolved {
    if (this.closed) throw new InputError("this simulation has been closed");
    return this.held;
  }

  private running(what: string): ScriptRun {
    const held = this.open();
    if (held instanceof ScriptRun) return held;
    throw needsGrid(what);
  }
}
