// How the error of a travelling pulse follows domain.tolerance.
import { page } from "./pages.ts";
import { claim, evolve } from "./support.ts";

const rows = [];
for (const tolerance of [1e-3, 1e-5, 1e-7]) {
  // A spherical pulse needs only the one degree that its gradient adds.
  const set = [`domain.tolerance=${tolerance}`, "filter.topModes=1", "time.end=16"];
  const { summary, series } = await evolve(`tolerance-${tolerance}`, "adaptive-pulse", set);
  const { regrids } = summary.resolution as { regrids: number };
  const finest = Math.max(...series("resolution.csv")["radialPoints.2"]);
  rows.push([tolerance, Math.max(...series().error), finest, regrids]);
}
page("adaptivity").table(
  "tolerance",
  ["Tolerance", "Largest error", "Most radial points in shell 2", "Changes of grid"],
  rows,
);
claim(
  "the error stays below the tolerance",
  rows.every(([tolerance, error]) => error < tolerance),
);
