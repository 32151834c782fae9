// A kind is one choice for a section of the input: its name, its options and what builds it, together in one file.
// To add one, write that file and list it in its folder's index.ts. Import what is slow to load inside `build`.

import { z } from "zod";
import type { Mesh } from "../../domains/mesh.ts";
import type { Slice } from "../../physics/slice.ts";
import type { StepperName } from "../../solvers/stepping/steppers.ts";
import type { BoundaryCondition, EvolutionProblem } from "../../solvers/systems/system.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import type { BuildContext, InitialData, ScriptValues } from "../data/initial-data.ts";

/** A system with its initial data, lacking only the choice of boundaries. */
export interface Model extends Omit<EvolutionProblem, "boundaries"> {
  /** The boundary conditions that the system offers, as functions of their options. */
  readonly conditions: object;
  /** For index notation in the system's fields. */
  readonly scope?: Scope;
  /** The geometry of a slice in the system's fields, for waves and horizons. */
  readonly slice?: Slice;
}

export interface Implied {
  readonly start: number;
  readonly lengthScale: number;
  /** Whether the data have no mass, so that `lengthScale` is only what the input says, or 1. */
  readonly massless?: boolean;
  /** The default of `solve.tolerance`. Only data that need an elliptic solve have one. */
  readonly solveTolerance?: number;
  /** For matter: the kind of the spacetime to which the data belong, and of the outer boundary that suits them. */
  readonly background?: "kerr-schild";
  readonly outerBoundary?: "analytic";
  /** Whether the data are matter together with the spacetime that it makes. */
  readonly selfGravitating?: boolean;
}

export interface InitialDataBuilder<Options> {
  /** What these data imply for the rest of the input. `start` is 0 and `lengthScale` 1 unless given. */
  implies?(options: Options): Partial<Implied>;
  build(options: Options, context: BuildContext): InitialData | Promise<InitialData>;
  /** For `lobatto solve`, if the data have a solver of their own. The lines give the results and their accuracy. */
  solve?(options: Options, tolerance: number): { data: InitialData; lines: string[] };
}

interface SystemBuilder<Options> {
  /** The number of evolved components, if it is known beforehand: a grid that is too large is then refused sooner. */
  readonly fieldCount?: number;
  /** The options that damp the constraints, which a warning names if those grow. */
  readonly dampingKeys?: readonly string[];
  /** The kind of outer boundary that it takes unless given, if that is not `constraint-preserving`. */
  readonly outerBoundary?: "sommerfeld" | "outflow";
  /** Whether its fields stay finite at a puncture. */
  readonly holdsPunctures?: boolean;
  /** The length scale that the system has of its own, as from a background, for data with no mass. */
  lengthScale?(options: Options): number | undefined;
  /** Defaults that depend on the initial data, for the options that are left out. */
  scaledDefaults?(lengthScale: number, data: Implied): Partial<Options>;
  /** The stepper that suits the system, if the usual one does not. */
  stepper?(options: Options): StepperName | undefined;
  build(options: Options, data: InitialData, context: BuildContext): Model | Promise<Model>;
}

interface DomainBuilder<Options> {
  /** Roughly how many points the grid has, found without building it. */
  points(options: Options): number;
  build(options: Options, values?: ScriptValues): Mesh;
}

export interface BoundaryContext extends BuildContext {
  readonly model: Model;
  readonly data: InitialData;
  /** The kind of the system. */
  readonly system: string;
  /** The length of the run in time. */
  readonly duration: number;
  /** How many of a shell's highest degrees the filter removes. */
  readonly filteredDegrees: number;
  /** `boundary.inner` or `boundary.outer`. */
  readonly path: string;
}

interface BoundaryBuilder<Options> {
  build(options: Options, context: BoundaryContext): BoundaryCondition | Promise<BoundaryCondition>;
}

interface Builders<Options> {
  initialData: InitialDataBuilder<Options>;
  system: SystemBuilder<Options>;
  domain: DomainBuilder<Options>;
  boundary: BoundaryBuilder<Options>;
}

type Family = keyof Builders<unknown>;
type KindSchema<Name extends string, Shape extends z.ZodRawShape> = z.ZodObject<
  { kind: z.ZodLiteral<Name> } & Shape,
  z.core.$strict
>;

export interface Kind<F extends Family, Schema extends z.ZodObject = z.ZodObject> {
  readonly schema: Schema;
  /** Takes what `schema` puts out. */
  readonly builder: Builders<unknown>[F];
}

/** One member of a union on `kind`. */
export const kindSchema = <const Name extends string, Shape extends z.ZodRawShape>(
  kind: Name,
  help: string,
  options: Shape,
): KindSchema<Name, Shape> =>
  z.strictObject({ kind: z.literal(kind), ...options }).describe(help) as unknown as KindSchema<Name, Shape>;

const definer =
  <F extends Family, Common extends z.ZodRawShape>(_: F, common: Common) =>
  <const Name extends string, Shape extends z.ZodRawShape>(
    definition: { kind: Name; help: string; options: Shape } & Builders<z.output<z.ZodObject<NoInfer<Shape>>>>[F],
  ): Kind<F, KindSchema<Name, Shape & Common>> => ({
    schema: kindSchema(definition.kind, definition.help, { ...definition.options, ...common }),
    builder: definition as unknown as Builders<unknown>[F],
  });

const noise = z
  .strictObject({
    amplitude: z.number().nonnegative().default(1e-10).describe("The largest change in a field, in units of M."),
    within: z.number().positive().optional().describe("Leaves the points beyond this radius alone."),
    seed: z.int().default(0).describe("The same seed gives the same noise."),
  })
  .optional()
  .describe("Adds uniform random noise to every field at every point.");

export const defineInitialData = definer("initialData", { noise });
export const defineSystem = definer("system", {});
export const defineDomain = definer("domain", {});
export const defineBoundary = definer("boundary", {});

type Listed = { readonly schema: z.ZodObject; readonly builder: unknown };

/** The schema of a section that may be any of `kinds`. */
export function anyOf<K extends Listed>(kinds: readonly K[]): z.ZodDiscriminatedUnion<K["schema"][], "kind"> {
  return z.discriminatedUnion("kind", kinds.map(({ schema }) => schema) as [z.ZodObject]) as never;
}

/** The builder for a section that has passed `anyOf(kinds)`. */
export function builderFor<K extends Listed>(kinds: readonly K[], section: { readonly kind: string }): K["builder"] {
  return (kinds.find(({ schema }) => schema.shape.kind.value === section.kind) as K).builder;
}
