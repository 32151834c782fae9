// The section that says what is written to the run folder.

import { z } from "zod";
import { LMAX } from "../../domains/options.ts";
import { QUANTITIES } from "../../physics/waves/extraction.ts";
import { vector, vectorOrZero } from "../input/values.ts";
import { LIMITS } from "../limits.ts";

const MOST_RADII = 200;

const quantities = z.array(z.union([z.string().min(1), z.number()]).meta({ title: "formula" })).max(1000);

const spheres = z.strictObject({
  radii: z.array(z.number().positive()).min(1).max(MOST_RADII).describe("The coordinate radii of the spheres."),
  quantities: quantities
    .min(1)
    .describe("Quantities, each integrated with r² dΩ; or masses and momenta such as `komarMass`."),
  center: vectorOrZero.describe("The centre of the spheres."),
  lmax: z
    .int()
    .min(0)
    .max(LMAX[1])
    .optional()
    .describe("Also writes their scalar harmonics up to this ℓ, in the folder spheres/."),
});

const ringdown = z.strictObject({
  quantity: z
    .enum(QUANTITIES)
    .optional()
    .describe("One of `quantities`. Unless given, psi4, psi or a master function."),
  l: z.int().min(0).optional().describe("The degree of the mode. Unless given, that of the loudest."),
  m: z.int().optional().describe("Its order. Unless given, that of the loudest."),
  radius: z.number().positive().optional().describe("One of `radii`. Unless given, that with the most certain fit."),
  window: z
    .array(z.number())
    .length(2)
    .optional()
    .describe("The first and last time that may be fitted. Unless given, all before a boundary's echo."),
});

const modes = z.strictObject({
  quantities: z.array(z.enum(QUANTITIES)).min(1).default(["psi4"]).describe("Each gets a file for each radius."),
  radii: z.array(z.number().positive()).min(1).max(MOST_RADII).describe("The coordinate radii of the spheres."),
  lmax: z.int().min(0).default(2).describe("The highest ℓ that is written."),
  center: vectorOrZero.describe("The centre of the spheres."),
  every: z.number().positive().optional().describe("The time between rows, if not output.every."),
  extrapolationOrder: z
    .int()
    .min(1)
    .max(8)
    .optional()
    .describe("The degree in 1/R of the fit that leads to infinity. Unless given, 2, or 1 with two radii."),
  ringdown: ringdown.optional().describe("Which mode is fitted for the ringdown, and over which times."),
});

const guess = z.strictObject({
  center: vectorOrZero.describe("A point well inside the horizon."),
  radius: z.number().positive().optional().describe("Its rough coordinate radius. Unless given, all sizes are tried."),
});

const horizonsOption = z
  .union([z.boolean(), z.array(guess).min(1).max(26)])
  .default(false)
  .describe("Finds apparent horizons: where the initial data suggest, or from a list of guesses.");

const fields = z.strictObject({
  every: z.number().positive().optional().describe("The time between files, if not output.every."),
  within: z.number().positive().optional().describe("Keeps only the elements that reach inside this radius."),
});

export const volumeOptions = z.strictObject({
  every: z.number().positive().optional().describe("The time between files, if not output.every."),
  allFields: z.boolean().default(false).describe("Adds every evolved component to what a probe records."),
  quantities: quantities.optional().describe("Further quantities to write."),
});

const checkpoint = z.strictObject({
  every: z.number().positive().optional().describe("The simulated time between checkpoints."),
  minutes: z.number().positive().default(10).describe("The longest wall-clock time between them."),
});

export const output = z.strictObject({
  every: z.number().positive().optional().describe("The time between rows. Unless given, a run has 40 to 100 rows."),
  times: z.array(z.number()).optional().describe("Further times at which rows are written, in any order."),
  probes: z.array(vector).max(LIMITS.probes).default([]).describe("Points at which probes.csv records the fields."),
  probeQuantities: quantities.optional().describe("Further [quantities](quantities.md) that probes.csv records."),
  probeCenter: vector.optional().describe("The centre of the tetrad of their Weyl scalars, if not the origin."),
  integrals: quantities.optional().describe("Quantities whose integrals with d³x over the domain go in integrals.csv."),
  spheres: spheres.optional().describe("Integrals over spheres: spheres.csv."),
  modes: modes.optional().describe("Waves on spheres, in harmonics: the folder modes/."),
  horizons: horizonsOption,
  fields: fields.optional().describe("All the fields, for `lobatto compare`: the folder fields/."),
  volume: z
    .union([z.boolean(), volumeOptions])
    .default(false)
    .describe("The metric or the fields, and the constraints, at every point: open volume.pvd in ParaView."),
  checkpoint: z
    .union([z.literal(false), checkpoint])
    .prefault({})
    .describe("What `lobatto resume` goes on from. One is also written at the end, and on a signal to stop."),
});

export type OutputOptions = z.output<typeof output>;
