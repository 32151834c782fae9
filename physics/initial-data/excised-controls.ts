// The radii, rotation rates and orbit of excised holes, and how they are steered to the masses and spins asked for.
import type { Point, Sphere } from "../../domains/domain.ts";
import { length, minus, ORIGIN, plus, scaled, triple } from "../../domains/vectors.ts";
import type { EllipticSolution } from "../../elliptic/problem.ts";
import { type Measurement, refuse } from "./construction.ts";
import { type AdmQuantities, komarMass, surfaceQuantities } from "./integrals.ts";
import type { CauchyData } from "./slice.ts";

export interface ExcisedHole {
  readonly position: Point;
  /** Exactly one of these: the Christodoulou mass wanted, or the coordinate radius of the horizon. */
  readonly mass?: number;
  readonly radius?: number;
  /** At most one of these: the dimensionless spin wanted, or the horizon's angular velocity in the inertial frame. */
  readonly spin?: Point;
  readonly rotation?: Point;
}

export interface ExcisedHolesOptions {
  readonly holes: readonly ExcisedHole[];
  /** Of a binary, about the z axis; `circular` unless given. */
  readonly orbitalFrequency?: number | "circular";
}

export interface HoleSetting extends Sphere {
  readonly rotation: Point;
  /** As asked for, or estimated from the radius. */
  readonly mass: number;
}

export interface Setting {
  readonly holes: readonly HoleSetting[];
  readonly frequency: number;
  /** A point on the axis of the orbit. */
  readonly center: Point;
}

/** The radius of one hole at rest, over its mass, with the lapse's condition ∂_r (Nψ) = 0. */
const RADIUS_PER_MASS = 0.8595;

/** Its dimensionless spin is nearly this times r Ω, almost up to the largest r Ω that has a solution. */
const SPIN_PER_SPEED = 4.66;

/** Each hole has log(r / r0) and SPIN_PER_SPEED r Ω^i. A binary adds log(Ω / Ω0), and the offset of its axis over the separation. */
const PER_HOLE = 4;

const massOf = ({ mass, radius }: ExcisedHole): number => mass ?? (radius as number) / RADIUS_PER_MASS;
const separationOf = (holes: readonly ExcisedHole[]): number => length(minus(holes[0].position, holes[1].position));
const isCircular = ({ holes, orbitalFrequency = "circular" }: ExcisedHolesOptions): boolean =>
  holes.length === 2 && orbitalFrequency === "circular";

function check(options: ExcisedHolesOptions): void {
  const { holes, orbitalFrequency } = options;
  holes.forEach(({ mass, radius, spin, rotation }, k) => {
    if ((mass === undefined) === (radius === undefined)) refuse(`holes.${k}`, "needs either mass or radius");
    if (spin && rotation) refuse(`holes.${k}`, "takes spin or rotation, not both");
    if (spin && !(length(spin) < 1)) {
      refuse(`holes.${k}.spin`, `the dimensionless spin must be below 1 in size, but is ${length(spin)}`);
    }
  });
  if (holes.length === 1) {
    if (orbitalFrequency) refuse("orbitalFrequency", "one hole has no orbit");
    return;
  }
  const separation = separationOf(holes);
  if (separation === 0) refuse("holes", "holes 0 and 1 overlap: they are at the same position");
  if (orbitalFrequency !== 0 && Math.abs(holes[0].position[2] - holes[1].position[2]) > 1e-12 * separation) {
    refuse("holes", "the orbit is about the z axis, so both holes need the same z; or set orbitalFrequency to 0");
  }
}

export function startingControls(options: ExcisedHolesOptions): number[] {
  check(options);
  const { holes } = options;
  const own = holes.flatMap((hole, k) => {
    const { radius, spin = ORIGIN } = hole;
    const potential = holes.length === 2 ? massOf(holes[1 - k]) / separationOf(holes) : 0;
    // Fits to one spinning hole. The other hole's field stretches distances and slows clocks.
    const shrinking = Math.sqrt(1 - 0.81 * length(spin) ** 2) / (1 + potential);
    const turning = scaled((1 - 0.22 * length(spin) ** 6) / (1 + 2 * potential), spin);
    return [radius === undefined ? Math.log(shrinking) : 0, ...turning];
  });
  const controls = holes.length === 2 ? [...own, 0, 0, 0] : own;
  const [a, b] = settingAt(options, controls).holes;
  if (b && !(a.radius + b.radius < separationOf(holes))) {
    const sizes = `their radii are ${[a, b].map(({ radius }) => Number(radius.toPrecision(4))).join(" and ")}`;
    refuse("holes", `holes 0 and 1 overlap or touch: ${sizes}, and their centres are ${separationOf(holes)} apart`);
  }
  return controls;
}

export function settingAt(options: ExcisedHolesOptions, controls: readonly number[]): Setting {
  const holes = options.holes.map((hole, k): HoleSetting => {
    const [size, x, y, z] = controls.slice(PER_HOLE * k);
    const mass = massOf(hole);
    const radius = hole.radius ?? RADIUS_PER_MASS * mass * Math.exp(size);
    return {
      center: hole.position,
      radius,
      mass,
      rotation: hole.rotation ?? scaled(1 / (SPIN_PER_SPEED * radius), [x, y, z]),
    };
  });
  if (holes.length === 1) return { holes, frequency: 0, center: holes[0].center };
  const [speed, x, y] = controls.slice(2 * PER_HOLE);
  const [a, b] = holes;
  const [total, separation] = [a.mass + b.mass, separationOf(options.holes)];
  const centreOfMass = scaled(1 / total, plus(scaled(a.mass, a.center), scaled(b.mass, b.center)));
  // Kepler's law in the areal radius, which is about d + M.
  const kepler = Math.sqrt(total / (separation + total) ** 3);
  return {
    holes,
    frequency: isCircular(options) ? kepler * Math.exp(speed) : (options.orbitalFrequency as number),
    center: plus(centreOfMass, [separation * x, separation * y, 0]),
  };
}

interface Solved {
  /** With the shift of the inertial frame. */
  readonly slice: CauchyData;
  readonly solution: EllipticSolution;
  readonly adm: AdmQuantities;
}

/** Pairs of a control's step and the error, in units of mass, that it is to remove. */
type Corrections = (readonly [step: number, error: number])[];

const NO_CORRECTION = [0, 0] as const;

/** A circular orbit has Komar mass = ADM mass (Gourgoulhon et al., gr-qc/0106015). Any orbit has no net momentum. */
function orbitCorrections(
  options: ExcisedHolesOptions,
  setting: Setting,
  adm: AdmQuantities,
  komar: number,
): Corrections {
  const [a, b] = setting.holes;
  const [total, separation] = [a.mass + b.mass, separationOf(options.holes)];
  // In Newton's theory the difference is 2T + U, with T ∝ Ω², and the momentum is M Ω × (centre of mass − centre).
  const excess = komar - adm.admMass;
  const stiffness = (2 * a.mass * b.mass) / (separation + total);
  const lever = total * setting.frequency * separation;
  const [px, py] = adm.admMomentum;
  return [
    isCircular(options) ? [-excess / stiffness, excess] : NO_CORRECTION,
    ...[py, -px].map((momentum) => (lever ? ([momentum / lever, momentum] as const) : NO_CORRECTION)),
  ];
}

export function measured(
  options: ExcisedHolesOptions,
  setting: Setting,
  { slice, solution, adm }: Solved,
): Measurement {
  const binary = setting.holes.length === 2;
  const holes = setting.holes.map((hole, k) => {
    const { area, angularMomentum } = surfaceQuantities(slice, solution, hole.center, binary ? k : undefined);
    const irreducibleMass = Math.sqrt(area / (16 * Math.PI));
    const mass = Math.hypot(irreducibleMass, length(angularMomentum) / (2 * irreducibleMass));
    const spin = scaled(1 / mass ** 2, angularMomentum);
    return { mass, irreducibleMass, spin, radius: hole.radius, rotation: hole.rotation };
  });
  const komar = komarMass(slice, solution);
  const corrections = options.holes.flatMap((wanted, k): Corrections => {
    const { mass, spin } = holes[k];
    const wantedSpin = wanted.spin ?? (wanted.rotation ? spin : ORIGIN);
    const turn = minus(wantedSpin, spin);
    return [
      wanted.mass === undefined ? NO_CORRECTION : [Math.log(wanted.mass / mass), wanted.mass - mass],
      ...triple((i) => [turn[i], mass * turn[i]] as const),
    ];
  });
  if (binary) corrections.push(...orbitCorrections(options, setting, adm, komar));
  const orbit = binary && {
    orbitalFrequency: setting.frequency,
    orbitalCenter: setting.center,
    bindingEnergy: adm.admMass - holes[0].mass - holes[1].mass,
  };
  return {
    report: { komarMass: komar, holes, ...orbit },
    masses: [komar, ...holes.flatMap(({ mass, irreducibleMass, radius }) => [mass, irreducibleMass, radius])],
    mismatch: Math.max(...corrections.map(([, error]) => Math.abs(error))),
    step: corrections.map(([step]) => step),
  };
}
