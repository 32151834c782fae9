// Waveforms and horizons in the HDF5 layouts that the scri and sxs packages read, made from a run's series.
import type { Hdf5Dataset, Hdf5Group } from "./hdf5.ts";

export type Columns = Readonly<Record<string, readonly number[]>>;

export interface SphereSeries {
  readonly radius: number;
  readonly times: readonly number[];
  readonly lapses: readonly number[];
  readonly arealRadii: readonly number[];
  /** Of one quantity's file in modes/. */
  readonly modes: Columns;
}

/** The numbers by which the format names a quantity and a frame. */
const DATA_TYPES = { rh: 1, rPsi4: 3 };
const INERTIAL_FRAME = 1;

function table(columns: Columns): Hdf5Dataset {
  const [Legend, lists] = [Object.keys(columns), Object.values(columns)];
  const shape = [lists[0].length, lists.length];
  const values = new Float64Array(shape[0] * shape[1]).map((_, n) => lists[n % shape[1]][Math.floor(n / shape[1])]);
  return { values, shape, attributes: { Legend } };
}

/** The custom is a whole number of four digits. Radii that this would confuse keep their fractions. */
function groupNames(radii: readonly number[]): string[] {
  const whole = radii.map(Math.round);
  return (new Set(whole).size === radii.length ? whole : radii).map((radius) => {
    const [units, ...fraction] = `${radius}`.split(".");
    return `R${[units.padStart(4, "0"), ...fraction].join(".")}.dir`;
  });
}

/** `label` names the quantity in the legends, as `rPsi4`. */
export function waveformFile(
  label: keyof typeof DATA_TYPES,
  spheres: readonly SphereSeries[],
  admEnergy: number,
): Hdf5Group {
  // A run that failed may have stopped between two of its files.
  const rows = Math.min(...spheres.flatMap(({ modes, times }) => [modes.time.length, times.length]));
  // These files have SpEC's convention, Ψ4 = −∂_t² h, in which the sign is the opposite of ours.
  const sign = label === "rPsi4" ? -1 : 1;
  const names = groupNames(spheres.map(({ radius }) => radius));
  const attributes = { FrameType: INERTIAL_FRAME, DataType: DATA_TYPES[label], RIsScaledOut: 1, MIsScaledOut: 0 };
  const groups = spheres.map(({ radius, times, lapses, arealRadii, modes }, k) => {
    const time = times.slice(0, rows);
    const members: Record<string, Hdf5Dataset> = {};
    const scalars = {
      ArealRadius: arealRadii,
      AverageLapse: lapses,
      CoordRadius: time.map(() => radius),
      InitialAdmEnergy: time.map(() => admEnergy),
    };
    for (const [name, values] of Object.entries(scalars)) members[`${name}.dat`] = table({ time, [name]: values });
    for (const column of Object.keys(modes).filter((name) => name.startsWith("re_"))) {
      const [, l, m] = column.split("_");
      const part = (name: string): Columns => ({
        [`${name}[${label}]_l${l}_m${m}(R=${radius})`]: modes[`${name.toLowerCase()}_${l}_${m}`].map(
          (x) => sign * radius * x,
        ),
      });
      members[`Y_l${l}_m${m}.dat`] = table({ time, ...part("Re"), ...part("Im") });
    }
    return [names[k], { members, attributes }];
  });
  return { members: Object.fromEntries(groups) };
}

/** From the columns of horizons.csv. Each horizon has the times at which it was found, and no group if there are none. */
export function horizonsFile(series: Columns): Hdf5Group {
  const names = Object.keys(series).flatMap((column) => /^(.*)\.area$/.exec(column)?.[1] ?? []);
  const groups = names.flatMap((name) => {
    const found = (values: readonly number[]): number[] => values.filter((_, n) => series[`${name}.area`][n] > 0);
    const column = (key: string): number[] => found(series[`${name}.${key}`]);
    const [time, mass] = [found(series.time), column("mass")];
    const vector = (label: string, key: string, factor = (_: number): number => 1): Columns =>
      Object.fromEntries([..."xyz"].map((i) => [`${label}_${i}`, column(`${key}_${i}`).map((x, n) => x * factor(n))]));
    const members = {
      "ArealMass.dat": table({ time, ArealMass: column("irreducibleMass") }),
      "ChristodoulouMass.dat": table({ time, ChristodoulouMass: mass }),
      "CoordCenterInertial.dat": table({ time, ...vector("CoordCenterInertial", "center") }),
      "DimensionfulInertialSpin.dat": table({
        time,
        ...vector("DimensionfulInertialSpin", "spin", (n) => mass[n] ** 2),
      }),
      "chiInertial.dat": table({ time, ...vector("chiInertial", "spin") }),
    };
    return time.length ? [[`Ah${name}.dir`, { members }]] : [];
  });
  return { members: Object.fromEntries(groups) };
}
