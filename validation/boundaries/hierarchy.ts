// Rinne, Buchman, Scheel and Pfeiffer, 0811.3593, §3: what B_L reflects of linear waves with ℓ = 2, 3, 4 on flat space.
// All six waves, of both parities, go in one run. They have m = ±2, so their products of two have other m.

import { generalizedHarmonic, shells, simulate } from "../../index.ts";
import { multipolePerturbation } from "../../physics/initial-data/multipole-wave.ts";
import { flatPlus } from "../../physics/spacetimes/spacetime.ts";
import { sum } from "../../src/tensor/expression.ts";
import { page } from "../pages.ts";
import { outgoingWave } from "../solutions/multipole-waves.ts";
import { claim, figure, THREADS } from "../support.ts";
import { fourierMagnitude, largest, remembered } from "./series.ts";

const R = 9;
const DEGREES = [2, 3, 4];
const PARITIES = ["odd", "even"] as const;
const INTERVAL = 0.2;
/** The wave has left by the first time, and its reflection has not come back through the centre by the second. */
const [PASSED, END] = [11, 19];
const [STRONG, WEAK] = [1e-3, 5e-4];

interface Resolution {
  readonly radialPoints: readonly number[];
  readonly step: number;
}
const COARSE: Resolution = { radialPoints: [11, 22, 22], step: 0.2 / 3 };
const FINE: Resolution = { radialPoints: [15, 29, 29], step: 0.04 };

/** Each derivative of the mode function makes a wave about three times as strong. */
const wavesOf = (size: number) =>
  DEGREES.flatMap((l) =>
    PARITIES.map((parity) => {
      const amplitude = size / 3 ** (l + Number(parity === "even"));
      return { l, m: 2, parity, amplitude, center: 3, width: 1, direction: "outgoing" } as const;
    }),
  );

interface Signal {
  readonly l: number;
  readonly parity: string;
  /** The linear solution's Φ_ℓ2 at the boundary, and the run's difference from it. */
  readonly exact: number[];
  readonly error: number[];
}

function signals(order: number | "matching", size: number, { radialPoints, step }: Resolution): Promise<Signal[]> {
  const waves = wavesOf(size);
  const grid = { radii: [0, 2, 5.5, R], radialPoints, lmax: 8, radialMap: "linear" } as const;
  // Only a reflection has a tail to wait for.
  const end = radialPoints === FINE.radialPoints && order !== "matching" && order < 4 ? END : PASSED;
  return remembered(`hierarchy-${order}-${size}-${radialPoints[1]}`, { waves, grid, step, end }, async () => {
    const parts = waves.map((wave) => multipolePerturbation(wave));
    const spacetime = { ...flatPlus((a, b) => (a && b ? sum(parts.map((h) => h.at(a, b))) : 0)), exact: false };
    const condition =
      order === "matching"
        ? ({ kind: "perturbative-matching", points: 16 } as const)
        : ({ kind: "absorbing", order } as const);
    const simulation = await simulate(
      {
        system: generalizedHarmonic({ spacetime, gauge: "harmonic" }),
        domain: shells(grid),
        boundary: { outer: { ...condition, gauge: "sommerfeld" } },
        time: { stepper: "dormand-prince-8", step },
      },
      { threads: THREADS },
    );
    const found = waves.map(({ l, parity }): Signal => ({ l, parity, exact: [], error: [] }));
    for (let n = 0; n * INTERVAL <= end; n++) {
      await simulation.advanceTo(n * INTERVAL);
      for (const [k, wave] of waves.entries()) {
        const quantity = wave.parity === "odd" ? "regge-wheeler" : "zerilli";
        const modes = await simulation.waves({ quantity, radius: R, lmax: 4 });
        const mode = modes.findIndex(({ l, m }) => l === wave.l && m === 2);
        const exact = outgoingWave(wave, 4, R, n * INTERVAL)[quantity][2 * mode];
        found[k].exact.push(exact);
        found[k].error.push(modes[mode].re - exact);
      }
    }
    await simulation.close();
    return found;
  });
}

/**
 * The errors in proportion to the amplitude a. Even powers of the waves have no m = 2, so an error is c₁ a + c₃ a³ + …,
 * and two amplitudes give c₁ at every time.
 */
async function linearPart(order: number | "matching", resolution: Resolution): Promise<Signal[]> {
  const [strong, weak] = [await signals(order, STRONG, resolution), await signals(order, WEAK, resolution)];
  const q = WEAK / STRONG;
  return weak.map((signal, k) => ({
    ...signal,
    error: signal.error.map((value, n) => (value - q ** 3 * strong[k].error[n]) / (1 - q * q)),
  }));
}

/** |B_L Φ_out| / |B_L Φ_in| at x = kR, from Φ = exp(−ikt ± ikr) Σ_j (ℓ+j)! / (j! (ℓ−j)!) (±i / 2kr)^j. */
function reflectionCoefficient(l: number, order: number, x: number): number {
  const [outgoing, ingoing] = [1, -1].map((sign) => {
    // The factor of each power of z = ikr. On such a term r² (∂_t + ∂_r) is, but for a constant, z² (∂_z + sign − 1).
    let terms: [power: number, factor: number][] = [[0, 1]];
    for (let j = 1; j <= l; j++) terms.push([-j, (terms[j - 1][1] * -sign * (l + j) * (l - j + 1)) / (2 * j)]);
    for (let k = 0; k <= order; k++) {
      terms = terms.flatMap(([p, c]): typeof terms => [
        [p + 1, p * c],
        [p + 2, (sign - 1) * c],
      ]);
    }
    const part = (wave: (angle: number) => number): number =>
      terms.reduce((total, [p, c]) => total + c * x ** p * Math.round(wave((p * Math.PI) / 2)), 0);
    return Math.hypot(part(Math.cos), part(Math.sin));
  });
  return outgoing / ingoing;
}

const signalOf = (found: readonly Signal[], l: number, parity: string): Signal =>
  found.find((signal) => signal.l === l && signal.parity === parity) as Signal;

const relativeError = ({ exact, error }: Signal): number =>
  largest(error.slice(0, PASSED / INTERVAL + 1)) / largest(exact);

export async function linearity(): Promise<void> {
  const rows = [];
  for (const l of DEGREES) {
    const runs = [
      ...[await signals(l, STRONG, FINE), await signals(l, WEAK, FINE)],
      ...[await linearPart(l, COARSE), await linearPart(l, FINE)],
      ...[await linearPart("matching", FINE), await linearPart(l - 1, FINE)],
    ];
    for (const parity of PARITIES) {
      const errors = runs.map((found) => relativeError(signalOf(found, l, parity)));
      rows.push({ l, parity, errors });
    }
  }
  const heads = [
    ...[STRONG, WEAK].map((size) => `B_ℓ, a = ${size.toExponential()}`),
    ...["B_ℓ, coarse grid", "B_ℓ", "matching", "B_(ℓ−1)"].map((name) => `Linear: ${name}`),
  ];
  page("absorbing-boundaries").table(
    "linearity",
    ["ℓ", "Parity", ...heads],
    rows.map(({ l, parity, errors }) => [l, parity, ...errors]),
  );
  claim(
    "with B_ℓ the relative error falls as the square of the amplitude, to 1%",
    rows.every(({ errors: [strong, weak] }) => Math.abs(strong / weak / (STRONG / WEAK) ** 2 - 1) < 0.01),
  );
  claim(
    "its linear part is the grid's: it falls at least 30 times from the coarse grid to the fine",
    rows.every(({ errors: [, , coarse, fine] }) => fine < coarse / 30),
  );
  claim(
    "B_ℓ and matching leave less than a hundredth of what B_(ℓ−1) reflects",
    rows.every(({ errors: [, , , own, matched, lower] }) => Math.max(own, matched) < lower / 100),
  );
}

/** Taken of both signals, differences leave their spectra's ratio alone, and weaken the slow tail that the run cuts off. */
function differences(values: number[], times = 6): number[] {
  const once = values.map((value, n) => value - (values[n - 1] ?? 0));
  return times > 1 ? differences(once, times - 1) : once;
}

export async function reflection(): Promise<void> {
  const ratios = [0.25, 0.3, 0.35, 0.4, 0.5, 0.6];
  const curve = Array.from({ length: 41 }, (_, n) => 0.2 + n / 80);
  const wavenumber = (ratio: number): number => (2 * Math.PI) / (ratio * R);
  const rows = [];
  for (const order of [1, 2, 3]) {
    for (const { l, parity, exact, error } of await linearPart(order, FINE)) {
      if (l <= order) continue;
      const predictedAt = (ratio: number): number => reflectionCoefficient(l, order, wavenumber(ratio) * R);
      const measuredAt = (ratio: number): number => {
        const [top, bottom] = [error, exact].map((values) =>
          fourierMagnitude(differences(values), INTERVAL, wavenumber(ratio), PASSED),
        );
        return top / bottom;
      };
      const floor = relativeError(signalOf(await linearPart(l, FINE), l, parity));
      const misses = ratios.map((ratio) => Math.abs(measuredAt(ratio) - predictedAt(ratio)));
      const off = largest(misses.map((miss, n) => miss / predictedAt(ratios[n])));
      const agrees = misses.every((miss, n) => miss < Math.max(0.05 * predictedAt(ratios[n]), floor));
      rows.push({
        l,
        order,
        parity,
        y: ratios.map(measuredAt),
        off,
        agrees,
        half: [predictedAt(0.5), measuredAt(0.5)],
      });
    }
  }
  rows.sort((a, b) => a.l - b.l);
  page("absorbing-boundaries").table(
    "reflection",
    ["ℓ", "L", "Parity", "Predicted at λ = R/2", "Measured", "Largest relative difference"],
    rows.map(({ l, order, parity, half, off }) => [l, order, parity, ...half, off]),
  );
  const odd = rows.filter(({ parity }) => parity === "odd");
  figure("boundaries-reflection", {
    title: "Reflection coefficients of B_L",
    x: { label: "λ / R" },
    y: { label: "reflected / outgoing", log: true },
    curves: [
      ...odd.map(({ l, order }) => ({
        label: `ℓ = ${l}, L = ${order}`,
        x: curve,
        y: curve.map((ratio) => reflectionCoefficient(l, order, wavenumber(ratio) * R)),
      })),
      {
        label: "measured, both parities",
        style: "points",
        x: rows.flatMap(() => ratios),
        y: rows.flatMap(({ y }) => y),
      },
    ],
  });
  claim(
    "every measured coefficient is on the predicted curve, to 5% or to the grid's error that B_ℓ leaves",
    rows.every(({ agrees }) => agrees),
  );
}
