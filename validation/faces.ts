// Stability at every kind of face between unlike resolutions: noise on seeded random layouts, at the automatic step.

import { withEngine } from "../app/machine/options.ts";
import type { Domain } from "../domains/domain.ts";
import type { EvolutionProblem, RunInput } from "../index.ts";
import { shells } from "../index.ts";
import type { Engine } from "../src/parallel/engine.ts";
import { FACE_KINDS, type FaceKind, randomLayout } from "./stability/layouts.ts";
import { noiseGrowth, PROBLEMS } from "./stability/noise.ts";
import { claim, evolve, fallsBy, inTurn, page, parts, THREADS } from "./support.ts";

const SEEDS = [1, 2, 3];
const DURATION = 240;
/** A hole swings about its place once in some 400 M, which can look like growth. Such a case is followed for this long. */
const LONG_DURATION = 960;
/** The one shell on which KST shows the growth that its equations have with no face. */
const FACELESS = shells({ radii: [1.8, 11.8], radialPoints: 13, lmax: 8 });

const NAMES = ["Scalar wave", "GH", "KST, flat"] as const;

/** A change of gauge or a drift of the hole grows as a power of t, and t² has this rate over the last quarter. */
const neutralRate = (duration: number): number => (2 * Math.log(4 / 3)) / (duration / 4);

async function judged(
  engine: Engine,
  problem: EvolutionProblem,
  domain: Domain,
): Promise<{ text: string; stable: boolean }> {
  const rateOver = async (duration: number): Promise<number> =>
    (await noiseGrowth(engine, problem, domain, duration)).lateRate;
  const rate = await rateOver(DURATION);
  if (rate < neutralRate(DURATION)) return { text: rate.toFixed(4), stable: true };
  const longRate = await rateOver(LONG_DURATION);
  return { text: `${rate.toFixed(4)}, then ${longRate.toFixed(4)}`, stable: longRate < neutralRate(LONG_DURATION) };
}

const sweep = (kind: FaceKind): Promise<void> =>
  withEngine({ threads: THREADS }, async (engine) => {
    const layouts = SEEDS.map((seed) => randomLayout(kind, seed));
    const outcomes = await inTurn(layouts, ({ domain }) =>
      inTurn(NAMES, (name) => judged(engine, PROBLEMS[name](), domain)),
    );
    page("faces").table(
      kind,
      ["Layout", ...NAMES],
      layouts.map(({ description }, n) => [`\`${description}\``, ...outcomes[n].map(({ text }) => text)]),
    );
    NAMES.forEach((name, k) => {
      claim(
        `${kind}, ${name}: noise grows more slowly than t²`,
        outcomes.every((row) => row[k].stable),
      );
    });
  });

/** About a hole KST grows by itself, and a face must not make that faster. */
const kst = (): Promise<void> =>
  withEngine({ threads: THREADS }, async (engine) => {
    const domains = [FACELESS, ...FACE_KINDS.map((kind) => randomLayout(kind, SEEDS[0]).domain)];
    const rates = await inTurn(
      domains,
      async (domain) => (await noiseGrowth(engine, PROBLEMS.KST(), domain, DURATION)).lateRate,
    );
    page("faces").table("kst", ["One shell", ...FACE_KINDS], [rates]);
    claim("no face raises the rate by a fifth", Math.max(...rates) < 1.2 * rates[0]);
  });

/** A whole nonlinear run. The second hole is filled, so that one black hole is an exact solution. */
async function convergence(): Promise<void> {
  const holes = [
    { position: [0, 0, 0], radius: 1.8 },
    { position: [7, 3, -2], radius: 1.5, filled: true },
  ];
  const rows = await inTurn([6, 8, 10, 12], async (points) => {
    const domain = { kind: "binary", holes, outerRadius: 25, points, lmax: points + 2 };
    const input = { initialData: "kerr-schild", domain, time: { end: 2 }, output: { every: 2, checkpoint: false } };
    const { constraints, error } = (await evolve("faces", input as RunInput)).series();
    return [points, constraints[1], error[1]];
  });
  page("faces").table("convergence", ["`points`", "Constraints", "Error"], rows);
  const errors = rows.map(([, , error]) => error);
  claim("on the binary domain each two points lower the error at least threefold", fallsBy(3, errors));
}

await parts({ ...Object.fromEntries(FACE_KINDS.map((kind) => [kind, () => sweep(kind)])), kst, convergence });
