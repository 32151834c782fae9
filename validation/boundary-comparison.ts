// Rinne, Lindblom and Scheel, 0704.0782: every treatment of the boundary side by side.
// docs/validation/boundary-comparison.md has the results.
import { compactification, constraints, differences, weyl } from "./boundaries/comparison.ts";
import { parts } from "./support.ts";

await parts({ constraints, differences, weyl, compactification });
