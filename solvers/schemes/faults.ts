// Finds where and why fields are unusable, and says so in the user's terms.

import type { Element, Face } from "../../domains/domain.ts";
import { InputError, MotionError, RunError } from "../../src/errors.ts";
import type { Block } from "../../src/kernel/memory.ts";
import { evaluate, evaluator } from "../../src/tensor/evaluate.ts";
import { ZERO } from "../../src/tensor/expression.ts";
import { hasSubcells } from "../fluxes/weak-form.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";
import { pointsOf } from "../storage/element-data.ts";
import type { EvolutionProblem } from "../systems/system.ts";
import { type FaceTerms, isExcision, NEGLIGIBLE_SPEED } from "./face-terms.ts";
import type { Operator } from "./operator.ts";
import { excisionAdvice } from "./outflow-radii.ts";

const shortly = (value: number): number => Number(value.toPrecision(6));

function findNonFinite({ grid, stride, variables }: Discretisation, { values }: Block): string | undefined {
  for (const { element, row } of grid.local) {
    const rows = values.subarray(row * stride, (row + element.size) * stride);
    let at = 0;
    while (at < rows.length && Number.isFinite(rows[at])) at++;
    if (at < rows.length)
      return `${variables[at % stride].name} is not finite at ${grid.describe(element, Math.floor(at / stride))}`;
  }
  return undefined;
}

interface Inflow {
  readonly boundary: string;
  readonly element: Element;
  readonly face: Face;
  readonly text: string;
}

function findInflow(
  space: Discretisation,
  { boundaries }: EvolutionProblem,
  terms: FaceTerms,
  snapshot?: Snapshot,
): Inflow | undefined {
  const outflows = evaluator(terms.characteristics.map((field) => terms.outflow(field)));
  let [fastest, found] = [NEGLIGIBLE_SPEED, undefined as Inflow | undefined];
  for (const local of space.grid.local) {
    for (const face of local.element.faces) {
      const { boundary } = face;
      if (!boundary || !isExcision(boundaries[boundary])) continue;
      outflows(space.data(local, snapshot).where(pointsOf(face))).forEach((values, n) => {
        const least = values.reduce((a, b) => Math.min(a, b));
        if (!(-least > fastest)) return;
        fastest = -least;
        const place = space.grid.describe(local.element, face.points[values.indexOf(least)]);
        const field = terms.characteristics[n].name;
        found = {
          boundary,
          element: local.element,
          face,
          text: `the characteristic field ${field} enters with speed ${fastest.toPrecision(3)} at ${place}`,
        };
      });
    }
  }
  return found;
}

/** What, if anything, rules out evolving from `state`, which holds the initial data. */
export function initialFault(
  space: Discretisation,
  problem: EvolutionProblem,
  terms: FaceTerms,
  state: Block,
): InputError | undefined {
  const requirements = problem.system.requirements ?? [];
  const conditions = requirements.map((requirement) => requirement.positive);
  for (const local of requirements.length ? space.grid.local : []) {
    for (const [n, values] of evaluate(conditions, space.data(local).where()).entries()) {
      const point = values.findIndex((value) => value <= 0);
      if (point >= 0)
        return new InputError(
          `${requirements[n].otherwise}, at ${space.grid.describe(local.element, point)}`,
          "initialData",
        );
    }
  }
  const nonFinite = findNonFinite(space, state);
  if (nonFinite) return new InputError(`${nonFinite}; the data are singular there`, "initialData");
  const inflow = findInflow(space, problem, terms);
  if (!inflow) return undefined;
  const advice = excisionAdvice(problem, terms, inflow.element, inflow.face, space.start);
  return new InputError(
    `excision needs every field to flow out, but ${inflow.text}. ${advice}`,
    `boundary.${inflow.boundary}`,
  );
}

/** What, if anything, rules out going on with fields that were carried over from another mesh. */
export function carriedFault(
  space: Discretisation,
  problem: EvolutionProblem,
  terms: FaceTerms,
  snapshot: Snapshot,
): InputError | undefined {
  const nonFinite = findNonFinite(space, snapshot.state);
  if (nonFinite) return new InputError(`on this grid ${nonFinite}`, "domain");
  const inflow = findInflow(space, problem, terms, snapshot);
  return inflow && new InputError(`excision needs every field to flow out, but on this grid ${inflow.text}`, "domain");
}

/** Why a stage that started from `input` left a non-finite value in one of `results`. */
export function stepFault(
  space: Discretisation,
  problem: EvolutionProblem,
  terms: FaceTerms,
  input: Snapshot,
  results: readonly Block[],
): RunError {
  const when = `At t = ${shortly(input.time)}`;
  const inflow = findInflow(space, problem, terms, input);
  if (inflow && space.frame) {
    const remedy = space.frame.definition.comoving
      ? "Begin with the inner boundary deeper inside the horizon, or let the gauge change more slowly"
      : "Choose a motion that keeps it inside the horizon";
    return new MotionError(
      `${when} the moving excision boundary is no longer pure outflow: ${inflow.text}. ${remedy}.`,
    );
  }
  if (inflow) return new RunError(`${when} the excision boundary is no longer pure outflow: ${inflow.text}.`);
  const where = results.map((result) => findNonFinite(space, result)).find(Boolean) ?? "the fields overflowed";
  return new RunError(`${when} the run broke down: ${where}.`);
}

/** Why an element without subcells poisoned the latest stage, if one did. */
export function roughnessFault({ space: { grid }, recovery }: Operator, time: number): RunError | undefined {
  if (!recovery) return undefined;
  for (const local of grid.local.filter(({ element }) => !hasSubcells(element))) {
    const { own, failed } = recovery.verdictsOf(local);
    if (!own.values.includes(1) && !failed[0].values.includes(1)) continue;
    const seen = `At t = ${shortly(time)} the solution has a shock, a surface or an unresolved feature in ${local.element.name}`;
    const advice = "Use wedges, domain.kind: cubed-sphere, or more points if the solution is smooth";
    return new RunError(`${seen}, and spherical harmonics carry only smooth solutions. ${advice}.`);
  }
  return undefined;
}

/** The least speed with which a field that moves at all leaves through an excision surface, on every rank. */
export function leastExcisionSpeed(
  space: Discretisation,
  { boundaries }: EvolutionProblem,
  terms: FaceTerms,
  snapshot: Snapshot,
): number {
  const outflows = evaluator(
    terms.characteristics.filter(({ speed }) => speed !== ZERO).map((field) => terms.outflow(field)),
  );
  const { local, domain, communicator } = space.grid;
  const byElement = new Float64Array(domain.elements.length);
  for (const each of local) {
    const faces = each.element.faces.filter(({ boundary }) => boundary && isExcision(boundaries[boundary]));
    const speeds = faces.flatMap((face) => outflows(space.data(each, snapshot).where(pointsOf(face))));
    byElement[each.index] = Math.min(...speeds.map((values) => values.reduce((a, b) => Math.min(a, b))));
  }
  communicator.share(byElement);
  return byElement.reduce((a, b) => Math.min(a, b));
}
