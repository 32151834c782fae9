import brillWave from "./brill-wave.ts";
import excisedHoles from "./excised-holes.ts";
import gaugeWave from "./gauge-wave.ts";
import gowdy from "./gowdy.ts";
import kerrSchild from "./kerr-schild.ts";
import linearWave from "./linear-wave.ts";
import metric from "./metric.ts";
import minkowski from "./minkowski.ts";
import fromModule from "./module.ts";
import multipoleWave from "./multipole-wave.ts";
import perturbedBlackHole from "./perturbed-black-hole.ts";
import punctures from "./punctures.ts";
import saved from "./saved.ts";
import scalarField from "./scalar-field.ts";
import scalarPulse from "./scalar-pulse.ts";
import fromScript from "./script.ts";
import shiftedGaugeWave from "./shifted-gauge-wave.ts";

export const INITIAL_DATA = [
  // One a line, in the order of the reference.
  minkowski,
  kerrSchild,
  metric,
  gaugeWave,
  shiftedGaugeWave,
  linearWave,
  gowdy,
  multipoleWave,
  brillWave,
  perturbedBlackHole,
  punctures,
  excisedHoles,
  scalarPulse,
  scalarField,
  fromModule,
  saved,
  fromScript,
];
