import absorbing from "./absorbing.ts";
import analytic from "./analytic.ts";
import constraintPreserving from "./constraint-preserving.ts";
import excision from "./excision.ts";
import freezing from "./freezing.ts";
import kreissWinicour from "./kreiss-winicour.ts";
import fromModule from "./module.ts";
import outflow from "./outflow.ts";
import perturbativeMatching from "./perturbative-matching.ts";
import fromScript from "./script.ts";
import sommerfeld from "./sommerfeld.ts";
import sponge from "./sponge.ts";

export const BOUNDARIES = [
  // One a line, in the order of the reference.
  excision,
  constraintPreserving,
  analytic,
  freezing,
  outflow,
  fromModule,
  sommerfeld,
  kreissWinicour,
  sponge,
  absorbing,
  perturbativeMatching,
  fromScript,
];
