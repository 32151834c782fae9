// The section that says how the grid moves.

import { z } from "zod";
import { formula, vectorOrZero } from "../input/values.ts";
import { kindSchema } from "../kinds/kind.ts";

export const motion = z
  .discriminatedUnion("kind", [
    kindSchema("none", "The grid is at rest, as it is unless `domain: auto` chooses a motion.", {}),
    kindSchema(
      "follow-horizons",
      "The inner boundary follows the apparent horizon's centre, shape and size. If the centre is filled, a horizon that forms is excised.",
      {},
    ),
    kindSchema("prescribed", "A rotation, an expansion and a translation of the grid, about its centre.", {
      angularVelocity: vectorOrZero.describe("The constant angular velocity."),
      translation: z
        .tuple([formula, formula, formula])
        .default([0, 0, 0])
        .describe("Formulas in t, which are 0 at the start."),
      expansion: formula.default(1).describe("A formula in t for the scale factor, which is 1 at the start."),
    }),
    kindSchema("map", "Any smooth map from the grid to the inertial coordinates.", {
      position: z
        .tuple([formula, formula, formula])
        .describe(
          "Formulas in t and the grid's x, y, z and r, for where that point is. At the start they must be x, y and z.",
        ),
    }),
  ])
  .optional()
  .describe("How the grid [moves](../guides/moving-grids.md). All output stays in the inertial coordinates.");
