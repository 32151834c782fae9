// The standard testbeds: Babiuc et al., 0709.3559, appendix A, and Boyle et al., gr-qc/0609047.
import { InputError } from "../../src/errors.ts";
import { add, COORDINATES, call, cos, type Expr, exp, mul, sin, sub, ZERO } from "../../src/tensor/expression.ts";
import { FUNCTIONS } from "../../src/tensor/functions.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { flatPlus, metricFromComponents, type Spacetime } from "./spacetime.ts";

export interface PlaneWaveOptions {
  readonly amplitude?: number;
  /** Along x (the default), or along the diagonal x − y. */
  readonly direction?: "x" | "diagonal";
  /** Defaults to 1 along x and 1/√2 along the diagonal: one period across the unit box. */
  readonly wavelength?: number;
}

export interface LinearWaveOptions extends PlaneWaveOptions {
  readonly profile?: "sine" | "gaussian";
  /** The Gaussian's standard deviation, in wavelengths. Default 0.05. */
  readonly width?: number;
}

/** The wave's phase, and the one-forms along it and across it in the xy plane. */
function planeWave({ direction = "x", wavelength }: PlaneWaveOptions): { phase: Expr; n: number[]; e: number[] } {
  const [c, s] = direction === "x" ? [1, 0] : [Math.SQRT1_2, Math.SQRT1_2];
  const length = wavelength ?? c;
  if (!(length > 0)) throw new InputError(`must be positive, not ${length}`, "initialData.wavelength");
  const [t, x, y] = COORDINATES;
  const phase = mul((2 * Math.PI) / length, sub(sub(mul(c, x), mul(s, y)), t));
  return { phase, n: [0, c, -s, 0], e: [0, s, c, 0] };
}

function belowOne(amplitude: number): number {
  if (Math.abs(amplitude) < 1) return amplitude;
  throw new InputError(
    `must be below 1 in size, or the metric degenerates, but is ${amplitude}`,
    "initialData.amplitude",
  );
}

/** Σ_j exp(−(phase/2π + j)² / 2w²), summed as its Fourier series (by Clenshaw's recurrence) so that it holds at all times. */
function periodicGaussian(phase: Expr, width: number): Expr {
  if (!(width >= 0.005)) throw new InputError(`must be at least 0.005, but is ${width}`, "initialData.width");
  const coefficient = (k: number): number => width * Math.sqrt(2 * Math.PI) * Math.exp(-2 * (Math.PI * width * k) ** 2);
  const twice = mul(2, cos(phase));
  let next = ZERO;
  let last = ZERO;
  for (let k = Math.ceil(1.5 / width); k > 0; k--)
    [next, last] = [sub(add(coefficient(k), mul(twice, next)), last), next];
  return sub(add(coefficient(0), mul(twice, next)), mul(2, last));
}

/** A transverse traceless wave. It solves Einstein's equations to first order in the amplitude (default 1e-8). */
export function linearWave(options: LinearWaveOptions = {}): Spacetime {
  const { amplitude = 1e-8, profile = "sine", width = 0.05 } = options;
  const { phase, e } = planeWave(options);
  const H = mul(belowOne(amplitude), profile === "sine" ? sin(phase) : periodicGaussian(phase, width));
  return flatPlus((a, b) => mul(e[a] * e[b] - Number(a === 3 && b === 3), H));
}

/** Flat space as (1 − H)(−dt² + dx²) + dy² + dz². The amplitude defaults to 0.1. */
export function gaugeWave(options: PlaneWaveOptions = {}): Spacetime {
  const { phase, n } = planeWave(options);
  const H = mul(belowOne(options.amplitude ?? 0.1), sin(phase));
  return flatPlus((a, b) => mul(Number(a === 0 && b === 0) - n[a] * n[b], H));
}

/** Flat space as η_ab + H k_a k_b, with k = dx − dt. The amplitude defaults to 0.1. */
export function shiftedGaugeWave(options: PlaneWaveOptions = {}): Spacetime {
  const { phase, n } = planeWave(options);
  const H = mul(belowOne(options.amplitude ?? 0.1), sin(phase));
  const k = n.with(0, -1);
  return flatPlus((a, b) => mul(k[a] * k[b], H));
}

/** Where the two Gowdy tests begin. The collapse starts at the 20th zero of J0(2πt), with unit lapse. */
export const GOWDY_START = { expanding: 1, collapsing: 9.875320582909826 } as const;

/** The collapsing form has the harmonic time τ, with t = k exp(cτ). */
const COLLAPSE = { c: 0.0021195119214607455, k: 9.670769812764055 };

/** The polarized Gowdy universe. The collapsing form is to be evolved backwards in time. */
export function gowdy({ direction = "expanding" }: { readonly direction?: keyof typeof GOWDY_START } = {}): Spacetime {
  const [time, , , z] = COORDINATES;
  const t = direction === "expanding" ? time : mul(COLLAPSE.k, exp(mul(COLLAPSE.c, time)));
  const ω = 2 * Math.PI;
  const J0 = call("besselJ0", mul(ω, t));
  const J1 = call("besselJ1", mul(ω, t));
  const dt = direction === "expanding" ? 1 : mul(COLLAPSE.c, t);
  const scope = new Scope({ t, dt, z, ω, J0, J1, j0: FUNCTIONS.besselJ0(ω), j1: FUNCTIONS.besselJ1(ω) }).define(`
    P = J0 cos(ω z)
    λ = −ω t J0 J1 cos(ω z)² + ½ ω² t² (J0² + J1²) − ½ (ω² (j0² + j1²) − ω j0 j1)
    f = exp(λ / 2) / sqrt(t)
  `);
  const [tt, xx, yy, zz] = ["−f dt²", "t exp(P)", "t exp(−P)", "f"].map((source) => scope.scalar(source));
  return metricFromComponents({ tt, xx, yy, zz });
}
