import brillWave from "./brill-wave.ts";
import dustBall from "./dust-ball.ts";
import excisedHoles from "./excised-holes.ts";
import fluidField from "./fluid-field.ts";
import gaugeWave from "./gauge-wave.ts";
import gowdy from "./gowdy.ts";
import kerrSchild from "./kerr-schild.ts";
import linearWave from "./linear-wave.ts";
import metric from "./metric.ts";
import michel from "./michel.ts";
import minkowski from "./minkowski.ts";
import fromModule from "./module.ts";
import multipoleWave from "./multipole-wave.ts";
import perturbedBlackHole from "./perturbed-black-hole.ts";
import punctures from "./punctures.ts";
import riemann from "./riemann.ts";
import rotatingStar from "./rotating-star.ts";
import saved from "./saved.ts";
import scalarField from "./scalar-field.ts";
import scalarPulse from "./scalar-pulse.ts";
import fromScript from "./script.ts";
import shiftedGaugeWave from "./shifted-gauge-wave.ts";
import stiffFlow from "./stiff-flow.ts";
import torus from "./torus.ts";
import tov from "./tov.ts";
import trumpet from "./trumpet.ts";

export const INITIAL_DATA = [
  // One a line, in the order of the reference.
  minkowski,
  kerrSchild,
  trumpet,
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
  riemann,
  fluidField,
  michel,
  stiffFlow,
  torus,
  tov,
  rotatingStar,
  dustBall,
  fromModule,
  saved,
  fromScript,
];
