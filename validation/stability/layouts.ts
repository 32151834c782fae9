// Random layouts with each kind of face between unlike resolutions. A seed always gives the same layout.

import type { Domain } from "../../domains/domain.ts";
import { BOTH_ENDS } from "../../domains/layers.ts";
import { Mesh } from "../../domains/mesh.ts";
import { shellBlocks } from "../../domains/shells.ts";
import { binary, cubedSphere, shells } from "../../index.ts";
import { random } from "../../test/numbers.ts";

export interface Layout {
  readonly domain: Domain;
  readonly description: string;
}

/** Every layout has an inner boundary at this radius about the origin, within the horizon of a hole of mass 1. */
const EXCISION = 1.8;

class Dice {
  private readonly next: () => number;

  constructor(seed: number) {
    this.next = random(seed);
  }

  between(least: number, most: number): number {
    return Number((least + ((most - least) * (this.next() + 1)) / 2).toPrecision(3));
  }

  whole(least: number, most: number): number {
    return least + Math.floor(((most - least + 1) * (this.next() + 1)) / 2);
  }

  /** Two whole numbers that differ, in either order. */
  unlike(least: number, most: number): number[] {
    const first = this.whole(least, most);
    const second = this.whole(least, most - 1);
    return [first, second < first ? second : second + 1];
  }
}

const layout = (domain: Domain, options: object): Layout => ({
  domain,
  description: JSON.stringify(options).replaceAll('"', ""),
});

function shellShell(dice: Dice): Layout {
  // The finer shell must keep harmonics that the coarser cannot hold, or the face would be like any other.
  const coarse = dice.whole(5, 7);
  const fine = coarse + dice.whole(4, 6);
  const options = {
    radii: [EXCISION, dice.between(2.6, 5), dice.between(8, 12)],
    radialPoints: [dice.whole(8, 13), dice.whole(8, 13)],
    lmax: dice.whole(0, 1) ? [fine, coarse] : [coarse, fine],
  };
  return layout(shells(options), options);
}

/** Six wedges between two shells. */
function shellWedge(dice: Dice): Layout {
  const radii = [EXCISION, dice.between(3, 4), dice.between(6, 8), dice.between(10, 14)];
  const radialPoints = dice.whole(6, 9);
  const points = dice.whole(5, 8);
  const lmax = dice.unlike(5, 11);
  const wedges = cubedSphere({ radii: radii.slice(1, 3), points, radialPoints }).blocks;
  const blocks = [
    ...shellBlocks({ radii: radii.slice(0, 2), radialPoints, lmax: lmax[0] }, { inner: BOTH_ENDS.inner }),
    ...wedges.map((block) => ({ ...block, beyond: () => undefined })),
    ...shellBlocks({ radii: radii.slice(2), radialPoints, lmax: lmax[1] }, { outer: BOTH_ENDS.outer }, "outer "),
  ];
  return layout(Mesh.of(blocks), { radii, radialPoints, points, lmax });
}

function wedgeWedge(dice: Dice): Layout {
  const refinement = [
    [0, 0],
    [0, 1],
    [1, 0],
  ][dice.whole(0, 2)];
  const options = {
    radii: [EXCISION, dice.between(3, 5), dice.between(8, 12)],
    // With 6, a hole is unstable on the wider layer whatever its faces.
    radialPoints: Math.max(7, dice.whole(6, 8)),
    points: dice.unlike(6, 9).map((points, layer) => points - refinement[layer]),
    refinement,
  };
  return layout(cubedSphere(options), options);
}

/** The second hole is filled, so that one black hole is an exact solution. */
function twoHoles(dice: Dice): Layout {
  const position = [dice.between(7, 8), dice.between(-3, 3), dice.between(-3, 3)];
  const options = {
    holes: [
      { position: [0, 0, 0], radius: EXCISION, lmax: dice.whole(6, 9) },
      { position, radius: dice.between(1.2, 2), filled: true, radialPoints: 5, lmax: dice.whole(5, 8) },
    ],
    outerRadius: dice.between(21, 26),
    points: dice.whole(6, 7),
    outer: { lmax: dice.whole(5, 9) },
  };
  return layout(binary(options), options);
}

const KINDS = {
  "shell-shell": shellShell,
  "shell-wedge": shellWedge,
  "wedge-wedge": wedgeWedge,
  binary: twoHoles,
};

export type FaceKind = keyof typeof KINDS;
export const FACE_KINDS = Object.keys(KINDS) as FaceKind[];

export const randomLayout = (kind: FaceKind, seed: number): Layout => KINDS[kind](new Dice(seed));
