import { afterAll, describe, expect, test } from "vitest";
import { box } from "../../domains/box.ts";
import { Norms } from "../../solvers/sampling/norms.ts";
import { Evolution } from "../../solvers/stepping/evolution.ts";
import { STEPPERS } from "../../solvers/stepping/steppers.ts";
import { characteristicsFromSpeeds } from "../../solvers/systems/characteristics.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { COORDINATES } from "../../src/tensor/expression.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";

const engine = await startEngine({ backend: "wasm", threads: 1, notice() {} });
afterAll(() => engine.close());

/** Advection along x, with a source. */
function problem(source, solution, speed = "1") {
  const fields = declareFields({ u: "" });
  const scope = new Scope({ ...fields, t: COORDINATES[0], x: COORDINATES[1], π: Math.PI });
  const v = new Tensor("^i", (i) => (i === 1 ? scope.scalar(speed) : 0));
  const rates = { u: scope.with({ v }).tensor(`${source} − v^i ∂_i u`) };
  const characteristics = (n) =>
    characteristicsFromSpeeds({ fields, rates }, n, { u: scope.with({ v, n }).scalar("v^i n_i") });
  const exact = { u: scope.tensor(solution) };
  return { system: { fields, rates, characteristics, constraints: {} }, initialData: exact, exact, boundaries: {} };
}
const NONLINEAR = problem("cos(3 t) u²", "1 / (2 + 0.1 sin(2 π (x − t)) − sin(3 t) / 3)");
const WAVE = problem("0", "1 + sin(2 π (x − t))");
const line = (points, elements = 1) =>
  box({ lower: [0, 0, 0], upper: [1, 1, 1], points: [points, 1, 1], periodic: true, elements: [elements, 1, 1] });
const start = (options, given = NONLINEAR, domain = line(21)) => Evolution.create(engine, domain, given, options);

function reach(evolution, time) {
  while (!evolution.advanceTowards(time));
  return evolution.sample(time);
}
const rows = ({ space }, { state }) =>
  space.grid.local.flatMap((local) => [...space.values(state, local, space.variables[0])]);
async function errorAt(evolution, time) {
  const norms = await Norms.create(evolution);
  return norms.measure(reach(evolution, time))[norms.names.indexOf("error")];
}

describe.each(Object.entries(STEPPERS))("%s", (stepper, { order }) => {
  test.each([1, -1])("converges at its order between steps, in direction %d", async (direction) => {
    const errors = [];
    for (const step of [1 / 16, 1 / 32]) {
      errors.push(await errorAt(await start({ stepper, step, direction }, WAVE, line(3)), direction * 2.02));
    }
    // The leading error of Verner's method is so small that the next one still shows.
    const allowed = stepper === "rk6" ? 0.25 : 0.1;
    expect(Math.abs(Math.log2(errors[0] / errors[1]) - order)).toBeLessThan(allowed);
  });

  test("solves a nonlinear equation that depends on time", async () => {
    expect(await errorAt(await start({ stepper, step: 0.005 }), 0.7012)).toBeLessThan(0.03 ** order + 1e-13);
  });

  test.each([
    ["Fourier series", line(15)],
    ["ring of elements", line(8, 3)],
  ])("its automatic step is stable on a %s, and one too large is refused", async (_, domain) => {
    const evolution = await start({ stepper }, problem("0", "sin(1000 x²)"), domain);
    reach(evolution, 900 * evolution.step);
    expect(Math.max(...rows(evolution, evolution.current).map(Math.abs))).toBeLessThan(3);
    await expect(start({ stepper, step: 8 * evolution.step }, WAVE, domain)).rejects.toThrow(/time.step: .* unstable/);
  });
});

test("the automatic step follows a speed that triples and falls again", async () => {
  const speeding = problem("0", "sin(2 π (x − 2 t + sin(4 t) / 4))", "2 − cos(4 t)");
  const evolution = await start({}, speeding, line(12, 3));
  expect(await errorAt(evolution, 20)).toBeLessThan(1e-4);
});

test.each([0.03, 0.3, 0.7, 1.1, 1.3, 2.9])("at speed %d the automatic step lands on round times", async (speed) => {
  const evolution = await start({}, problem("0", "sin(2 π x)", `${speed}`), line(7));
  const { step } = evolution;
  // The fastest wave turns at 6π × speed, and RK4 reaches 2.6 in every direction.
  expect(step * 6 * Math.PI * speed).toBeGreaterThan(0.7 * 2.6);
  expect(step * 6 * Math.PI * speed).toBeLessThan(0.81 * 2.62);
  const round = [1, 2, 5, 10, 20, 50].find((time) => time >= 10 * step);
  expect(reach(evolution, 10 * round).state).toBe(evolution.current.state);
});

test("the 2/3 rule leaves no round-off behind in a field that decays", async () => {
  const evolution = await start(
    { step: 0.01, filter: { dealias: true } },
    problem("−u", "exp(−t) (2 + sin(2 π (x − t)))"),
  );
  expect(await errorAt(evolution, 60)).toBeLessThan(1e-3 * Math.exp(-60));
});

describe("error control", () => {
  test.each(["dormand-prince-5", "dormand-prince-8"])("%s keeps the error near the tolerance", async (stepper) => {
    for (const tolerance of [1e-7, 1e-10, 1e-13]) {
      const error = await errorAt(await start({ stepper, tolerance }, WAVE, line(3)), 1.234);
      expect(error).toBeLessThan(100 * tolerance);
      expect(error).toBeGreaterThan(tolerance / 10);
    }
  });

  test("stops, with the time, at a singularity", async () => {
    const evolution = await start({ tolerance: 1e-10 }, problem("u²", "1 / (1 − t)"), line(1));
    expect(() => reach(evolution, 2)).toThrow(/At t = 1 /);
  });

  test("needs a method with an estimate, and no fixed step", async () => {
    await expect(start({ tolerance: 1e-8, stepper: "rk4" })).rejects.toThrow(/time.tolerance: rk4 has no estimate/);
    await expect(start({ tolerance: 1e-8, step: 0.1 })).rejects.toThrow(/not both/);
  });
});

describe.each([
  { stepper: "rk4" },
  { stepper: "rk6", compensated: true },
  { stepper: "dormand-prince-8", step: 0.011 },
  { stepper: "dormand-prince-5", tolerance: 1e-9, compensated: true },
  { stepper: "dormand-prince-8", tolerance: 1e-13, filter: { dealias: true } },
])("with %o", (options) => {
  const begin = async (more = {}) => {
    const evolution = await start({ ...options, ...more });
    evolution.intervene(({ state }) => state.values.set(state.values.map((value) => 0.99 * value)), 7.3);
    return evolution;
  };

  test("neither output nor a checkpoint changes a bit", async () => {
    const [plain, watched] = [await begin(), await begin()];
    for (let n = 1; n <= 500; n++) reach(watched, 0.0173 * n);
    const resumed = await begin({ begin: (fresh) => fresh.restore(JSON.parse(JSON.stringify(watched.save()))) });
    for (const [n, { values }] of watched.arrays.entries()) resumed.arrays[n].values.set(values);
    const [first, ...others] = [plain, watched, resumed].map((each) => [rows(each, reach(each, 45.1)), each.save()]);
    expect(plain.steps).toBeGreaterThan(options.stepper === "rk6" ? 1000 : 900);
    expect(others).toEqual([first, first]);
  });
});

test.each([{ step: 0.007 }, { step: 0.01, direction: -1 }, { tolerance: 1e-12, stepper: "dormand-prince-5" }])(
  "steps land on interventions, which take effect, with %o",
  async (options) => {
    const sign = options.direction ?? 1;
    const evolution = await start(options, WAVE, line(3));
    const times = [];
    evolution.intervene(({ time, state }) => {
      times.push(time);
      state.values.set(state.values.map((value) => 2 * value));
    }, 0.1);
    const [value] = rows(evolution, reach(evolution, sign * 0.5));
    expect(times).toEqual([1, 2, 3, 4, 5].map((n) => sign * n * 0.1));
    const [initial] = evolution.space.initialColumns(evolution.space.grid.local[0])[0];
    expect(value).toBeCloseTo(32 * (2 - initial), 4);
  },
);

test("compensated summation keeps updates that are below the state's precision", async () => {
  const creep = problem("1e-15", "1 + 1e-15 t");
  for (const compensated of [false, true]) {
    const evolution = await start({ step: 0.1, compensated }, creep, line(1));
    expect(rows(evolution, reach(evolution, 100))).toEqual([compensated ? 1 + 1e-13 : 1]);
  }
});
