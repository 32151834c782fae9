// A two-level Schwarz preconditioner: every element's model is solved exactly, for incoming Robin data whose lowest
// modes are found together, by a direct solve, so that they match the neighbours' solutions.
import type { Domain } from "../domains/domain.ts";
import type { Grid } from "../solvers/storage/grid.ts";
import { advance, type Block, bound, SCRATCH } from "../src/kernel/memory.ts";
import type { Program } from "../src/parallel/workspace.ts";
import type { SparseMatrix } from "../src/spectral/operators.ts";
import { applySparse, product, sparseMatrix } from "../src/spectral/sparse.ts";
import type { PlannedElement } from "./element-plan.ts";
import { type CoarseFace, FaceModes } from "./face-modes.ts";
import { BrickSolver, type LocalSolver, SphericalSolver } from "./local-solvers.ts";
import { SparseLu } from "./sparse-lu.ts";
import type { Segment } from "./vectors.ts";

/** Every rank factorises the coarse problem, which must stay cheap beside the iterations that it saves. */
function modesFor({ elements }: Domain): number {
  const bricks = elements.filter(({ topology }) => topology === "brick");
  if (bricks.length > 600) return 1;
  return bricks.length <= 32 && bricks.every(({ size }) => size > 1000) ? 3 : 2;
}

/** For each of an element's coarse unknowns: its number, and where its solver keeps it for each field. */
interface Places {
  readonly solver: LocalSolver;
  readonly unknowns: Int32Array;
  readonly sources: Int32Array[];
  readonly moments: Int32Array[];
  readonly slopeSteps: Int32Array;
  /** The sources of one probe are switched on together. */
  readonly probes: Int32Array;
}

/** Harmonics do not mix within a shell, so all those of a face are probed at once. */
function probesOf(faces: readonly CoarseFace[]): { unknown: number; probe: number; group: number }[] {
  let next = 0;
  return faces.flatMap(({ element, modes, first }, n) =>
    modes.map((_, mode) => ({
      unknown: first + mode,
      ...(element.topology === "brick" ? { probe: next++, group: 0 } : { probe: n, group: mode }),
    })),
  );
}

export class Preconditioner {
  /** For each local element. The operator ends its tasks with their `begin`. */
  readonly solvers: readonly LocalSolver[];
  private readonly modes: FaceModes;
  private readonly places: readonly Places[];
  private readonly fields: number;
  /** From each mode's value and slope to the neighbours' incoming data. */
  private coupling!: SparseMatrix;
  private factors: SparseLu[] = [];
  private programs!: { finish: Program; respond: Program };

  /** `plan` must follow. */
  constructor(
    private readonly grid: Grid,
    private readonly segments: readonly Segment[],
  ) {
    const count = modesFor(grid.domain);
    this.fields = segments[0].fields;
    this.modes = new FaceModes(grid.domain, count);
    this.solvers = segments.map((segment) =>
      segment.local.element.topology === "brick" ? new BrickSolver(segment, count) : new SphericalSolver(segment),
    );
    this.places = this.solvers.map((solver, n) => {
      const faces = this.modes.faces[segments[n].local.index];
      const modes = faces.flatMap(({ face, modes }) => modes.map((mode) => ({ face, mode })));
      const perField = (place: "source" | "moment"): Int32Array[] =>
        Array.from({ length: this.fields }, (_, field) =>
          Int32Array.from(modes, ({ face, mode }) => solver[place](field, face, mode)),
        );
      const probes = probesOf(faces);
      return {
        solver,
        unknowns: Int32Array.from(probes, ({ unknown }) => unknown),
        sources: perField("source"),
        moments: perField("moment"),
        slopeSteps: Int32Array.from(modes, ({ face }) => solver.slopeStep(face)),
        probes: Int32Array.from(probes, ({ probe }) => probe),
      };
    });
  }

  async plan(elements: readonly PlannedElement[]): Promise<void> {
    const { workspace, communicator } = this.grid;
    const { solvers, segments, modes } = this;
    for (const { scratchSize } of solvers) workspace.reserveScratch(scratchSize);
    const programs = Promise.all([
      workspace.program(solvers.map((solver, n) => solver.finish(advance(bound(0), segments[n].start), SCRATCH))),
      workspace.program(solvers.map((solver) => solver.respond(SCRATCH))),
    ]);
    const [impedances, gradients] = [new Float64Array(modes.unknowns), new Float64Array(modes.unknowns)];
    for (const { segment, faces, metrics } of elements) {
      const inner = faces.filter((entry) => "impedance" in entry);
      for (const [n, { face, first }] of modes.faces[segment.local.index].entries()) {
        [impedances[first], gradients[first]] = [inner[n].impedance, metrics.faceGradient(face)];
      }
    }
    communicator.share(impedances);
    communicator.share(gradients);
    this.coupling = sparseMatrix(modes.unknowns, 2 * modes.unknowns, (put) =>
      modes.links(({ first }, mode, donor, donorMode, weight) => {
        const [row, column] = [first + mode, 2 * (donor.first + donorMode)];
        put(row, column, weight * impedances[first]);
        put(row, column + 1, (-weight * donor.face.side * gradients[donor.first]) / gradients[first]);
      }),
    );
    const [finish, respond] = await programs;
    this.programs = { finish, respond };
  }

  /** Factorises the coarse problem, once the solvers have their models. */
  couple(): void {
    const { unknowns } = this.modes;
    const probes = this.modes.faces.map(probesOf);
    const count = probes.flat().reduce((most, { probe }) => Math.max(most, probe + 1), 0);
    const responses = Array.from({ length: count }, (_, probe) => {
      for (const { solver, sources, probes } of this.places) {
        for (const places of sources) {
          for (let n = 0; n < places.length; n++) solver.sources.values[places[n]] = probes[n] === probe ? 1 : 0;
        }
      }
      this.programs.respond.run();
      return this.sharedMoments();
    });
    this.factors = Array.from({ length: this.fields }, (_, field) => {
      const negated = sparseMatrix(2 * unknowns, unknowns, (put) => {
        for (const list of probes) {
          const groups: (typeof list)[] = [];
          for (const entry of list) groups[entry.group] = [...(groups[entry.group] ?? []), entry];
          for (const { unknown, probe, group } of list) {
            for (const other of groups[group]) {
              for (let row = 2 * other.unknown; row < 2 * other.unknown + 2; row++) {
                put(row, unknown, -responses[probe][2 * unknowns * field + row]);
              }
            }
          }
        }
      });
      return new SparseLu(product(this.coupling, negated, { diagonal: 1 }));
    });
  }

  /** Completes what the solvers' `begin` started. */
  finish(solution: Block): void {
    const size = 2 * this.modes.unknowns;
    const moments = this.sharedMoments();
    this.factors.forEach((factors, field) => {
      const incoming = applySparse(this.coupling, moments.subarray(field * size, (field + 1) * size));
      factors.solve(incoming);
      for (const { solver, unknowns, sources } of this.places) {
        const [{ values }, places] = [solver.sources, sources[field]];
        for (let n = 0; n < places.length; n++) values[places[n]] = incoming[unknowns[n]];
      }
    });
    this.programs.finish.run(solution);
  }

  /** [field][unknown][value or slope], on every rank. */
  private sharedMoments(): Float64Array {
    const size = 2 * this.modes.unknowns;
    const all = new Float64Array(this.fields * size);
    for (const { solver, unknowns, moments, slopeSteps } of this.places) {
      const { values } = solver.moments;
      for (let field = 0; field < this.fields; field++) {
        const places = moments[field];
        for (let n = 0; n < places.length; n++) {
          all[field * size + 2 * unknowns[n]] = values[places[n]];
          all[field * size + 2 * unknowns[n] + 1] = values[places[n] + slopeSteps[n]];
        }
      }
    }
    this.grid.communicator.share(all);
    return all;
  }
}
