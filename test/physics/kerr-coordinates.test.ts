import { expect, test } from "vitest";
import { exactSource } from "../../physics/generalized-harmonic/gauges.ts";
import { findHorizons } from "../../physics/horizons/search.ts";
import { spacetimeSource } from "../../physics/horizons/sources.ts";
import { namedQuantities } from "../../physics/quantities/named-quantities.ts";
import { sliceOf } from "../../physics/slice.ts";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { threePlusOne } from "../../physics/spacetimes/split.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";

const SPIN = [0.3, -0.4, 0.5];
const EVENT = [0.3, 1.9, -1.2, 2.3];
const hole = (coordinates, velocity = [0, 0, 0]) => kerrSchild({ mass: 1.3, spin: SPIN, coordinates, velocity });

test.each(["spherical", "harmonic", "painleve-gullstrand"])(
  "Kerr in %s coordinates is a vacuum, with its mass and spin",
  (coordinates) => {
    const named = namedQuantities(sliceOf(hole(coordinates, [0.2, 0.1, 0])));
    const names = ["hamiltonianConstraint", "momentumConstraint_x", "momentumConstraint_z", "speciality_re"];
    const values = evaluateAt(
      names.map((name) => named.get(name)()),
      EVENT,
    );
    for (const [n, value] of values.entries()) expect(value).toBeCloseTo(n < 3 ? 0 : 1, 11);
    const [{ horizon }] = findHorizons(spacetimeSource(hole(coordinates), 0), [{ center: [0, 0, 0], radius: 2.2 }]);
    expect(horizon.mass).toBeCloseTo(1.3, 6);
    for (const [i, component] of SPIN.entries()) expect(horizon.spin[i]).toBeCloseTo(component, 6);
    if (coordinates === "spherical")
      for (const radius of horizon.radii) expect(radius).toBeCloseTo(1.3 * (1 + Math.SQRT1_2), 8);
  },
);

test("harmonic coordinates have no gauge source, and Painlevé–Gullstrand's have the lapse 1", () => {
  for (const value of evaluateAt(exactSource(hole("harmonic").metric).components, EVENT))
    expect(value).toBeCloseTo(0, 13);
  expect(evaluateAt([threePlusOne(hole("painleve-gullstrand").metric).scalar("N")], EVENT)[0]).toBeCloseTo(1, 13);
});
