// The sine-Gordon equation ∂_t² φ = ∇²φ − sin φ, with a moving kink for its exact solution.
import { COORDINATES, declareFields, Scope, secondOrderSystem } from "lobatto";

export default function ({ speed = 0.5 }) {
  const fields = declareFields({ phi: "", Pi: "" });
  const scope = new Scope({ φ: fields.phi, Π: fields.Pi });
  const system = secondOrderSystem({
    fields,
    rates: { phi: scope.tensor("Π"), Pi: scope.tensor("δ^ij ∂_ij φ − sin(φ)") },
    constraints: {},
    fastestSpeed: () => scope.scalar("1"),
  });

  const [t, x] = COORDINATES;
  const kink = new Scope({ t, x, v: speed }).define("φ = 4 atan(exp((x − v t) / sqrt(1 − v²)))");
  return { system, exact: { phi: kink.tensor("φ"), Pi: kink.tensor("∂_t φ") } };
}
