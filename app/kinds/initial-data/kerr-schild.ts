import { z } from "zod";
import { KERR_COORDINATES, kerrSchild } from "../../../physics/spacetimes/kerr-schild.ts";
import { vectorOrZero } from "../../input/values.ts";
import { defineInitialData } from "../kind.ts";

export const kerrCoordinates = z
  .enum(KERR_COORDINATES)
  .optional()
  .describe(
    "The hole's [coordinates](spacetimes.md): `kerr-schild` unless given. In `spherical` ones its horizon is a sphere at any spin.",
  );

export default defineInitialData({
  kind: "kerr-schild",
  help: "A spinning, moving black hole in Kerr–Schild coordinates.",
  options: {
    coordinates: kerrCoordinates,
    mass: z.number().positive().default(1).describe("The mass M."),
    spin: vectorOrZero.describe("The dimensionless spin J/M², less than 1 in size."),
    velocity: vectorOrZero.describe("The velocity, less than 1 in size."),
    center: vectorOrZero.describe("Where the hole is at t = 0."),
  },
  implies: ({ mass }) => ({ lengthScale: mass }),
  build: (options) => ({ spacetime: kerrSchild(options), holeVelocity: options.velocity }),
});
