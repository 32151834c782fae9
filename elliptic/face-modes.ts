// The modes in which the coarse problem knows each face between elements, and how those of two neighbours are related.

import { tangentAxes } from "../domains/block.ts";
import type { Domain, Element, Face, Neighbours } from "../domains/domain.ts";
import type { Modes } from "../src/spectral/bases.ts";
import { vector } from "../src/spectral/dense.ts";
import { gridHarmonics } from "../src/spectral/grid-harmonics.ts";
import { applyChain } from "../src/spectral/sparse.ts";
import { sphereAnalysis, sphereSynthesis } from "../src/spectral/sphere-transform.ts";
import { faceWith, indexAlong } from "./impedance.ts";
import type { FaceMode } from "./local-solvers.ts";
import { minimumDegreeOrder } from "./sparse-lu.ts";
import { highestDegree } from "./vectors.ts";

export interface CoarseFace {
  readonly index: number;
  readonly element: Element;
  readonly face: Face;
  readonly modes: readonly FaceMode[];
  /** The number of its first mode among all the coarse unknowns. */
  readonly first: number;
}

/** Receives the weight of a donor's mode in one of a face's own. */
export type PutLink = (face: CoarseFace, mode: number, donor: CoarseFace, donorMode: number, weight: number) => void;

/** Between two spheres every harmonic is kept, which makes the preconditioner exact on a stack of shells. */
function modesOf(element: Element, face: Face, donor: Element, count: number): FaceMode[] {
  if (element.topology !== "brick") {
    const degree = Math.min(highestDegree(element), donor.topology === "brick" ? 2 * count - 1 : highestDegree(donor));
    return Array.from({ length: gridHarmonics(element.shape).firstOf(degree + 1) }, (_, harmonic) => [harmonic]);
  }
  const [us, vs] = tangentAxes(face.axis).map((axis) => (element.bases[axis].modes as Modes).degrees.slice(0, count));
  return us.flatMap((u, a) => vs.flatMap((v, b) => (u + v < count ? [[a, b]] : [])));
}

const degreesOf = ({ element, modes }: CoarseFace) => [element.shape[1] - 1, Math.sqrt(modes.length) - 1] as const;

/** On a brick's face, [point][mode]: the modes' values at `points`, or the weights of those points in the modes. */
function brickTable({ element, face, modes }: CoarseFace, points: Int32Array, of: "values" | "weights"): Float64Array {
  const table = new Float64Array(points.length * modes.length).fill(1);
  tangentAxes(face.axis).forEach((axis, n) => {
    const { analysis, synthesis } = element.bases[axis].modes as Modes;
    for (let p = 0, at = 0; p < points.length; p++) {
      const i = indexAlong(element, axis, points[p]);
      for (const mode of modes) table[at++] *= of === "values" ? synthesis[i][mode[n]] : analysis[mode[n]][i];
    }
  });
  return table;
}

function modeValues(coarse: CoarseFace, points: Int32Array): Float64Array {
  if (coarse.element.topology === "brick") return brickTable(coarse, points, "values");
  const count = coarse.modes.length;
  const identity = vector(count * count, (n) => (n % (count + 1) ? 0 : 1));
  return applyChain(sphereSynthesis(...degreesOf(coarse)), identity, count);
}

/** From [point][column] to [mode][column]. */
function analysed(coarse: CoarseFace, values: Float64Array, width: number): Float64Array {
  if (coarse.element.topology !== "brick") return applyChain(sphereAnalysis(...degreesOf(coarse)), values, width);
  const count = coarse.modes.length;
  const weights = brickTable(coarse, coarse.face.points, "weights");
  const result = new Float64Array(count * width);
  for (let at = 0; at < weights.length; at++) {
    const [from, to] = [Math.floor(at / count) * width, (at % count) * width];
    for (let column = 0; column < width; column++) result[to + column] += weights[at] * values[from + column];
  }
  return result;
}

export class FaceModes {
  /** For each element, its faces between elements. */
  readonly faces: CoarseFace[][] = [];
  readonly unknowns: number;
  private readonly neighbours = new Map<Face, Neighbours>();

  /** A brick's face keeps the modes of total degree below `count`. */
  constructor(domain: Domain, count: number) {
    const { elements } = domain;
    const inner = elements.map(({ faces }) => faces.filter(({ boundary }) => !boundary));
    for (const [index, faces] of inner.entries()) {
      for (const face of faces) this.neighbours.set(face, domain.neighbours(index, face));
    }
    const donorsOf = (face: Face): number[] => this.across(face).donors.map(({ element }) => element);
    let unknowns = 0;
    for (const index of minimumDegreeOrder(inner.map((faces) => faces.flatMap(donorsOf)))) {
      this.faces[index] = inner[index].map((face) => {
        const modes = modesOf(elements[index], face, elements[donorsOf(face)[0]], count);
        unknowns += modes.length;
        return { index, element: elements[index], face, modes, first: unknowns - modes.length };
      });
    }
    this.unknowns = unknowns;
  }

  links(put: PutLink): void {
    for (const coarse of this.faces.flat()) {
      const { donors, transfer } = this.across(coarse.face);
      const facing = donors.map(({ element: index, points }) => {
        const face = faceWith(this.faces[index][0].element, points);
        return this.faces[index].find((other) => other.face === face) as CoarseFace;
      });
      if (coarse.element.topology !== "brick" && facing[0].element.topology !== "brick") {
        for (const mode of coarse.modes.keys()) put(coarse, mode, facing[0], mode, 1);
        continue;
      }
      const columns = facing.flatMap((donor) => donor.modes.map((_, mode) => ({ donor, mode })));
      const width = columns.length;
      const donated = new Float64Array(width * donors.reduce((sum, { points }) => sum + points.length, 0));
      let at = 0;
      for (const [n, donor] of facing.entries()) {
        const [values, count] = [modeValues(donor, donors[n].points), donor.modes.length];
        for (let p = 0; p < values.length; p += count, at += width) donated.set(values.subarray(p, p + count), at);
        at += count;
      }
      analysed(coarse, applyChain(transfer, donated, width), width).forEach((weight, n) => {
        const { donor, mode } = columns[n % width];
        if (Math.abs(weight) > 1e-12) put(coarse, Math.floor(n / width), donor, mode, weight);
      });
    }
  }

  private across(face: Face): Neighbours {
    return this.neighbours.get(face) as Neighbours;
  }
}
