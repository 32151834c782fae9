import type { BoundaryCondition } from "../../../solvers/systems/system.ts";
import { InputError } from "../../../src/errors.ts";
import { isSection } from "../../input/source.ts";
import { defineBoundary } from "../kind.ts";
import { SCRIPT_HELP, scriptValue } from "../script.ts";
/** A condition, or a function that makes one from the conditions that the system offers. */
export type BoundaryValue = BoundaryCondition | ((conditions: never) => BoundaryCondition);

export default defineBoundary({
  kind: "script",
  help: SCRIPT_HELP,
  options: {},
  build(_, { values, path, model }) {
    const value = scriptValue<BoundaryValue>(values, path);
    const condition = typeof value === "function" ? value(model.conditions as never) : value;
    if (isSection(condition)) return condition;
    throw new InputError("must give a boundary condition: an object with `exterior`, `rates` or neither", path);
  },
});
