// Nested spherical shells: polynomials in radius times spherical harmonics.
import { azimuthalBasis, diameterBasis, polarBasis, polynomialBasis } from "../src/spectral/bases.ts";
import { type Block, CARTESIAN } from "./block.ts";
import { BOTH_ENDS, type Ends, type LayerOptions, layers, perLayer } from "./layers.ts";
import { ballMap, shellMap } from "./maps.ts";
import { Mesh } from "./mesh.ts";
import { LMAX, type OneOrEach, POINTS } from "./options.ts";

export interface ShellsOptions extends LayerOptions {
  readonly radialPoints: OneOrEach<number>;
  /** The grid's highest ℓ, before filtering. */
  readonly lmax: OneOrEach<number>;
}

export function shellBlocks(options: ShellsOptions, ends: Ends, prefix = "", hole?: number): Block[] {
  const all = layers(options, ends);
  const radialPoints = perLayer("radialPoints", options.radialPoints, all, POINTS);
  const lmax = perLayer("lmax", options.lmax, all, LMAX);
  return all.map(({ inner, outer, map, center, basis, tags, beyond }, k) => ({
    name: prefix + (inner ? `shell ${k}` : "ball"),
    tags: { role: inner ? "shell" : "ball", ...tags, hole },
    map: inner ? shellMap(map, inner, outer) : ballMap(outer),
    center,
    directions: CARTESIAN,
    bases: [
      inner ? polynomialBasis(basis, radialPoints[k]) : diameterBasis(radialPoints[k]),
      polarBasis(lmax[k]),
      azimuthalBasis(lmax[k]),
    ],
    divisions: [1, 1, 1],
    beyond,
  }));
}

/** One element for each layer, from the inside out. */
export const shells = (options: ShellsOptions): Mesh => Mesh.of(shellBlocks(options, BOTH_ENDS));
