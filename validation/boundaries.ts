// Rinne, Buchman, Scheel and Pfeiffer, 0811.3593: what the absorbing hierarchy reflects.
// docs/validation/absorbing-boundaries.md has the results.
import { linearity, reflection } from "./boundaries/hierarchy.ts";
import { parts } from "./support.ts";

await parts({ reflection, linearity });
