// What a script can ask of the fields at one time.

import { z } from "zod";
import type { Point, Sphere } from "../../domains/domain.ts";
import { LMAX } from "../../domains/options.ts";
import { positionsOf } from "../../domains/vectors.ts";
import type { Horizon } from "../../physics/horizons/measures.ts";
import type { HorizonGuess, HorizonResult } from "../../physics/horizons/search.ts";
import type { WaveQuantity } from "../../physics/waves/extraction.ts";
import { lowestDegree, QUANTITIES } from "../../physics/waves/extraction.ts";
import { complexModes, modeList } from "../../physics/waves/multipoles.ts";
import type { FieldSource } from "../../solvers/sampling/field-source.ts";
import { gridOnSphere, sphereIntegral, volumeIntegrals } from "../../solvers/sampling/integrals.ts";
import { ValueSampler } from "../../solvers/sampling/values.ts";
import { InputError, RunError } from "../../src/errors.ts";
import type { SphereGrid } from "../../src/spectral/sphere-grid.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import { writeWhole } from "../folder/disk.ts";
import { isSection } from "../input/source.ts";
import { shown } from "../input/spelling.ts";
import { validate } from "../input/validate.ts";
import { vectorOrZero } from "../input/values.ts";
import type { Quantities, Quantity } from "../outputs/quantities.ts";
import { fillVolume, VolumeFile } from "../outputs/volume-file.ts";
import type { OutputOptions } from "../schema/output.ts";
import { output } from "../schema/output.ts";

export interface SphereOptions {
  readonly radius: number;
  /** The origin unless given. */
  readonly center?: Point;
}

/** A coefficient of a complex spherical harmonic. */
export interface Mode {
  readonly l: number;
  readonly m: number;
  readonly re: number;
  readonly im: number;
}

export interface SampleOptions {
  /** Whether a point outside the domain is refused, which is the default, or gives NaN. */
  readonly outside?: "refuse" | "nan";
}

export interface WaveOptions extends SphereOptions {
  /** `psi4` unless given. */
  readonly quantity?: WaveQuantity;
  /** 2 unless given. */
  readonly lmax?: number;
}

/** The fields behind a view: an evolution's, or solved data. */
export interface Viewed {
  readonly time: number;
  readonly quantities: Quantities;
  source(): FieldSource;
  norms(): Promise<Record<string, number>>;
  horizons(guesses: OutputOptions["horizons"]): Promise<HorizonResult[]>;
  /** Real and imaginary parts in the order of `modeList`. */
  waves(options: Required<WaveOptions>): Promise<readonly number[]>;
}

const sphereSchema = z.strictObject({ radius: z.number().positive(), center: vectorOrZero });
const degree = z.int().min(0).max(LMAX[1]);
const modesSchema = sphereSchema.extend({ lmax: degree });
const wavesSchema = sphereSchema.extend({ lmax: degree.default(2), quantity: z.enum(QUANTITIES).default("psi4") });

function checkedSphere<Schema extends z.ZodObject>(schema: Schema, sphere: unknown): z.output<Schema> {
  if (isSection(sphere)) return validate(schema, sphere);
  throw new InputError(`a sphere is an object such as { radius: 3 }, not ${shown(sphere)}`);
}

const modesOf = (parts: readonly number[], lowest: number, lmax: number): Mode[] =>
  modeList(lowest, lmax).map(([l, m], n) => ({ l, m, re: parts[2 * n], im: parts[2 * n + 1] }));

function checkedPositions(points: readonly ArrayLike<number>[]): Positions {
  const isPoint = (point: ArrayLike<number>): boolean =>
    point?.length === 3 && Number.isFinite(point[0]) && Number.isFinite(point[1]) && Number.isFinite(point[2]);
  if (!Array.isArray(points)) throw new InputError("the points must be a list");
  const wrong = points.findIndex((point) => !isPoint(point));
  if (wrong >= 0) throw new InputError(`a point must be three finite numbers, not ${shown(points[wrong])}`);
  return positionsOf(points as readonly Point[]);
}

const behind = new WeakMap<FieldView, () => Viewed>();

/** The fields behind a view, as they are now. Throws if they are gone. */
export const viewedBy = (view: FieldView): Viewed => (behind.get(view) as () => Viewed)();

export class FieldView {
  constructor(viewed: () => Viewed) {
    behind.set(this, viewed);
  }

  get time(): number {
    return viewedBy(this).time;
  }

  /** The names that quantities and formulas may use. */
  get quantityNames(): string[] {
    return viewedBy(this).quantities.names;
  }

  /** The value of each quantity at one point. */
  async valuesAt(point: ArrayLike<number>, quantities: readonly Quantity[]): Promise<number[]> {
    return (await this.sample([point], quantities)).map(([value]) => value);
  }

  /** For each quantity, its values at all the points. */
  async sample(
    points: readonly ArrayLike<number>[],
    quantities: readonly Quantity[],
    options: SampleOptions = {},
  ): Promise<Float64Array[]> {
    const viewed = viewedBy(this);
    const sampler = new ValueSampler(viewed.quantities.expressions(quantities));
    const { values, outside } = await sampler.at(viewed.source(), checkedPositions(points));
    if (!outside.length || options.outside === "nan") return values;
    throw new InputError(`the point (${Array.from(points[outside[0]]).join(", ")}) is outside the domain`);
  }

  /** ∫ d³x of each quantity over the domain. */
  async volumeIntegrals(quantities: readonly Quantity[]): Promise<number[]> {
    const viewed = viewedBy(this);
    return volumeIntegrals(viewed.source(), viewed.quantities.expressions(quantities));
  }

  /** ∮ r² dΩ of each quantity over a coordinate sphere. */
  async sphereIntegrals(sphere: SphereOptions, quantities: readonly Quantity[]): Promise<number[]> {
    const { radius, center } = checkedSphere(sphereSchema, sphere);
    const integrands = viewedBy(this).quantities.integrands(quantities, center);
    const { grid, values } = await this.onSphere({ radius, center }, 0, integrands);
    return values.map((column) => sphereIntegral(grid, radius, column));
  }

  /** The coefficients of a quantity in the scalar harmonics Y_lm. */
  async sphereModes(sphere: SphereOptions & { readonly lmax: number }, quantity: Quantity): Promise<Mode[]> {
    const { radius, center, lmax } = checkedSphere(modesSchema, sphere);
    const expressions = viewedBy(this).quantities.expressions([quantity], undefined, center);
    const { grid, values } = await this.onSphere({ radius, center }, lmax, expressions);
    return modesOf(complexModes(grid.project(["value", values[0]]), 0), 0, lmax);
  }

  /** The modes of a wave on a sphere, as `output.modes` writes them. */
  async waves(options: WaveOptions): Promise<Mode[]> {
    const asked = checkedSphere(wavesSchema, options);
    return modesOf(await viewedBy(this).waves(asked), lowestDegree(asked.quantity), asked.lmax);
  }

  /** The apparent horizon for each guess, or for each that the initial data suggest. Throws a RunError if one is not found. */
  async horizons(guesses?: readonly Partial<HorizonGuess>[]): Promise<Horizon[]> {
    const results = await viewedBy(this).horizons(validate(output, { horizons: guesses ?? true }).horizons);
    const found = results.flatMap(({ horizon }) => horizon ?? []);
    const missing = results.find(({ horizon }) => !horizon);
    // The data's own guesses include a common horizon that may not exist.
    if (!missing || missing.horizon || (!guesses && found.length)) return found;
    throw new RunError(`horizon ${missing.name} was not found: ${missing.reason}`);
  }

  /** A row of norms.csv, by the names of its columns. */
  norms(): Promise<Record<string, number>> {
    return viewedBy(this).norms();
  }

  /** Writes quantities at every point to a .vtu file for ParaView. Expressions need names, so give those in an object. */
  async writeVolume(path: string, quantities: readonly string[] | Readonly<Record<string, Quantity>>): Promise<void> {
    const viewed = viewedBy(this);
    const named = Array.isArray(quantities) ? quantities.map((name) => [name, name]) : Object.entries(quantities);
    const names = named.map(([name]) => name);
    if (names.some((name) => typeof name !== "string"))
      throw new InputError("give each expression a name, as in { energy: expression }");
    const source = viewed.source();
    const file = new VolumeFile(source.domain, names);
    await fillVolume(file, source, names, viewed.quantities.expressions(named.map(([, quantity]) => quantity)));
    writeWhole(path, (partial) => file.write(partial, source.time));
  }

  private async onSphere(
    sphere: Sphere,
    lmax: number,
    expressions: readonly Expr[],
  ): Promise<{ grid: SphereGrid; values: Float64Array[] }> {
    const source = viewedBy(this).source();
    const { grid, positions } = gridOnSphere(source.domain, sphere, lmax);
    return { grid, values: (await new ValueSampler(expressions).at(source, positions)).values };
  }
}
