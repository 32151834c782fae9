// Solves an elliptic problem of the user's own, on a domain given as in an input.

import { z } from "zod";
import { Mesh } from "../../domains/mesh.ts";
import type { EllipticProblem, EllipticSolution, SolveOptions } from "../../elliptic/problem.ts";
import { BYTES_PER_UNKNOWN, solveElliptic as solveOn } from "../../elliptic/solver.ts";
import { InputError } from "../../src/errors.ts";
import { componentNames } from "../../src/tensor/fields.ts";
import { validate } from "../input/validate.ts";
import { DOMAINS } from "../kinds/domains/index.ts";
import { anyOf, builderFor } from "../kinds/kind.ts";
import { checkMemory } from "../machine/memory.ts";
import type { EngineOptions } from "../machine/options.ts";
import { withEngine } from "../machine/options.ts";
import type { RunInput } from "../schema/schema.ts";

export type OwnEllipticProblem<Name extends string = string> = Pick<
  EllipticProblem<Name>,
  "fields" | "residuals" | "boundaries" | "guess"
>;

export type OwnEllipticSolution<Name extends string = string> = Pick<
  EllipticSolution<Name>,
  "fields" | "history" | "iterations" | "valuesAt" | "volumeIntegrals" | "surfaceIntegrals"
>;

export interface OwnEllipticOptions extends EngineOptions, Pick<SolveOptions, "tolerance" | "onStep"> {
  /** An earlier solution with the same fields, on any domain. */
  readonly start?: OwnEllipticSolution;
}

const schema = z.object({ domain: anyOf(DOMAINS) });

/** Throws an InputError if the problem or the domain is refused, and a RunError if the solve does not converge. */
export async function solveElliptic<Name extends string>(
  problem: OwnEllipticProblem<Name>,
  domainInput: RunInput["domain"] | Mesh,
  options: OwnEllipticOptions = {},
): Promise<OwnEllipticSolution<Name>> {
  const { domain } = validate(schema, { domain: domainInput instanceof Mesh ? "script" : domainInput });
  if (domain.tolerance) throw new InputError("is for evolutions", "domain.tolerance");
  const kind = builderFor(DOMAINS, domain);
  const { tolerance, onStep, start } = options;
  return withEngine(options, (engine) => {
    checkMemory(BYTES_PER_UNKNOWN * componentNames(problem.fields).length * kind.points(domain), engine.backend);
    return solveOn(engine, kind.build(domain, { domain: domainInput }), problem, {
      tolerance,
      onStep,
      start: start as EllipticSolution,
    });
  });
}
