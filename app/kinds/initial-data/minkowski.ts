import { minkowski } from "../../../physics/spacetimes/spacetime.ts";
import { defineInitialData } from "../kind.ts";
import { lengthScale, withoutMass } from "./massless.ts";

export default defineInitialData({
  kind: "minkowski",
  help: "Flat spacetime.",
  options: { lengthScale },
  implies: withoutMass,
  build: () => ({ spacetime: minkowski() }),
});
