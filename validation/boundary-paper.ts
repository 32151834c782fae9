// Rinne, Lindblom and Scheel, 0704.0782, on the paper's own grids and for its full time. This takes hours.
// docs/validation/boundary-comparison.md has the results.
import { amplitude, paperBoundaries, paperFilters } from "./boundaries/paper.ts";
import { parts } from "./support.ts";

await parts({ paperBoundaries, paperFilters, amplitude });
