// The input of a run. The validation, the JSON Schema and docs/reference/input.md all come from here.

import { z } from "zod";
import { checkListedTimes, defaultInterval } from "../../solvers/simulation/schedule.ts";
import { checkStepping, stepperOf } from "../../solvers/stepping/options.ts";
import { InputError } from "../../src/errors.ts";
import { isSection } from "../input/source.ts";
import { validate } from "../input/validate.ts";
import { BOUNDARIES } from "../kinds/boundaries/index.ts";
import type { DomainSection } from "../kinds/domains/index.ts";
import { DOMAINS } from "../kinds/domains/index.ts";
import { INITIAL_DATA } from "../kinds/initial-data/index.ts";
import { SOLVED_KINDS } from "../kinds/initial-data/solved.ts";
import { anyOf, builderFor, type Implied } from "../kinds/kind.ts";
import { choicesFor } from "../kinds/layouts/index.ts";
import type { DataSection } from "../kinds/layouts/layout.ts";
import { automaticDomain } from "../kinds/layouts/layout.ts";
import { SYSTEMS } from "../kinds/systems/index.ts";
import { observedBy, withChoices, withKindOfDomain } from "./automatic.ts";
import { motion } from "./motion.ts";
import { output } from "./output.ts";
import { projection } from "./projection.ts";
import { filter, time } from "./stepping.ts";

const boundary = z.strictObject({
  inner: anyOf(BOUNDARIES).prefault({ kind: "excision" }).describe("The surfaces of the domain's holes."),
  outer: anyOf(BOUNDARIES)
    .prefault({ kind: "constraint-preserving" })
    .describe("The outside of the domain. For bssn, z4c and ccz4 it is `sommerfeld` unless given."),
});

const solve = z
  .strictObject({
    tolerance: z
      .number()
      .positive()
      .optional()
      .describe(
        "The error allowed in the reported masses: 1e-8 M unless given, 1e-6 M for two excised holes, and 1e-4 M for a rotating star.",
      ),
  })
  .describe("For initial data that need an elliptic solve. `lobatto solve` needs no `domain` and no `time`.");

export const inputSchema = z.strictObject({
  $schema: z.string().optional().describe("For editors; it has no effect on the run."),
  system: anyOf(SYSTEMS).prefault({ kind: "generalized-harmonic" }).describe("The equations."),
  initialData: anyOf(INITIAL_DATA).describe("The state at the start."),
  solve: solve.optional(),
  domain: anyOf([automaticDomain, ...DOMAINS])
    .prefault({ kind: "auto" })
    .describe("The region of space and its grid."),
  boundary: boundary.prefault({}).describe("A condition for each boundary that the domain has."),
  motion,
  time,
  filter,
  projection,
  output: output.prefault({}).describe("What is written to the run folder."),
});

type Parsed = z.output<typeof inputSchema>;

/** An input with every default filled in. */
export interface Input extends Parsed {
  domain: DomainSection;
  time: Parsed["time"] & { start: number };
  output: Parsed["output"] & { every: number };
}

/** Lets a kind alone stand for a section that needs no options. */
type WithShorthand<T> = T extends object
  ?
      | { readonly [key in keyof T]: WithShorthand<T[key]> }
      | (T extends { kind: infer Name } ? ({ kind: Name } extends T ? Name : never) : never)
  : T;

/** An input as it is written. */
export type RunInput = WithShorthand<z.input<typeof inputSchema>>;

export function impliedBy(initialData: Parsed["initialData"]): Implied {
  return { start: 0, lengthScale: 1, ...builderFor(INITIAL_DATA, initialData).implies?.(initialData) };
}

/** The length M of a run: the data's own, else the system's, else 1. */
export function lengthScaleOf({ initialData, system }: Pick<Parsed, "initialData" | "system">): number {
  const ofData = builderFor(INITIAL_DATA, initialData).implies?.(initialData).lengthScale;
  return ofData ?? builderFor(SYSTEMS, system).lengthScale?.(system) ?? 1;
}

/**
 * Validates, and fills in the defaults, including those that depend on other sections and all that `domain: auto`
 * chooses. For saved initial data, `solvedFrom` is the section from which they were solved for.
 */
export function resolveInput(written: unknown, solvedFrom?: DataSection): Input {
  const value = withKindOfDomain(written);
  const lengthScale = lengthScaleOf(validate(inputSchema, value));
  const { $schema: _, domain, ...input } = validate(inputSchema, value, lengthScale);
  const implied = impliedBy(input.initialData);
  const { start, solveTolerance } = implied;
  const system = builderFor(SYSTEMS, input.system);
  const stepper = input.time.tolerance === undefined ? system.stepper?.(input.system) : undefined;
  const span = { start, stepper, ...input.time };
  if (domain.kind === "auto") {
    const initialData = solvedFrom ?? input.initialData;
    const duration = Math.abs(span.end - span.start) || 0;
    const request = {
      ...domain,
      initialData,
      system: input.system,
      lengthScale,
      duration,
      observed: observedBy(input.output),
    };
    return resolveInput(withChoices(value as Record<string, unknown>, input, choicesFor(request)));
  }
  checkStepping(span);
  checkListedTimes(span, input.output.times);
  const { outerBoundary = system.outerBoundary } = implied;
  const scaled = system.scaledDefaults?.(lengthScale, implied);
  const outerIsGiven = isSection(value) && isSection(value.boundary) && "outer" in value.boundary;
  const filled: Input = {
    ...input,
    domain,
    system: { ...scaled, ...input.system },
    ...(outerBoundary && !outerIsGiven && { boundary: { ...input.boundary, outer: { kind: outerBoundary } } }),
    ...(solveTolerance && { solve: { tolerance: solveTolerance, ...input.solve } }),
    time: { ...span, stepper: stepperOf(span) },
    output: { every: defaultInterval(span, lengthScale), ...input.output },
  };
  // A second pass puts the keys in the schema's order, whichever of them were given.
  return validate(inputSchema, filled) as Input;
}

/** A solve takes a run's input too, and leaves aside what concerns the evolution. */
const solveInputSchema = inputSchema.partial({ domain: true, time: true });

/** Whether an input, not yet validated, has data to solve for and no time to evolve them. */
export function isForSolveOnly(value: unknown): boolean {
  if (!isSection(value) || "time" in value || !isSection(value.initialData)) return false;
  const kind = String(value.initialData.kind).trim().toLowerCase();
  const hasOwnSolver = INITIAL_DATA.some(({ schema, builder }) => schema.shape.kind.value === kind && builder.solve);
  return "solve" in value || SOLVED_KINDS.includes(kind) || hasOwnSolver;
}

export type SolveInput = WithShorthand<z.input<typeof solveInputSchema>>;

export interface ResolvedSolveInput extends Pick<z.output<typeof solveInputSchema>, "initialData" | "time" | "output"> {
  domain?: DomainSection;
  solve: { tolerance: number };
}

export function resolveSolveInput(written: unknown): ResolvedSolveInput {
  const value = withKindOfDomain(written);
  const lengthScale = lengthScaleOf(validate(solveInputSchema, value));
  const { initialData, solve, domain, time, output } = validate(solveInputSchema, value, lengthScale);
  const { solveTolerance } = impliedBy(initialData);
  if (!solveTolerance) {
    throw new InputError(`${initialData.kind} data need no solve; use \`lobatto run\``, "initialData.kind");
  }
  return {
    initialData,
    solve: { tolerance: solveTolerance, ...solve },
    domain: domain?.kind === "auto" ? undefined : domain,
    time,
    output,
  };
}
