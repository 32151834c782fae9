// A massless scalar field that curves the spacetime, with data that solve the constraints in closed form.
import { metricFromComponents, RADIUS, Scope, scalarMatter, withMatter } from "lobatto";

/**
 * The slice is conformally flat, with the factor of a softened point of ADM mass `mass`, and K_ij = 0. The field is zero,
 * so it has no momentum, and the Hamiltonian constraint, 16π ρ = −8 ∇²Ψ / Ψ⁵, gives its time derivative through ρ = Π² / 2.
 */
export default function ({ mass = 1, width = 1 }) {
  const data = new Scope({ m: mass, a: width, r: RADIUS, π: Math.PI }).define(`
    s = sqrt(r² + a²)
    Ψ = 1 + m / (2 s)
    ρ = 3 m a² / (4 π s⁵ Ψ⁵)
  `);
  const conformal = data.scalar("Ψ⁴");
  const spacetime = metricFromComponents({ tt: data.scalar("−1 / Ψ²"), xx: conformal, yy: conformal, zz: conformal });
  const gauge = { kind: "damped-harmonic", rollOnTime: 25 * mass };
  const field = scalarMatter({ data: { psi: 0, Pi: data.scalar("sqrt(2 ρ)") } });
  return withMatter({ spacetime: { ...spacetime, exact: false }, gauge }, field);
}
