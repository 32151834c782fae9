// Schwarzschild's spacetime on trumpet slices, in isotropic coordinates. They pass through the horizon, and end on a
// cylinder of finite area at r = 0.

import type { Expr } from "../../src/tensor/expression.ts";
import { add, COORDINATES, max, RADIUS, sub } from "../../src/tensor/expression.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { root } from "../../src/tensor/root.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import type { Spacetime } from "./spacetime.ts";
import { joined } from "./split.ts";

export const TRUMPET_SLICINGS = ["maximal", "analytic"] as const;
export type TrumpetSlicing = (typeof TRUMPET_SLICINGS)[number];

/**
 * The areal radius, as a function of the coordinates. The maximal slicing gives r in terms of it (Baumgarte and
 * Naculich, gr-qc/0701037); the analytic one is Dennison and Baumgarte's, arXiv:1403.5484.
 */
export function trumpetArealRadius(mass: number, slicing: TrumpetSlicing): Expr {
  if (slicing === "analytic") return add(RADIUS, mass);
  const isotropic = (R: Expr): Expr =>
    new Scope({ R, M: mass, root2: Math.SQRT2 })
      .define("s = sqrt(4 R² + 4 M R + 3 M²)")
      .scalar("¼ (2 R + M + s) ((4 + 3 root2) (2 R − 3 M) / (8 R + 6 M + 3 root2 s))**(1 / root2)");
  return root((R) => sub(isotropic(R), RADIUS), { lower: max(1.5 * mass, RADIUS), upper: add(RADIUS, 1.5 * mass) });
}

export function trumpet(mass: number, slicing: TrumpetSlicing): Spacetime {
  const scope = new Scope({
    M: mass,
    r: RADIUS,
    R: trumpetArealRadius(mass, slicing),
    x: new Tensor("^i", (i) => COORDINATES[i]),
  }).define(`
    g_(ij) = (R / r)² δ_ij
    N = ${slicing === "maximal" ? "sqrt(1 − 2 M / R + 27 M⁴ / (16 R⁴))" : "r / R"}
    β^i = ${slicing === "maximal" ? "¾ sqrt(3) M² x^i / R³" : "M x^i / R²"}
  `);
  return { metric: joined(scope), exact: true };
}
