// Prepares a run from a checkpoint, with an input that may have changed since.

import { trialMesh } from "../../solvers/adaptation/adapt.ts";
import { directionOf } from "../../solvers/simulation/schedule.ts";
import { InputError } from "../../src/errors.ts";
import type { BuildContext, InitialData } from "../data/initial-data.ts";
import { LATEST_CHECKPOINT } from "../folder/folder.ts";
import { namesText } from "../folder/output-marks.ts";
import { parseText } from "../input/document.ts";
import { isSection } from "../input/source.ts";
import { savedMesh } from "../kinds/domains/index.ts";
import { builderFor } from "../kinds/kind.ts";
import { SYSTEMS } from "../kinds/systems/index.ts";
import { refinementGoal } from "../outputs/resolution/goal.ts";
import type { Input } from "../schema/schema.ts";
import { resolveInput } from "../schema/schema.ts";
import type { Earlier } from "./build.ts";
import { checkedMesh, type Setting } from "./build.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { stateIn } from "./checkpoint.ts";
import type { Outset } from "./evolve.ts";
import { checkSameModule } from "./module-fingerprint.ts";
import type { PreparedRun } from "./prepare.ts";
import { prepare } from "./prepare.ts";
import { warningLine } from "./warnings.ts";

const DOMAIN = /^domain\b/;
const RESOLUTION = /^domain\.(.*\.)?(points|radialPoints|lmax|tolerance|mostPoints|mostSplits)$/;
const STEPPING = /^time\.(step|stepper|tolerance|compensated)$/;
/** Keys that change neither the solution nor the columns of a series. */
const FREE = /^(time\.(end|ifRuined)|output\.(every|times|checkpoint|volume|modes\.ringdown)(\..*)?)$/;

/** The keys that differ between two inputs, with their values in the first. */
export function differences(before: unknown, after: unknown, path = ""): [string, unknown][] {
  if (JSON.stringify(before) === JSON.stringify(after)) return [];
  const [from, to] = [before ?? {}, after ?? {}];
  const keys = isSection(from) && isSection(to) ? [...new Set([...Object.keys(from), ...Object.keys(to)])] : [];
  if (!keys.length) return [[path, before ?? null]];
  return keys.flatMap((key) => differences(Object(from)[key], Object(to)[key], path ? `${path}.${key}` : key));
}

function checkChanges(
  changed: readonly string[],
  input: Input,
  earlier: Input,
  { data }: Checkpoint,
  { openEnded }: Setting,
): void {
  const fixed = changed.find((key) => ![DOMAIN, STEPPING, FREE].some((allowed) => allowed.test(key)));
  if (fixed) {
    const allowed =
      "time.end, the stepping, the domain, and output.every, times, checkpoint, volume and modes.ringdown";
    throw new InputError(`cannot change in the middle of a run. These can: ${allowed}`, fixed);
  }
  const moves = input.motion && input.motion.kind !== "none";
  const reshaped = moves && changed.find((key) => DOMAIN.test(key) && !RESOLUTION.test(key));
  if (reshaped)
    throw new InputError(
      "cannot change while the grid moves, since the motion is fitted to it. The resolution can",
      reshaped,
    );
  const direction = directionOf(earlier.time);
  const reached = direction * Math.max(direction * data.time, direction * (data.observed ?? data.time));
  if (!openEnded && changed.includes("time.end") && direction * (input.time.end - reached) <= 0) {
    throw new InputError(`the run has already reached t = ${Number(reached.toPrecision(10))}`, "time.end");
  }
}

/** The mesh to go on on, given the keys that have changed. */
function meshFor(
  input: Input,
  setting: Setting,
  changed: readonly string[],
  saved: Pick<Earlier, "mesh" | "layout">,
): Pick<Earlier, "mesh" | "layout"> {
  const ofDomain = changed.filter((key) => DOMAIN.test(key));
  const goal = refinementGoal(input);
  // Under a tolerance the resolution in the input is a bound only, and the next review of the mesh applies it.
  if (!ofDomain.length || (goal && ofDomain.every((key) => RESOLUTION.test(key)))) return saved;
  const outline = checkedMesh(input.domain, builderFor(SYSTEMS, input.system).fieldCount ?? 1, setting);
  return { layout: input.domain, mesh: goal ? trialMesh(outline, goal, saved.mesh) : outline };
}

export async function prepareFrom(
  checkpoint: Checkpoint,
  input: Input,
  setting: Setting,
  data: InitialData | undefined,
): Promise<{ prepared: PreparedRun; outset: Omit<Outset, "begun"> }> {
  const { layout, elements, time, seconds, unit = 1, warnings = [] } = checkpoint.data;
  const earlier = resolveInput(parseText(checkpoint.data.input, checkpoint.name).value);
  const before = differences(earlier, input);
  const changed = before.map(([key]) => key);
  checkChanges(changed, input, earlier, checkpoint, setting);

  const mesh = savedMesh(layout, elements, setting.values);
  const prepared = await prepare(input, setting, data, {
    state: stateIn(checkpoint, mesh),
    ...meshFor(input, setting, changed, { mesh, layout }),
    newStep: changed.some((key) => STEPPING.test(key)),
    unit,
    warnings,
  });
  checkSameModule(prepared, checkpoint.data.module);

  const material = before.filter(([key]) => !FREE.test(key));
  const changes = [...checkpoint.data.changes];
  if (material.length) changes.push({ time, before: Object.fromEntries(material) });
  const saved = checkpoint.name === LATEST_CHECKPOINT && !material.length && !checkpoint.lost.length;
  return { prepared, outset: { seconds, changes, saved } };
}

function announce({ data, lost }: Checkpoint, { notice, warn, engine }: BuildContext): void {
  const time = Number(data.time.toPrecision(10));
  notice(`Resuming from t = ${time}.`);
  if (lost.length) {
    const loss = `Output from before t = ${time} was deleted or damaged, and is missing from ${namesText(lost)}`;
    warn(`${loss}. Whatever was left is kept under a name that ends in .damaged. The solution is not affected.`);
  }
  if (engine.backend !== data.backend) {
    notice(`The run began on the ${data.backend} back end, whose rounding differs from this one's.`);
  }
}

/** Closes the checkpoint, and takes the run's reclaimed folder back to it. */
export function rewindTo(checkpoint: Checkpoint, { folder, building }: PreparedRun): void {
  announce(checkpoint, building);
  const abandoned = Object.keys(checkpoint.data.series).filter((name) => !folder.hasSeries(name));
  if (abandoned.length)
    building.notice(
      warningLine(
        `${namesText(abandoned)} will get no more rows, since the script's callback that wrote them is not given. Give it to load`,
      ),
    );
  checkpoint.close();
  // Else the next checkpoint would keep the damaged one in place of the good.
  if (checkpoint.name !== LATEST_CHECKPOINT) folder.remove(LATEST_CHECKPOINT);
  folder.rewind(checkpoint.data, checkpoint.lost);
}
