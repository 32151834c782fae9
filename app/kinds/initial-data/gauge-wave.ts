import { gaugeWave } from "../../../physics/spacetimes/testbeds.ts";
import { defineInitialData } from "../kind.ts";
import { planeWaveOptions, planeWaveScale } from "./plane-wave.ts";

export default defineInitialData({
  kind: "gauge-wave",
  help: "Flat space as (1 − H)(−dt² + dx²) + dy² + dz², with H = A sin(2π (x − t) / wavelength).",
  options: planeWaveOptions(0.1),
  implies: planeWaveScale,
  build: (options) => ({ spacetime: gaugeWave(options) }),
});
