// slice.json: one field on the planes through the middle of the domain.

import type { Domain, Point } from "../../domains/domain.ts";
import { elementInterpolator } from "../../domains/interpolation.ts";
import { middlePlanes, patchesIn } from "../../domains/slices.ts";
import { type Communicator, SINGLE_PROCESS } from "../../src/parallel/communicator.ts";
import { scale } from "../../src/spectral/dense.ts";
import { rounded } from "./rounded.ts";

export interface SlicePatch {
  readonly element: string;
  readonly shape: readonly [rows: number, columns: number];
  /** Whether its rows are whole circles. */
  readonly closed: boolean;
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** For each of the quantities. */
  readonly values: readonly (readonly number[])[];
}

export interface Slice {
  readonly quantities: readonly string[];
  readonly planes: readonly { readonly axes: readonly string[]; readonly patches: readonly SlicePatch[] }[];
}

const axisName = (direction: Point): string =>
  "xyz"[direction.indexOf(1)] ?? `along (${direction.map((part) => Number(part.toFixed(2)) + 0).join(", ")})`;

/** `fieldsOn` gives the quantities at an element's points, on exactly one rank. They all have this `parity`. */
export function sliceOf(
  domain: Domain,
  quantities: readonly string[],
  fieldsOn: (element: number) => readonly Float64Array[] | undefined,
  communicator: Communicator = SINGLE_PROCESS,
  parity = 1,
): Slice {
  const planes = middlePlanes(domain).map((plane) => ({
    axes: plane.axes.map(axisName),
    patches: patchesIn(domain, plane).map(
      ({ element: number, shape, closed, logical, coordinates, mirrored }): SlicePatch => {
        const [element, fields, count] = [domain.elements[number], fieldsOn(number), shape[0] * shape[1]];
        const all = new Float64Array(count * quantities.length);
        for (const [n, values] of fields?.map(elementInterpolator(element, logical, parity)).entries() ?? []) {
          all.set(mirrored ? scale(values, parity) : values, n * count);
        }
        communicator.share(all);
        const values = quantities.map((_, n) => rounded(all.subarray(n * count, (n + 1) * count)));
        return { element: element.name, shape, closed, x: rounded(coordinates[0]), y: rounded(coordinates[1]), values };
      },
    ),
  }));
  return { quantities, planes };
}
