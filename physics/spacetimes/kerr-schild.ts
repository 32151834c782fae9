// A spinning, moving black hole in Kerr–Schild coordinates.

import { InputError } from "../../src/errors.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import { add, COORDINATES, mul, sub } from "../../src/tensor/expression.ts";
import { substitute } from "../../src/tensor/graph.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { flatPlus, type Spacetime, type Vector3 } from "./spacetime.ts";

export const KERR_COORDINATES = ["kerr-schild", "spherical", "harmonic", "painleve-gullstrand"] as const;
export type KerrCoordinates = (typeof KERR_COORDINATES)[number];

export interface KerrSchildOptions {
  /** Default `kerr-schild`. */
  readonly coordinates?: KerrCoordinates;
  readonly mass?: number;
  /** The dimensionless spin J/M², in the hole's rest frame. */
  readonly spin?: Vector3;
  readonly velocity?: Vector3;
  /** Where the hole is at t = 0. */
  readonly center?: Vector3;
}

const NONE: Vector3 = [0, 0, 0];

const lorentzFactor = (velocity: Vector3): number => 1 / Math.sqrt(1 - Math.hypot(...velocity) ** 2);

/** The ADM energy. */
export const kerrSchildEnergy = ({ mass = 1, velocity = NONE }: KerrSchildOptions): number =>
  mass * lorentzFactor(velocity);

/** Λ^a_b, from the grid's coordinates to those of a frame that moves with `velocity`. */
export function boost(velocity: Vector3): Tensor {
  const gamma = lorentzFactor(velocity);
  const u = [gamma, ...velocity.map((v) => -gamma * v)];
  return new Tensor("^a_b", (a, b) => (a && b ? Number(a === b) + (u[a] * u[b]) / (1 + gamma) : u[a + b]));
}

/** The same spacetime, where `old` gives its former coordinates in terms of the new ones. */
function inCoordinates({ metric }: Spacetime, old: readonly Expr[]): Spacetime {
  const g = metric.withComponents(
    substitute(metric.components, (node) => (node.op === "coordinate" ? old[node.value] : undefined)),
  );
  const J = new Tensor("^a_b", (a, b) => partial(old[a], b));
  return { metric: new Scope({ g, J }).tensor("_(ab) = (g_cd J^c_a) J^d_b"), exact: true };
}

/** A hole at rest at the origin. */
function otherForm(coordinates: Exclude<KerrCoordinates, "kerr-schild">, mass: number, spin: Vector3): Spacetime {
  const spinSize = Math.hypot(...spin);
  const both = (component: (i: number) => Scalar): Tensor[] =>
    ["^i", "_i"].map((index) => new Tensor(index, component));
  // ρ labels the spheroid through x among those with foci on the ring of radius a.
  const scope = new Scope({
    M: mass,
    a: both((i) => mass * spin[i - 1]),
    x: both((i) => COORDINATES[i]),
    innerHorizon: mass * (1 - Math.sqrt(1 - spinSize ** 2)),
  }).define(`
    ax = a_i x^i
    a2 = a_i a^i
    r2 = x_i x^i
    w = ½ (r2 − a2)
    ρ2 = ${spinSize ? "w + sqrt(w² + ax²)" : "r2"}
    ρ = sqrt(ρ2)
    turn^i = ε^i_jk a^j x^k
    outwards^i = (ρ x^i + (ax / ρ) a^i) / (ρ2 + a2)
  `);
  const from = (time: Expr, position: string): Spacetime =>
    inCoordinates(kerrSchild({ mass, spin }), [time, ...scope.tensor(`^i = ${position}`).components]);
  switch (coordinates) {
    // Chen et al., arXiv:2104.10728: each spheroid of constant Kerr radius is squeezed into the sphere of that radius.
    case "spherical":
      return from(COORDINATES[0], "x^i + (a2 x^i − ax a^i) / (r2 + sqrt(r2 (r2 + a2)))");
    // Cook and Scheel, Phys. Rev. D 56, 4775. The Kerr radius is ρ + M.
    case "harmonic":
      return from(
        add(COORDINATES[0], scope.scalar("2 M log(ρ + M − innerHorizon)")),
        "x^i + M (outwards^i − turn^i / (ρ2 + a2))",
      );
    // Doran, gr-qc/9910099, in the form of Hamilton and Lisle, gr-qc/0411060: flat space flows in with the velocity −u^i.
    case "painleve-gullstrand": {
      const river = scope.define(`
        u^i = outwards^i sqrt(2 M ρ (ρ2 + a2)) / (ρ2 + ax² / ρ2)
        e^i_a = δ^i_a + u^i (δ^t_a − δ^j_a δ_jk turn^k / (ρ2 + a2))
      `);
      return { metric: river.tensor("_(ab) = δ_ij e^i_a e^j_b − δ^t_a δ^t_b"), exact: true };
    }
  }
}

/** The radii between which a sphere about the hole lies inside its horizon and clear of its singularity. */
export function excisionRange(
  mass: number,
  spin: Vector3,
  coordinates: KerrCoordinates = "kerr-schild",
): { least: number; most: number } {
  const ring = mass * Math.hypot(...spin);
  const horizon = mass + Math.sqrt(mass ** 2 - ring ** 2);
  if (coordinates === "spherical") return { least: 2 * mass - horizon, most: horizon };
  return { least: ring, most: coordinates === "harmonic" ? horizon - mass : horizon };
}

export function checkHole({ mass = 1, spin = NONE, velocity = NONE }: Omit<KerrSchildOptions, "center">): void {
  const spinSize = Math.hypot(...spin);
  const speed = Math.hypot(...velocity);
  if (!(mass > 0 && Number.isFinite(mass))) throw new InputError(`must be positive, not ${mass}`, "initialData.mass");
  if (!(spinSize < 1)) {
    throw new InputError(`the dimensionless spin must be below 1 in size, but is ${spinSize}`, "initialData.spin");
  }
  if (!(speed < 1)) {
    throw new InputError(`the speed must be below 1, that of light, but is ${speed}`, "initialData.velocity");
  }
}

export function kerrSchild(options: KerrSchildOptions = {}): Spacetime {
  checkHole(options);
  const { mass = 1, spin = NONE, velocity = NONE, center = NONE, coordinates = "kerr-schild" } = options;
  if (coordinates !== "kerr-schild") {
    const event = COORDINATES.map((x, a) => sub(x, a ? center[a - 1] : 0));
    const Λ = boost(velocity);
    const atRest = [0, 1, 2, 3].map((a) => add(...event.map((x, b) => mul(Λ.at(a, b), x))));
    return inCoordinates(otherForm(coordinates, mass, spin), atRest);
  }
  const hole = new Scope({
    M: mass,
    a: ["^i", "_i"].map((index) => new Tensor(index, (i) => mass * spin[i - 1])),
    Λ: boost(velocity),
    X: new Tensor("^a", (a) => sub(COORDINATES[a], a ? center[a - 1] : 0)),
  }).define(`
    x^i = Λ^i_a X^a
    x_i = δ_ij x^j
    ax = a_i x^i
    w = ½ (x_i x^i − a_i a^i)
    r2 = ${spin.some(Boolean) ? "w + sqrt(w² + ax²)" : "x_i x^i"}
    r = sqrt(r2)
    l_i = (r x_i − ε_ijk a^j x^k + (ax / r) a_i) / (r2 + a_j a^j)
    l_a = Λ^t_a + Λ^i_a l_i
    f = 2 M r / (r2 + ax² / r2)
  `);
  const deviation = hole.tensor("_(ab) = f l_a l_b");
  return flatPlus((a, b) => deviation.at(a, b));
}
