// The constraints in one shell of a run with the frozen gauge, from its stored fields.
import { readFields, storedTimes } from "../../app/formats/fields.ts";
import type { Element } from "../../domains/domain.ts";
import { type Expr, generalizedHarmonic, minkowski } from "../../index.ts";
import { ElementData } from "../../solvers/storage/element-data.ts";
import { total } from "../../src/spectral/dense.ts";
import { evaluate, evaluator, type Where } from "../../src/tensor/evaluate.ts";
import { sum } from "../../src/tensor/expression.ts";

/** The root mean square of eq. 38 of 0704.0782 over element `index`, at the multiples of `every`. */
export async function constraintsIn(directory: string, element: Element, index: number, every: number) {
  const { system } = generalizedHarmonic({ spacetime: { ...minkowski(), exact: false } });
  const squares = evaluator([sum(Object.values(system.constraints))]);
  const { weights } = element.geometry();
  const files = storedTimes(directory).filter(({ time }) => time % every === 0);
  const atStart = new Map<Expr, Float64Array>();
  const values: number[] = [];
  let start: Where | undefined;
  for (const { time, path } of files) {
    const { components, elements } = await readFields(path);
    const now = new ElementData(element, time, ({ name }) => {
      const first = components.indexOf(name) * element.size;
      return elements.get(index)?.subarray(first, first + element.size);
    }).where();
    start ??= now;
    const given = (node: Expr): Float64Array => {
      if (node.op !== "initial") return now.given?.(node) as Float64Array;
      if (!atStart.has(node)) atStart.set(node, evaluate([node], start as Where)[0]);
      return atStart.get(node) as Float64Array;
    };
    const [square] = squares({ ...now, given });
    const [integral, volume] = [(p: number) => weights[p] * square[p], (p: number) => weights[p]].map((term) =>
      total(element.size, term),
    );
    values.push(Math.sqrt(integral / volume));
  }
  return { time: files.map(({ time }) => time), values };
}
