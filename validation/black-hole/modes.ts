// The eigenvalues of a whole step, with its boundaries and filter, linearised about Schwarzschild.

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { generalizedHarmonic, kerrSchild, shells } from "../../index.ts";
import type { GaugeBoundaryOptions } from "../../physics/generalized-harmonic/gauge-boundary.ts";
import { Evolution } from "../../solvers/stepping/evolution.ts";
import { type Engine, startEngine } from "../../src/parallel/engine.ts";
import { inner } from "../../src/spectral/dense.ts";
import { page } from "../pages.ts";
import { claim } from "../support.ts";
import { type Sector, sectorBasis } from "./harmonics.ts";

/** The mode varies as exp(growth × t) cos(frequency × t). */
interface Mode {
  readonly growth: number;
  readonly frequency: number;
}

const NUDGE = 1e-5;
/** A change of mass or spin is another stationary hole. The grid and the differences move its eigenvalue by less than this. */
const NEUTRAL = 1e-6;
const LEAVER = { growth: -0.088962, frequency: 0.373672 };

const GRIDS = [
  { radii: [1.8, 6], radialPoints: 14 },
  { radii: [1.7, 4.8, 11.8], radialPoints: 11 },
  { radii: [1.7, 7, 41.9], radialPoints: 14 },
  { radii: [1.7, 6, 25, 160], radialPoints: 12 },
];

function linearisedStep(evolution: Evolution, basis: Float64Array[]): Matrix {
  const sphere = basis[0].length;
  const unknowns = Array.from({ length: (evolution.points * evolution.space.stride) / sphere }, (_, n) =>
    basis.map((vector) => ({ offset: n * sphere, vector })),
  ).flat();
  const background = evolution.current.state.values.slice();
  const columns = unknowns.map(({ offset, vector }) => {
    const [above, below] = [NUDGE, -NUDGE].map((size) => {
      evolution.modify(({ state }) => {
        state.values.set(background);
        for (const [k, value] of vector.entries()) state.values[offset + k] += size * value;
      });
      return evolution.sample(evolution.step).state.values.slice();
    });
    const change = above.map((value, k) => (value - below[k]) / (2 * NUDGE));
    return unknowns.map(({ offset, vector }) => inner(vector, change.subarray(offset)));
  });
  return new Matrix(columns);
}

/** From the fastest growing down. */
async function spectrum(
  engine: Engine,
  grid: (typeof GRIDS)[number],
  sector: Sector,
  gauge: GaugeBoundaryOptions["gauge"],
): Promise<Mode[]> {
  const { system, initialData, conditions } = generalizedHarmonic({ spacetime: kerrSchild() });
  const boundaries = { inner: conditions.excision(), outer: conditions.constraintPreserving({ gauge }) };
  const domain = shells({ ...grid, radialMap: "logarithmic", lmax: sector.degree + 4 });
  const evolution = await Evolution.create(engine, domain, { system, initialData, boundaries });
  const { step, space } = evolution;
  const matrix = linearisedStep(evolution, sectorBasis(system.fields, sector, domain.elements[0], space.stride));
  evolution.release();
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
  return realEigenvalues
    .map((re, k) => [re, Math.abs(imaginaryEigenvalues[k])])
    .map(([re, im]) => ({ growth: Math.log(Math.hypot(re, im)) / step, frequency: Math.atan2(im, re) / step }))
    .sort((a, b) => b.growth - a.growth);
}

const moves = ({ growth, frequency }: Mode): boolean => Math.hypot(growth, frequency) > NEUTRAL;
const text = ({ growth, frequency }: Mode): string =>
  growth.toExponential(1) + (frequency ? ` ± ${frequency.toPrecision(2)} i` : "");

async function displacement(engine: Engine): Promise<void> {
  const gauges = ["sommerfeld", "frozen", "anchored"] as const;
  const rows = [];
  for (const grid of GRIDS) {
    const R = grid.radii[grid.radii.length - 1];
    const slowest = [];
    for (const gauge of gauges) {
      slowest.push((await spectrum(engine, grid, { degree: 1, parity: "even" }, gauge)).filter(moves)[0]);
    }
    const ratio = slowest[0].growth / (0.8 * R ** -1.5);
    claim(`R = ${R} M: sommerfeld grows at 0.8 √(M/R³), to within a fifth`, Math.abs(ratio - 1) < 0.2);
    claim(`R = ${R} M: anchored decays`, slowest[2].growth < 0);
    rows.push([String(R), ...slowest.map(text)]);
  }
  page("black-holes").table("displacement", ["R / M", ...gauges], rows);
}

async function sectors(engine: Engine): Promise<void> {
  const rows = [];
  for (const degree of [0, 1, 2, 3]) {
    for (const parity of degree ? (["even", "odd"] as const) : (["even"] as const)) {
      const all = await spectrum(engine, GRIDS[1], { degree, parity }, "anchored");
      const moving = all.filter(moves);
      const neutral = all.length - moving.length;
      const massOrSpin = degree === (parity === "even" ? 0 : 1);
      claim(
        `ℓ = ${degree}, ${parity}: every mode decays${massOrSpin ? `, but for a change of ${degree ? "spin" : "mass"}` : ""}`,
        moving[0].growth < 0 && neutral === Number(massOrSpin),
      );
      if (degree === 2) {
        const gaps = all.map((mode) => Math.hypot(mode.growth - LEAVER.growth, mode.frequency - LEAVER.frequency));
        claim(`ℓ = 2, ${parity}: a mode lies within 0.005 of Leaver's`, Math.min(...gaps) < 0.005);
      }
      rows.push([degree, parity, neutral, text(moving[0])]);
    }
  }
  page("black-holes").table("sectors", ["ℓ", "Parity", "Neutral modes", "Slowest of the others, s M"], rows);
}

export async function modes(): Promise<void> {
  const engine = await startEngine({ threads: 1 });
  await displacement(engine);
  await sectors(engine);
  await engine.close();
}
