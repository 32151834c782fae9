// A black hole in the KST system: convergence with resolution, and how long it lasts. docs/validation/kst-black-hole.md quotes this.

import { converge } from "../index.ts";
import { at, ended, followed, growthRate, overTime } from "./histories/history.ts";
import { page } from "./pages.ts";
import { claim, figure, parts, runFolder, THREADS } from "./support.ts";

const LADDERS = {
  shells: ["domain.lmax=[8, 10, 12, 14]", "domain.radialPoints=[11, 13, 15, 17]"],
  "cubed-sphere": ["domain.points=[7, 9, 11, 13]"],
};

async function convergence(): Promise<void> {
  const curves = [];
  const rows = [];
  for (const [kind, ladder] of Object.entries(LADDERS)) {
    const grid = kind === "shells" ? { radialPoints: 11, lmax: 8 } : { points: 7 };
    const { study, description } = await converge(
      {
        system: "kst",
        initialData: { kind: "kerr-schild", spin: [0, 0.18, 0.24] },
        domain: { kind, radii: [1.8, 7.8], ...grid } as never,
        time: { end: 10 },
        output: { every: 1 },
      },
      { ladder, out: runFolder(`kst-${kind}`), overwrite: true, threads: THREADS },
    );
    console.log(`${description}\n`);
    claim(`the run on ${kind} converges`, study.converged);
    for (const { name, values, fit } of study.measures) {
      rows.push([kind, name, values[0], values[values.length - 1], fit?.rate ?? ""]);
      curves.push({ label: `${kind}, ${name}`, x: study.sizes, y: values, style: "line-points" as const });
    }
  }
  page("kst-black-hole").table("convergence", ["Grid", "Norm", "On the coarsest grid", "On the finest", "Rate"], rows);
  const axes = { x: { label: "lmax, or points" }, y: { label: "largest norm up to 10 M", log: true } };
  figure("kst-convergence", { title: "Kerr–Schild hole of spin 0.3 in the KST system", ...axes, curves });
}

async function lifetime(): Promise<void> {
  const tuned = { kind: "kst", gamma0: 0.5, gamma1: -12, gamma2: -1, gamma3: 0.16, gamma4: -0.96 };
  const cases = {
    "constraint-preserving": {},
    "constraint-preserving, 13 radial points": { "domain.radialPoints": 13 },
    freezing: { "boundary.outer": "freezing" },
    analytic: { "boundary.outer": "analytic" },
    "analytic, cubed sphere": {
      "boundary.outer": "analytic",
      domain: { kind: "cubed-sphere", radii: [1.8, 11.8], points: 9 },
    },
    "freezing, other γ": { "boundary.outer": "freezing", system: tuned },
  };
  const runs = [];
  for (const [label, changes] of Object.entries(cases)) {
    runs.push(await followed(label, "kst-black-hole", { "time.end": 400, "output.every": 5, ...changes }));
  }
  page("kst-black-hole").table(
    "lifetime",
    ["Run", "End", "Constraints at 10 M", "At 100 M", "Growth rate"],
    runs.map((run) => [
      run.label,
      ended(run),
      at(run, "constraints", 10),
      at(run, "constraints", 100),
      growthRate(run, "constraints", 0.4, 0.8),
    ]),
  );
  figure("kst-lifetime", overTime("Schwarzschild hole in the KST system", "constraints", runs));
}

await parts({ convergence, lifetime });
