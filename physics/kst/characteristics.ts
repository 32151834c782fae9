// The speeds and characteristic fields of the KST system.
import { characteristicsFromSymbol, type PrincipalSymbol } from "../../solvers/systems/characteristics.ts";
import type { Characteristic } from "../../solvers/systems/system.ts";
import { InputError } from "../../src/errors.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import type { FieldName } from "./equations.ts";

export type Gammas = { readonly [name in "γ0" | "γ1" | "γ2" | "γ3" | "γ4"]: number };

/** Relative to the normal observers: of the gauge mode, and of the transverse and longitudinal constraint modes. */
export type Speeds = { readonly [name in "v1" | "v2" | "v3"]: number };

/** Refuses parameters for which the system is not strongly hyperbolic. */
export function speedsOf({ γ0, γ1, γ2, γ3, γ4 }: Gammas): Speeds {
  const speed = (square: number, formula: string, path: string): number => {
    if (square > 1e-12 && Number.isFinite(square)) return Math.sqrt(square);
    const found = `the squared speed ${formula} is ${Number(square.toPrecision(6))}`;
    throw new InputError(
      `the KST system is not hyperbolic with these parameters: ${found}, and must be positive`,
      path,
    );
  };
  const v1 = speed(2 * γ0, "v1² = 2 γ0", "system.gamma0");
  const v2 = speed(
    (γ3 * (1 - 3 * γ2 - 4 * γ0)) / 8 - (γ4 * (1 + 6 * γ0)) / 4,
    "v2² = γ3 (1 − 3 γ2 − 4 γ0)/8 − γ4 (1 + 6 γ0)/4",
    "system",
  );
  const v3 = speed(
    ((1 + 2 * γ1) * (2 + 2 * γ4 - γ3) - γ2 * γ3) / 2,
    "v3² = (1 + 2 γ1)(2 + 2 γ4 − γ3)/2 − γ2 γ3/2",
    "system",
  );
  if (Math.abs(v1 - v3) <= 1e-6 * Math.max(v1, v3) && Math.abs(v1 - 1) > 2e-6) {
    const found = `the speeds v1 and v3 are both ${Number(v1.toPrecision(6))}, and may be equal only if both are 1`;
    throw new InputError(`the KST system is only weakly hyperbolic with these parameters: ${found}`, "system");
  }
  return { v1, v2, v3 };
}

/** The principal part (Boyle et al., gr-qc/0609047, eqs. 3–5) at unit lapse and zero shift. `face` has n_i and n^i. */
export const symbolOn =
  (face: Scope): PrincipalSymbol<FieldName> =>
  ({ g, K, D }) => {
    const symbol = face.with({ δK: K, δD: D }).define(`
      trace_k = g^ij δD_kij
      divergence_j = g^ki δD_kij
      last_ij = δD_ijk n^k
      w_j = (1 + 2 γ0) trace_j − (1 − γ2) divergence_j
      c_j = n^i δK_ij − (g^ik δK_ik) n_j
      AK_(ij) = n_(i w_j) − (1 + γ2) last_(ij) + n^k δD_kij + (γ1 n^k (trace_k − divergence_k)) g_ij
      AD_k(ij) = n_k δK_ij − ½ γ3 g_k(i c_j) − (½ γ4 c_k) g_ij
    `);
    return { g: g.map(() => 0), K: symbol.tensor("AK_ij"), D: symbol.tensor("AD_kij") };
  };

/** The projectors are those of the symbol at unit lapse, whose speeds are constants. */
export function characteristics(face: Scope, { v1, v2, v3 }: Speeds): Characteristic<FieldName>[] {
  const waves = Object.entries({ U1: v1, U2: v2, U3: v3, U4: 1 }).flatMap(([name, v]) => [
    [`${name}+`, v],
    [`${name}-`, -v],
  ]);
  return characteristicsFromSymbol(symbolOn(face), { Z: 0, ...Object.fromEntries(waves) }).map((field) => ({
    ...field,
    speed: face.with({ v: field.speed }).scalar("v N − β^i n_i"),
  }));
}
