// `domain: auto`. A layout recognises some initial data, and writes the parts of the input that suit them. The run then
// goes on as if the user had written those, so its input.yaml records every choice.
// To add one, write it in a file of this folder and list it in index.ts.

import { z } from "zod";
import type { Point, Sphere } from "../../../domains/domain.ts";
import { length, minus } from "../../../domains/vectors.ts";
import { InputError } from "../../../src/errors.ts";
import { symmetry, tolerance } from "../domains/options.ts";
import type { INITIAL_DATA } from "../initial-data/index.ts";
import { kindSchema } from "../kind.ts";
import type { SYSTEMS } from "../systems/index.ts";

export const automaticDomain = {
  schema: kindSchema("auto", "A domain, resolution and step that suit the initial data. `lobatto check` shows them.", {
    tolerance: tolerance.describe(
      "The relative truncation error allowed: 1e-6 unless given, and less for a weak wave on a hole. For [moving punctures](../guides/punctures.md#the-grid) it is 1e-3, and only sets the spacing.",
    ),
    outerRadius: z
      .number()
      .positive()
      .optional()
      .describe("The radius of the outer boundary. Unless given, it lies beyond the waves and the outputs."),
    symmetry,
  }),
  builder: undefined,
};

export type DataSection = z.output<(typeof INITIAL_DATA)[number]["schema"]>;

export interface LayoutRequest extends z.output<typeof automaticDomain.schema> {
  /** For saved data, the section from which they were solved for. */
  readonly initialData: DataSection;
  readonly system: z.output<(typeof SYSTEMS)[number]["schema"]>;
  readonly lengthScale: number;
  /** The length of the run in time, or 0 if that is not known. */
  readonly duration: number;
  /** The probes, and the spheres on which anything is measured. A probe's radius is 0. */
  readonly observed: readonly Sphere[];
}

type Section = Readonly<Record<string, unknown>>;

/**
 * Sections of an input, as they would be written. Apart from `domain` they are defaults: a key that the user gives is
 * kept, and a section of which the user gives another kind is left alone.
 */
export type Choices = { readonly domain: Section & { readonly kind: string } } & Readonly<Record<string, Section>>;

/** Undefined for data that are not its own. It throws an InputError for its own that it cannot lay out. */
export type AutomaticLayout = (request: LayoutRequest) => Choices | undefined;

export const DEFAULT_TRUNCATION = 1e-6;

/** So that the choices are easy to read and to edit. */
export const threeDigits = (value: number): number => Number(value.toPrecision(3));

/** How far from a point the outputs reach. */
export const observedReach = ({ observed }: LayoutRequest, from: Point): number =>
  Math.max(0, ...observed.map(({ center, radius }) => radius + length(minus(center, from))));

/** The outer radius: the user's, which must exceed `least`, or else `preferred`. */
export function outerRadiusOf({ outerRadius }: LayoutRequest, least: number, preferred: number): number {
  if (outerRadius === undefined) return threeDigits(preferred);
  if (outerRadius > least) return outerRadius;
  throw new InputError(`must be above ${threeDigits(least)} for these data, not ${outerRadius}`, "domain.outerRadius");
}

/** The radii after `inner` of layers that are about as thick as `thickness` says at their inner radius. */
export function layersUpTo(inner: number, outer: number, thickness: (radius: number) => number): number[] {
  const radii = [inner];
  for (let r = inner; r === inner || r + thickness(r) / 2 < outer; radii.push(r)) r += thickness(r);
  const stretch = (outer - inner) / (radii[radii.length - 1] - inner);
  return [...radii.slice(1, -1).map((r) => threeDigits(inner + stretch * (r - inner))), outer];
}

/**
 * RK4 at its stable step is the cheapest way to errors down to about this fraction of a wave. Its steps are short
 * beside a hole, where the grid is finest, and long on flat space.
 */
const RK4_REACH = { besideHole: 1e-5, flat: 1e-4 };

/** Error control, if the stable step would not be accurate enough for a wave of this `strength`. */
export function steppingFor(tolerance: number, strength: number, where: keyof typeof RK4_REACH): Section {
  return tolerance >= RK4_REACH[where] * strength ? {} : { tolerance: threeDigits(tolerance / 1000) };
}
