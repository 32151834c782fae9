// Everything that a run has extracted so far.
import type { SphereModes, WaveQuantity } from "./extraction.ts";
import type { SphereRecord } from "./regge-wheeler-zerilli.ts";

/** The columns of a sphere's record. Checkpoints keep them in this order. */
export const RECORDED = ["arealRadius", "averageLapse", "mass", "timeRate", "timeSlope"] as const;

/** For each sphere, the rows of each quantity and of the record, end to end. */
export interface SavedModes {
  readonly times: Float64Array;
  readonly spheres: readonly Readonly<Record<string, Float64Array>>[];
}

export class ModeHistory {
  times: number[] = [];
  private spheres: Record<string, Float64Array[]>[];

  constructor(
    readonly radii: readonly number[],
    readonly lmax: number,
  ) {
    this.spheres = radii.map(() => ({}));
  }

  add(time: number, spheres: readonly SphereModes[]): void {
    this.times.push(time);
    spheres.forEach(({ modes, record }, k) => {
      const rows = record ? { ...modes, record: RECORDED.map((name) => record[name]) } : modes;
      for (const [name, row] of Object.entries(rows)) {
        this.spheres[k][name] ??= [];
        this.spheres[k][name].push(Float64Array.from(row));
      }
    });
  }

  /** On the k-th sphere, one for each time; none if the run does not have them. */
  rows(k: number, name: WaveQuantity | "record"): readonly Float64Array[] {
    return this.spheres[k][name] ?? [];
  }

  records(k: number): SphereRecord[] {
    return this.rows(k, "record").map(([arealRadius, averageLapse, mass, timeRate, timeSlope]) => ({
      arealRadius,
      averageLapse,
      mass,
      timeRate,
      timeSlope,
    }));
  }

  save(): SavedModes {
    const joined = (rows: readonly Float64Array[]): Float64Array => {
      const values = new Float64Array(rows.length * rows[0].length);
      for (const [n, row] of rows.entries()) values.set(row, n * row.length);
      return values;
    };
    return { times: Float64Array.from(this.times), spheres: this.spheres.map((sphere) => mapValues(sphere, joined)) };
  }

  restore({ times, spheres }: SavedModes): void {
    this.times = [...times];
    const parted = (values: Float64Array): Float64Array[] => {
      const width = values.length / times.length;
      return this.times.map((_, n) => values.slice(n * width, (n + 1) * width));
    };
    this.spheres = spheres.map((sphere) => mapValues(sphere, parted));
  }
}

const mapValues = <From, To>(record: Readonly<Record<string, From>>, change: (value: From) => To): Record<string, To> =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));
