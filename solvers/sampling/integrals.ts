// Integrals of any expressions over the whole domain, and their values and harmonics on a sphere.

import { angularResolution } from "../../domains/angular-resolution.ts";
import type { Domain, Element, Sphere } from "../../domains/domain.ts";
import { locateAll } from "../../domains/interpolation.ts";
import { InputError } from "../../src/errors.ts";
import type { Modes } from "../../src/spectral/bases.ts";
import { total } from "../../src/spectral/dense.ts";
import { type SphereGrid, sphereGrid } from "../../src/spectral/sphere-grid.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import { mul } from "../../src/tensor/expression.ts";
import { WEIGHT } from "../storage/element-data.ts";
import type { FieldSource } from "./field-source.ts";

/** Replaces the last slice along axis 0 by the limit of the polynomial through the others. */
export function withLimitAtInfinity({ bases: [radial], size }: Element, values: Float64Array): Float64Array {
  const [last, slice] = [radial.size - 1, size / radial.size];
  const top = (radial.modes as Modes).analysis[last];
  const { weights } = radial;
  for (let p = 0; p < slice; p++) {
    const others = total(last, (i) => (top[i] * values[i * slice + p]) / weights[i]);
    values[last * slice + p] = (-others * weights[last]) / top[last];
  }
  return values;
}

/** ∫ d³x of each integrand, by each element's own quadrature. The result is the same on every rank. */
export function volumeIntegrals(source: FieldSource, integrands: readonly Expr[]): number[] {
  const { elements } = source.domain;
  const weighted = source.symmetric.imageAverager(integrands.map((integrand) => mul(WEIGHT, integrand)));
  const byElement = new Float64Array(elements.length * integrands.length);
  elements.forEach((element, number) => {
    const where = source.whereOn(number);
    for (const [n, values] of where ? weighted(where).entries() : []) {
      const terms = element.tags.atInfinity ? withLimitAtInfinity(element, values) : values;
      byElement[n * elements.length + number] = total(terms.length, (p) => terms[p]);
    }
  });
  source.communicator.share(byElement);
  return integrands.map((_, n) => total(elements.length, (number) => byElement[n * elements.length + number]));
}

/** Products of the fields have higher harmonics than the fields, so a sphere's grid is finer than the domain's. */
const SPARE_DEGREES = 8;

/** A grid on a sphere that holds all that the domain resolves there, for harmonics up to `lmax`. */
export function gridOnSphere(
  domain: Domain,
  { center, radius }: Sphere,
  lmax: number,
  path?: string,
): { grid: SphereGrid; positions: Positions } {
  const { degree = 0 } = angularResolution(domain, center, radius) ?? {};
  const grid = sphereGrid(Math.max(degree, lmax) + SPARE_DEGREES, lmax);
  const positions = grid.positions(center, () => radius);
  if (!locateAll(domain, positions).outside.length) return { grid, positions };
  throw new InputError(`the sphere of radius ${radius} about (${center.join(", ")}) is not within the domain`, path);
}

/** ∮ r² dΩ of values on a sphere's grid. */
export const sphereIntegral = (grid: SphereGrid, radius: number, values: Float64Array): number =>
  radius * radius * grid.integrate((p) => values[p]);
