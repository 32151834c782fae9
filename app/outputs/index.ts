import exported from "./exports.ts";
import fields from "./fields.ts";
import horizons from "./horizons.ts";
import matching from "./matching.ts";
import modes from "./modes.ts";
import norms from "./norms.ts";
import probes from "./probes.ts";
import projection from "./projection.ts";
import resolution from "./resolution/output.ts";
import stepError from "./step-error.ts";
import volume from "./volume.ts";

export const OBSERVERS = [
  // One a line, in the order of the reference.
  norms,
  resolution,
  stepError,
  probes,
  projection,
  modes,
  horizons,
  matching,
  fields,
  volume,
  exported,
];
