// A scan: how much of a scalar pulse does a black hole swallow, for pulses of different widths?
//
// A dipole pulse falls towards a Schwarzschild hole. A narrow pulse has high frequencies, and passes over the
// potential barrier at r = 3 M; a wide one is mostly reflected. The energy that is conserved on this background is
// E = ∫ (N ρ − β^i S_i) √h d³x, with ρ = ½ (Π² + h^ij Φ_i Φ_j) and S_i = Π Φ_i. Its flux through the horizon is
// ∮ (∂_t ψ)² r² dΩ.
//
// Run time: seconds.
//   node examples/scan.mjs
import { mul, partial, simulate } from "lobatto";

const END = 40;
const INTERVAL = 0.1;

async function swallowedFraction(width) {
  const simulation = await simulate({
    system: { kind: "scalar-wave", gamma2: 1, background: "kerr-schild" },
    initialData: { kind: "scalar-pulse", l: 1, center: 12, width },
    domain: { kind: "shells", radii: [1.8, 6, 12, 18, 24, 32], radialPoints: 19, lmax: 5, radialMap: "linear" },
    boundary: { outer: "sommerfeld" },
  });
  try {
    const density = simulation.scope.scalar("sqrt(deth) (½ N (Π² + h^ij Φ_i Φ_j) − Π β^i Φ_i)");
    const [energy] = await simulation.volumeIntegrals([density]);

    const rate = partial(simulation.fields.psi.at(), 0);
    let swallowed = 0;
    simulation.add({
      every: INTERVAL,
      async observe(fields) {
        const [flux] = await fields.sphereIntegrals({ radius: 2 }, [mul(rate, rate)]);
        swallowed += flux * INTERVAL;
      },
    });
    await simulation.advanceTo(END);
    return swallowed / energy;
  } finally {
    await simulation.close();
  }
}

console.log("width,swallowed");
for (const width of [1.5, 2, 3]) console.log(`${width},${(await swallowedFraction(width)).toFixed(4)}`);
