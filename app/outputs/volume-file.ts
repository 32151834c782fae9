// A whole domain as one VTK file.

import { writeFileSync } from "node:fs";
import type { Domain } from "../../domains/domain.ts";
import type { ElementHexahedra } from "../../domains/hexahedra.ts";
import { hexahedraOf } from "../../domains/hexahedra.ts";
import type { FieldSource } from "../../solvers/sampling/field-source.ts";
import { valuesOnElement } from "../../solvers/sampling/field-source.ts";
import { ValueSampler } from "../../solvers/sampling/values.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import type { Hexahedra } from "../formats/vtk.ts";
import { vtuParts } from "../formats/vtk.ts";

/** The meshes as one, with room for the quantities. `firsts` is the number of each element's first vertex. */
function joined(meshes: readonly ElementHexahedra[], names: readonly string[]): Hexahedra & { firsts: number[] } {
  const total = (size: (mesh: ElementHexahedra) => number): number => meshes.reduce((all, mesh) => all + size(mesh), 0);
  const [vertices, corners] = [total(({ positions }) => positions[0].length), total(({ cells }) => cells.length)];
  const [points, cells, element] = [
    new Float64Array(3 * vertices),
    new Int32Array(corners),
    new Int32Array(corners / 8),
  ];
  let [first, corner] = [0, 0];
  const firsts = meshes.map(({ positions, cells: own }, index) => {
    for (const [i, values] of positions.entries())
      for (const [p, x] of values.entries()) points[3 * (first + p) + i] = x;
    element.fill(index, corner / 8);
    for (const vertex of own) cells[corner++] = first + vertex;
    first += positions[0].length;
    return first - positions[0].length;
  });
  const pointData = Object.fromEntries(names.map((name) => [name, new Float64Array(vertices)]));
  return { points, cells, pointData, cellData: { element }, firsts };
}

export class VolumeFile {
  private readonly meshes: readonly ElementHexahedra[];
  private readonly whole: ReturnType<typeof joined>;

  constructor({ elements }: Domain, names: readonly string[]) {
    this.meshes = elements.map(hexahedraOf);
    this.whole = joined(this.meshes, names);
  }

  /** `values` are at the element's points. `shown` changes them after they have been carried to the vertices. */
  set(element: number, name: string, values: Float64Array, shown?: (value: number) => number): void {
    const drawn = (this.meshes[element] as Required<ElementHexahedra>).values(values);
    this.whole.pointData[name].set(shown ? drawn.map(shown) : drawn, this.whole.firsts[element]);
  }

  /** In place of `set` on a symmetric mesh, whose file covers the whole space. */
  async sample(source: FieldSource, names: readonly string[], expressions: readonly Expr[]): Promise<void> {
    const sampler = new ValueSampler(expressions);
    for (const [element, { positions }] of this.meshes.entries()) {
      const { values } = await sampler.at(source, positions);
      for (const [n, name] of names.entries()) this.whole.pointData[name].set(values[n], this.whole.firsts[element]);
    }
  }

  write(path: string, time: number): void {
    for (const [n, part] of vtuParts(this.whole, time).entries()) writeFileSync(path, part, { flag: n ? "a" : "w" });
  }
}

/** Gives a file the values of any expressions. Every rank must take part, and on a symmetric mesh must have a file. */
export async function fillVolume(
  file: VolumeFile | undefined,
  source: FieldSource,
  names: readonly string[],
  expressions: readonly Expr[],
): Promise<void> {
  if (source.symmetric.symmetry) return file?.sample(source, names, expressions);
  const evaluate = evaluator(expressions);
  for (const element of names.length ? source.domain.elements.keys() : []) {
    const columns = valuesOnElement(source, element, evaluate, names.length);
    for (const [n, name] of names.entries()) file?.set(element, name, columns[n]);
  }
}
