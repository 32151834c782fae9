// An element's subcells. There is one around each node, and its volume is that node's quadrature weight.

import type { Basis } from "../../src/spectral/bases.ts";
import { total } from "../../src/spectral/dense.ts";
import { slicePoints, stride } from "../../src/spectral/lines.ts";
import { STENCIL } from "./stages.ts";
import { forEachBases } from "./weak-form.ts";

/** The faces between an element's subcells, along all its axes, with those that lie on a symmetry's mirror. */
export interface SubcellFaces {
  /**
   * The points j − 1, j, j + 1 and j + 2 of each. Beyond a mirror stand the images. An end has nothing behind it,
   * and takes its slope from the next two nodes instead.
   */
  readonly nodes: readonly Int32Array[];
  readonly axes: Int32Array;
  /** The values of STENCIL_COLUMNS. */
  readonly stencil: readonly Float64Array[];
}

export const STENCIL_COLUMNS = [
  STENCIL.place,
  ...STENCIL.central,
  ...STENCIL.behind,
  ...STENCIL.inverseWidths,
  ...STENCIL.signs,
];

/** The node that stands in for node l, which may lie beyond an end. */
function standIn({ kind, size }: Basis, l: number): number {
  if (l === size) return Math.max(0, size - 3);
  return l < 0 && kind !== "mirrored" ? Math.min(2, size - 1) : l;
}

/** For the face after node j. A line that is mirrored at ξ = −1 has the nodes −1 and −2 too. */
function stencilAt(basis: Basis, j: number): number[] {
  const { kind, nodes, weights, power = 0 } = basis;
  const volume = total(j + 1, (l) => weights[l] * (1 + nodes[l]) ** power);
  const face = ((power + 1) * volume) ** (1 / (power + 1)) - 1;
  const at = (l: number): number => (l < 0 ? -2 - nodes[-1 - l] : nodes[l]);
  const sides = [
    { own: j, behind: standIn(basis, j - 1), ahead: j + 1 },
    { own: j + 1, behind: standIn(basis, j + 2), ahead: j },
  ].map(({ own, behind, ahead }) => {
    if (behind === ahead) return { central: 0, behind: 0 };
    const reach = face - at(own);
    return { central: reach / (at(ahead) - at(behind)), behind: (2 * reach) / (at(own) - at(behind)) };
  });
  return [
    (face - at(j)) / (at(j + 1) - at(j)),
    ...sides.map((side) => side.central),
    ...sides.map((side) => side.behind),
    ...[j, j + 1].map((l) => (l < 0 ? 0 : 1 / weights[l])),
    ...[j - 1, j].map((l) => (l < 0 && kind === "mirrored" ? -1 : 1)),
  ];
}

export const subcellFaces = forEachBases(({ shape, bases }): SubcellFaces => {
  const faces = bases.flatMap((basis, axis) => {
    const { size, kind } = basis;
    const first = kind === "mirrored" ? -1 : 0;
    const within = (l: number): number => (l < 0 ? -1 - l : l);
    return Array.from({ length: size - 1 - first }, (_, n) => {
      const j = first + n;
      const stencil = stencilAt(basis, j);
      const offsets = [j - 1, j, j + 1, j + 2].map((l) => stride(shape, axis) * within(standIn(basis, l)));
      return Array.from(slicePoints(shape, axis, 0), (start) => ({
        axis,
        stencil,
        nodes: offsets.map((by) => start + by),
      }));
    }).flat();
  });
  return {
    nodes: [0, 1, 2, 3].map((n) => Int32Array.from(faces, (face) => face.nodes[n])),
    axes: Int32Array.from(faces, (face) => face.axis),
    stencil: STENCIL_COLUMNS.map((_, n) => Float64Array.from(faces, (face) => face.stencil[n])),
  };
});
