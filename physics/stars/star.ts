// The spacetime and the fluid of a star that has been solved for.
import { COORDINATES, type Expr, ifNegative, neg, ZERO } from "../../src/tensor/expression.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { scalar } from "../../src/tensor/tensor.ts";
import { vectorOf } from "../fluids/data.ts";
import type { FluidState } from "../fluids/equations.ts";
import { cartesian } from "../initial-data/slice.ts";
import type { Spacetime } from "../spacetimes/spacetime.ts";
import { joined } from "../spacetimes/split.ts";
import type { GridFunction } from "./grid.ts";
import type { SolvedStar } from "./solve.ts";
import { starTable } from "./tables.ts";

/** N, B², the rotation's Killing vector k, and (A²/B² − 1)/ϖ², ω and Ω − ω. */
function scopeOf({ solution }: SolvedStar): Scope {
  const { grid, radius, ν, lnNA, lnNB, ω, slip, logEnthalpy } = solution;
  const table = (name: string, f: GridFunction): Expr => starTable(name, grid, radius, f);
  // Space is smooth on the axis only if A = B there, which the solution obeys only to within its error.
  const excess = grid.lessAxis(grid.tabulate((p) => lnNA[p] - lnNB[p]));
  const anisotropy = grid.tabulate((p, _, sine) => Math.expm1(2 * excess[p]) / sine ** 2);
  const rotates = grid.angles > 1;
  const [, x, y] = COORDINATES;
  return new Scope({
    ν: table("ν", ν),
    lnNB: table("ln NB", lnNB),
    H: table("ln h", logEnthalpy),
    anisotropy: rotates ? starTable("anisotropy", grid, radius, anisotropy, true) : 0,
    drag: rotates ? table("ω", ω) : 0,
    slip: rotates ? table("slip", slip) : 0,
    radius,
    k: cartesian([neg(y), x, 0]),
  }).define(`
    N = exp(ν)
    B2 = exp(2 (lnNB − ν))
    k2 = k^i k_i
  `);
}

/** In quasi-isotropic coordinates, with the axis along z. */
function spacetimeOf(star: Scope): Spacetime {
  const parts = star.define(`
    g_(ij) = B2 (δ_ij + anisotropy (k2 δ_ij − k_i k_j))
    β^i = −(drag / radius) k^i
  `);
  return { metric: joined(parts), exact: true };
}

/**
 * A pressure deficit leaves the densities of energy and momentum as they are, so the constraints still hold. What the
 * internal energy loses becomes rest mass.
 */
function starState({ options }: SolvedStar, star: Scope): FluidState {
  const { K, adiabaticIndex: Γ, pressureDeficit: deficit = 0 } = options;
  const fluid = star.with({ K, Γ, deficit }).define(`
    heat = (exp(H) − 1) (Γ − 1) / Γ
    ρ = (heat / K)**(1 / (Γ − 1))
    rate = slip / radius / N
    # The energy density plus the pressure, over ρ.
    inertia = exp(H) / (1 − B2 k2 rate²)
    depleted = inertia − deficit heat
    faster = rate inertia / depleted
    slowness2 = 1 − B2 k2 faster²
    kept = (1 − deficit) heat
  `);
  const inside = (value: Expr): Expr => ifNegative(fluid.scalar("−heat"), value, 0);
  return {
    rho: fluid.tensor("ρ (depleted slowness2 − Γ kept / (Γ − 1))").map(inside),
    pressure: fluid.tensor("ρ kept").map(inside),
    u: fluid.tensor("^i = (faster / sqrt(slowness2)) k^i").map((value) => (value === ZERO ? value : inside(value))),
    B: vectorOf([0, 0, 0]),
    Phi: scalar(0),
  };
}

export function starData(solved: SolvedStar): { spacetime: Spacetime; state: FluidState } {
  const scope = scopeOf(solved);
  return { spacetime: spacetimeOf(scope), state: starState(solved, scope) };
}
