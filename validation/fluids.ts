// Fluids without magnetic fields, beside exact solutions and published runs: docs/validation/fluids.md.
import { boosted, michel, spins, stiff, torus, warped } from "./fluids/holes.ts";
import { layouts, tubes } from "./fluids/tubes.ts";
import { parts } from "./support.ts";

await parts({ tubes, layouts, michel, boosted, warped, stiff, spins, turn: () => torus(1), torus: () => torus(5) });
