// What each stepper, basis and radial layout costs for a given accuracy, beside the defaults.
import { STEPPERS, type StepperName } from "../solvers/stepping/steppers.ts";
import { evolve, inTurn, table } from "../validation/support.ts";
import { RADII, type Timed, waveformError, withRingdown } from "./ringdown/runs.ts";

/** The pulse has come back out through the extraction sphere. */
const END = 40;
/** Every run has the same angular error, which therefore cancels. */
const SHELLS = { kind: "shells", radii: RADII, lmax: 6 };

interface Choice {
  readonly label: string;
  /** Two numbers of radial points, whose errors lie near the target. */
  readonly points: readonly [number, number];
  readonly stepper?: StepperName;
  readonly domain?: object;
}

const stepping = (stepper: StepperName, points: Choice["points"]): Choice => ({
  label: `\`${stepper}\``,
  stepper,
  points,
});

const TARGETS: { target: number; choices: Choice[] }[] = [
  {
    target: 1e-4,
    choices: [
      { label: "The defaults", points: [18, 21] },
      stepping("ssp-rk3", [18, 21]),
      stepping("rk6", [18, 20]),
      stepping("dormand-prince-5", [18, 20]),
      stepping("dormand-prince-8", [18, 21]),
      { label: "`chebyshev`", points: [18, 21], domain: { basis: "chebyshev" } },
      { label: "`linear` map", points: [17, 20], domain: { radialMap: "linear" } },
      { label: "`inverse` map", points: [21, 24], domain: { radialMap: "inverse" } },
      { label: "2 layers", points: [30, 33], domain: { radii: [1.85, 16, 50] } },
      { label: "8 layers", points: [11, 13], domain: { radii: [1.85, 3.5, 6, 10.5, 16, 24, 32, 41, 50] } },
    ],
  },
  { target: 1e-6, choices: [{ label: "The defaults", points: [24, 27] }, stepping("dormand-prince-8", [23, 26])] },
];

/** Waves favour an even spacing, and the hole's own field does not. */
async function stationaryError(radialMap: string): Promise<(string | number)[]> {
  const domain = { ...SHELLS, radii: [1.8, 7, 30], radialPoints: 11, radialMap };
  const set = ["initialData.spin=[0, 0, 0]", `domain=${JSON.stringify(domain)}`, "time.end=10"];
  const { summary } = await evolve("defaults", "spinning-black-hole", set);
  return [`\`${radialMap}\``, summary.step, (summary.norms as Record<string, number>).error];
}

export default async function (): Promise<void> {
  await withRingdown(async (timed) => {
    const run = (radialPoints: number, { stepper, domain }: Partial<Choice>): Promise<Timed> =>
      timed({ domain: { ...SHELLS, radialPoints, ...domain }, time: { end: END, stepper } });
    const reference = await run(30, { stepper: "dormand-prince-8" });
    for (const { target, choices } of TARGETS) {
      const costs = await inTurn(choices, async (choice) => {
        const runs = await inTurn(choice.points, (points) => run(points, choice));
        const errors = runs.map((each) => waveformError(each, reference));
        // Cost is taken to be a power of the error, between the two runs or a little beyond them.
        const part = Math.log(target / errors[0]) / Math.log(errors[1] / errors[0]);
        const atTarget = (cost: (run: Timed) => number): number => cost(runs[0]) ** (1 - part) * cost(runs[1]) ** part;
        const stages = STEPPERS[choice.stepper ?? "rk4"].b.length;
        const work = atTarget(({ summary }) => summary.points * summary.steps * stages);
        return { ...choice, errors, work, seconds: atTarget(({ seconds }) => seconds) };
      });
      const [usual] = costs;
      console.log(
        `For an error of ${target.toExponential()}, at which the defaults take ${usual.seconds.toFixed(1)} s:\n`,
      );
      table(
        ["Choice", "`radialPoints`", "Errors", "Work", "Time"],
        costs.map(({ label, points, errors, work, seconds }) => [
          label,
          points.join(", "),
          errors.map((error) => error.toExponential(1)).join(", "),
          ...[work / usual.work, seconds / usual.seconds].map((ratio) => ratio.toFixed(2)),
        ]),
      );
    }
  });
  const maps = await inTurn(["logarithmic", "linear", "inverse"], stationaryError);
  console.log("A stationary hole on two shells of 11 radial points, from 1.8 M to 30 M:\n");
  table(["Map", "Step", "Error at t = 10"], maps);
}
