// A domain made of blocks.
import type { Shape } from "../src/spectral/lines.ts";
import { type Block, isSpherical, locateInBlock, tangentAxes, toPart } from "./block.ts";
import { brickNeighbours } from "./brick-transfer.ts";
import type { Domain, Face, Location, Neighbours, Point } from "./domain.ts";
import { BlockElement, facePoints } from "./element.ts";
import { type Join, joinFinder } from "./joins.ts";
import { betweenSpheres, patchesToSphere, sphereToPatch } from "./sphere-transfer.ts";
import { triple } from "./vectors.ts";

const cellsOf = ([l, m, n]: Shape): Shape[] =>
  Array.from({ length: l * m * n }, (_, k) => [Math.floor(k / (m * n)), Math.floor(k / n) % m, k % n]);

const depthOf = ({ block, axis, side }: Join): number => (side < 0 ? 0 : block.divisions[axis] - 1);

export class BlockDomain implements Domain {
  readonly elements: readonly BlockElement[];
  private readonly firstElements = new Map<Block, number>();
  private joins: ReturnType<typeof joinFinder> | undefined;

  constructor(private readonly blocks: readonly Block[]) {
    this.elements = blocks.flatMap((block) => cellsOf(block.divisions).map((cell) => new BlockElement(block, cell)));
    this.elements.forEach(({ block }, number) => {
      if (!this.firstElements.has(block)) this.firstElements.set(block, number);
    });
  }

  private readonly elementNumber = (block: Block, [i, j, k]: Shape): number =>
    (this.firstElements.get(block) as number) + (i * block.divisions[1] + j) * block.divisions[2] + k;

  locate(point: Point): Location | undefined {
    for (const block of this.blocks) {
      const whole = locateInBlock(block, point);
      if (!whole) continue;
      const parts = block.divisions;
      const cell = triple((a) => Math.max(0, Math.min(parts[a] - 1, Math.floor(((whole[a] + 1) * parts[a]) / 2))));
      return { element: this.elementNumber(block, cell), logical: triple((a) => toPart(whole[a], cell[a], parts[a])) };
    }
    return undefined;
  }

  neighbours(number: number, face: Face): Neighbours {
    const element = this.elements[number];
    const { block, cell } = element;
    const { axis, side } = face;
    if (face.boundary) throw new Error(`${element.name} has no neighbour across the ${face.boundary} boundary`);
    const [next, parts] = [cell[axis] + side, block.divisions[axis]];
    if ((next >= 0 && next < parts) || block.beyond(axis, side) === "periodic") {
      const along = tangentAxes(axis).map((own) => ({ axis: own, reversed: false }));
      const opposite = { block, axis, side: side < 0 ? 1 : -1, along } as const;
      return brickNeighbours(element, face, opposite, (next + parts) % parts, this.elementNumber);
    }
    this.joins ??= joinFinder(this.blocks);
    const joins = this.joins({ block, axis, side });
    const [join] = joins;
    if (!join.along) return this.acrossSphere(element, face, joins);
    return brickNeighbours(element, face, { ...join, along: join.along }, depthOf(join), this.elementNumber);
  }

  private acrossSphere(element: BlockElement, face: Face, joins: readonly Join[]): Neighbours {
    const patches = joins.flatMap((join) =>
      cellsOf(join.block.divisions)
        .filter((cell) => cell[join.axis] === depthOf(join))
        .map((cell) => this.elementNumber(join.block, cell))
        .map((number) => ({ number, element: this.elements[number], face: join })),
    );
    const donors = patches.map(({ number, element: { shape }, face: { axis, side } }) => ({
      element: number,
      points: facePoints(shape, axis, side),
    }));
    const donor = patches[0].element;
    if (!isSpherical(donor.block)) return { donors, ...patchesToSphere(patches, element) };
    if (isSpherical(element.block)) return { donors, ...betweenSpheres(donor, element) };
    return { donors, transfer: sphereToPatch(donor, { element, face }) };
  }
}
