// The axes along which a flux is differentiated in weak form, which conserves exactly.

import type { Element } from "../../domains/domain.ts";
import type { Basis } from "../../src/spectral/bases.ts";
import { matrix } from "../../src/spectral/dense.ts";
import { basisOperator } from "../../src/spectral/lines.ts";
import type { LineOperator } from "../../src/spectral/operators.ts";
import { eachParity } from "../../src/spectral/operators.ts";

const isWeak = ({ kind }: Basis): boolean => kind === "legendre" || kind === "mirrored";

export const weakAxes = ({ bases }: Element): number[] => [0, 1, 2].filter((axis) => isWeak(bases[axis]));

/** The other axes with several points: those of a sphere, and a ball's radius. */
export const collocatedAxes = ({ bases }: Element): number[] =>
  [0, 1, 2].filter((axis) => bases[axis].size > 1 && !isWeak(bases[axis]));

export const hasSubcells = (element: Element): boolean => !collocatedAxes(element).length;

/** Remembers what depends on an element's bases alone, so that like elements share one object. */
export function forEachBases<T>(make: (element: Element) => T): (element: Element) => T {
  const known = new Map<string, T>();
  return (element) => {
    const key = element.bases.map(({ kind, size, power }) => [kind, size, power]).join();
    if (!known.has(key)) known.set(key, make(element));
    return known.get(key) as T;
  };
}

/** −W⁻¹ Dᵀ W is the derivative less the flux through the ends over their weights, by summation by parts. */
function derivatives({ bases, shape }: Element, withEnds: boolean): LineOperator[] {
  return bases.flatMap((basis, axis) => {
    if (!isWeak(basis)) return [];
    const { size, weights, penalty, kind } = basis;
    const end = (i: number): number => (i === size - 1 ? penalty : i === 0 && kind === "legendre" ? -penalty : 0);
    return eachParity(basis, ({ derivative }) => {
      const rows = matrix(
        size,
        size,
        (i, j) => (-derivative[j][i] * weights[j]) / weights[i] + (withEnds && i === j ? end(i) : 0),
      );
      return basisOperator(basis, rows, shape, axis);
    });
  });
}

/** For each weak axis. The faces add the numerical flux. At a mirror, the parity is that of the conserved field. */
export const weakDerivatives = forEachBases((element) => derivatives(element, false));

/** The same with the element's own flux through its ends. */
export const strongDerivatives = forEachBases((element) => derivatives(element, true));
