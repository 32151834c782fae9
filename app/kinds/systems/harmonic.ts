import { z } from "zod";
import { harmonic } from "../../../physics/harmonic/system.ts";
import { defineSystem } from "../kind.ts";
import { spacetimeOf } from "./spacetime-of.ts";

const strength = (help: string) => z.number().nonnegative().default(0).describe(help);

export default defineSystem({
  kind: "harmonic",
  help: "Einstein's equations in harmonic coordinates, of second order in space (Babiuc et al., gr-qc/0511154).",
  options: {
    lambda: strength("The rate λ of the constraint damping in the paper's eq. 47."),
    c: strength("The strength c of the adjustment in eq. 52, which removes the shifted gauge wave's exponential mode."),
    b: strength("The rate b of the adjustment in eq. 59, which damps that mode."),
  },
  fieldCount: 20,
  dampingKeys: ["lambda", "b"],
  build: (options, data, { start, direction, unit }) =>
    harmonic({ ...options, spacetime: spacetimeOf(data, "harmonic"), start, direction, lengthScale: unit }),
});
