// The difference between two runs where their domains overlap, in the system's own norm.

import { parse } from "yaml";
import { symmetryOf } from "../../domains/domain.ts";
import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { InputError } from "../../src/errors.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import { type Expr, variable } from "../../src/tensor/expression.ts";
import type { Indices } from "../../src/tensor/indices.ts";
import { variableTensor } from "../../src/tensor/tensor.ts";
import { readFields, type StoredFields, storedTimes } from "../formats/fields.ts";
import { DIFFERENCE, parseNorm } from "../formats/norm.ts";
import { savedMesh } from "../kinds/domains/index.ts";
import { type Input, resolveInput } from "../schema/schema.ts";
import { overlap, type Patch, type Region } from "./overlap.ts";

export interface CompareOptions {
  /** Leaves out the points beyond this radius. */
  readonly within?: number;
}

export interface Comparison {
  readonly time: number[];
  /** The norm of the difference: its largest value, and its root mean square over the proper volume. */
  readonly maximum: number[];
  readonly rms: number[];
  /** The number of points that were compared at the last time, and the run whose grid they are of. */
  readonly points: number;
  readonly grid: string;
}

/** A run's fields at one time. */
interface Stored extends StoredFields {
  readonly directory: string;
}

interface StoredGrid extends Region {
  readonly input: Input;
}

function gridOf({ input: text, mesh, elements }: Stored): StoredGrid {
  const input = resolveInput(parse(text));
  return { input, domain: savedMesh(input.domain, mesh ? JSON.parse(mesh) : undefined), stored: [...elements.keys()] };
}

function differenceNorms(
  patches: readonly Patch[],
  grids: readonly Region[],
  { components, norm }: Stored,
  { indices = "[]" }: Stored,
) {
  const [fields, differences] = ["", DIFFERENCE].map((prefix) => components.map((name) => variable(prefix + name)));
  const integrands = evaluator(parseNorm(norm));
  const tensors = (JSON.parse(indices) as [string, Indices][]).map(([name, declared]) =>
    variableTensor(name, declared),
  );
  const symmetric = new SymmetricFields(symmetryOf(grids[1].domain), tensors);
  const unfold = symmetric.unfolder(fields);
  return (stored: readonly Stored[]): { maximum: number; rms: number } => {
    const column = (run: number, element: number, n: number): Float64Array => {
      const [values, { size }] = [stored[run].elements.get(element), grids[run].domain.elements[element]];
      if (values?.length === size * fields.length) return values.subarray(n * size, (n + 1) * size);
      throw new InputError(`the fields of ${stored[run].directory} at t = ${stored[run].time} do not fit its domain`);
    };
    let [largest, integral, whole] = [0, 0, 0];
    for (const { element, points, positions, weights, other, interpolate } of patches) {
      const given = new Map<Expr, Float64Array>();
      const others = unfold(
        fields.map((field, n) => interpolate(column(1, other, n), symmetric.parity(field))),
        positions,
      );
      fields.forEach((field, n) => {
        const all = column(0, element, n);
        const theirs = others[n];
        const own = theirs.map((_, k) => all[points[k]]);
        given.set(field, own).set(
          differences[n],
          own.map((value, k) => value - theirs[k]),
        );
      });
      const where = { positions, time: stored[0].time, given: (node: Expr) => given.get(node) as Float64Array };
      const [squares, volumes] = integrands(where);
      weights.forEach((weight, k) => {
        largest = Math.max(largest, squares[k]);
        integral += weight * volumes[k] * squares[k];
        whole += weight * volumes[k];
      });
    }
    return { maximum: Math.sqrt(largest), rms: Math.sqrt(integral / whole) };
  };
}

const gridsText = (...runs: Stored[]): string => runs.map(({ input, mesh }) => input + mesh).join();

/** How to compare two runs for as long as both keep their grids. */
function planFor(a: Stored, b: Stored, within: number) {
  const grids = [a, b].map(gridOf);
  const [first, second] = grids.map(({ input }) => input.system.kind);
  if (first !== second || a.components.join() !== b.components.join()) {
    const systems = `${a.directory} evolves ${first} and ${b.directory} evolves ${second}`;
    throw new InputError(`the runs have different fields: ${systems}`);
  }
  const radius = Math.min(within, ...grids.map(({ input }) => input.output.fields?.within ?? within));
  const forwards = overlap(grids[0], grids[1], radius);
  // The quadrature is spectrally accurate on a grid that is covered entirely.
  // Only the grid with less symmetry has points wherever the runs may differ.
  const [symmetryOfA, symmetryOfB] = grids.map(({ domain }) =>
    [undefined, "equatorial", "axial", "spherical"].indexOf(symmetryOf(domain)),
  );
  const backwards = forwards.fraction < 1 || symmetryOfB < symmetryOfA ? overlap(grids[1], grids[0], radius) : forwards;
  const reversed = symmetryOfA === symmetryOfB ? backwards.fraction > forwards.fraction : symmetryOfB < symmetryOfA;
  const { patches } = reversed ? backwards : forwards;
  if (!patches.length) {
    const region = Number.isFinite(radius) ? ` inside r = ${radius}` : "";
    throw new InputError(`the domains of ${a.directory} and ${b.directory} do not overlap${region}`);
  }
  const ordered = <T>(pair: readonly T[]): readonly T[] => (reversed ? pair.toReversed() : pair);
  const [own, other] = ordered([a, b]);
  const norms = differenceNorms(patches, ordered(grids), own, other);
  return {
    grids: gridsText(a, b),
    norms: (stored: readonly Stored[]) => norms(ordered(stored)),
    points: patches.reduce((count, { points }) => count + points.length, 0),
    grid: own.directory,
  };
}

/** Compares two run folders that hold `output.fields`, at the times that both have. */
export async function compare(first: string, second: string, options: CompareOptions = {}): Promise<Comparison> {
  const { within = Number.POSITIVE_INFINITY } = options;
  if (!(within > 0)) throw new InputError("--within must be a positive radius");
  const read = async (directory: string, path: string): Promise<Stored> => ({ ...(await readFields(path)), directory });
  const [files, others] = [storedTimes(first), storedTimes(second)];
  let plan = planFor(await read(first, files[0].path), await read(second, others[0].path), within);
  const rows = [];
  for (const { time, path } of files) {
    const other = others.find((file) => Math.abs(file.time - time) <= 8 * Number.EPSILON * Math.abs(time));
    if (!other) continue;
    const [a, b] = [await read(first, path), await read(second, other.path)];
    // A resume or a domain.tolerance may have changed a grid.
    if (gridsText(a, b) !== plan.grids) plan = planFor(a, b, within);
    rows.push({ time, ...plan.norms([a, b]) });
  }
  if (!rows.length) throw new InputError(`${first} and ${second} have fields at no common time`);
  return {
    time: rows.map(({ time }) => time),
    maximum: rows.map(({ maximum }) => maximum),
    rms: rows.map(({ rms }) => rms),
    points: plan.points,
    grid: plan.grid,
  };
}
