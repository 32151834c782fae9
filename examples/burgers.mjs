// Burgers' equation, ∂_t u + ∂_x (u²/2) = 0, as a conservation law. docs/guides/conservation-laws.md walks through it.
//
// Run time: seconds.
//   lobatto run burgers
import { COORDINATES, conservationLaw, declareFields, root, Scope, Tensor } from "lobatto";

const fields = declareFields({ u: "" });
const scope = new Scope({ ...fields, e: new Tensor("^i", (i) => Number(i === 1)) });

const system = conservationLaw({
  fields,
  flux: (n) => ({ u: scope.with({ n }).tensor("½ u² e^i n_i") }),
  speeds(n) {
    const speed = scope.with({ n }).scalar("u e^i n_i");
    return [speed, speed];
  },
  totals: { integral: scope.scalar("u") },
});

/** ½ + sin 2πx, carried along its characteristics. It breaks at t = 1/2π, and its shock then moves at ½. */
function steepeningWave() {
  const [t, x] = COORDINATES;
  // y is the distance from the nearest place where u = ½ and rises.
  const wave = new Scope({ t, x, π: Math.PI }).define("y = atan(tan(π (x − ½ t))) / π");
  const foot = root((ξ) => wave.with({ ξ }).scalar("ξ + t sin(2 π ξ) − y"), {
    lower: wave.scalar("min(y, 0)"),
    upper: wave.scalar("max(y, 0)"),
  });
  return { u: wave.with({ foot }).tensor("½ + sin(2 π foot)") };
}

export default () => ({ system, exact: steepeningWave() });
