// Euler's equations for a Newtonian ideal gas, as a conservation law with primitive variables.
//
// Run time: seconds.
//   lobatto run euler
import { COORDINATES, conservationLaw, conservedFields, declareFields, ifNegative, Scope } from "lobatto";

const fields = declareFields({ mass: "", momentum: "^i", energy: "" });
const primitives = declareFields({ rho: "", pressure: "", v: "^i" });

export default function euler({ adiabaticIndex = 1.4 }) {
  const gas = new Scope({ ...fields, Γ: adiabaticIndex, ρ: primitives.rho, p: primitives.pressure, v: primitives.v });
  const along = (n) => gas.with({ n }).define("vn = v^i n_i");
  const heat = gas.scalar("energy − ½ δ_ij momentum^i momentum^j / mass");
  const law = {
    fields,
    primitives: {
      fields: primitives,
      // The floors give a valid state for any fields.
      values: {
        rho: gas.tensor("max(mass, 1e-14)"),
        pressure: gas.with({ heat }).tensor("max((Γ − 1) heat, 1e-14)"),
        v: gas.tensor("^i = momentum^i / max(mass, 1e-14)"),
      },
      conserved: {
        mass: gas.tensor("ρ"),
        momentum: gas.tensor("^i = ρ v^i"),
        energy: gas.tensor("p / (Γ − 1) + ½ ρ δ_ij v^i v^j"),
      },
    },
    flux: (n) => ({
      mass: along(n).tensor("mass vn"),
      momentum: along(n).tensor("^i = momentum^i vn + p δ^ij n_j"),
      energy: along(n).tensor("(energy + p) vn"),
    }),
    speeds: (n) => ["−", "+"].map((sign) => along(n).scalar(`vn ${sign} sqrt(Γ p δ^ij n_i n_j / ρ)`)),
    indicators: [gas.scalar("ρ p")],
    admissible: [gas.scalar("mass"), heat],
    totals: { mass: gas.scalar("mass"), energy: gas.scalar("energy") },
  };
  // Sod's tube, J. Comput. Phys. 27, 1.
  const sides = (left, right) => primitives.rho.map(() => ifNegative(COORDINATES[1], left, right));
  const tube = { rho: sides(1, 0.125), pressure: sides(1, 0.1), v: primitives.v.map(() => 0) };
  return { system: conservationLaw(law), initialData: conservedFields(law, tube) };
}
