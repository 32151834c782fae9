import { z } from "zod";
import { defineSystem } from "../kind.ts";

export default defineSystem({
  kind: "module",
  help: "A system of your own; see docs/guides/own-system.md. The module is a program, and is run with your rights.",
  options: {
    path: z.string().min(1).describe("A JavaScript module, relative to the input file."),
    options: z.record(z.string(), z.unknown()).default({}).describe("Passed to the module's default export."),
  },
  build: async (options, data, context) => (await import("./own-system.ts")).ownSystem(options, data, context),
});
