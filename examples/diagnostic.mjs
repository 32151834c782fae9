// A diagnostic of one's own: the Hawking mass of coordinate spheres around a black hole whose slicing changes.
//
// The Hawking mass of a surface with area A is √(A/16π) (1 − (1/16π) ∮ (H² − P²) dA), where H is its mean curvature
// in the slice and P is the trace of K_ij along it. On every round sphere of Schwarzschild's spacetime it is M, in any
// slicing. Here the damped harmonic gauge changes the lapse, and the mass must stay 1.
//
// Run time: seconds. The result is also in runs/diagnostic/hawking.csv.
//   node examples/diagnostic.mjs
import { COORDINATES, simulate, Tensor } from "lobatto";

const simulation = await simulate(
  {
    system: { kind: "generalized-harmonic", gauge: "damped-harmonic" },
    initialData: "kerr-schild",
    domain: { kind: "shells", radii: [1.8, 4.8, 11.8], radialPoints: 17, lmax: 7 },
  },
  { out: "runs/diagnostic", overwrite: true },
);

// The system's scope has the metric, its 3+1 split, Π and Φ. We add the position, and the normal s of the spheres.
const scope = simulation.scope.with({ x: new Tensor("_i", (i) => COORDINATES[i]) }).define(`
  stretch = sqrt(h^ij x_i x_j / (δ^ij x_i x_j))
  s^i = h^ij x_j / sqrt(h^kl x_k x_l)
  K_(ij) = ½ Π_ij + t^a Φ_(ij)a
  H = ∂_i s^i + ½ s^k h^ij Φ_kij
  P = (h^ij − s^i s^j) K_ij
  dA = sqrt(deth) stretch
`);
const integrands = [scope.scalar("dA"), scope.scalar("(H² − P²) dA")];

simulation.add({
  every: 2,
  series: { file: "hawking.csv", columns: ["mass", "lapse"] },
  async observe(fields) {
    const [area, bending] = await fields.sphereIntegrals({ radius: 3 }, integrands);
    const mass = Math.sqrt(area / (16 * Math.PI)) * (1 - bending / (16 * Math.PI));
    const [lapse] = await fields.valuesAt([3, 0, 0], ["lapse"]);
    console.log(`t = ${fields.time}: lapse ${lapse.toFixed(5)}, Hawking mass ${mass.toFixed(7)}`);
    return [mass, lapse];
  },
});

try {
  await simulation.advanceTo(10);
} finally {
  await simulation.close();
}
