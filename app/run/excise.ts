// Moves a run in which a horizon has formed to a grid with the hole cut out.

import { resolutionOf } from "../../domains/cell.ts";
import type { Mesh } from "../../domains/mesh.ts";
import { pointAt } from "../../domains/vectors.ts";
import type { NewExcision, WatchMemory } from "../../physics/horizons/newborn.ts";
import { InputError, MotionError } from "../../src/errors.ts";
import { outlineOf } from "../kinds/domains/index.ts";
import type { Input } from "../schema/schema.ts";
import type { PreparedRun } from "./prepare.ts";
import { prepare } from "./prepare.ts";

/** The speeds, beyond the horizon's own, with which the new surface is started outwards until nothing enters through it. */
const STARTING_SPEEDS = [0.05, 0.1, 0.2, 0.4, 0.8];
/** The first layer reaches to at least this many times the excision radius. */
const THINNEST_LAYER = 1.6;

type Shells = Extract<Input["domain"], { kind: "shells" }>;

function excisedLayout({ radialPoints: _, lmax: __, ...layout }: Shells, radius: number): Shells {
  const outside = layout.radii.filter((each) => each >= THINNEST_LAYER * radius);
  const maps = Array.isArray(layout.radialMap) ? layout.radialMap : outside.flatMap(() => layout.radialMap);
  const radialMap = maps.slice(-outside.length).with(0, "logarithmic");
  return { ...layout, radii: [radius, ...outside], radialMap };
}

/** Each element is as fine as the finest of the old ones that it overlaps. */
function asFineAs(outline: Mesh, old: Mesh): Mesh {
  const along = Float64Array.of(-0.99, -0.5, 0, 0.5, 0.99);
  const across = along.map(() => 0.5);
  return outline.withPoints((element) => {
    const { positions } = element.geometryAt([along, across, across]);
    const overlapped = Array.from(along, (_, p) => old.elements[old.locate(pointAt(positions, p))?.element ?? 0]);
    const resolutions = overlapped.map((each) => resolutionOf(each));
    return resolutionOf(element).map((_, axis) => Math.max(...resolutions.map((points) => points[axis])));
  });
}

/** The run as it goes on. Throws a MotionError, and leaves `prepared` as it was, if the hole cannot be cut out. */
export async function excised(prepared: PreparedRun): Promise<PreparedRun> {
  const { simulation, input, building, data, warnings, folder } = prepared;
  const before = prepared.layout() as Shells;
  const state = simulation.state();
  const { excisionAfter } = await import("../../physics/horizons/newborn.ts");
  const excision = excisionAfter(state.observers.watch as WatchMemory, before.center) as NewExcision;
  const when = `At t = ${Number(excision.time.toPrecision(6))}`;
  const refusal = (reason: string): MotionError =>
    new MotionError(`${when} a horizon has formed, but it could not be excised: ${reason}`);
  if (THINNEST_LAYER * excision.radius > before.radii[before.radii.length - 1])
    throw refusal("it is too near the outer boundary. Move that outwards.");
  const layout = excisedLayout(before, excision.radius);
  const mesh = asFineAs(outlineOf(layout, building.values), simulation.mesh);
  let reason = "";
  for (const speed of STARTING_SPEEDS) {
    const observers = { ...state.observers, control: excision.memory };
    const parameters = { ...state.parameters, ...excision.parameters(speed) };
    const earlier = { mesh, layout, newStep: true, unit: building.unit, warnings: warnings.all };
    try {
      const next = await prepare(input, { ...building, folder }, data, {
        ...earlier,
        state: { ...state, observers, parameters },
      });
      building.notice(`${when} the new black hole is excised, at a radius of ${excision.radius.toPrecision(3)}.`);
      return next;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      reason = error.message;
    }
  }
  throw refusal(reason);
}
