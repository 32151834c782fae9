import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  add,
  box,
  COORDINATES,
  characteristicsFromSpeeds,
  cos,
  customDomain,
  declareFields,
  generalizedHarmonic,
  kerrSchild,
  load,
  mul,
  parameter,
  partial,
  readSeries,
  resume,
  run,
  Scope,
  scalarWave,
  shells,
  simulate,
  sin,
  solve,
  sub,
  Tensor,
} from "lobatto";
import { describe, expect, test } from "vitest";
import { loadHdf5, readHdf5 } from "../../app/formats/hdf5.ts";
import { lobatto, results, scratch, WAVE } from "./support.ts";

const path = scratch();
const ENGINE = { threads: 1, onNotice() {} };
const [t, x, , z] = COORDINATES;

async function using(opening, work) {
  const simulation = await opening;
  try {
    return await work(simulation);
  } finally {
    await simulation.close();
  }
}

const PLANE = {
  system: "scalar-wave",
  initialData: { kind: "scalar-field", psi: "sin(0.6*x + 0.8*z - t)", exact: true },
  domain: { kind: "shells", radii: [0, 1, 2], radialPoints: 10, lmax: 15 },
  boundary: { outer: "analytic" },
};
const phase = ([a, , c], time) => 0.6 * a + 0.8 * c - time;

describe("a simulation", () => {
  test("gives any expression anywhere, with derivatives in space and time, and across a change of domain", () =>
    using(simulate(PLANE, ENGINE), async (simulation) => {
      const psi = simulation.fields.psi.at();
      const points = [
        [0, 0, 0],
        [0, 0, 0.7],
        [0.3, -0.4, 0.2],
        [0.9, 0.1, -0.7],
      ];
      const check = async (digits) => {
        const values = await simulation.sample(points, [
          "psi",
          "psi^2 + x",
          partial(psi, 0),
          partial(partial(psi, 1), 3),
        ]);
        points.forEach((point, n) => {
          const angle = phase(point, simulation.time);
          const exact = [Math.sin(angle), Math.sin(angle) ** 2 + point[0], -Math.cos(angle), -0.48 * Math.sin(angle)];
          for (const [k, value] of exact.entries()) expect(values[k][n]).toBeCloseTo(value, digits);
        });
      };
      await simulation.advanceTo(0.3);
      await check(5);
      await simulation.regrid({ kind: "box", lower: [-1, -1, -1], upper: [1, 1, 1], points: 11 });
      await simulation.advanceTo(0.5);
      expect(simulation.time).toBe(0.5);
      await check(4);
      await expect(simulation.regrid(PLANE.domain)).rejects.toThrow(/must lie within/);
      await simulation.regrid(simulation.mesh.split(() => [0]).withPoints(() => [9, 5, 11]));
      await simulation.step();
      await check(4);
    }));

  test("integrates over the volume and over spheres, and finds harmonics", () =>
    using(simulate(PLANE, ENGINE), async (simulation) => {
      // Π = cos(k·x) at the start. Its mean over a sphere is j0(r), and Rayleigh's expansion gives its quadrupole.
      const j0 = (r) => Math.sin(r) / r;
      const j2 = (r) => (3 / r ** 2 - 1) * j0(r) - (3 * Math.cos(r)) / r ** 2;
      expect((await simulation.volumeIntegrals(["Pi"]))[0]).toBeCloseTo(
        4 * Math.PI * (Math.sin(2) - 2 * Math.cos(2)),
        8,
      );
      const [offCentre] = await simulation.sphereIntegrals({ radius: 1.2, center: [0.5, 0, 0] }, ["Pi"]);
      expect(offCentre).toBeCloseTo(4 * Math.PI * 1.44 * j0(1.2) * Math.cos(0.3), 7);
      const modes = await simulation.sphereModes({ radius: 1.5, lmax: 2 }, "Pi");
      const y21 = -Math.sqrt(15 / (8 * Math.PI)) * 0.6 * 0.8;
      expect(modes.find(({ l, m }) => l === 2 && m === 1).re).toBeCloseTo(-4 * Math.PI * j2(1.5) * y21, 8);
    }));

  test("refuses what makes no sense, and is none the worse", () =>
    using(simulate({ ...WAVE, time: undefined }, ENGINE), async (simulation) => {
      await simulation.advanceTo(0.2);
      await expect(simulation.advanceTo(0.1)).rejects.toThrow(/is at t = 0.2/);
      await expect(simulation.valuesAt([9, 0, 0], ["psi"])).rejects.toThrow(/outside the domain/);
      await expect(simulation.valuesAt([1, 0], ["psi"])).rejects.toThrow(/three finite numbers/);
      await expect(simulation.valuesAt([1, 0, 0], ["phi_x"])).rejects.toThrow(/Phi_x/);
      await expect(simulation.valuesAt([1, 0, 0], [simulation.fields.Phi])).rejects.toThrow(/components/);
      expect(() => partial(simulation.fields.psi, 0)).toThrow(/a tensor/);
      await expect(simulation.valuesAt([1, 0, 0], [x * 2])).rejects.toThrow(/use add and mul/);
      await expect(simulation.valuesAt([1, 0, 0], ["Phi"])).rejects.toThrow(/several parts/);
      expect(() => simulation.add({ evry: 1, observe() {} })).toThrow(/every/);
      const seen = [];
      simulation.add({ every: 0.013, observe: async (fields) => seen.push([simulation.time, fields.time]) });
      await expect(simulation.horizons()).rejects.toThrow(/need a spacetime/);
      expect(() => simulation.setParameters({ speed: 2 })).toThrow(/no parameter/);
      const advancing = simulation.advanceTo(0.3);
      await expect(simulation.valuesAt([1, 0, 0], ["psi"])).rejects.toThrow(/Await/);
      await advancing;
      expect(seen.map(([own]) => own)).toEqual(seen.map(([, given]) => given));
      expect(seen).toHaveLength(8);
    }));

  test("writes the rows of a run, and its folder can be loaded, carried on and resumed", async () => {
    const input = { ...WAVE, time: { end: 0.5, step: 0.025 } };
    const whole = await run({ ...input, time: { ...input.time, end: 1 } }, { ...ENGINE, out: path("whole") });
    const out = path("script");
    const energy = {
      every: 0.25,
      series: { file: "energy.csv", columns: ["E"] },
      observe: (fields) => fields.volumeIntegrals(["Pi^2"]),
    };
    await using(simulate({ ...input, callbacks: [energy] }, { ...ENGINE, out }), (simulation) =>
      simulation.advanceTo(0.5),
    );
    const before = results(out, /^$/);
    const [psi] = await using(load(out, ENGINE), (saved) => saved.valuesAt(WAVE.output.probes[0], ["psi"]));
    expect(psi).toBe(readSeries(join(out, "probes.csv"))["p0.psi"].at(-1));
    expect(results(out, /^$/)).toEqual(before);

    await using(load(out, { ...ENGINE, write: true, callbacks: [energy] }), (saved) => saved.advanceTo(0.75));
    expect(readSeries(join(out, "energy.csv")).time).toEqual([0, 0.25, 0.5, 0.75]);
    const renamed = { ...energy, series: { file: "energy.csv", columns: ["F"] } };
    await expect(load(out, { ...ENGINE, write: true, callbacks: [renamed] })).rejects.toThrow(/has the columns E/);
    const notices = [];
    await resume(out, { ...ENGINE, set: ["time.end=0.9"], onNotice: (line) => notices.push(line) });
    expect(notices.join()).toMatch(/energy.csv will get no more rows/);
    await using(load(out, { ...ENGINE, write: true, callbacks: [energy] }), (saved) => saved.advanceTo(1));
    expect(readSeries(join(out, "energy.csv")).time).toEqual([0, 0.25, 0.5, 0.75, 1]);
    const [ours, theirs] = [out, whole.directory].map((directory) => readSeries(join(directory, "probes.csv")));
    expect(ours.time).toEqual(theirs.time);
    for (const [n, value] of ours["p0.psi"].entries()) expect(value).toBeCloseTo(theirs["p0.psi"][n], 13);
  });

  test("of a run is loaded at the run's end, though that lies within a step", async () => {
    const { directory } = await run({ ...WAVE, time: { end: 0.33, step: 0.025 } }, { ...ENGINE, out: path("run") });
    await using(load(directory, ENGINE), async (saved) => {
      expect(saved.time).toBe(0.33);
      const [psi] = await saved.valuesAt(WAVE.output.probes[0], ["psi"]);
      expect(psi).toBeCloseTo(readSeries(join(directory, "probes.csv"))["p0.psi"].at(-1), 13);
    });
    const { stdout } = lobatto("sample", directory, "--grid", "0,0,5:7:2", "--out", path("line.csv"));
    expect(stdout).toMatch(/Outside the domain.* 1 point, such as \(0, 0, 7\)\nWrote 5 quantities .* t = 0.33/);
  });
});

describe("values in place of sections", () => {
  test("give the same fields as the sections do", async () => {
    const domain = { radii: [1.8, 5], radialPoints: 8, lmax: 7 };
    const evolved = (input) =>
      using(simulate(input, ENGINE), async (simulation) => {
        await simulation.advanceTo(0.5);
        return [
          ...(await simulation.valuesAt([3, 0, 1], ["g_tt", "K_xz"])),
          (await simulation.horizons([{ radius: 2 }]))[0].mass,
        ];
      });
    const fromSections = await evolved({ initialData: "kerr-schild", domain: { kind: "shells", ...domain } });
    const fromValues = await evolved({
      system: ({ spacetime }) => generalizedHarmonic({ spacetime }),
      initialData: kerrSchild({}),
      domain: shells(domain),
      boundary: { outer: (conditions) => conditions.constraintPreserving({ gauge: "anchored" }) },
    });
    expect(fromValues).toEqual(fromSections);
    expect(fromValues[2]).toBeCloseTo(1, 3);
  });

  test("must use the initial data that they are given", async () => {
    const system = scalarWave({ data: { psi: x } });
    await expect(simulate({ system, initialData: "kerr-schild", domain: PLANE.domain }, ENGINE)).rejects.toThrow(
      /would be ignored/,
    );
  });

  test("may hold parameters, and must be given again to load their folder", async () => {
    const fields = declareFields({ u: "" });
    const speed = parameter("speed", 1);
    const rates = {
      u: new Scope({ ...fields, speed, e: new Tensor("^i", (i) => Number(i === 1)) }).tensor("−speed e^i ∂_i u"),
    };
    const characteristics = (n) => characteristicsFromSpeeds({ fields, rates }, n, { u: mul(speed, n.at(1)) });
    const system = {
      system: { fields, rates, characteristics, constraints: {} },
      initialData: { u: fields.u.withComponents([sin(mul(2 * Math.PI, x))]) },
    };
    const domain = box({ lower: [0, 0, 0], upper: [1, 1, 1], points: [9, 1, 1], periodic: true });
    const out = path("advected");
    await using(simulate({ system, domain, time: { tolerance: 1e-12 } }, { ...ENGINE, out }), async (simulation) => {
      await simulation.advanceTo(0.1);
      simulation.setParameters({ speed: -3 });
      await simulation.advanceTo(0.2);
    });
    await expect(load(out, ENGINE)).rejects.toThrow(/a value that a script gave/);
    await using(load(out, { ...ENGINE, system, domain }), async (saved) => {
      await saved.advanceTo(0.3);
      expect((await saved.valuesAt([0.1, 0, 0], ["u"]))[0]).toBeCloseTo(Math.sin(2 * Math.PI * (0.1 + 0.5)), 9);
    });
  });
});

describe("a custom domain", () => {
  const sector = (middle) => ({
    map(u, v, w) {
      const angle = add(middle, mul(Math.PI / 3, v));
      const radius = add(1.5, mul(0.5, u));
      return [mul(radius, cos(angle)), mul(radius, sin(angle)), add(mul(0.5, w), mul(0.1, u))];
    },
    inner: ["-u"],
  });
  const ring = (points) => customDomain([0, 1, 2].map((k) => ({ ...sector((2 * Math.PI * k) / 3), points })));

  test("carries a wave round a ring with exponential convergence", async () => {
    const system = scalarWave({ data: { psi: sin(sub(add(mul(0.6, x), mul(0.8, z)), t)), exact: true } });
    const errorWith = (points) =>
      using(
        simulate(
          { system, domain: ring(points), boundary: { inner: "analytic", outer: "analytic" }, time: { step: 0.005 } },
          ENGINE,
        ),
        async (simulation) => {
          await simulation.advanceTo(0.5);
          expect((await simulation.volumeIntegrals([1]))[0]).toBeCloseTo(3 * Math.PI, 8);
          return Math.abs(
            (await simulation.valuesAt([-1.2, 0.3, 0.1], ["psi"]))[0] - Math.sin(phase([-1.2, 0.3, 0.1], 0.5)),
          );
        },
      );
    const [coarse, fine] = [await errorWith(7), await errorWith(14)];
    expect(fine).toBeLessThan(Math.min(1e-6, coarse / 300));
  });

  test.each([
    [/folds over/, [{ map: (u, v, w) => [mul(u, u), v, w], points: 5 }]],
    [/not with \+ and \*/, [{ map: (u, v, w) => [2 * u, v, w], points: 5 }]],
    [/meets it unevenly/, [0, 1].map((k) => ({ map: (u, v, w) => [add(u, 2 * k), add(v, 0.5 * k), w], points: 5 }))],
  ])("is refused with %s", (message, blocks) => expect(() => customDomain(blocks)).toThrow(message));
});

describe("named quantities", () => {
  test("are probed, integrated and drawn from an input", async () => {
    const output = {
      probes: [[0, 3, 0]],
      probeQuantities: ["kretschmann", "r^3 * psi2_re"],
      integrals: ["sqrt(determinant) * lapse"],
      spheres: { radii: [4], quantities: ["komarMass", "lapse"], lmax: 0 },
      volume: { quantities: ["traceK"] },
    };
    const input = {
      initialData: { kind: "kerr-schild", mass: 1.1 },
      domain: { kind: "shells", radii: [2, 5], radialPoints: 15, lmax: 7 },
      time: { end: 0 },
      output,
    };
    const { directory } = await run(input, { ...ENGINE, out: path("named") });
    const last = (file, column) => readSeries(join(directory, file))[column].at(-1);
    expect(last("probes.csv", "p0.kretschmann")).toBeCloseTo((48 * 1.21) / 3 ** 6, 8);
    expect(last("probes.csv", "p0.r^3 * psi2_re")).toBeCloseTo(1.1, 7);
    expect(last("integrals.csv", "sqrt(determinant) * lapse")).toBeCloseTo((4 * Math.PI * (125 - 8)) / 3, 7);
    expect(last("spheres.csv", "R4.komarMass")).toBeCloseTo(1.1, 9);
    expect(last("spheres/lapse-R4.csv", "re_0_0")).toBeCloseTo(Math.sqrt((4 * Math.PI) / 1.55), 9);
    expect(readFileSync(join(directory, "volume/000000.vtu"), "latin1")).toContain('Name="traceK"');
  });
});

describe("solved data", () => {
  const directory = path("puncture");
  const conformalFactor = (point) => 1 + 0.5 / Math.hypot(...point);

  test("are sampled by the library, and can begin an evolution", async () => {
    await solve({ initialData: { kind: "punctures", holes: [{ bareMass: 1 }] } }, { ...ENGINE, out: directory });
    await using(load(directory, ENGINE), async (data) => {
      const [g, curvature] = await data.valuesAt([1, 2, 2], ["g_yy", "kretschmann"]);
      expect(g).toBeCloseTo(conformalFactor([1, 2, 2]) ** 4, 10);
      expect(curvature).toBeCloseTo(48 / (3 * conformalFactor([1, 2, 2]) ** 2) ** 6, 9);
      expect((await data.horizons())[0].mass).toBeCloseTo(1, 8);
      await expect(data.advanceTo(1)).rejects.toThrow(/regrid/);
    });
    await using(load(directory, { ...ENGINE, boundary: { inner: "freezing" } }), async (data) => {
      await data.regrid({ kind: "shells", radii: [2, 5], radialPoints: 13, lmax: 7 });
      expect((await data.norms()).constraints).toBeLessThan(1e-6);
      await data.advanceTo(0.1);
      expect(data.time).toBe(0.1);
    });
  });

  test("are sampled by the command, on a grid and from a table as a spreadsheet saves it", async () => {
    const grid = path("grid.h5");
    expect(lobatto("sample", directory, "--grid=-1:1:3,0:4:2,0", "--out", grid).stdout).toMatch(
      /16 quantities at 6 points/,
    );
    const { members } = readHdf5(await loadHdf5(), grid);
    expect(members.K_xy.shape).toEqual([3, 2, 1]);
    expect(members.g_zz.values[1]).toBeCloseTo(conformalFactor([-1, 4, 0]) ** 4, 10);

    const [points, table] = [
      path("points.csv", '\uFEFF"label";Z;x;y\r\n"A; or\nB";2;1;2\r\n;;;\r\n'),
      path("values.csv"),
    ];
    expect(
      lobatto("sample", directory, "--points", points, "--quantities", "max(g_xx, 0), z", "--out", table).status,
    ).toBe(0);
    expect(readSeries(table)["max(g_xx, 0)"][0]).toBeCloseTo(conformalFactor([1, 2, 2]) ** 4, 10);
    const refused = lobatto(
      "sample",
      directory,
      "--points",
      path("bad.csv", "x,y,z\n1,5,2,3\n"),
      "--out",
      `${table}.csv`,
    );
    expect([refused.status, refused.stderr, existsSync(`${table}.csv`)]).toEqual([
      2,
      expect.stringMatching(/line 2/),
      false,
    ]);
  });
});
