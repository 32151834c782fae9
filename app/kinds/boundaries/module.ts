import { z } from "zod";
import { InputError } from "../../../src/errors.ts";
import { shown, suggestion } from "../../input/spelling.ts";
import { defineBoundary } from "../kind.ts";
import { offered } from "./offered.ts";

export default defineBoundary({
  kind: "module",
  help: "For a system from a module: one of the conditions that the module returns.",
  options: {
    name: z.string().describe("Its name in the module's `conditions`."),
    options: z.record(z.string(), z.unknown()).default({}).describe("Passed to the condition."),
  },
  build({ name, options }, context) {
    const { system, model, path } = context;
    if (system !== "module" && system !== "script")
      throw new InputError(`the system ${system} is not from a module`, path);
    const names = Object.keys(model.conditions);
    if (names.includes(name)) return offered(name)(options, context);
    throw new InputError(`the module has no condition ${shown(name)}. ${suggestion(name, names)}`, `${path}.name`);
  },
});
