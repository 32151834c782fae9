// Stability at every kind of face between unlike resolutions: noise on seeded random layouts, at the automatic step.

import { withEngine } from "../app/machine/options.ts";
import type { RunInput } from "../app/schema/schema.ts";
import { shells } from "../domains/shells.ts";
import { FACE_KINDS, type FaceKind, randomLayout } from "./stability/layouts.ts";
import { type NoiseGrowth, noiseGrowth, PROBLEMS } from "./stability/noise.ts";
import { claim, evolve, fallsBy, inTurn, page, parts, THREADS } from "./support.ts";

const SEEDS = [1, 2, 3];
const DURATION = 240;
/** KST's own growth about a hole is fast, and shows its rate sooner. */
const KST_DURATION = 80;
/** A change of gauge or a drift of the hole grows as a power of t, and t² has this rate over the last quarter. */
const NEUTRAL = (2 * Math.log(4 / 3)) / (DURATION / 4);
/** The one shell on which KST shows the growth that its equations have with no face. */
const FACELESS = shells({ radii: [1.8, 11.8], radialPoints: 13, lmax: 8 });

type Name = keyof typeof PROBLEMS;
const NAMES = Object.keys(PROBLEMS) as Name[];

async function sweep(kind: FaceKind): Promise<void> {
  await withEngine({ threads: THREADS }, async (engine) => {
    const ownRate = (await noiseGrowth(engine, PROBLEMS.KST(), FACELESS, KST_DURATION)).lateRate;
    const layouts = SEEDS.map((seed) => randomLayout(kind, seed));
    const growths = await inTurn(layouts, ({ domain }) =>
      inTurn(NAMES, (name) => noiseGrowth(engine, PROBLEMS[name](), domain, name === "KST" ? KST_DURATION : DURATION)),
    );
    const cell = ({ lateRate }: NoiseGrowth): string => lateRate.toFixed(4);
    page("faces").table(
      kind,
      ["Layout", ...NAMES],
      layouts.map(({ description }, n) => [`\`${description}\``, ...growths[n].map(cell)]),
    );
    NAMES.forEach((name, k) => {
      const fastest = Math.max(...growths.map((row) => row[k].lateRate));
      const [text, limit] =
        name === "KST"
          ? [`a fifth above the ${ownRate.toFixed(3)} of one shell`, 1.2 * ownRate]
          : ["that of t²", NEUTRAL];
      claim(`${kind}, ${name}: the rate of growth is at most ${text}`, fastest < limit);
    });
  });
}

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

await parts({ ...Object.fromEntries(FACE_KINDS.map((kind) => [kind, () => sweep(kind)])), convergence });
