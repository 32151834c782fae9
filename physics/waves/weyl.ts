// The Newman–Penrose scalars Ψ4 and Ψ0 on a coordinate sphere. The null vectors are (t ± s)/√2, with t the slice's
// unit normal and s the sphere's; far away Ψ4 = ∂_t² (h₊ − i h×).
import type { SphereGrid } from "../../src/spectral/sphere-grid.ts";
import { declareFields, type Fields } from "../../src/tensor/fields.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { electricWeyl, magneticWeyl, ricciTensor } from "../spacetimes/curvature.ts";
import { namedEvaluator, type Values, withDyad } from "../sphere-frame.ts";
import { spinWeightedModes, tensorMultipoles } from "./multipoles.ts";

export const WEYL_SYMBOLS = declareFields({ E: "_(ij)", B: "pseudo _(ij)" });

/** The electric and magnetic parts of the Weyl tensor in vacuum. `slice` is from `sliceScope`. */
export const weylParts = (slice: Scope): Fields<keyof typeof WEYL_SYMBOLS> => ({
  E: electricWeyl(slice.with({ R: ricciTensor(slice) })),
  B: magneticWeyl(slice),
});

/** `sphere` has SPHERE_FRAME, WEYL_SYMBOLS and g_ij. The results are rows of modes. */
export function weylScalars(sphere: Scope): (grid: SphereGrid, values: Values) => { psi4: number[]; psi0: number[] } {
  const frame = withDyad(sphere).define(`
    plus^ij = ½ (a^i a^j − b^i b^j)
    cross^(ij) = a^(i b^j)
  `);
  const evaluate = namedEvaluator({
    outPlus: frame.scalar("B_ij cross^ij − E_ij plus^ij"),
    outCross: frame.scalar("−B_ij plus^ij − E_ij cross^ij"),
    inPlus: frame.scalar("−B_ij cross^ij − E_ij plus^ij"),
    inCross: frame.scalar("B_ij plus^ij − E_ij cross^ij"),
  });
  return (grid, values) => {
    const { outPlus, outCross, inPlus, inCross } = evaluate(grid.size, values);
    return {
      psi4: spinWeightedModes(tensorMultipoles(grid, outPlus, outCross), -2),
      psi0: spinWeightedModes(tensorMultipoles(grid, inPlus, inCross), 2),
    };
  };
}
