// Starts the control of a grid that follows a horizon, and writes control.csv; or the watch for one to form.

import type { HorizonFrame } from "../../physics/horizons/horizon-frame.ts";
import type { HorizonWatch } from "../../physics/horizons/newborn.ts";
import type { Slice } from "../../physics/slice.ts";
import type { Output, OutputContext } from "../outputs/output.ts";

const COLUMNS = ["centerError", "shapeError", "sizeError", "gap", "horizonRadius", "dampingTime"] as const;

export async function controlOutput(
  { simulation, model, folder, lengthScale }: OutputContext,
  moving: HorizonFrame,
): Promise<Output> {
  const { HorizonControl } = await import("../../physics/horizons/control.ts");
  const control = await HorizonControl.create(simulation, moving, model.slice as Slice, lengthScale);
  const series = folder.series("control.csv", ["time", ...COLUMNS, "outflowSpeed"]);
  return {
    name: control.name,
    save: () => control.save(),
    restore: (saved) => control.restore(saved),
    steer: () => control.steer(),
    observe(snapshot, time) {
      series.append([time, ...COLUMNS.map((name) => control.record[name]), control.outflow(snapshot)]);
    },
  };
}

export async function watchFor({ simulation, model, lengthScale }: OutputContext): Promise<HorizonWatch> {
  const { HorizonWatch } = await import("../../physics/horizons/newborn.ts");
  return HorizonWatch.create(simulation, simulation.mesh.elements[0].center, model.slice as Slice, lengthScale);
}
