import generalizedHarmonic from "./generalized-harmonic.ts";
import kst from "./kst.ts";
import fromModule from "./module.ts";
import scalarWave from "./scalar-wave.ts";
import fromScript from "./script.ts";
import z4 from "./z4.ts";

export const SYSTEMS = [
  // One a line, in the order of the reference.
  generalizedHarmonic,
  kst,
  z4,
  scalarWave,
  fromModule,
  fromScript,
];
