import { defineBoundary } from "../kind.ts";
import { offeredOutside } from "./offered.ts";

export default defineBoundary({
  kind: "sommerfeld",
  help: "Each field falls off as an outgoing spherical wave, where space is nearly flat. Einstein's constraints are not preserved.",
  options: {},
  build: offeredOutside("sommerfeld"),
});
