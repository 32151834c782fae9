// Moving punctures: docs/validation/punctures.md.
import type { RunInput } from "../index.ts";
import { claim, evolve, type Finished, inTurn, page, parts } from "./support.ts";

const results = page("punctures");

const last = (values: readonly number[]): number => values[values.length - 1];
const largest = (values: readonly number[]): number => Math.max(...values.map(Math.abs));

const evolved = (
  name: string,
  system: unknown,
  holes: object[],
  domain: object,
  end: number,
  output: object,
): Promise<Finished> =>
  evolve(`punctures/${name}`, {
    system,
    initialData: { kind: "punctures", holes },
    domain,
    time: { end },
    output: { ...output, checkpoint: false },
  } as RunInput);

/** The stationary slices, as N² − (1 − 2M/R) in the areal radius R (Hannam et al., gr-qc/0606099 and arXiv:0804.0628). */
const TRUMPETS = {
  "advected 1+log": (R: number, N: number): number => (1.55430959 * Math.exp(N)) / R ** 4,
  maximal: (R: number): number => 27 / 16 / R ** 4,
};

async function trumpets(): Promise<void> {
  const radii = [0.25, 0.5, 1, 2, 4];
  const rows = await inTurn(["z4c", "bssn", "ccz4"], async (kind) => [
    kind,
    ...(await inTurn(Object.entries(TRUMPETS), async ([name, excess]) => {
      const system = { kind, advectLapse: name !== "maximal", eta: 0.25 };
      const probes = radii.map((r) => [r, 0, 0]);
      const run = await evolved("trumpet", system, [{ bareMass: 1 }], { kind: "auto", symmetry: "spherical" }, 200, {
        probes,
      });
      const series = run.series("probes.csv");
      return largest(
        radii.map((r, p) => {
          const g = (component: string): number => last(series[`p${p}.g_${component}`]);
          const R = r * Math.sqrt(g("yy"));
          const N = Math.sqrt(g("tx") ** 2 / g("xx") - g("tt"));
          return N * N - (1 - 2 / R) - excess(R, N);
        }),
      );
    })),
  ]);
  results.table("trumpets", ["", ...Object.keys(TRUMPETS).map((name) => `Distance from the ${name} trumpet`)], rows);
  claim(
    "each system reaches both trumpets",
    rows.every(([, ...distances]) => distances.every((each) => Number(each) < 2e-3)),
  );
}

const AXIAL = { kind: "auto", symmetry: "axial" };

function drift(values: readonly number[]): number {
  return largest(values.map((value) => value / values[0] - 1));
}

async function boosted(): Promise<void> {
  const holes = [{ bareMass: 1, position: [0, 0, -3], momentum: [0, 0, 0.5] }];
  const domain = {
    kind: "box",
    lower: [0, -1, -60],
    upper: [60, 1, 60],
    points: [110, 1, 260],
    fisheye: 5,
    symmetry: "axial",
    basis: { kind: "finite-difference", order: 6 },
  };
  const run = await evolved("boosted", { kind: "bssn", eta: 0.25 }, holes, domain, 25, { every: 1, horizons: true });
  const z = run.series("punctures.csv")["p0.z"];
  const horizons = run.series("horizons.csv");
  const speed = (last(z) - z[z.length - 6]) / 5;
  const expected = 0.5 / (run.summary.admMass as number);
  const lag = largest(z.map((each, n) => each - horizons["A.center_z"][n]));
  const change = drift(horizons["A.irreducibleMass"]);
  results.table(
    "boosted",
    [
      "Speed from t = 20 to 25",
      "P / E",
      "Largest change in the horizon's mass",
      "Largest distance of its centre from the puncture",
    ],
    [[speed, expected, change, lag]],
  );
  claim("the hole keeps its mass to 1%, and its horizon stays about the puncture", change < 0.01 && lag < 0.1);
}

const HEAD_ON = [1.1515, -1.1515].map((z) => ({ bareMass: 0.5, position: [0, 0, z] }));

async function ccz4(): Promise<void> {
  const rows = await inTurn([0, 0.6], async (spin) => {
    const run = await evolved("kerr", "ccz4", [{ mass: 1, spin: [0, 0, spin] }], { ...AXIAL, tolerance: 2e-4 }, 40, {
      every: 4,
      horizons: true,
    });
    const horizons = run.series("horizons.csv");
    return [spin, horizons["A.mass"][0], last(horizons["A.mass"]), horizons["A.spin_z"][0], last(horizons["A.spin_z"])];
  });
  results.table("ccz4", ["S", "Mass at the start", "At t = 40", "Spin at the start", "At t = 40"], rows);
  claim(
    "CCZ4 keeps a hole's mass and spin",
    rows.every(([, m0, m1, s0, s1]) => Math.abs(m1 - m0) < 3e-3 && Math.abs(s1 - s0) < 5e-3),
  );
}

async function collision(): Promise<void> {
  const output = { every: 1, horizons: true, modes: { quantities: ["psi4"], radii: [20], lmax: 2 } };
  const runs = await inTurn(["bssn", "ccz4"], (kind) =>
    evolved(`collision-${kind}`, kind, HEAD_ON, { ...AXIAL, tolerance: 3e-3 }, 70, output),
  );
  const rows = runs.map(({ summary, series }, n) => {
    const horizons = series("horizons.csv");
    const [{ energy, uncertainty }] = summary.radiatedEnergy as { energy: number; uncertainty: number }[];
    const merger = horizons.time[horizons["C.mass"].findIndex(Number.isFinite)];
    return [["bssn", "ccz4"][n], merger, last(horizons["C.mass"]).toFixed(4), energy, uncertainty] as const;
  });
  results.table(
    "collision",
    ["", "First common horizon", "Final mass", "Energy through R = 20 in ℓ = 2", "Its uncertainty"],
    rows,
  );
  claim(
    "the two energies agree within the uncertainty that each run states",
    Math.abs(rows[0][3] - rows[1][3]) < Math.min(rows[0][4], rows[1][4]),
  );
}

async function convergence(): Promise<void> {
  const sizes = [96, 120, 150];
  const waves = await inTurn(sizes, async (n) => {
    const domain = {
      kind: "box",
      lower: [0, -1, -60],
      upper: [60, 1, 60],
      points: [n, 1, 2 * n],
      fisheye: 1.5,
      symmetry: "axial",
      basis: { kind: "finite-difference", order: 4 },
    };
    const run = await evolved("convergence", "bssn", HEAD_ON, domain, 40, {
      every: 0.5,
      modes: { quantities: ["psi4"], radii: [10], lmax: 2 },
    });
    return run.series("modes/psi4-R10.csv");
  });
  const { time } = waves[0];
  const [coarse, fine] = [0, 1].map((n) => waves[n].re_2_0.map((value, k) => value - waves[n + 1].re_2_0[k]));
  const ratio = sizes[1] / sizes[0];
  const order = Math.log(Math.hypot(...coarse) / Math.hypot(...fine)) / Math.log(ratio);
  const norm = Math.hypot(...waves[2].re_2_0);
  results.table(
    "convergence",
    ["96 less 120 points", "120 less 150 points", "Order"],
    [[Math.hypot(...coarse) / norm, Math.hypot(...fine) / norm, order]],
  );
  results.figure("puncture-waveform", "The head-on waveform, and its differences between resolutions", {
    title: "Re Ψ4, ℓ = 2, at R = 10",
    x: { label: "t" },
    y: { label: "Ψ4" },
    curves: [
      { label: "150 points", x: time, y: waves[2].re_2_0 },
      { label: "5 × (96 − 120)", x: time, y: coarse.map((value) => 5 * value) },
      {
        label: "5 × (120 − 150), scaled for order 4",
        x: time,
        y: fine.map((value) => 5 * ratio ** 4 * value),
        style: "dashed",
      },
    ],
  });
  claim("the waveform converges at the scheme's order", Math.abs(order - 4) < 1);
}

await parts({ trumpets, boosted, ccz4, collision, convergence });
