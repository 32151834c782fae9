// The longer checks of the constraint-satisfying initial data; docs/validation/initial-data.md quotes them.

import { solveElliptic } from "../elliptic/solver.ts";
import type { SolveInput } from "../index.ts";
import { determinant, div, mul, pow, type SolveSummary, shells, solve, sub } from "../index.ts";
import type { ConstraintNorms } from "../physics/initial-data/constraints.ts";
import { kerrSchildFreeData } from "../physics/initial-data/perturbed-black-hole.ts";
import { NO_SHIFT } from "../physics/initial-data/slice.ts";
import { unchanged, XCTS_FIELDS, xctsEquations, xctsScope } from "../physics/initial-data/xcts.ts";
import { startEngine } from "../src/parallel/engine.ts";
import { ONE } from "../src/tensor/expression.ts";
import { combineFields, flatten } from "../src/tensor/fields.ts";
import { scalar } from "../src/tensor/tensor.ts";
import { page } from "./pages.ts";
import { claim, evolve, fallsBy, figure, parts, runFolder, THREADS } from "./support.ts";

interface Solved extends SolveSummary {
  readonly solve: { errorEstimate: number; points: number; constraints: ConstraintNorms };
  readonly admAngularMomentum: number[];
  readonly komarMass: number;
  readonly orbitalFrequency: number;
  readonly bindingEnergy: number;
  readonly holes: { irreducibleMass: number }[];
}

async function solved(name: string, input: SolveInput): Promise<Solved> {
  return (await solve(input, { out: runFolder(name), overwrite: true, threads: THREADS })).summary as Solved;
}

/** With a conformal metric of unit determinant, all five fields differ from their flat values. */
async function kerrSchild(): Promise<void> {
  const hole = kerrSchildFreeData(1, [0.1, -0.2, 0.3]);
  const psi = pow(determinant(hole.metric), 1 / 12);
  const metric = hole.metric.map((g) => div(g, pow(psi, 4)));
  const exact = { psi: scalar(sub(psi, 1)), lapsePsi: scalar(sub(mul(hole.lapse, psi), 1)), shift: hole.shift };
  const error = combineFields([1, XCTS_FIELDS], [-1, exact]);
  const residuals = xctsEquations(xctsScope({ ...hole, metric, lapse: ONE, shift: NO_SHIFT }));
  const problem = { fields: XCTS_FIELDS, residuals, boundaries: { inner: () => error, outer: unchanged } };
  const engine = await startEngine({ threads: THREADS });
  const rows: number[][] = [];
  for (const size of [8, 12, 16, 20]) {
    const domain = shells({ radii: [1.8, 4.5, 12, Infinity], radialPoints: size, lmax: size - 2 });
    const solution = await solveElliptic(engine, domain, problem, { tolerance: 1e-13 });
    const errors = domain.elements.flatMap((_, number) => solution.valuesOn(number, flatten(error)));
    const largest = Math.max(...errors.map((values) => values.reduce((a, b) => Math.max(a, Math.abs(b)), 0)));
    rows.push([size, size - 2, solution.history.length - 1, solution.iterations, largest]);
  }
  await engine.close();
  page("initial-data").table(
    "kerr-schild",
    ["Radial points", "lmax", "Newton steps", "GMRES iterations", "Largest error"],
    rows,
  );
  const errors = rows.map((row) => row[4]);
  claim("from ψ = N = 1 and β = 0 the error falls exponentially, below 1e-9", fallsBy(20, errors) && errors[3] < 1e-9);
}

/** The last row's value is from TwoPunctures (Ansorg, Brügmann and Tichy, gr-qc/0404056), and good to 1e-9. */
async function masses(): Promise<void> {
  const holes = [1, -1].map((s) => ({ bareMass: 0.5, position: [3 * s, 0, 0], momentum: [0, 0.2 * s, 0] }));
  const cases = [
    ["Brill wave, A = 1", { kind: "brill-wave", amplitude: 1 }, 0.03392950166, [1e-6, 1e-9]],
    ["Brill wave, A = 5", { kind: "brill-wave", amplitude: 5 }, 0.69912108229, [1e-6, 1e-9]],
    ["Two punctures", { kind: "punctures", holes }, 1.0602224238, [1e-6, 1e-8]],
  ] as const;
  const rows: [string, number, number, number, number][] = [];
  for (const [name, initialData, truth, tolerances] of cases) {
    for (const tolerance of tolerances) {
      const summary = await solved("masses", { initialData, solve: { tolerance } } as SolveInput);
      rows.push([
        name,
        tolerance,
        summary.solve.points,
        summary.solve.errorEstimate,
        Math.abs(summary.admMass - truth),
      ]);
    }
  }
  page("initial-data").table("masses", ["Data", "Tolerance", "Points", "Estimated error", "Error"], rows);
  claim(
    "every ADM mass is within its tolerance",
    rows.every(([, tolerance, , , error]) => error < tolerance),
  );
}

async function oneHole(): Promise<void> {
  const initialData = { kind: "excised-holes" as const, holes: [{ radius: 1 }] };
  const { admMass, komarMass, holes } = await solved("one-hole", { initialData, solve: { tolerance: 1e-9 } });
  const differences = [holes[0].irreducibleMass - admMass, komarMass - admMass];
  page("initial-data").table(
    "one-hole",
    ["ADM mass", "Irreducible − ADM", "Komar − ADM"],
    [[admMass.toFixed(10), ...differences]],
  );
  claim(
    "the three masses agree to 1e-8",
    differences.every((difference) => Math.abs(difference) < 1e-8),
  );
}

/** On either side of the peak of radius × rotation. The masses are from an independent solve in axisymmetry. */
async function spinning(): Promise<void> {
  const cases = [
    ["0.82", { spin: [0, 0, 0.82] }, 1.0053164],
    ["0.84", { spin: [0, 0, 0.84] }, 1.0061598],
    ["0.9, tilted", { spin: [0.54, 0, -0.72] }, 1.0098101],
    ["0.9, by its rotation", { rotation: [0, 0, 0.35772292] }, 1.0098101],
  ] as const;
  const rows: [string, string, number, number][] = [];
  for (const [name, hole, truth] of cases) {
    const initialData = { kind: "excised-holes", holes: [{ mass: 1, ...hole }] } as const;
    const { admMass, solve } = await solved("spinning", { initialData, solve: { tolerance: 1e-7 } });
    rows.push([name, admMass.toFixed(8), solve.errorEstimate, Math.abs(admMass - truth)]);
  }
  page("initial-data").table("spinning", ["Spin", "ADM mass", "Estimated error", "From the reference"], rows);
  const rounding = 5e-8;
  claim(
    "each ADM mass is within its estimated error of the reference, which has seven decimals",
    rows.every(([, , estimate, error]) => error < estimate + rounding),
  );
}

/** E/M and J/M² to third post-Newtonian order (Blanchet, Living Rev. Relativ. 17, 2), for x = (MΩ)^⅔. */
function postNewtonian(x: number, ν: number): [energy: number, angularMomentum: number] {
  const π2 = Math.PI ** 2;
  const e = [1, -3 / 4 - ν / 12, -27 / 8 + (19 / 8) * ν - ν ** 2 / 24];
  e.push(-675 / 64 + (34445 / 576 - (205 / 96) * π2) * ν - (155 / 96) * ν ** 2 - (35 / 5184) * ν ** 3);
  const series = (weight: (n: number) => number): number => e.reduce((all, c, n) => all + weight(n) * c * x ** n, 0);
  // The angular momentum follows from dE = Ω dJ.
  return [(-ν * x * series(() => 1)) / 2, (ν / Math.sqrt(x)) * series((n) => (n + 1) / (1 - 2 * n))];
}

async function binary(): Promise<void> {
  const rows: (string | number)[][] = [];
  const differences: number[] = [];
  for (const separation of [30]) {
    const holes = [1, -1].map((s) => ({ mass: 0.5, position: [(s * separation) / 2, 0, 0] as const }));
    const input = { initialData: { kind: "excised-holes", holes }, solve: { tolerance: 1e-6 } } as SolveInput;
    const { orbitalFrequency, bindingEnergy, admAngularMomentum } = await solved("binary", input);
    const [energy, angularMomentum] = postNewtonian(orbitalFrequency ** (2 / 3), 1 / 4);
    const found = [orbitalFrequency, bindingEnergy, energy].map((value) => value.toFixed(6));
    rows.push([separation, ...found, admAngularMomentum[2].toFixed(4), angularMomentum.toFixed(4)]);
    differences.push(bindingEnergy / energy - 1, admAngularMomentum[2] / angularMomentum - 1);
  }
  page("initial-data").table("binary", ["Separation", "MΩ", "Binding energy", "3PN", "J", "3PN"], rows);
  claim(
    "both agree with post-Newtonian theory to 1%",
    differences.every((difference) => Math.abs(difference) < 0.01),
  );
}

async function perturbed(): Promise<void> {
  const wave = { parity: "odd", amplitude: 4e-3, center: 5, width: 1.5 } as const;
  const initialData = { kind: "perturbed-black-hole", wave } as const;
  const rows: number[][] = [];
  const curves = [];
  for (const [k, radialPoints] of [12, 17, 22].entries()) {
    const grid = { kind: "shells", radialPoints, lmax: 8 + k } as const;
    const domain = { ...grid, radii: [1.4, 3.5, 7, 11, 16, 100, Infinity] };
    const { solve } = await solved("perturbed", { initialData, domain, solve: { tolerance: 1e-11 } });
    const input = {
      initialData: { kind: "saved" as const, path: runFolder("perturbed") },
      domain: { ...grid, radii: [1.9, 4.9, 8.9, 13.9] },
      time: { end: 20 },
      output: { every: 0.5 },
    };
    const { time, constraints } = (await evolve("perturbed-evolution", input)).series();
    const { hamiltonian, momentum } = solve.constraints;
    rows.push([radialPoints, grid.lmax, hamiltonian.rms, momentum.rms, constraints[0], Math.max(...constraints)]);
    curves.push({ label: `${radialPoints} points, lmax ${grid.lmax}`, x: time, y: constraints });
  }
  page("initial-data").table(
    "perturbed",
    ["Radial points", "lmax", "Hamiltonian", "Momentum", "Evolution, t = 0", "Evolution, largest to t = 20"],
    rows,
  );
  figure("perturbed-constraints", {
    title: "A perturbed black hole",
    x: { label: "t / M" },
    y: { label: "constraints", log: true },
    curves,
  });
  const columns = [2, 3, 4, 5].map((column) => rows.map((row) => row[column]));
  claim(
    "every column falls at least tenfold from each row to the next",
    columns.every((values) => fallsBy(10, values)),
  );
}

await parts({ "kerr-schild": kerrSchild, masses, "one-hole": oneHole, spinning, binary, perturbed });
