import { defineInitialData } from "../kind.ts";
import { STAR_OPTIONS, starBuilder } from "./stars.ts";

export default defineInitialData({
  kind: "tov",
  help: "A static polytropic star, with its own spacetime in isotropic coordinates; see stars.md.",
  options: STAR_OPTIONS,
  ...starBuilder(1e-8),
});
