import { expect, test } from "vitest";
import { characteristicsFromSpeeds, principalSymbol } from "../../solvers/systems/characteristics.ts";
import { add, COORDINATES, mul } from "../../src/tensor/expression.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { projectorError, randomLike } from "./support.ts";

test("speeds alone give the eigenprojectors of Maxwell's equations in a medium, and equal speeds merge", () => {
  const fields = declareFields({ E: "_i", B: "_i" });
  const c = add(1, mul(0.3, COORDINATES[1]));
  const scope = new Scope({ ...fields, c });
  const rates = { E: scope.tensor("_i = c² δ_il ε^ljk ∂_j B_k"), B: scope.tensor("_i = −δ_il ε^ljk ∂_j E_k") };
  const speeds = { static: 0, out: c, in: mul(-1, c), again: scope.scalar("sqrt(c²)") };
  const system = { fields, rates, characteristics: (n) => characteristicsFromSpeeds({ fields, rates }, n, speeds) };
  const normal = new Tensor("_i", (i) => [2, -1, 2][i - 1] / 3);
  expect(system.characteristics(normal).map(({ name }) => name)).toEqual(["static", "out, again", "in"]);
  expect(projectorError(system, randomLike(fields, 5), normal, principalSymbol(system, normal))).toBeLessThan(1e-14);
});
