// The constraints of initial data apart from any grid, which tell wrong data from a coarse grid.
import type { Domain, Element, Point } from "../../domains/domain.ts";
import { ORIGIN, triple } from "../../domains/vectors.ts";
import { evaluate, evaluator, type Where } from "../../src/tensor/evaluate.ts";
import { sum } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import type { EvolutionProblem } from "../systems/system.ts";
import { scattered, widthAt } from "./data-samples.ts";

const SAMPLES = 128;
/** The spacing of the central differences, as a fraction of an element's width. */
const SPACING = 1e-5;

/** The root mean square of the constraints over the volume, from samples of the data and their central differences. */
export function constraintsOfData(
  domain: Domain,
  { system, initialData }: Pick<EvolutionProblem, "system" | "initialData">,
  time: number,
): number {
  const names = flatten(system.fields).map(({ name }) => name);
  const dataAt = evaluator(flatten(initialData, system.fields));
  const squareAt = evaluator([sum(Object.values(system.constraints))]);

  const meanSquareAndVolume = (element: Element): [number, number] => {
    const samples = scattered(element, SAMPLES);
    const spacing = SPACING * widthAt(samples, 0);
    const known = new Map<string, Float64Array[]>();
    const shiftedBy = (offset: Point): Float64Array[] => {
      const positions = triple((i) => samples.positions[i].map((x) => x + spacing * offset[i]));
      const columns = known.get(offset.join()) ?? dataAt({ positions, time });
      known.set(offset.join(), columns);
      return columns;
    };
    const differenced = (column: number, [along, ...rest]: readonly number[], offset: Point): Float64Array => {
      if (along === undefined) return shiftedBy(offset)[column];
      const moved = (sign: number): Point => triple((i) => offset[i] + (i + 1 === along ? sign : 0));
      const behind = differenced(column, rest, moved(-1));
      return differenced(column, rest, moved(1)).map((ahead, p) => (ahead - behind[p]) / (2 * spacing));
    };
    const where: Where = {
      positions: samples.positions,
      time,
      given: (node) =>
        node.op === "initial"
          ? evaluate(node.args, where)[0]
          : differenced(names.indexOf(node.name), node.derivative, ORIGIN),
    };
    const total = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);
    const weighted = squareAt(where)[0].map((square, p) => square * samples.weights[p]);
    return [total(weighted) / total(samples.weights), total(element.geometry().weights)];
  };

  let integral = 0;
  let volume = 0;
  for (const element of domain.elements.filter(({ tags }) => !tags.atInfinity)) {
    const [meanSquare, size] = meanSquareAndVolume(element);
    integral += meanSquare * size;
    volume += size;
  }
  return Math.sqrt(integral / volume);
}
