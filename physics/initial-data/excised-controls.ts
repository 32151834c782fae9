// The radii, rotation rates and orbit of excised holes, and how they are steered to the masses and spins asked for.
import type { Point, Sphere } from "../../domains/domain.ts";
import { length, minus, ORIGIN, plus, scaled, triple } from "../../domains/vectors.ts";
import type { EllipticSolution } from "../../elliptic/problem.ts";
import { type Measurement, refuse } from "./construction.ts";
import {
  HIGHEST_SPEED,
  LAPSE_POWER,
  RADIUS_PER_MASS,
  RATIO_PER_CONTROL,
  shrinking,
  spinAtRotation,
  spinControl,
} from "./excised-fits.ts";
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
  /** The horizon's angular velocity; if there is a `lapseParameter`, over the LAPSE_POWER of its mean Nψ. */
  readonly rotation: Point;
  /** Names the parameter that is the horizon's mean of Nψ − 1. */
  readonly lapseParameter: string | undefined;
  /** As asked for, or estimated from the radius. */
  readonly mass: number;
  /** The size of the spin that guesses are made for. */
  readonly expectedSpin: number;
}

export interface Setting {
  readonly holes: readonly HoleSetting[];
  readonly frequency: number;
  /** A point on the axis of the orbit. */
  readonly center: Point;
}

/** Each hole has log(r / r0) and its `spinControl`. A binary adds log(Ω / Ω0), and the offset of its axis over the separation. */
const PER_HOLE = 4;

/** Beyond this spin, a hole of given mass and rotation is too near the peak of rΩ to be solved for at that rotation. */
const FAST_SPIN = 0.7;

/** The guess is no good for faster spins, which are approached in steps from this one. */
const FASTEST_START = 0.9;

const massOf = ({ mass, radius }: ExcisedHole): number => mass ?? (radius as number) / RADIUS_PER_MASS;
const separationOf = (holes: readonly ExcisedHole[]): number => length(minus(holes[0].position, holes[1].position));
const isCircular = ({ holes, orbitalFrequency = "circular" }: ExcisedHolesOptions): boolean =>
  holes.length === 2 && orbitalFrequency === "circular";

/** The spin that is steered to, or nearly. Undefined if the hole's `rotation` is imposed as it stands. */
function targetSpin({ mass, spin = ORIGIN, rotation }: ExcisedHole): Point | undefined {
  if (!rotation) return spin;
  const estimate = spinAtRotation(mass ?? 0, rotation);
  return length(estimate) > FAST_SPIN ? estimate : undefined;
}

function startingSpin(hole: ExcisedHole): Point {
  const spin = targetSpin(hole) ?? ORIGIN;
  return scaled(Math.min(1, FASTEST_START / length(spin)), spin);
}

/** What to suspect if there is no solution. */
export function adviceFor({ holes }: Setting): string {
  const speeds = holes.map(({ radius, rotation, lapseParameter }) => (lapseParameter ? 0 : radius * length(rotation)));
  const fastest = Math.max(...speeds);
  if (fastest > HIGHEST_SPEED) {
    const limit = `radius × rotation is ${fastest.toPrecision(4)}, and no solution has more than ${HIGHEST_SPEED}`;
    return `Hole ${speeds.indexOf(fastest)} would spin too fast: ${limit}. Lower its rotation, or give its spin instead.`;
  }
  const suspects = holes.length === 2 ? "The holes may be too close, or orbit or spin" : "The hole may spin";
  return `${suspects} too fast: the solve for one hole converges up to a spin of about 0.93.`;
}

function check(options: ExcisedHolesOptions): void {
  const { holes, orbitalFrequency } = options;
  holes.forEach(({ mass, radius, spin, rotation }, k) => {
    if ((mass === undefined) === (radius === undefined)) refuse(`holes.${k}`, "needs either mass or radius");
    if (spin && rotation) refuse(`holes.${k}`, "takes spin or rotation, not both");
    if (spin && !(length(spin) < 1)) {
      refuse(`holes.${k}.spin`, `the dimensionless spin must be below 1 in size, but is ${length(spin)}`);
    }
    if (mass && rotation && !(mass * length(rotation) < 0.5)) {
      const limit = `1/(2 mass) = ${0.5 / mass} in size, at which the spin is 1`;
      refuse(`holes.${k}.rotation`, `must be below ${limit}, but is ${length(rotation)}`);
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
    const spin = startingSpin(hole);
    const potential = holes.length === 2 ? massOf(holes[1 - k]) / separationOf(holes) : 0;
    // The other hole's field stretches distances and slows clocks.
    const size = Math.log(shrinking(length(spin)) / (1 + potential));
    const turning = scaled(1 / (1 + 0.5 * potential), spinControl(spin));
    return [hole.radius === undefined ? size : 0, ...turning];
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
    const expectedSpin = length(startingSpin(hole));
    const imposed = targetSpin(hole) ? undefined : hole.rotation;
    return {
      center: hole.position,
      radius,
      mass,
      expectedSpin,
      rotation: imposed ?? scaled(RATIO_PER_CONTROL / radius, [x, y, z]),
      lapseParameter: imposed ? undefined : `horizon lapse ${k}`,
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

interface MeasuredHole {
  readonly mass: number;
  readonly spin: Point;
  readonly rotation: Point;
}

function holeCorrections(wanted: ExcisedHole, { mass, spin, rotation }: MeasuredHole): Corrections {
  const target = targetSpin(wanted);
  // A rotation that is steered to is compared with the one found by way of the fitted spin of each.
  const found = wanted.rotation ? spinAtRotation(mass, rotation) : spin;
  const turn = target ? minus(spinControl(target), spinControl(found)) : ORIGIN;
  const error = target ? minus(target, found) : ORIGIN;
  // At a fixed radius, a faster spin means a larger mass.
  const shrinkage = target ? shrinking(length(target)) / shrinking(length(found)) : 1;
  return [
    wanted.mass === undefined ? NO_CORRECTION : [Math.log((shrinkage * wanted.mass) / mass), wanted.mass - mass],
    ...triple((i) => [turn[i], mass * error[i]] as const),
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
    const lapse = hole.lapseParameter ? 1 + solution.parameters[hole.lapseParameter] : 1;
    return { mass, irreducibleMass, spin, radius: hole.radius, rotation: scaled(lapse ** LAPSE_POWER, hole.rotation) };
  });
  const komar = komarMass(slice, solution);
  const corrections = options.holes.flatMap((wanted, k) => holeCorrections(wanted, holes[k]));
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
