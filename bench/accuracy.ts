// Time against accuracy for a ringing black hole, on shells and on the cubed sphere.
import { figure, inTurn, table } from "../validation/support.ts";
import { RADII, waveformError, withRingdown } from "./ringdown/runs.ts";

/** By now the pulse has come back out through the extraction sphere, and nearly two periods of ringing after it. */
const END = 60;

const shells = (radialPoints: number, lmax: number) => ({ kind: "shells", radii: RADII, radialPoints, lmax });
const cubed = (radialPoints: number, points: number) => ({ kind: "cubed-sphere", radii: RADII, radialPoints, points });

const LADDERS: Record<string, (ReturnType<typeof shells> | ReturnType<typeof cubed>)[]> = {
  Shells: [shells(14, 6), shells(17, 6), shells(21, 7), shells(25, 8)],
  "Cubed sphere": [cubed(15, 8), cubed(18, 10), cubed(21, 12)],
};

export default (): Promise<void> =>
  withRingdown(async (timed) => {
    const reference = await timed({ domain: shells(29, 9), time: { end: END, stepper: "dormand-prince-8" } });
    const ladders = await inTurn(Object.entries(LADDERS), async ([label, domains]) => ({
      label,
      runs: await inTurn(domains, async (domain) => {
        const run = await timed({ domain, time: { end: END } });
        return { ...run, domain, error: waveformError(run, reference) };
      }),
    }));
    table(
      ["Domain", "`radialPoints`", "Angles", "Points", "Steps", "Seconds", "Error of Ψ4"],
      ladders.flatMap(({ label, runs }) =>
        runs.map(({ domain, summary, seconds, error }) => {
          const angles = "lmax" in domain ? `\`lmax\` ${domain.lmax}` : `\`points\` ${domain.points}`;
          return [label, domain.radialPoints, angles, summary.points, summary.steps, seconds, error.toExponential(1)];
        }),
      ),
    );
    figure("time-to-accuracy", {
      title: `The ringdown to t = ${END} M`,
      x: { label: "Wall time on one thread, in seconds", log: true },
      y: { label: "Relative error of Ψ₄", log: true },
      curves: ladders.map(({ label, runs }) => ({
        label,
        x: runs.map(({ seconds }) => seconds),
        y: runs.map(({ error }) => error),
        style: "line-points",
      })),
    });
  });
