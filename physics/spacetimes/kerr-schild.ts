// A spinning, moving black hole in Kerr–Schild coordinates.
import { InputError } from "../../src/errors.ts";
import { COORDINATES, sub } from "../../src/tensor/expression.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { flatPlus, type Spacetime, type Vector3 } from "./spacetime.ts";

export interface KerrSchildOptions {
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

export function kerrSchild(options: KerrSchildOptions = {}): Spacetime {
  const { mass = 1, spin = NONE, velocity = NONE, center = NONE } = options;
  const spinSize = Math.hypot(...spin);
  const speed = Math.hypot(...velocity);
  if (!(mass > 0 && Number.isFinite(mass))) throw new InputError(`must be positive, not ${mass}`, "initialData.mass");
  if (!(spinSize < 1)) {
    throw new InputError(`the dimensionless spin must be below 1 in size, but is ${spinSize}`, "initialData.spin");
  }
  if (!(speed < 1)) {
    throw new InputError(`the speed must be below 1, that of light, but is ${speed}`, "initialData.velocity");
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
    r2 = ${spinSize ? "w + sqrt(w² + ax²)" : "x_i x^i"}
    r = sqrt(r2)
    l_i = (r x_i − ε_ijk a^j x^k + (ax / r) a_i) / (r2 + a_j a^j)
    l_a = Λ^t_a + Λ^i_a l_i
    f = 2 M r / (r2 + ax² / r2)
  `);
  const deviation = hole.tensor("_(ab) = f l_a l_b");
  return flatPlus((a, b) => deviation.at(a, b));
}
