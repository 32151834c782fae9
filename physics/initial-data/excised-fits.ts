// Fits to our solutions for one excised hole of dimensionless spin χ. They give guesses and steps; no result rests on them.
//
// The horizon's speed rΩ peaks near χ = 0.85, so it cannot select a solution: below the peak there are two, and at
// it the linearised equations are singular. The mean ⟨Nψ⟩ on the horizon falls as χ grows, and rΩ / ⟨Nψ⟩³ rises
// steadily. That ratio is what an elliptic solve holds fixed.
import type { Point } from "../../domains/domain.ts";
import { length, scaled } from "../../domains/vectors.ts";

/** The peak of rΩ. */
export const HIGHEST_SPEED = 0.1642;

/** The power of ⟨Nψ⟩ in the ratio. */
export const LAPSE_POWER = 3;

/** The ratio is nearly this times `spinControl`. */
export const RATIO_PER_CONTROL = 0.74;

/** The radius of a hole at rest, over its mass, with the lapse's condition ∂_r (Nψ) = 0. */
export const RADIUS_PER_MASS = 0.8595;

/** (1 − χ²)^(power + growth χ⁴), the form of all the fits. */
const falling = (spin: number, power: number, growth: number): number =>
  (1 - spin ** 2) ** (power + growth * spin ** 4);

/** The spin itself while that is small, and without bound as it nears 1. */
export const spinControl = (spin: Point): Point => scaled(1 / falling(length(spin), 0.395, 0.09), spin);

/** The radius over that of a hole of the same mass at rest. */
export const shrinking = (spin: number): number => falling(spin, 0.347, 0.072);

/** ⟨Nψ⟩ on the horizon. */
export const horizonLapse = (spin: number): number => 0.6622 * falling(spin, 0.125, 0.1);

/** The spin at this mass and angular velocity. Kerr's has the power 2 in place of 1.6. */
export const spinAtRotation = (mass: number, rotation: Point): Point =>
  scaled((4 * mass) / (1 + (2 * mass * length(rotation)) ** 1.6), rotation);
