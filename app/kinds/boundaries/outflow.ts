import { defineBoundary } from "../kind.ts";
import { offered } from "./offered.ts";
export default defineBoundary({
  kind: "outflow",
  help: "For fluids and other conservation laws: the state outside is copied from inside. Matter enters no faster than at the start.",
  options: {},
  build: offered("outflow"),
});
