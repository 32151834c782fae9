import { expect, test } from "vitest";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { minkowski } from "../../physics/spacetimes/spacetime.ts";
import { gaugeWave } from "../../physics/spacetimes/testbeds.ts";
import { z4 } from "../../physics/z4/system.ts";
import { principalSymbol } from "../../solvers/systems/characteristics.ts";
import { add, COORDINATES, mul } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { largest } from "../numbers.ts";
import { disturbed, EVENT, projectorError, residuals, unitNormal, valuesOn } from "./support.ts";

const hole = kerrSchild({ mass: 1, spin: [0.2, -0.3, 0.4] });

test.each([-1, 0.3])("a spinning hole obeys every equation but the lapse's, in the ordering %d", (xi) => {
  const { system, initialData, exact } = z4({ spacetime: hole, shift: "analytic", xi, kappa1: 0.3 });
  const { alpha: _, A: __, ...geometric } = system.rates;
  expect(largest(valuesOn(system, initialData, flatten(geometric)))).toBeLessThan(1e-13);
  expect(residuals(system, initialData).constraints).toBeLessThan(1e-13);
  expect(exact).toBeUndefined();
});

test("a gauge wave is exact in harmonic slicing alone", () => {
  const spacetime = gaugeWave({ amplitude: 0.3 });
  const { system, exact } = z4({ spacetime, lapse: "harmonic" });
  expect(residuals(system, exact).rates).toBeLessThan(1e-12);
  expect(z4({ spacetime }).exact).toBeUndefined();
});

test.each([
  { lapse: "harmonic", xi: 0 },
  { m: 0.7, mu: 0.5 },
  { shift: "analytic", lapse: { constant: 0.5, inverse: 1 } },
  { shift: "gamma-driver" },
  { shift: "gamma-driver", lapse: "harmonic", xi: 1, mu: 0 },
])("the characteristic fields are eigenvectors of the equations with %j", (options) => {
  const { system, initialData } = z4({ spacetime: hole, ...options });
  const normal = unitNormal(system);
  expect(projectorError(system, disturbed(initialData), normal, principalSymbol(system, normal))).toBeLessThan(1e-9);
});

test("a gauge that is not strongly hyperbolic is refused", () => {
  const spacetime = minkowski();
  expect(() => z4({ spacetime, lapse: "harmonic", m: 0 })).toThrow(/not strongly hyperbolic/);
  expect(() => z4({ spacetime, lapse: { constant: 0, inverse: 0 } })).toThrow(/not strongly hyperbolic/);
});

test.each([
  [-1, "harmonic", 1],
  [0, "one-plus-log", 1],
  [-0.4, "one-plus-log", -1],
])(
  "at a constraint-preserving face no incoming field depends on a normal derivative (ξ = %d, %s)",
  (xi, lapse, direction) => {
    const { system, initialData, conditions } = z4({ spacetime: minkowski(), xi, lapse, direction });
    const normal = new Tensor("_i", (i) => Number(i === 1));
    const wanted = conditions.constraintPreserving().rates({ normal, rates: system.rates });
    const incoming = system.characteristics(normal).filter(({ name }) => name.startsWith(direction > 0 ? "in" : "out"));
    let count = 0;
    const slope = (value) => add(value, mul(Math.sin((++count) ** 2), add(COORDINATES[1], -EVENT[1])));
    const sloped = Object.fromEntries(Object.entries(initialData).map(([name, tensor]) => [name, tensor.map(slope)]));
    const parts = (rates) =>
      valuesOn(
        system,
        sloped,
        incoming.flatMap(({ part }) => flatten(part(rates), system.fields)),
      );
    expect(largest(parts(system.rates))).toBeGreaterThan(0.1);
    expect(largest(parts(wanted))).toBeLessThan(1e-13);
  },
);
