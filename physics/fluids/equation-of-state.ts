// Equations of state with a constant adiabatic index Γ. The total energy density is χρ + p/(Γ − 1).

export const EQUATIONS_OF_STATE = ["ideal-gas", "polytrope", "stiff"] as const;

export interface EquationOfState {
  readonly adiabaticIndex: number;
  /** χ: 1 for a gas, and 0 for the stiff fluid, whose pressure is its whole energy density. */
  readonly restEnergy: 0 | 1;
  /** For a polytrope, the K of p = Kρ^Γ. Its energy follows from its density, and is not evolved. */
  readonly polytropicConstant?: number;
}

export const idealGas = (adiabaticIndex: number): EquationOfState => ({ adiabaticIndex, restEnergy: 1 });
export const polytrope = (adiabaticIndex: number, K: number): EquationOfState => ({
  ...idealGas(adiabaticIndex),
  polytropicConstant: K,
});
export const STIFF_FLUID: EquationOfState = { adiabaticIndex: 2, restEnergy: 0 };
