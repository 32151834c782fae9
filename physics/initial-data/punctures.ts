// Puncture data (Brandt and Brügmann, gr-qc/9703066): conformally flat and maximal, with Bowen and York's curvature.

import type { Location, Point } from "../../domains/domain.ts";
import { pointWeights } from "../../domains/interpolation-weights.ts";
import { cross, length, minus, plus } from "../../domains/vectors.ts";
import type { EllipticSolution } from "../../elliptic/problem.ts";
import { add } from "../../src/tensor/expression.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { type Construction, refuse, withCommonGuess } from "./construction.ts";
import { gaussLaw } from "./integrals.ts";
import { type ChosenLayout, radiiUpTo } from "./layout.ts";
import { cartesian, NO_SHIFT, offsetFrom } from "./slice.ts";

export interface Puncture {
  /** Exactly one of these: the parameter m in ψ, or the ADM mass wanted at the puncture's own end. */
  readonly bareMass?: number;
  readonly mass?: number;
  readonly position: Point;
  readonly momentum: Point;
  /** The angular momentum. */
  readonly spin: Point;
}

export interface PuncturesOptions {
  readonly holes: readonly Puncture[];
}

const FIELDS = declareFields({ u: "" });

/** The limit of S / M² as the bare mass goes to zero (Lovelace, Owen, Pfeiffer and Chu, arXiv:0805.4192). */
const HIGHEST_SPIN = 0.928;

const givenMass = ({ bareMass, mass }: Puncture): number => (bareMass ?? mass) as number;

function check(holes: readonly Puncture[]): void {
  holes.forEach(({ bareMass, mass, spin }, k) => {
    if ((bareMass === undefined) === (mass === undefined)) refuse(`holes.${k}`, "needs either bareMass or mass");
    if (mass !== undefined && length(spin) >= HIGHEST_SPIN * mass ** 2) {
      const ratio = (length(spin) / mass ** 2).toPrecision(4);
      refuse(`holes.${k}.spin`, `gives S/M² = ${ratio}, and Bowen–York data cannot reach ${HIGHEST_SPIN}`);
    }
  });
  if (holes.length === 2 && length(minus(holes[0].position, holes[1].position)) < 1e-6 * givenMass(holes[0])) {
    refuse("holes", "holes 0 and 1 are at the same position");
  }
}

/** One hole's terms in ψ and in the conformal curvature. */
const bowenYork = ({ position, momentum, spin }: Puncture, bareMass: number): Scope =>
  new Scope({ m: bareMass, x: offsetFrom(position), P: cartesian(momentum), S: cartesian(spin) }).define(`
    r = sqrt(x_i x^i + 1e-40 m²)          # finite terms at a grid point on the puncture
    n_i = x_i / r
    n^i = x^i / r
    ψ = m / (2 r)
    A_(ij) = (3 / (2 r²)) (2 P_(i n_j) − (δ_ij − n_i n_j) (P_k n^k)) + (6 / r³) n_(i ε_j)kl S^k n^l
  `);

/**
 * Near a puncture u has a term in P² r⁵ or S² r³, which no polynomial in x, y and z resolves. The ball that holds the
 * puncture is so small that what it misses of them is below the tolerance; the two factors are empirical.
 */
function ballRadius({ momentum, spin }: Puncture, m: number, tolerance: number): number {
  const allowed = tolerance / m;
  const p = length(momentum) / m;
  const s = length(spin) / m ** 2;
  return m * Math.min(0.25, (allowed / (5e-3 * p * p)) ** (1 / 5), (allowed / (2.4 * s * s)) ** (1 / 3));
}

function layoutFor(holes: readonly Puncture[], bareMasses: readonly number[], tolerance: number): ChosenLayout {
  const balls = holes.map((hole, k) => ballRadius(hole, bareMasses[k], tolerance));
  const resolution = { radialPoints: 8, lmax: holes.length === 1 ? 6 : 8 };
  if (holes.length === 1) {
    const [{ position, momentum, spin }] = holes;
    const size = Math.max(bareMasses[0], length(momentum), Math.sqrt(length(spin)));
    const radii = [0, balls[0], ...radiiUpTo(balls[0], 100 * size, 4), Infinity];
    return { kind: "shells", radii, center: position, ...resolution };
  }
  const separation = length(minus(holes[0].position, holes[1].position));
  return {
    kind: "binary",
    holes: holes.map(({ position }, k) => ({ position, radius: Math.min(balls[k], separation / 16), filled: true })),
    outerRadius: Infinity,
    points: 8,
    ...resolution,
  };
}

/** The logarithm of a first guess at m / M, from a fit to one spinning puncture and the other's potential. */
function startingControl(hole: Puncture, other: Puncture | undefined): number {
  if (hole.mass === undefined) return 0;
  const potential = other ? givenMass(other) / (2 * length(minus(hole.position, other.position))) : 0;
  return 0.5 * Math.log(1 - (length(hole.spin) / (HIGHEST_SPIN * hole.mass ** 2)) ** 2) - Math.log(1 + potential);
}

const valueAt =
  (solution: EllipticSolution) =>
  (position: Point): number => {
    const { element, logical } = solution.domain.locate(position) as Location;
    const [values] = solution.valuesOn(element, FIELDS.u.components);
    return pointWeights(solution.domain.elements[element], logical).reduce(
      (all, weight, p) => all + weight * values[p],
      0,
    );
  };

/** The controls are the logarithms of each bare mass over the mass that was given. */
export function punctures({ holes }: PuncturesOptions, adjusted?: readonly number[]): Construction {
  check(holes);
  const starting = holes.map((hole, k) => startingControl(hole, holes[1 - k]));
  const controls = adjusted ?? starting;
  const bareMassesAt = (logarithms: readonly number[]): number[] =>
    holes.map((hole, k) => givenMass(hole) * Math.exp(logarithms[k]));
  const bareMasses = bareMassesAt(controls);
  const terms = holes.map((hole, k) => bowenYork(hole, bareMasses[k]));
  const curvatures = terms.map((term) => term.tensor("A_ij"));
  const scope = new Scope({
    u: FIELDS.u,
    ψ0: add(1, ...terms.map((term) => term.scalar("ψ"))),
    A: ["_(ij)", "^(ij)"].map((indices) => new Tensor(indices, (i, j) => add(...curvatures.map((A) => A.at(i, j))))),
  }).define(`
    ψ = ψ0 + u
    hamiltonian = δ^ij ∂_ij u + (⅛ A_ij A^ij) / ψ⁷
  `);
  const positions = holes.map(({ position }) => position);
  const otherPotential = (k: number): number =>
    holes.length === 2 ? bareMasses[1 - k] / (2 * length(minus(positions[0], positions[1]))) : 0;
  const ownHorizons = positions.map((center, k) => ({ center, radius: bareMasses[k] / (2 + 2 * otherPotential(k)) }));

  return {
    scale: holes.reduce((total, hole) => total + givenMass(hole), 0),
    controls,
    problem: { fields: FIELDS, residuals: { u: scope.tensor("hamiltonian") }, boundaries: { outer: () => FIELDS } },
    slice: {
      metric: scope.tensor("_(ij) = ψ⁴ δ_ij"),
      curvature: scope.tensor("_(ij) = A_ij / ψ²"),
      lapse: scope.scalar("1 / ψ²"),
      shift: NO_SHIFT,
    },
    conformalFactor: scope.scalar("ψ"),
    adm: {
      known: {
        admMass: bareMasses.reduce((a, b) => a + b),
        admMomentum: holes.map(({ momentum }) => momentum).reduce(plus),
        admAngularMomentum: holes
          .map(({ position, momentum, spin }) => plus(spin, cross(position, momentum)))
          .reduce(plus),
      },
      energy: gaussLaw(scope, 16, "A_ij A^ij / ψ⁷"),
    },
    excisions: [],
    punctures: positions,
    horizonGuesses: withCommonGuess(ownHorizons, bareMasses),
    advice: "A hole's momentum or spin may be too large for its mass.",
    layout: (tolerance) => layoutFor(holes, bareMassesAt(starting), tolerance),
    measure(solution) {
      const u = positions.map(valueAt(solution));
      const masses = bareMasses.map((m, k) => m * (1 + u[k] + otherPotential(k)));
      const wanted = holes.map(({ mass }, k) => mass ?? masses[k]);
      return {
        report: { punctureMasses: masses, bareMasses },
        masses: [...masses, ...bareMasses],
        mismatch: Math.max(...masses.map((mass, k) => Math.abs(mass - wanted[k]))),
        step: masses.map((mass, k) => Math.log(wanted[k] / mass)),
      };
    },
  };
}
