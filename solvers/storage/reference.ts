// The reference fields: those that `initial(…)` refers to. They are the initial data until a simulation resets them.

import type { Element, Face } from "../../domains/domain.ts";
import type { Where } from "../../src/tensor/evaluate.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import { type Fields, flatten } from "../../src/tensor/fields.ts";
import type { ElementData } from "./element-data.ts";
import { pointsOf } from "./element-data.ts";

export interface Reference {
  readonly time: number;
  /** The expressions that give the fields, if any do. */
  readonly formulas?: Fields;
  /** The fields at an element's points, component by component. Callers must not change them. */
  columnsOn(element: Element): Float64Array[];
  /** If present, it keeps what kernels have computed from the reference on each element, for later meshes. */
  statics?: WeakMap<Element | Face, Map<object, Float64Array[]>>;
}

/** A kernel's functions of position at an element's points, or on one of its faces. `compute` stands for the kernel. */
export function staticsOn(
  reference: Reference,
  element: Element,
  compute: (where: Where) => Float64Array[],
  data: ElementData,
  face?: Face,
): Float64Array[] {
  const place = face ?? element;
  const kept = reference.statics?.get(place) ?? new Map<object, Float64Array[]>();
  reference.statics?.set(place, kept);
  const values = kept.get(compute) ?? compute(data.where(face && pointsOf(face)));
  kept.set(compute, values);
  return values;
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
