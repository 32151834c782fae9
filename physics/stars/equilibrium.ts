// A stationary polytrope, by the self-consistent field method on the equations of Bonazzola, Gourgoulhon, Salgado and
// Marck, A&A 278, 421. The metric is −N²dt² + A²(dϖ² + dz²) + B²ϖ²(dφ − ω dt)². Lengths on the grid are in units of the
// equator's coordinate radius.
import { RunError } from "../../src/errors.ts";
import type { Gradient, GridFunction, StarGrid } from "./grid.ts";

export interface StarOptions {
  /** The pressure in equilibrium is Kρ^Γ. */
  readonly K: number;
  readonly adiabaticIndex: number;
  readonly centralDensity: number;
  /** The fraction of the pressure that is then removed. */
  readonly pressureDeficit?: number;
  /** The polar coordinate radius over the equatorial. A star with 1 does not rotate. */
  readonly axisRatio?: number;
  /** 1/Â in the rotation law u^t u_φ = (Â r_e)² (Ω_c − Ω). It is 0 for uniform rotation. */
  readonly differentialRotation?: number;
}

/** ν = ln N, ln NB, ln NA and ω. */
export type Potentials = Readonly<Record<"ν" | "lnNB" | "lnNA" | "ω", GridFunction>>;

export interface Flow {
  /** ln h. It is negative outside the star. */
  readonly logEnthalpy: GridFunction;
  /** Ω − ω, and the speed U that the normal observer measures. */
  readonly slip: GridFunction;
  readonly speed: GridFunction;
}

export interface Equilibrium extends Potentials, Flow {
  readonly grid: StarGrid;
  /** The equator's coordinate radius. */
  readonly radius: number;
  /** The relative error of the two-dimensional virial identity. */
  readonly virialError: number;
  readonly sweeps: number;
}

const MOST_SWEEPS = 600;
const RELAXATION = 0.5;
/** The axis ratio is lowered by this much in a sweep. */
const FLATTENING = 0.03;

export function polytropeAt({ K, adiabaticIndex: Γ }: StarOptions, logEnthalpy: number) {
  const heat = (Math.expm1(Math.max(0, logEnthalpy)) * (Γ - 1)) / Γ;
  const ρ = (heat / K) ** (1 / (Γ - 1));
  return { ρ, p: ρ * heat, ρh: ρ * Math.exp(logEnthalpy) };
}

/** The speed at which ln h vanishes on the equator, given ν there less ν at the pole, and `shear` = B/(N Â). */
function equatorialSpeed(rise: number, shear: number): number {
  let [slower, faster] = [0, 1];
  for (let n = 0; n < 60; n++) {
    const U = (slower + faster) / 2;
    if (2 * rise + Math.log1p(-U * U) > ((shear * U) / (1 - U * U)) ** 2) slower = U;
    else faster = U;
  }
  return slower;
}

/** Bernoulli's integral and the rotation law, with the surface through the pole and the equator. */
function flowIn(grid: StarGrid, { ν, lnNB, ω }: Potentials, ratio: number, differential: number): Flow {
  const atPole = grid.interpolate(ν, ratio, 1);
  const atEquator = (f: GridFunction): number => grid.interpolate(f, 1, 0);
  const reach = Math.exp(atEquator(lnNB) - 2 * atEquator(ν));
  const U = ratio < 1 ? equatorialSpeed(atEquator(ν) - atPole, differential * reach) : 0;
  const centralRate = atEquator(ω) + U / reach + (differential ** 2 * reach * U) / (1 - U * U);
  const [slip, speed] = [0, 1].map(() => new Float64Array(ν.length));
  const logEnthalpy = grid.tabulate((p, r, sine) => {
    if (grid.radii[grid.layerOf(p)] >= 1) return -1;
    const arm = Math.exp(lnNB[p] - 2 * ν[p]) * r * sine;
    const shear2 = (differential * arm) ** 2;
    const uniform = arm * (centralRate - ω[p]);
    let U = Math.min(0.99, uniform / (1 + shear2));
    for (let n = 0; shear2 && n < 12; n++) {
      U -= (U + (shear2 * U) / (1 - U * U) - uniform) / (1 + (shear2 * (1 + U * U)) / (1 - U * U) ** 2);
    }
    speed[p] = U;
    slip[p] = (centralRate - ω[p]) / (1 + shear2 / (1 - U * U));
    return atPole - ν[p] - 0.5 * Math.log1p(-U * U) + 0.5 * shear2 * (U / (1 - U * U)) ** 2;
  });
  return { logEnthalpy, slip, speed };
}

/** Solves the four field equations with their sources as they are. `scale` is the square of the equator's radius. */
function improved(grid: StarGrid, star: StarOptions, old: Potentials, flow: Flow, scale: number) {
  const { ν, lnNB, lnNA, ω } = old;
  const [dν, dNB, dω] = [ν, lnNB, ω].map((f) => grid.gradient(f));
  const dot = (a: Gradient, b: Gradient, p: number): number => a.radial[p] * b.radial[p] + a.polar[p] * b.polar[p];
  const weight = (p: number): number => 4 * Math.PI * scale * Math.exp(2 * (lnNA[p] - ν[p]));
  const matter = Array.from(flow.logEnthalpy, (logEnthalpy) => polytropeAt(star, logEnthalpy));
  const U2 = flow.speed.map((U) => U * U);
  // These two are multiplied by 4πA².
  const pressure = grid.tabulate((p) => weight(p) * matter[p].p);
  const inertia = grid.tabulate((p) => (weight(p) * matter[p].ρh) / (1 - U2[p]));
  const Q = grid.tabulate((p, r, sine) => (Math.exp(lnNB[p] - 2 * ν[p]) * r * sine) ** 2 * dot(dω, dω, p));
  const solved = (dimension: number, source: (p: number) => number): GridFunction =>
    grid.poisson(dimension, grid.tabulate(source));

  // In two dimensions a solution vanishes at infinity only if its source integrates to zero: the virial identity.
  const ofMatter = grid.tabulate((p) => 2 * (pressure[p] + inertia[p] * U2[p]));
  const ofField = grid.tabulate((p) => 0.75 * Q[p] - dot(dν, dν, p));
  const balance = -grid.integral(2, ofMatter) / grid.integral(2, ofField);
  const newNB = solved(4, (p) => 4 * Math.exp(lnNB[p]) * pressure[p]).map(Math.log1p);
  const isFlattened = grid.angles > 1 && Number.isFinite(balance);
  const potentials: Potentials = {
    ν: solved(3, (p) => inertia[p] * (1 + U2[p]) + 2 * pressure[p] + Q[p] / 2 - dot(dν, dNB, p)),
    lnNB: newNB,
    lnNA: isFlattened ? solved(2, (p) => ofMatter[p] + balance * ofField[p]) : newNB,
    ω: solved(5, (p) => -4 * inertia[p] * flow.slip[p] + 4 * dot(dω, dν, p) - 3 * dot(dω, dNB, p)),
  };
  return { potentials, virialError: Math.abs(balance - 1) };
}

const eachPotential = (make: (name: keyof Potentials) => GridFunction): Potentials => ({
  ν: make("ν"),
  lnNB: make("lnNB"),
  lnNA: make("lnNA"),
  ω: make("ω"),
});

/** Sweeps until ν changes by less than the fraction `precision`. Throws a RunError if there is no such star. */
export function equilibrium(grid: StarGrid, star: StarOptions, precision: number): Equilibrium {
  const { K, adiabaticIndex: Γ, centralDensity, axisRatio = 1, differentialRotation = 0 } = star;
  const central = Math.log1p((Γ * K * centralDensity ** (Γ - 1)) / (Γ - 1));
  const nothing = grid.tabulate(() => 0);
  let potentials = eachPotential(() => nothing);
  let flow: Flow = { logEnthalpy: grid.tabulate((_, r) => central * (1 - r * r)), slip: nothing, speed: nothing };
  let scale = (1e-3 * central) / polytropeAt(star, central).ρh;
  const sheds = (): boolean => grid.interpolate(grid.gradient(flow.logEnthalpy).radial, 1, 0) >= 0;
  const SHEDS = `is past mass shedding: with the axisRatio ${axisRatio} its equator would turn faster than an orbit. Raise initialData.axisRatio, or initialData.differentialRotation`;
  let hasShed = false;

  for (let sweeps = 1; sweeps <= MOST_SWEEPS; sweeps++) {
    const old = potentials;
    const { potentials: fresh, virialError } = improved(grid, star, old, flow, scale);
    const share = sweeps > 1 ? RELAXATION : 1;
    const mixed = eachPotential((name) => old[name].map((value, p) => value + share * (fresh[name][p] - value)));
    const ratio = Math.max(axisRatio, 1 - FLATTENING * (sweeps - 1));
    // The potentials grow nearly as the square of the radius, which is set so that the centre has its density.
    const growth = central / (grid.interpolate(mixed.ν, ratio, 1) - mixed.ν[0]);
    if (!(growth > 0)) break;
    scale *= growth;
    potentials = eachPotential((name) => (name === "ω" ? mixed.ω : mixed[name].map((value) => growth * value)));
    flow = flowIn(grid, potentials, ratio, differentialRotation);
    hasShed ||= axisRatio < 1 && sheds();
    const change = potentials.ν.reduce((most, value, p) => Math.max(most, Math.abs(value - old.ν[p])), 0) / central;
    if (ratio > axisRatio || !(Math.max(change, Math.abs(growth - 1)) < precision)) continue;
    if (sheds()) throw new RunError(`The star ${SHEDS}.`);
    return { ...potentials, ...flow, grid, radius: Math.sqrt(scale), virialError, sweeps };
  }
  const reason = hasShed
    ? `It seems that it ${SHEDS}`
    : "It may be too dense, too soft or too flat: change initialData.centralDensity, adiabaticIndex or axisRatio";
  throw new RunError(`The iteration for the star does not converge. ${reason}.`);
}
