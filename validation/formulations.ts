// The formulations on the tests of their papers: docs/validation/formulations.md.
import { testbeds } from "../app/studies/testbeds.ts";
import { RunError, type RunInput, readSeries, run } from "../index.ts";
import { claim, inTurn, page, parts, runFolder, THREADS } from "./support.ts";

const results = page("formulations");

type Columns = Record<string, number[]>;

interface History {
  readonly norms: Columns;
  readonly probes: Columns;
  /** The time of the last row, if the run broke down. */
  readonly ended?: number;
}

const last = (values: readonly number[]): number => values[values.length - 1];
const order = (coarse: number, fine: number): number => Math.log2(coarse / fine);
const LINE = Array.from({ length: 16 }, (_, n) => [(n + 0.3) / 16 - 0.5, 0, 0]);

async function history(
  name: string,
  input: Record<string, unknown> & { time: object; output?: object },
): Promise<History> {
  const out = runFolder(`formulations/${name}`);
  const whole = {
    ...input,
    time: { ...input.time, ifRuined: "warn" },
    output: { checkpoint: false, probes: LINE, ...input.output },
  };
  const broke = await run(whole as unknown as RunInput, { out, overwrite: true, threads: THREADS }).then(
    () => false,
    (error) => error instanceof RunError || Promise.reject(error),
  );
  const norms = readSeries(`${out}/norms.csv`);
  return { norms, probes: readSeries(`${out}/probes.csv`), ended: broke ? last(norms.time) : undefined };
}

const differences = (order: number, dissipation: number) => ({ kind: "finite-difference", order, dissipation });
const line = (points: number, basis?: object, periodic = true) => ({
  kind: "box",
  points: [points, 1, 1],
  periodic,
  basis,
});
const finalError = ({ norms, ended }: History): number | string =>
  ended === undefined ? last(norms.error) : `ends at ${ended.toPrecision(3)}`;

/** The root mean square difference of the metric at the probes, in the last row. */
function distance(a: History, b: History): number {
  const names = Object.keys(a.probes).slice(1);
  return Math.hypot(...names.map((name) => last(a.probes[name]) - last(b.probes[name]))) / Math.sqrt(LINE.length);
}

async function standard(): Promise<void> {
  const { description, runs } = await testbeds(
    { duration: 10 },
    { out: runFolder("formulations/testbeds"), overwrite: true, threads: THREADS },
  );
  results.text("standard", description.trim());
  const linear = runs.filter(({ test }) => test === "linear-wave");
  claim(
    "every formulation follows the linear wave to 1%",
    linear.every(({ error }) => Math.max(...error) < 0.01),
  );
}

/** Their σ = 0.02 multiplies (D₊D₋)², whose largest value is 16. */
const CAO_BASIS = differences(2, 16 * 0.02);
const CAO_SYSTEMS = {
  BSSN: { kind: "bssn" },
  Z4c: { kind: "z4c", kappa1: 0 },
  "Z4c, tensor discretisation": { kind: "z4c", kappa1: 0, discretisation: "tensor" },
};

async function cao(): Promise<void> {
  const rows = await inTurn(Object.entries(CAO_SYSTEMS), async ([name, system]) => {
    const { norms } = await history("cao-noise", {
      system,
      initialData: { kind: "minkowski", noise: { amplitude: 1e-10 } },
      domain: line(50, CAO_BASIS),
      time: { end: 300, step: 0.01 },
    });
    const refined = (initialData: object, end: number) =>
      inTurn([50, 100, 200], (n) =>
        history("cao-wave", { system, initialData, domain: line(n, CAO_BASIS), time: { end, step: 0.5 / n } }),
      );
    const linear = await refined({ kind: "linear-wave", amplitude: 1e-8 }, 10.3);
    const gauge = await refined({ kind: "gauge-wave", amplitude: 0.01 }, 30.3);
    const selfOrder = ([coarse, middle, fine]: History[]): number =>
      order(distance(coarse, middle), distance(middle, fine));
    const gowdy = await inTurn([50, 100], (n) =>
      history("cao-gowdy", {
        system,
        initialData: { kind: "gowdy", direction: "collapsing" },
        domain: { ...line(n, CAO_BASIS), points: [1, 1, n] },
        time: { end: 0, step: 0.25 / n },
      }),
    );
    const [coarse, fine] = gowdy.map(({ norms }) => last(norms.hamiltonian));
    return [
      name,
      last(norms.constraints),
      selfOrder(linear),
      selfOrder(gauge),
      distance(gauge[1], gauge[2]),
      order(coarse, fine),
    ] as const;
  });
  const head = [
    "",
    "Noise: constraints at t = 300",
    "Linear wave: order",
    "Gauge wave: order",
    "Gauge wave: ρ = 2 less ρ = 4",
    "Gowdy: order of H",
  ];
  results.table("cao", head, rows);
  claim(
    "noise leaves small constraints in every system",
    rows.every((row) => row[1] < 1e-8),
  );
  claim(
    "the linear wave converges at second order",
    rows.every((row) => Math.abs(row[2] - 2) < 0.1),
  );
}

async function babiuc(): Promise<void> {
  const initialData = { kind: "shifted-gauge-wave", amplitude: 0.5 };
  const evolved = (options: object, n: number, end: number, outer?: string) =>
    history("shifted", {
      system: { kind: "harmonic", ...options },
      initialData,
      domain: line(n, differences(4, 0.05), !outer),
      boundary: { outer },
      time: { end, step: 0.25 / n },
      output: { every: end / 97 },
    });
  const adjustments = {
    none: {},
    "eq. 47, λ = 1": { lambda: 1 },
    "eq. 52, c = 1": { c: 1 },
    "eq. 59, b = 1": { b: 1 },
  };
  const periodic = await inTurn(Object.values(adjustments), (options) => evolved(options, 50, 200));
  const errorNear = ({ norms }: History, time: number) => norms.error[norms.time.findIndex((t) => t >= time)] ?? "";
  const names = Object.keys(adjustments);
  results.table(
    "adjustments",
    ["Adjustment", "Error at t = 10", "At t = 50", "At t = 200"],
    periodic.map((each, n) => [names[n], errorNear(each, 10), errorNear(each, 50), finalError(each)]),
  );
  results.figure("harmonic-adjustments", "The error of the shifted gauge wave under each adjustment", {
    title: "Shifted gauge wave, A = 0.5",
    x: { label: "t" },
    y: { label: "error", log: true },
    curves: periodic.map(({ norms }, n) => ({ label: names[n], x: norms.time, y: norms.error })),
  });

  const faces = [
    ["analytic", {}],
    ["constraint-preserving", {}],
    ["constraint-preserving", { b: 1 }],
  ] as const;
  const rows = await inTurn(faces, async ([outer, options]) => {
    const [coarse, fine] = await inTurn([50, 100], async (n) =>
      last((await evolved(options, n, 10, outer)).norms.error),
    );
    const label = `\`${outer}\`${"b" in options ? ", b = 1" : ""}`;
    return [label, coarse, fine, order(coarse, fine), finalError(await evolved(options, 100, 100, outer))] as const;
  });
  results.table(
    "open-faces",
    ["Boundary", "Error at t = 10, 50 points", "100 points", "Order", "At t = 100, 100 points"],
    rows,
  );
  claim(
    "with open faces the error converges at second order or better",
    rows.every((row) => row[3] > 1.8),
  );
}

async function alic(): Promise<void> {
  const system = { kind: "z4", lapse: "harmonic" };
  const rows = await inTurn([0.1, 0.5], async (amplitude) => {
    const on = async (domain: object, time: object) =>
      finalError(
        await history("alic-wave", {
          system,
          initialData: { kind: "gauge-wave", amplitude },
          domain,
          time: { end: 100, ...time },
        }),
      );
    return [
      amplitude,
      await on(line(100, differences(4, 0.05)), { step: 0.005 }),
      await on(line(45), { stepper: "dormand-prince-8", step: 0.02 }),
    ];
  });
  results.table("alic-wave", ["A", "Error at t = 100: 100 points of order 4", "45 Fourier points"], rows);

  const psi4 = "(1 + 0.5/((x^2 + y^2 + z^2)^8 + 0.3^16)^(1/16))^4";
  const scale = 1.5;
  const radii = Array.from({ length: 60 }, (_, n) => 0.1 + 0.2 * n);
  const { probes, ended } = await history("alic-hole", {
    system: "z4",
    initialData: { kind: "metric", components: { xx: psi4, yy: psi4, zz: psi4 } },
    domain: {
      ...line(400, differences(4, 1), false),
      lower: [0, -1, -1],
      upper: [scale * Math.sinh(20 / scale), 1, 1],
      fisheye: scale,
      symmetry: "spherical",
    },
    boundary: { outer: "freezing" },
    time: { end: 1000 },
    output: { every: 20, probes: radii.map((s) => [scale * Math.sinh(s / scale), 0, 0]) },
  });
  const times = [20, 40, 100, 1000].filter((time) => probes.time.includes(time));
  const lapses = (time: number): number[] =>
    radii.map((_, p) => Math.sqrt(Math.max(0, -probes[`p${p}.g_tt`][probes.time.indexOf(time)])));
  results.figure("z4-unexcised-hole", "The lapse of an unexcised hole in normal coordinates", {
    title: "Z4 in normal coordinates",
    x: { label: "1.5 asinh(r/1.5)" },
    y: { label: "lapse" },
    curves: times.map((time) => ({ label: `t = ${time}`, x: radii, y: lapses(time) })),
  });
  results.text(
    "alic-hole",
    ended === undefined ? "The run reaches t = 1000 M." : `The run breaks down after t = ${ended} M.`,
  );
  claim("the unexcised hole outlasts the 40 M that the paper quotes for BSSN", (ended ?? 1000) > 40);
}

async function bona(): Promise<void> {
  const noise = (xi: number, open: boolean) =>
    history("bona-noise", {
      system: { kind: "z4", lapse: "harmonic", xi },
      initialData: { kind: "minkowski", noise: { amplitude: 1e-6 } },
      domain: { kind: "box", points: [20, 20, 1], periodic: [!open, true, true], basis: differences(2, 0) },
      time: { end: 50, step: 0.0125 },
    });
  const rows = await inTurn(
    [
      [0, false],
      [0, true],
      [-1, false],
      [-1, true],
    ] as const,
    async ([xi, open]) => {
      const { theta, z } = (await noise(xi, open)).norms;
      return [xi, open ? "open" : "periodic", theta[0], last(theta), z[0], last(z)] as const;
    },
  );
  results.table("bona-noise", ["ξ", "Faces", "Θ at the start", "Θ at t = 50", "Z at the start", "Z at t = 50"], rows);
  claim("open faces drain Θ", rows[1][3] < rows[0][3] / 3 && rows[3][3] < rows[2][3] / 3);

  const gowdy = await inTurn([true, false], async (periodic) => {
    const [coarse, fine] = await inTurn([50, 100], (n) =>
      history("bona-gowdy", {
        system: { kind: "z4", lapse: "harmonic" },
        initialData: { kind: "gowdy", direction: "collapsing" },
        domain: { ...line(n, differences(2, 0), periodic), points: [1, 1, n] },
        time: { end: -240, step: 2 / n },
      }),
    );
    const [rough, smooth] = [coarse, fine].map(({ norms }) => Math.max(...norms.theta));
    return [periodic ? "periodic" : "open", rough, smooth, order(rough, smooth), last(fine.norms.error)] as const;
  });
  results.table(
    "bona-gowdy",
    ["Faces", "Largest Θ, 50 points", "100 points", "Order", "Error at the end, 100 points"],
    gowdy,
  );
  claim("on the Gowdy wave Θ converges with open faces", gowdy[1][3] > 1.4);
}

await parts({ standard, cao, babiuc, alic, bona });
