// Nested spherical shells: polynomials in radius times spherical harmonics.

import { polynomialBasis } from "../src/spectral/bases.ts";
import { type Block, CARTESIAN } from "./block.ts";
import { angularBases, ballBasis } from "./cell.ts";
import { BOTH_ENDS, type Ends, type LayerOptions, layers, perLayer } from "./layers.ts";
import { ballMap, shellMap } from "./maps.ts";
import { Mesh } from "./mesh.ts";
import { LMAX, type OneOrEach, POINTS, refuse } from "./options.ts";
import { radialBlock } from "./reduced-blocks.ts";

export interface ShellsOptions extends LayerOptions {
  readonly radialPoints: OneOrEach<number>;
  /** The grid's highest ℓ, before filtering. Spherical symmetry needs none. */
  readonly lmax?: OneOrEach<number>;
}

export function shellBlocks(options: ShellsOptions, ends: Ends, prefix = "", hole?: number): Block[] {
  const all = layers(options, ends);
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
    map: inner ? shellMap(map, inner, outer) : ballMap(outer),
    center,
    directions: CARTESIAN,
    bases: [
      inner ? polynomialBasis(basis, radialPoints[k]) : ballBasis(symmetry, radialPoints[k]),
      ...angularBases(symmetry, lmax[k]),
    ],
    divisions: [1, 1, 1],
    symmetry,
    beyond,
  }));
}

/** One element for each layer, from the inside out. */
export const shells = (options: ShellsOptions): Mesh => Mesh.of(shellBlocks(options, BOTH_ENDS));
