import { z } from "zod";
import { HIGHEST_MULTIPOLE, multipoleWave } from "../../../physics/initial-data/multipole-wave.ts";
import { scaledDefault } from "../../input/scaled.ts";
import { defineInitialData } from "../kind.ts";
import { lengthScale, withoutMass } from "./massless.ts";

export const multipoleWaveOptions = {
  l: z.int().min(2).max(HIGHEST_MULTIPOLE).default(2).describe("The multipole ℓ; 2 gives Teukolsky's waves."),
  m: z.int().default(0).describe("From −ℓ to ℓ. The wave goes as cos mφ, or as sin |m|φ if m is negative."),
  parity: z.enum(["even", "odd"]).default("even").describe("Even waves are Zerilli's, odd ones Regge and Wheeler's."),
  direction: z
    .enum(["outgoing", "ingoing", "time-symmetric"])
    .default("outgoing")
    .describe("A time-symmetric wave is the mean of the other two."),
  amplitude: scaledDefault(
    z.number(),
    1e-4,
    ({ l = 2, parity }) => Number(l) + (parity === "odd" ? 2 : 3),
    "The mode function is amplitude × exp(−(r ∓ t − center)² / width²). The default is in units of M^(ℓ+3), or of M^(ℓ+2) for odd parity.",
  ),
  center: z.number().nonnegative().describe("The radius of the pulse at t = 0."),
  width: z.number().positive().describe("The width of the pulse."),
};

export default defineInitialData({
  kind: "multipole-wave",
  help: "A linear transverse traceless wave of one multipole on flat space (Rinne et al., arXiv:0811.3593).",
  options: { ...multipoleWaveOptions, lengthScale },
  implies: withoutMass,
  build: (options) => ({ spacetime: multipoleWave(options) }),
});
