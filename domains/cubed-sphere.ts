// The cubed sphere: six equiangular wedges in each layer.

import { polynomialBasis } from "../src/spectral/bases.ts";
import { type Block, CARTESIAN } from "./block.ts";
import type { Directions, SpatialSymmetry } from "./domain.ts";
import { BOTH_ENDS, type LayerOptions, layers, perLayer } from "./layers.ts";
import { cubeMap, type Surface, type Window, wedgeMap } from "./maps.ts";
import { Mesh } from "./mesh.ts";
import { checkElementCount, type OneOrEach, POINTS } from "./options.ts";
import { beyondMirror, radialBlock, sectionOf } from "./reduced-blocks.ts";
import { dot, scaled } from "./vectors.ts";

export interface CubedSphereOptions extends LayerOptions {
  /** Points along each direction of an element. */
  readonly points: OneOrEach<number>;
  /** Points along the radius, if not `points`. */
  readonly radialPoints?: OneOrEach<number>;
  /** How many times each wedge is halved in both angles. */
  readonly refinement?: OneOrEach<number>;
}

const SQUARE: Window = [
  [-1, 1],
  [-1, 1],
];

/** The six faces of a cube with these axes, each with the directions of a wedge that opens towards it. */
export const cubeFaces = (axes: Directions): { axis: number; side: 1 | -1; directions: Directions }[] =>
  [0, 1, 2].flatMap((axis) =>
    ([1, -1] as const).map((side) => ({
      axis,
      side,
      directions: [scaled(side, axes[axis]), axes[(axis + 1) % 3], axes[(axis + 2) % 3]],
    })),
  );

/** The central cube of a ball: its faces' middles are at 0.45 of the radius, and its corners at 0.67. */
const centralCube = (radius: number): Surface => ({ sphere: 0.15 * radius, plane: 0.3 * radius });

const [X, Y, Z] = CARTESIAN;

/** The wedges that meet the half plane y = 0, x > 0. Each has y for its last direction. */
const MERIDIONAL_FACES: ReturnType<typeof cubeFaces> = [
  { axis: 2, side: 1, directions: [Z, X, Y] },
  { axis: 0, side: 1, directions: [X, Z, Y] },
  { axis: 2, side: -1, directions: [scaled(-1, Z), X, Y] },
];

function facesFor(symmetry: SpatialSymmetry | undefined): ReturnType<typeof cubeFaces> {
  if (symmetry === "axial") return MERIDIONAL_FACES;
  return cubeFaces(CARTESIAN).filter(({ axis, side }) => !(symmetry && axis === 2 && side < 0));
}

/** What axial or equatorial symmetry leaves of a wedge or of the central cube. */
function reduced(whole: Block, symmetry: SpatialSymmetry | undefined): Block {
  if (!symmetry) return whole;
  const block = symmetry === "axial" ? sectionOf({ ...whole, symmetry }, [2]) : { ...whole, symmetry };
  const normal = symmetry === "axial" ? X : Z;
  const across = block.directions.findIndex((direction) => dot(direction, normal) === 1);
  const isCut = across > 0 || (across === 0 && block.tags.role === "cube");
  return isCut ? beyondMirror(block, across) : block;
}

/** A layer that starts at 0 is a rounded cube and six wedges from it to the first sphere. */
export function cubedSphere(options: CubedSphereOptions): Mesh {
  const all = layers(options, BOTH_ENDS);
  const points = perLayer("points", options.points, all, POINTS);
  const radialPoints = perLayer("radialPoints", options.radialPoints ?? points, all, POINTS);
  const refinement = perLayer("refinement", options.refinement ?? 0, all, [0, 8]);
  const { symmetry } = options;
  if (symmetry === "spherical") {
    return Mesh.of(
      all.map((layer, k) => radialBlock(layer, `layer ${k}`, layer.inner ? "wedge" : "cube", radialPoints[k])),
    );
  }
  const blocks = all
    .flatMap(({ inner, outer, map, center, basis, tags, beyond }, k): Block[] => {
      const [angular, parts] = [polynomialBasis(basis, points[k]), 2 ** refinement[k]];
      const floor = inner ? { sphere: inner, plane: 0 } : centralCube(outer);
      const shared = wedgeMap(map, floor, { sphere: outer, plane: 0 }, SQUARE);
      const wedges = facesFor(symmetry).map(
        ({ axis, side, directions }): Block => ({
          name: `layer ${k}, wedge ${side > 0 ? "+" : "-"}${"xyz"[axis]}`,
          tags: { role: "wedge", ...tags },
          map: shared,
          center,
          directions,
          bases: [polynomialBasis(basis, radialPoints[k]), angular, angular],
          divisions: [1, parts, parts],
          beyond,
        }),
      );
      if (inner) return wedges;
      const cube: Block = {
        name: "central cube",
        tags: { role: "cube", ...tags },
        map: cubeMap(floor),
        center,
        directions: symmetry === "axial" ? [X, Z, Y] : CARTESIAN,
        bases: [angular, angular, angular],
        divisions: [parts, parts, parts],
        beyond: () => undefined,
      };
      return [cube, ...wedges];
    })
    .map((block) => reduced(block, symmetry));
  checkElementCount("refinement", blocks);
  return Mesh.of(blocks);
}
