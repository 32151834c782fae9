// When a run ends, its waveforms and horizons again in the HDF5 layouts of the field.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { kerrSchildEnergy } from "../../physics/spacetimes/kerr-schild.ts";
import { RECORDED } from "../../physics/waves/history.ts";
import type { SphereRecord } from "../../physics/waves/regge-wheeler-zerilli.ts";
import type { SphereHistory } from "../../physics/waves/waveforms.ts";
import { readSeries } from "../formats/csv.ts";
import type { Hdf5Group } from "../formats/hdf5.ts";
import { type Columns, horizonsFile, waveformFile } from "../formats/sxs.ts";
import type { Output, OutputContext } from "./output.ts";

const WAVEFORMS = { psi4: "rPsi4", strain: "rh" } as const;

/** Undefined unless a solve or the input gives it. */
function knownAdmEnergy({ data, input: { initialData } }: OutputContext): number | undefined {
  if (typeof data.summary?.admMass === "number") return data.summary.admMass;
  return initialData.kind === "kerr-schild" ? kerrSchildEnergy(initialData) : undefined;
}

/** Undefined if the file is missing or has no rows. */
function seriesIn({ folder }: OutputContext, name: string): Columns | undefined {
  const path = join(folder.directory, name);
  const series = existsSync(path) ? readSeries(path) : undefined;
  return series?.time?.length ? series : undefined;
}

function historyOf(radius: number, columns: Columns): SphereHistory {
  const record = (row: number) => Object.fromEntries(RECORDED.map((name) => [name, columns[name][row]]));
  return {
    radius,
    times: columns.time,
    records: columns.time.map((_, row) => record(row) as Record<keyof SphereRecord, number>),
  };
}

async function waveformFiles(context: OutputContext): Promise<[string, Hdf5Group][]> {
  const { radii: listed = [], quantities = [] } = context.input.output.modes ?? {};
  const radii = [...new Set(listed)];
  const onEverySphere = (name: string): Columns[] | undefined => {
    const series = radii.map((radius) => seriesIn(context, `modes/${name}-R${radius}.csv`));
    return series.length && series.every((each) => each !== undefined) ? series : undefined;
  };
  const records = onEverySphere("sphere");
  if (!records) return [];
  const { backgroundEnergy, sphereClocks } = await import("../../physics/waves/sphere-clocks.ts");
  const histories = radii.map((radius, k) => historyOf(radius, records[k]));
  const energy = backgroundEnergy(histories, knownAdmEnergy(context));
  const clocks = sphereClocks(histories, energy);
  return Object.entries(WAVEFORMS).flatMap(([quantity, label]): [string, Hdf5Group][] => {
    const modes = quantities.some((asked) => asked === quantity) && onEverySphere(quantity);
    if (!modes) return [];
    const spheres = radii.map((radius, k) => ({
      radius,
      ...clocks[k],
      arealRadii: records[k].arealRadius,
      modes: modes[k],
    }));
    return [[`${label}_FiniteRadii_CodeUnits.h5`, waveformFile(label, spheres, energy)]];
  });
}

export async function exportsOutput(context: OutputContext): Promise<Output | undefined> {
  const { folder, input } = context;
  if (!input.output.modes && !input.output.horizons) return undefined;
  return {
    async finish() {
      if (!folder.writes) return;
      for (const [name, root] of await waveformFiles(context)) await folder.writeHdf5(name, root);
      const horizons = input.output.horizons && seriesIn(context, "horizons.csv");
      if (horizons) await folder.writeHdf5("Horizons.h5", horizonsFile(horizons));
    },
  };
}
