import { z } from "zod";
import { defineInitialData } from "../kind.ts";

export default defineInitialData({
  kind: "saved",
  help: "Data that an earlier solve or run has solved for, on any domain that they cover.",
  options: {
    path: z
      .string()
      .min(1)
      .describe("Its folder, or the initial-data.h5 in it; relative to the input file, or else to the working folder."),
    lengthScale: z
      .number()
      .positive()
      .optional()
      .describe("The mass to which other defaults are scaled. Unless given, that of the saved data."),
  },
  implies: ({ lengthScale = 1 }) => ({ lengthScale }),
  build: async ({ path }, context) => (await import("../../data/saved.ts")).savedData(path, context),
});
