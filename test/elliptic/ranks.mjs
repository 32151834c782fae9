// Prints a digest of a nonlinear solve's solution, and the message of a fault that only the last element has.

import { createHash } from "node:crypto";
import { joinMpi, leaveWorld, world } from "../../dist/app/machine/world.js";
import { binary } from "../../dist/domains/binary.js";
import { solveElliptic } from "../../dist/elliptic/solver.js";
import { startEngine } from "../../dist/src/parallel/engine.js";
import { RADIUS } from "../../dist/src/tensor/expression.js";
import { declareFields } from "../../dist/src/tensor/fields.js";
import { Scope } from "../../dist/src/tensor/notation.js";

const ranks = Number(process.argv[2]);
if (ranks > 1) await joinMpi();
const engine = await startEngine({ threads: 1, communicator: world() });
const fields = declareFields({ u: "" });
const scope = new Scope({ ...fields, r: RADIUS });
const holes = [3, -3].map((x) => ({ position: [x, 0, 0], radius: 1 }));
const domain = binary({ holes, outerRadius: 40, points: 5 });
const boundaries = { inner: () => ({ u: scope.tensor("u − 1") }), outer: () => fields };
const solve = (residual) =>
  solveElliptic(engine, domain, { fields, residuals: { u: scope.tensor(residual) }, boundaries });

const solution = await solve("(50 − r) δ^ij ∂_ij u − u³");
const hash = createHash("sha256");
for (const element of domain.elements.keys()) hash.update(solution.valuesOn(element, [fields.u.at()])[0]);
const fault = await solve("sqrt(39 − r) δ^ij ∂_ij u − u³").catch((error) => error.message);
if (world().rank === 0) console.log(hash.digest("hex"), solution.iterations, fault);
await engine.close();
leaveWorld();
