// The reference fields: those that `initial(…)` refers to. They are the initial data until a simulation resets them.
import type { Element } from "../../domains/domain.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import { type Fields, flatten } from "../../src/tensor/fields.ts";

export interface Reference {
  readonly time: number;
  /** The expressions that give the fields, if any do. */
  readonly formulas?: Fields;
  /** The fields at an element's points, component by component. Callers must not change them. */
  columnsOn(element: Element): Float64Array[];
}

/** Remembers the values for as long as their element is in use, so a change of mesh costs only the new elements'. */
export function keptByElement(compute: Reference["columnsOn"]): Reference["columnsOn"] {
  const known = new WeakMap<Element, Float64Array[]>();
  return (element) => {
    const columns = known.get(element) ?? compute(element);
    known.set(element, columns);
    return columns;
  };
}

/** `formulas` are functions of the coordinates, for each of `fields`. */
export function referenceFromFormulas(formulas: Fields, fields: Fields, time: number): Reference {
  const evaluate = evaluator(flatten(formulas, fields));
  const columnsOn = keptByElement((element) => evaluate({ positions: element.geometry().positions, time }));
  return { time, formulas, columnsOn };
}
