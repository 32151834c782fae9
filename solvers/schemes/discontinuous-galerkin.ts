// Conservation laws as discontinuous Galerkin elements on Lobatto nodes. Where an element is rough, its inner fluxes are
// blended with those of finite volumes on the same nodes (Hennemann et al., arXiv:2008.12044), which conserves for any blend.

import type { Domain, Element } from "../../domains/domain.ts";
import type { FilterOptions } from "../../domains/filters.ts";
import type { Frame } from "../../domains/frame.ts";
import { InputError } from "../../src/errors.ts";
import { withValues } from "../../src/tensor/differentiate.ts";
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import { add, div, ifNegative, max, mul, neg, sub, variable, ZERO } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { flatten, mapFields, prefixedFields } from "../../src/tensor/fields.ts";
import { substitute } from "../../src/tensor/graph.ts";
import type { FaceFluxStage, Floors, FluxStage } from "../fluxes/stages.ts";
import { FLUX_NORMAL, STRONG_FORM } from "../fluxes/stages.ts";
import { hasSubcells } from "../fluxes/weak-form.ts";
import { throughFrame } from "../stages/frame-terms.ts";
import { INVERSE_JACOBIAN, NODE_WIDTH } from "../storage/element-data.ts";
import { inConservedFields, primitivesOf, valuesByName } from "../systems/conservation-law.ts";
import type { ConservationLaw } from "../systems/law.ts";
import type { EvolutionProblem } from "../systems/system.ts";
import { FaceTerms, isExcision, NEGLIGIBLE_SPEED } from "./face-terms.ts";
import { gridSpeed, onGrid } from "./moving-law.ts";
import { NumericalFluxes, oneForm } from "./numerical-fluxes.ts";
import type { Scheme } from "./scheme.ts";
import { facesOf } from "./scheme.ts";

/** Refuses a grid on which the law could be neither conserved nor limited. */
function checkDomain(domain: Domain, filter: FilterOptions | false): void {
  for (const [index, element] of domain.elements.entries()) {
    const kinds = element.bases.filter(({ size }) => size > 1).map(({ kind }) => kind);
    if (kinds.includes("chebyshev") || domain.lattice?.differences)
      throw new InputError("must be legendre for a conservation law", "domain.basis");
    if (kinds.includes("fourier")) {
      const problem = "must be at least 2 along a periodic direction, because a Fourier series cannot carry a shock";
      throw new InputError(problem, "domain.elements");
    }
    if (element.tags.atInfinity) throw new InputError("cannot reach infinity for a conservation law", "domain.radii");
    if (element.topology !== "brick") continue;
    if (element.faces.some((face) => !face.boundary && domain.neighbours(index, face).transfer.length)) {
      const problem = `has a face of ${element.name} whose two sides have different points, across which nothing is conserved`;
      throw new InputError(
        `${problem}. Give all layers the same points and refinement; radialPoints may differ`,
        "domain",
      );
    }
    if (filter && (filter.exponential || filter.kreissOliger)) {
      throw new InputError(
        "would spoil a conservation law on boxes and wedges, whose subcells take its place",
        "filter",
      );
    }
  }
}

function boundaryFlux(
  { system, boundaries, frame }: EvolutionProblem,
  fluxes: NumericalFluxes,
  faces: FaceTerms,
  name: string,
): FaceFluxStage {
  const law = system.law as ConservationLaw;
  const condition = boundaries[name];
  if (condition.rates || condition.auxiliaries || condition.layer) {
    throw new InputError("can give a conservation law only the values outside", `boundary.${name}`);
  }
  const { fields, values } = primitivesOf(law);
  const inwards = prefixedFields(fields, "<inwards>");
  const stage = { kind: "face-flux", boundary: name, other: flatten(inwards) } as const;
  if (isExcision(condition)) {
    // Inflow poisons the step, so the test for non-finite values finds it at no cost.
    const [slowest] = fluxes.inPrimitives(law.speeds(faces.point.normal));
    const poison = ifNegative(
      add(sub(slowest, gridSpeed(frame, faces.point.normal.components)), NEGLIGIBLE_SPEED),
      Number.NaN,
      0,
    );
    return { ...stage, flux: fluxes.flux(FLUX_NORMAL).map((flux) => add(flux, poison)) };
  }
  const recovered = (exterior: Fields): Expr[] => {
    const { coefficients = { fields: {}, values: {} } } = law;
    const outside = withValues(flatten(values, fields), valuesByName(law.fields, exterior));
    return withValues(outside, valuesByName(coefficients.fields, coefficients.values));
  };
  const given = condition.primitives?.({ ...faces.point, inwards });
  const outside = given ? flatten(given, fields) : recovered(condition.exterior?.(faces.point) as Fields);
  return { ...stage, flux: fluxes.hll(fluxes.primitives, fluxes.inPrimitives(outside)) };
}

function floorsOf(law: ConservationLaw, fluxes: NumericalFluxes, invalid: Expr, frame?: Frame): Floors | undefined {
  const inFields = (roots: readonly Scalar[]): Expr[] => throughFrame(fluxes.inFields(roots), frame);
  const [reset] = inFields([ifNegative(law.reset ?? 0, 1, 0)]);
  if (invalid === ZERO && reset === ZERO) return undefined;
  const densities = Object.values(law.totals ?? {});
  const before = inFields(densities);
  return {
    replaced: max(invalid, reset),
    invalid,
    values: inFields(fluxes.inPrimitives(flatten(law.fields))),
    changes: inFields(fluxes.inPrimitives(densities)).map((after, n) =>
      mul(frame?.determinant ?? 1, sub(after, before[n])),
    ),
  };
}

/** Σ over the axes of the fastest speed over the subcell's width. */
function crossingRate(law: ConservationLaw, { shape }: Element, frame?: Frame): Expr {
  const rates = INVERSE_JACOBIAN.filter((_, axis) => shape[axis] > 1).map((gradient) => {
    const [slowest, fastest] = (law.speedLimits ?? law.speeds)(oneForm(gradient));
    const own = gridSpeed(frame, gradient);
    return div(max(sub(own, slowest), sub(fastest, own)), NODE_WIDTH[INVERSE_JACOBIAN.indexOf(gradient)]);
  });
  return inConservedFields(law, [add(...rates, mul(0.5, law.dampingRate ?? 0))])[0];
}

export function discontinuousGalerkin(
  problem: EvolutionProblem,
  domain: Domain,
  { direction = 1, filter = {} }: { direction?: 1 | -1; filter?: FilterOptions | false },
): Scheme {
  const { system, boundaries, frame } = problem;
  const law = system.law as ConservationLaw;
  if (direction < 0) throw new InputError("must be after the start, since a shock cannot be run backwards", "time.end");
  checkDomain(domain, filter);
  const { names, hasInterfaces } = facesOf(domain, boundaries);
  const faces = new FaceTerms(system, 1);
  const grid = onGrid(law, frame);
  const fluxes = new NumericalFluxes(grid.law);
  const moved = (roots: readonly Expr[]): Expr[] => throughFrame(roots, frame);
  const inFields = (roots: readonly Scalar[]): Expr[] => moved(fluxes.inFields(roots));
  const { primitives, coefficients, coefficientValues } = fluxes;
  const rowNamed = (prefix: string): Expr[] =>
    [...primitives, ...coefficients].map(({ name }) => variable(`<${prefix}>${name}`));

  const faceStages = names.map((name) => boundaryFlux(problem, fluxes, faces, name));
  const outside = rowNamed("outside");
  const other = outside.slice(0, primitives.length);
  if (hasInterfaces) {
    // Coefficients made of a partner's fields jump at a face. Only with their mean do both sides find the same flux.
    const means = law.partner ? coefficients.map((own, n) => mul(0.5, add(own, outside[other.length + n]))) : [];
    const flux = substitute(fluxes.hll(primitives, other), (node) => means[coefficients.indexOf(node)]);
    faceStages.unshift({ kind: "face-flux", other: law.partner ? outside : other, flux });
  }
  const strong = domain.elements.some(({ topology }) => topology === "ball") ? STRONG_FORM : ZERO;
  const own = fluxes.flux(FLUX_NORMAL);
  const nodes = [0, 1, 2, 3].map((n) => rowNamed(`node ${n}`));
  const isInvalid = (others: Expr, margin: Scalar): Expr => ifNegative(neg(margin), others, 1);
  const [invalid] = inFields([(law.admissible ?? []).reduce(isInvalid, ZERO)]);
  // The fields of a coupled system follow the law's own, and this scheme leaves them as they are.
  const foreign = flatten(system.fields).slice(flatten(law.fields).length);
  const floors = floorsOf(law, fluxes, invalid, frame);
  const stages: FluxStage[] = [
    {
      kind: "recovery",
      primitives,
      values: inFields(primitives),
      coefficients,
      coefficientValues: moved(coefficientValues),
      tensors: Object.values({ ...primitivesOf(law).fields, ...grid.law.coefficients?.fields }),
      indicators: inFields(fluxes.inPrimitives(law.indicators ?? primitives.slice(0, 1))),
      rough: inFields([law.rough ?? 0])[0],
    },
    {
      kind: "divergence",
      carried: grid.law.fields,
      rates: (terms) => [...moved(fluxes.inPrimitives(grid.rates(terms))), ...foreign.map(() => ZERO)],
      flux: (normal) => moved(fluxes.flux(normal)),
      source: moved(fluxes.inPrimitives(flatten(grid.law.source ?? mapFields(law.fields, () => 0), grid.law.fields))),
    },
    ...faceStages.map((stage) => ({
      ...stage,
      flux: moved(stage.flux.map((flux, n) => sub(flux, mul(strong, own[n])))),
    })),
    { kind: "subcells", nodes, flux: moved(fluxes.betweenSubcells(nodes)), invalid },
  ];
  const onBricks = domain.elements[0].topology === "brick";
  return {
    stages,
    repair: {
      kind: "repair",
      filter: !onBricks && filter,
      floors: floors && { ...floors, values: [...floors.values, ...foreign] },
    },
    boundaries: Object.fromEntries(names.map((name) => [name, boundaries[name]])),
    faces,
    crossingRate: domain.elements.every(hasSubcells) ? crossingRate(law, domain.elements[0], frame) : undefined,
  };
}
