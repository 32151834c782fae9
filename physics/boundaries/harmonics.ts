// Transforms between the points of a spherical boundary and the amplitudes of scalar, vector and tensor harmonics.
// With m = θ̂ + i φ̂, a quantity of spin 0, 1 or 2 is a scalar, V(m) or ½ W(m, m). Its even and odd amplitudes
// multiply Y; Y_A and S_A; or Y_AB and S_AB (eq. 12 of Rinne, Buchman, Scheel and Pfeiffer, 0811.3593), for real Y.
import type { SpatialSymmetry } from "../../domains/domain.ts";
import type { BoundarySurface } from "../../solvers/systems/system.ts";
import { type HarmonicPart, squaredHarmonicNorm } from "../../src/spectral/harmonic-parts.ts";
import type { SparseMatrix } from "../../src/spectral/operators.ts";
import { type Rings, scatteredRings } from "../../src/spectral/rings.ts";
import { harmonicAnalysis, harmonicSynthesis, type TransformTerm } from "../../src/spectral/sphere-transform.ts";
import { evaluate } from "../../src/tensor/evaluate.ts";
import type { Parity } from "../waves/master-functions.ts";
import { polarFrame, type Sphere } from "./sphere.ts";

/** Its values are one list of points for spin 0, and otherwise two: the real part and the imaginary. */
export interface SpinWeightedQuantity {
  readonly spin: 0 | 1 | 2;
  readonly parities: readonly Parity[];
}

/** The real and imaginary parts of the even harmonic of each spin. */
const EVEN_PARTS: readonly (readonly HarmonicPart[])[] = [["value"], ["theta", "phi"], ["plus", "cross"]];

/** Whether a harmonic has the symmetry. The points of a symmetric mesh cannot tell the others from those that have it. */
function allows(symmetry: SpatialSymmetry | undefined, parity: Parity, l: number, m: number): boolean {
  if (symmetry === "equatorial") return ((l + m) % 2 === 0) === (parity === "even");
  return symmetry === "spherical" ? l === 0 : !symmetry || m === 0;
}

function termsOf(
  quantities: readonly SpinWeightedQuantity[],
  symmetry: SpatialSymmetry | undefined,
  scale: (spin: number, l: number) => number,
): TransformTerm[] {
  const terms: TransformTerm[] = [];
  let coefficients = 0;
  let firstList = 0;
  for (const { spin, parities } of quantities) {
    for (const parity of parities) {
      for (const [k, part] of EVEN_PARTS[spin].entries()) {
        // An odd harmonic is i times the even one.
        const values = firstList + (parity === "even" ? k : 1 - k);
        const sign = parity === "odd" && k === 1 ? -1 : 1;
        const factor = (l: number, m: number): number =>
          l >= spin && allows(symmetry, parity, l, m) ? sign * scale(spin, l) : 0;
        terms.push({ coefficients, values, part, factor });
      }
      coefficients++;
    }
    firstList += EVEN_PARTS[spin].length;
  }
  return terms;
}

export class SphereHarmonics {
  private readonly rings: Rings;
  private readonly symmetry: SpatialSymmetry | undefined;

  constructor(sphere: Sphere, { positions, weights }: BoundarySurface, lmax: number) {
    const [x, θ, φ] = polarFrame(sphere);
    const [cosθ, minusSinθ, cosφ, minusSinφ] = evaluate([x.at(3), θ.at(3), φ.at(2), φ.at(1)], { positions });
    const points = {
      theta: cosθ.map((cos, p) => Math.atan2(-minusSinθ[p], cos)),
      phi: cosφ.map((cos, p) => Math.atan2(-minusSinφ[p], cos)),
      solidAngles: weights.map((weight) => weight / sphere.radius ** 2),
    };
    this.symmetry = sphere.symmetry;
    this.rings = scatteredRings(points, lmax);
  }

  /** From amplitudes, numbered by quantity, then parity, then `harmonicIndex`, to values. */
  synthesis(quantities: readonly SpinWeightedQuantity[]): SparseMatrix[] {
    return harmonicSynthesis(
      this.rings,
      termsOf(quantities, this.symmetry, () => 1),
    );
  }

  /** From values to amplitudes. */
  analysis(quantities: readonly SpinWeightedQuantity[]): SparseMatrix[] {
    return harmonicAnalysis(
      this.rings,
      termsOf(quantities, this.symmetry, (spin, l) => 1 / squaredHarmonicNorm(spin, l)),
    );
  }
}
