import { Mesh } from "../../../domains/mesh.ts";
import { InputError } from "../../../src/errors.ts";
import { defineDomain } from "../kind.ts";
import { SCRIPT_HELP, scriptValue } from "../script.ts";
import { adaptation } from "./options.ts";
export default defineDomain({
  kind: "script",
  help: SCRIPT_HELP,
  options: adaptation("script"),
  points: () => 0,
  build(_, values) {
    const mesh = scriptValue(values, "domain");
    if (mesh instanceof Mesh) return mesh;
    throw new InputError("must be a section of the input, or a mesh", "domain");
  },
});
