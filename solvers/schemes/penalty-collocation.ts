// Collocation with penalties (Hesthaven, Appl. Numer. Math. 33, 23): the equations hold at every point, and each face
// adds terms that drive the incoming characteristic fields towards the values outside.

import type { Domain } from "../../domains/domain.ts";
import type { FilterOptions } from "../../domains/filters.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { combineFields, flatten } from "../../src/tensor/fields.ts";
import type { Stage } from "../stages/stages.ts";
import type { BoundaryCondition, EvolutionProblem, HyperbolicSystem } from "../systems/system.ts";
import { FaceTerms } from "./face-terms.ts";
import type { Scheme } from "./scheme.ts";
import { facesOf } from "./scheme.ts";

/** A system's terms at faces. Deriving them takes as long as many steps, so they are kept for later meshes. */
class DerivedTerms {
  readonly faces: FaceTerms;
  private penaltyTerms: Expr[] | undefined;
  private readonly boundaryTerms = new WeakMap<BoundaryCondition, Expr[]>();

  constructor(system: HyperbolicSystem, direction: 1 | -1) {
    this.faces = new FaceTerms(system, direction);
  }

  get penalty(): Expr[] {
    this.penaltyTerms ??= this.faces.penalty();
    return this.penaltyTerms;
  }

  boundary(condition: BoundaryCondition): Expr[] {
    const terms = this.boundaryTerms.get(condition) ?? this.faces.boundary(condition);
    this.boundaryTerms.set(condition, terms);
    return terms;
  }
}

const derived = { forwards: new WeakMap<object, DerivedTerms>(), backwards: new WeakMap<object, DerivedTerms>() };

function termsOf(system: HyperbolicSystem, direction: 1 | -1): DerivedTerms {
  const known = direction > 0 ? derived.forwards : derived.backwards;
  const terms = known.get(system) ?? new DerivedTerms(system, direction);
  known.set(system, terms);
  return terms;
}

const isOfWedges = ({ elements }: Domain, name: string): boolean =>
  elements.some(
    // With spherical symmetry a layer is one radial line, and is treated as the shell that it stands for.
    ({ topology, curved, symmetry, faces }) =>
      topology === "brick" && curved && symmetry !== "spherical" && faces.some(({ boundary }) => boundary === name),
  );

/** It has a stage for each kind of face that `domain` has, and depends on the domain in no other way. */
export function penaltyCollocation(
  { system, boundaries }: EvolutionProblem,
  domain: Domain,
  { direction = 1, filter = {} }: { direction?: 1 | -1; filter?: FilterOptions | false },
): Omit<Scheme, "stages"> & { readonly stages: readonly Stage[] } {
  const terms = termsOf(system, direction);
  const { names, hasInterfaces } = facesOf(domain, boundaries);

  const layers = Object.values(boundaries).flatMap(({ layer }) => (layer ? [[1, layer] as const] : []));
  const rates = flatten(combineFields([1, system.rates], ...layers), system.fields);
  const stages: Stage[] = [
    { kind: "derivative" },
    { kind: "pointwise", name: "volume", values: rates, directional: true },
  ];
  if (hasInterfaces) {
    const rims = names.filter((name) => boundaries[name].rates);
    stages.push({ kind: "interface", terms: terms.penalty, outside: flatten(terms.faces.outside), rims });
  }
  // The boundaries come last, so that a time derivative which they replace stays replaced on an edge.
  const result = flatten(terms.faces.point.rates);
  for (const name of names) {
    const condition = (isOfWedges(domain, name) && boundaries[name].onWedges) || boundaries[name];
    stages.push({ kind: "boundary", boundary: name, terms: terms.boundary(condition), result });
  }
  return {
    stages,
    repair: { kind: "repair", filter },
    boundaries: Object.fromEntries(names.map((name) => [name, boundaries[name]])),
    faces: terms.faces,
  };
}
