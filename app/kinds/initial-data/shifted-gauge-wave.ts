import { shiftedGaugeWave } from "../../../physics/spacetimes/testbeds.ts";
import { defineInitialData } from "../kind.ts";
import { planeWaveOptions, planeWaveScale } from "./plane-wave.ts";

export default defineInitialData({
  kind: "shifted-gauge-wave",
  help: "Flat space as η_ab + H k_a k_b, with k = dx − dt and H = A sin(2π (x − t) / wavelength).",
  options: planeWaveOptions(0.1),
  implies: planeWaveScale,
  build: (options) => ({ spacetime: shiftedGaugeWave(options) }),
});
