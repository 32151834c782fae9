import { defineInitialData } from "../kind.ts";
import { lengthScale, withoutMass } from "./massless.ts";

export default defineInitialData({
  kind: "module",
  help: "For a system from a module: the initial data, or else the exact solution, that the module returns.",
  options: { lengthScale },
  implies: withoutMass,
  build: () => ({}),
});
