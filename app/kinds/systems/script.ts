import { defineSystem } from "../kind.ts";
import { SCRIPT_HELP, scriptValue } from "../script.ts";
import type { SystemValue } from "./own-system.ts";
export default defineSystem({
  kind: "script",
  help: SCRIPT_HELP,
  options: {},
  async build(_, data, context) {
    const value = scriptValue<SystemValue>(context.values, "system");
    const { ownModel } = await import("./own-system.ts");
    return ownModel(async (setting) => (typeof value === "function" ? value(setting) : value), data, context, {
      path: "system",
    });
  },
});
