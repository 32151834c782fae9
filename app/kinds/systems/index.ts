import { bssn, ccz4, z4c } from "./conformal.ts";
import fluid from "./fluid.ts";
import generalizedHarmonic from "./generalized-harmonic.ts";
import harmonic from "./harmonic.ts";
import kst from "./kst.ts";
import mhd from "./mhd.ts";
import fromModule from "./module.ts";
import scalarWave from "./scalar-wave.ts";
import fromScript from "./script.ts";
import z4 from "./z4.ts";

export const SYSTEMS = [
  // One a line, in the order of the reference.
  generalizedHarmonic,
  kst,
  z4,
  z4c,
  bssn,
  ccz4,
  harmonic,
  scalarWave,
  fluid,
  mhd,
  fromModule,
  fromScript,
];
