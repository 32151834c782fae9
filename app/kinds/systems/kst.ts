import { z } from "zod";
import { KST_DEFAULTS, kst } from "../../../physics/kst/system.ts";
import { defineSystem } from "../kind.ts";
import { spacetimeOf } from "./spacetime-of.ts";

const gamma = (name: keyof typeof KST_DEFAULTS, help: string) => z.number().default(KST_DEFAULTS[name]).describe(help);

export default defineSystem({
  kind: "kst",
  help: "The Kidder–Scheel–Teukolsky system, by default with the parameters of Boyle et al., gr-qc/0609047.",
  options: {
    gamma0: gamma("gamma0", "The power of det g by which the lapse is densitized."),
    gamma1: gamma("gamma1", "The multiple of the Hamiltonian constraint in ∂_t K_ij."),
    gamma2: gamma("gamma2", "The multiple of the four-index constraint in ∂_t K_ij."),
    gamma3: gamma("gamma3", "The multiple of g_k(i C_j) in ∂_t D_kij."),
    gamma4: gamma("gamma4", "The multiple of g_ij C_k in ∂_t D_kij."),
  },
  fieldCount: 30,
  build: (gammas, data, { start, direction, unit }) =>
    kst({ ...gammas, spacetime: spacetimeOf(data, "kst"), start, direction, lengthScale: unit }),
});
