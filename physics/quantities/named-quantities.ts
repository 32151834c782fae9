// The quantities that can be asked for by name, as expressions in whatever the slice is given in. They have no time
// derivatives, and if the slice has the metric's gradient in its fields, only first spatial derivatives.
import type { Point } from "../../domains/domain.ts";
import { ORIGIN } from "../../domains/vectors.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { componentName, independentIndices, parseIndices } from "../../src/tensor/indices.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import { hasFourMetric, type SliceDescription } from "../slice.ts";
import { lazy, type SliceScopes, sliceScopes } from "./scopes.ts";
import {
  type Complex,
  chernPontryagin,
  invariantI,
  invariantJ,
  kretschmann,
  specialityIndex,
  weylScalar,
} from "./weyl-quantities.ts";

interface Definition {
  readonly name: string;
  readonly description: string;
  /** The part of the gauge without which the quantity is unknown. */
  readonly needs?: "lapse" | "shift";
  build(scopes: SliceScopes): Expr;
}

type Builder<Value> = (scopes: SliceScopes) => Value;

const components = (name: string, indices: string, description: string, build: Builder<Tensor>): Definition[] =>
  independentIndices(parseIndices(indices)).map((index) => ({
    name: componentName(name, index),
    description,
    build: (scopes) => build(scopes).at(...index),
  }));

const complexParts = (name: string, description: string, build: Builder<Complex>): Definition[] =>
  (["re", "im"] as const).map((part) => ({
    name: `${name}_${part}`,
    description: `The ${part === "re" ? "real" : "imaginary"} part of ${description}`,
    build: (scopes) => build(scopes)[part],
  }));

const GAUGE_IN_METRIC: Readonly<Record<string, Definition["needs"]>> = {
  g_tt: "lapse",
  g_tx: "shift",
  g_ty: "shift",
  g_tz: "shift",
};

const THREE_PLUS_ONE: Definition[] = [
  ...components("g", "_(ab)", "A component of the metric g_ab.", ({ geometry }) => geometry().tensor("g_ab")).map(
    (definition) => ({ ...definition, needs: GAUGE_IN_METRIC[definition.name] }),
  ),
  { name: "lapse", description: "The lapse N.", needs: "lapse", build: ({ geometry }) => geometry().scalar("N") },
  ...components("shift", "^i", "A component of the shift β^i.", ({ geometry }) => geometry().tensor("β^i")).map(
    (definition): Definition => ({ ...definition, needs: "shift" }),
  ),
  ...components("K", "_(ij)", "A component of the extrinsic curvature K_ij = −½ £_n g_ij.", ({ geometry }) =>
    geometry().tensor("K_ij"),
  ),
  {
    name: "traceK",
    description: "The trace K of the extrinsic curvature.",
    build: ({ geometry }) => geometry().scalar("trK"),
  },
  {
    name: "determinant",
    description: "The determinant of the spatial metric.",
    build: ({ geometry }) => geometry().scalar("deth"),
  },
  {
    name: "ricciScalar",
    description: "The Ricci scalar R of the spatial metric.",
    build: ({ curvature }) => curvature().scalar("h^ij R_ij"),
  },
  {
    name: "hamiltonianConstraint",
    description: "R + K² − K_ij K^ij − 16π ρ, which vanishes for a solution.",
    build: ({ curvature }) => curvature().scalar("h^ij Q_ij − 16 π ρ"),
  },
  ...components(
    "momentumConstraint",
    "_i",
    "A component of D_j K^j_i − D_i K − 8π S_i, which vanishes for a solution.",
    ({ geometry }) =>
      geometry().tensor("_i = h^jk (∂_j K_ki − ∂_i K_jk) − (h^jk Γ^l_jk) K_li + Γ^l_ik K^k_l − 8 π S_i"),
  ),
];

const CURVATURE: Definition[] = [
  {
    name: "kretschmann",
    description: "The Kretschmann scalar R_abcd R^abcd, which is 48 M²/r⁶ for Schwarzschild.",
    build: ({ weyl }) => kretschmann(weyl()),
  },
  {
    name: "chernPontryagin",
    description: "The Chern–Pontryagin scalar ½ ε_abef R^ef_cd R^abcd, with ε_txyz = −√−g.",
    build: ({ weyl }) => chernPontryagin(weyl()),
  },
  ...complexParts("invariantI", "the invariant I = Ψ0 Ψ4 − 4 Ψ1 Ψ3 + 3 Ψ2².", ({ weyl }) => invariantI(weyl())),
  ...complexParts("invariantJ", "the invariant J, which is −Ψ2³ in a principal tetrad of Kerr.", ({ weyl }) =>
    invariantJ(weyl()),
  ),
  ...complexParts(
    "speciality",
    "the speciality index 27 J²/I³, which is 1 for Kerr and undefined where I = 0.",
    ({ weyl }) => specialityIndex(weyl()),
  ),
  ...[0, 1, 2, 3, 4].flatMap((n) =>
    complexParts(`psi${n}`, `the Weyl scalar Ψ${n}, in the tetrad of the coordinate spheres.`, ({ triad }) =>
      weylScalar(triad(), n),
    ),
  ),
];

/** √g (K^j_i − K δ^j_i) n_j / 8π */
const momentumFlux: Builder<Tensor> = ({ sphere }) =>
  sphere().tensor("_i = (sqrt(deth) / (8 π)) (K^j_i n_j − trK n_i)");

/** Gourgoulhon, gr-qc/0703035, chapter 7. Each is to be integrated over a coordinate sphere with the flat r² dΩ. */
const SURFACE_INTEGRANDS: Definition[] = [
  {
    name: "komarMassIntegrand",
    description: "Its integral with r² dΩ is the Komar mass within the sphere, if ∂_t is a Killing vector.",
    needs: "lapse",
    build: ({ sphere }) => sphere().scalar("(sqrt(deth) / (4 π)) (h^ij dN_j − K^i_j β^j) n_i"),
  },
  {
    name: "admMassIntegrand",
    description: "Its integral with r² dΩ tends to the ADM energy as the sphere grows.",
    build: ({ sphere }) => sphere().scalar("δ^jk (dg_jki − dg_ijk) n^i / (16 π)"),
  },
  ...components(
    "admMomentumIntegrand",
    "_i",
    "Its integral with r² dΩ tends to a component of the ADM momentum as the sphere grows.",
    momentumFlux,
  ),
  ...components(
    "admAngularMomentumIntegrand",
    "_i",
    "Its integral with r² dΩ tends to a component of the angular momentum about the sphere's centre.",
    (scopes) =>
      scopes
        .sphere()
        .with({ p: momentumFlux(scopes) })
        .tensor("_i = ε_ij^k x^j p_k"),
  ),
];

const DEFINITIONS = [...THREE_PLUS_ONE, ...CURVATURE, ...SURFACE_INTEGRANDS];

/** Every name, with one line for the reference. */
export const QUANTITY_DESCRIPTIONS: Readonly<Record<string, string>> = Object.fromEntries(
  DEFINITIONS.map(({ name, description }) => [name, description]),
);

export interface QuantityOptions {
  /** The centre of the coordinate spheres of the Weyl scalars and the integrands. Default: the origin. */
  readonly center?: Point;
}

/** The quantities that `slice` determines. Each expression is built when it is first asked for. */
export function namedQuantities(
  slice: SliceDescription,
  { center = ORIGIN }: QuantityOptions = {},
): ReadonlyMap<string, () => Expr> {
  const scopes = sliceScopes(slice, center);
  const hasLapse = hasFourMetric(slice) || slice.lapse !== undefined;
  const known = { lapse: hasLapse, shift: hasLapse || slice.shift !== undefined };
  const available = DEFINITIONS.filter(({ needs }) => !needs || known[needs]);
  return new Map(available.map(({ name, build }) => [name, lazy(() => build(scopes))]));
}
