// Fields known on a domain's grid, as functions of position: values and derivatives anywhere, by spectral interpolation.

import type { Domain, Location, Point, Sphere } from "../../domains/domain.ts";
import { symmetryOf } from "../../domains/domain.ts";
import { domainInterpolator } from "../../domains/interpolation.ts";
import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { length, minus, plus, scaled, triple } from "../../domains/vectors.ts";
import { ElementData } from "../../solvers/storage/element-data.ts";
import { withValues } from "../../src/tensor/differentiate.ts";
import type { Where } from "../../src/tensor/evaluate.ts";
import { type Expr, type Positions, tabulated, variable } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";

/** For each component by name, its values on each element. */
export type FieldValues = Readonly<Record<string, readonly Float64Array[]>>;

/** A sphere that a domain leaves out. The fields are continued into it, down to the radius `continuedTo`. */
export interface Excision extends Sphere {
  readonly continuedTo: number;
}

/** The place of a point just inside an excision, in the continued coordinates of the element above it. */
function locateWithin(domain: Domain, { center, radius, continuedTo }: Excision, point: Point): Location | undefined {
  const offset = minus(point, center);
  const distance = length(offset);
  if (distance > radius || distance < continuedTo * (1 - 1e-12)) return undefined;
  const above = domain.locate(plus(center, scaled(radius / distance, offset)));
  if (!above) return undefined;
  const [continued] = domain.elements[above.element].logicalCoordinates(point) as Point;
  return { ...above, logical: [continued, above.logical[1], above.logical[2]] };
}

const samePositions = (a: Positions, b: Positions): boolean =>
  a.every((values, i) => values.length === b[i].length && values.every((x, p) => x === b[i][p]));

type Given = (node: Expr) => Float64Array;

export class GridFields {
  /** The domain, with the elements around each excision reaching as far in as the fields are continued. */
  readonly continued: Domain;
  readonly symmetric: SymmetricFields;
  private readonly wheres: Where[] = [];
  private latest: { positions: Positions; given: Given } | undefined;

  /** On a symmetric domain, `layout` must give the indices of the fields. */
  constructor(
    private readonly domain: Domain,
    private readonly values: FieldValues,
    excisions: readonly Excision[],
    layout: Fields = {},
  ) {
    this.symmetric = new SymmetricFields(symmetryOf(domain), Object.values(layout));
    this.continued = {
      elements: domain.elements,
      neighbours: (element, face) => domain.neighbours(element, face),
      locate: (point) =>
        excisions.reduce((found, hole) => found ?? locateWithin(domain, hole, point), domain.locate(point)),
    };
  }

  /** For evaluating expressions in the variables at an element's points. */
  whereOn(element: number): Where {
    this.wheres[element] ??= new ElementData(
      this.domain.elements[element],
      0,
      ({ name }) => this.values[name]?.[element],
      this.symmetric,
    ).where();
    return this.wheres[element];
  }

  private onElement(element: number, node: Expr): Float64Array {
    return node.derivative.length ? (this.whereOn(element).given as Given)(node) : this.values[node.name][element];
  }

  /** Expressions in the variables, as functions of the coordinates alone. They are NaN where there are no data. */
  tabulate(roots: readonly Expr[]): Expr[] {
    const table = (name: string): Expr =>
      tabulated({ name, values: (positions, derivative) => this.at(positions)(variable(name, derivative)) });
    return withValues(roots, new Map(Object.keys(this.values).map((name) => [name, table(name)])));
  }

  /** Every leaf of an expression asks for the same points in turn, so they are located once. */
  private at(positions: Positions): Given {
    if (this.latest && samePositions(this.latest.positions, positions)) return this.latest.given;
    const interpolator = domainInterpolator(this.continued, positions);
    const known = new Map<Expr, Float64Array>();
    const { symmetric } = this;
    const interpolated: Given = (node) => {
      const values =
        known.get(node) ?? interpolator.interpolate((element) => this.onElement(element, node), symmetric.parity(node));
      known.set(node, values);
      return values;
    };
    const given: Given = (node) => symmetric.valuesAt(node, positions, interpolated);
    this.latest = { positions: triple((i) => positions[i].slice()), given };
    return given;
  }
}
