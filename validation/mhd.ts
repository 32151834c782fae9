// Magnetised fluids, beside exact solutions and published runs: docs/validation/mhd.md.
import { explosions, loop, monopole, tubes } from "./fluids/magnetic.ts";
import { parts } from "./support.ts";

await parts({ tubes, monopole, explosions, loop });
