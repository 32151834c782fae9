// Nested spherical shells: polynomials in radius times spherical harmonics.

import { polynomialBasis } from "../src/spectral/bases.ts";
import type { Boundary } from "./block.ts";
import { type Block, CARTESIAN } from "./block.ts";
import { angularBases, ballBasis } from "./cell.ts";
import type { Point } from "./domain.ts";
import { BOTH_ENDS, type Ends, type LayerOptions, layers, perLayer } from "./layers.ts";
import { ballMap, shellMap, spheroidalMap } from "./maps.ts";
import { Mesh } from "./mesh.ts";
import { finitePoint, LMAX, type OneOrEach, POINTS, refuse } from "./options.ts";
import { radialBlock } from "./reduced-blocks.ts";
import { length } from "./vectors.ts";

export interface ShellsOptions extends LayerOptions {
  readonly radialPoints: OneOrEach<number>;
  /** The grid's highest ℓ, before filtering. Spherical symmetry needs none. */
  readonly lmax?: OneOrEach<number>;
  /** Kerr's a, as a vector. It makes the layers spheroids, as the horizon is; the last one rounds off to a sphere. */
  readonly spheroid?: readonly number[];
}

/** Undefined if the shells are round. */
function focusOf({ spheroid, radii, symmetry }: ShellsOptions): Point | undefined {
  const focus = spheroid && finitePoint("spheroid", spheroid);
  if (!focus || !length(focus)) return undefined;
  if (symmetry && (symmetry === "spherical" || focus[0] || focus[1]))
    refuse("spheroid", `breaks the ${symmetry} symmetry`);
  const [last, outer] = radii.slice(-2);
  if (!radii[0] || outer === Number.POSITIVE_INFINITY)
    refuse("spheroid", "needs radii that neither start at 0 nor reach infinity");
  const least = last + 4 * (Math.hypot(last, length(focus)) - last);
  if (outer < least)
    refuse(
      "spheroid",
      `needs an outer radius of at least ${(1.01 * least).toPrecision(3)}, to round off in the last layer`,
    );
  return focus;
}

export function shellBlocks(options: ShellsOptions, ends: Ends, prefix = "", hole?: number): Block[] {
  const all = layers(options, ends);
  const focus = focusOf(options);
  const radialPoints = perLayer("radialPoints", options.radialPoints, all, POINTS);
  const { symmetry } = options;
  const nameOf = (k: number): string => prefix + (all[k].inner ? `shell ${k}` : "ball");
  if (symmetry === "spherical") {
    return all.map((layer, k) => radialBlock(layer, nameOf(k), layer.inner ? "shell" : "ball", radialPoints[k]));
  }
  const lmax = perLayer("lmax", options.lmax ?? refuse("lmax", "is required"), all, LMAX);
  return all.map(({ inner, outer, map, center, basis, tags, beyond }, k) => ({
    name: nameOf(k),
    tags: { role: inner ? "shell" : "ball", ...tags, hole },
    map: focus
      ? spheroidalMap(map, inner, outer, focus, k === all.length - 1)
      : inner
        ? shellMap(map, inner, outer)
        : ballMap(outer),
    center,
    directions: CARTESIAN,
    bases: [
      inner ? polynomialBasis(basis, radialPoints[k]) : ballBasis(symmetry, radialPoints[k]),
      ...angularBases(symmetry, lmax[k]),
    ],
    divisions: [1, 1, 1],
    symmetry,
    beyond: (axis, side) =>
      focus && side < 0 && beyond(axis, side)
        ? { ...(beyond(axis, side) as Boundary), sphere: undefined }
        : beyond(axis, side),
  }));
}

/** One element for each layer, from the inside out. */
export const shells = (options: ShellsOptions): Mesh => Mesh.of(shellBlocks(options, BOTH_ENDS));
