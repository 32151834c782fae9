import { z } from "zod";
import { scalarPulse } from "../../../physics/initial-data/scalar-pulse.ts";
import { InputError } from "../../../src/errors.ts";
import { lmaxOf } from "../../../src/spectral/lines.ts";
import { scaledDefault } from "../../input/scaled.ts";
import { defineInitialData } from "../kind.ts";
import { lengthScale, withoutMass } from "./massless.ts";
import type { ScalarInitialData } from "./scalar-data.ts";

export default defineInitialData({
  kind: "scalar-pulse",
  help: "For the scalar wave: ψ = 0 and Π = amplitude × Y × exp(−(r − center)² / width²).",
  options: {
    l: z.int().min(0).max(60).default(1).describe("The degree of the spherical harmonic."),
    m: z.int().default(0).describe("Its order, from −l to l. Y is Re Y_lm, or −Im Y_lm for m < 0."),
    center: scaledDefault(z.number().nonnegative(), 5, 1, "The radius of the peak. The default is in units of M."),
    width: scaledDefault(
      z.number().positive(),
      1,
      1,
      "The distance over which the peak falls by a factor e. The default is in units of M.",
    ),
    amplitude: z.number().default(1).describe("The factor before the harmonic."),
    lengthScale,
  },
  implies: withoutMass,
  build(options, { domain }): ScalarInitialData {
    const { l } = options;
    const spheres = domain.elements.filter(({ topology }) => topology !== "brick");
    const lmax = Math.min(...spheres.map(({ shape }) => lmaxOf(shape)));
    if (l >= lmax) {
      throw new InputError(`a grid with lmax ${lmax} cannot hold l = ${l}; use lmax ${l + 4}`, "initialData.l");
    }
    return { scalar: scalarPulse(options) };
  },
});
