// A Schwarzschild hole in the generalized harmonic system, with a smooth violation of C_iab in its initial data.
import {
  COORDINATES,
  generalizedHarmonic,
  kerrSchild,
  RADIUS,
  Scope,
  type SimulationInput,
  shells,
  simulate,
  Tensor,
} from "../../index.ts";

export interface HoleSetting {
  readonly seed?: number;
  readonly gamma2?: number;
  readonly projection?: SimulationInput["projection"];
}

const INTERVAL = 0.5;
const END = 60;

/** The seed has a part that is a gradient, which a change in g_ab could account for, and a part with a curl. */
const seeded = (Φ: Tensor, A: number): Tensor =>
  new Scope({
    Φ,
    A,
    r: RADIUS,
    x: new Tensor("_i", (i) => COORDINATES[i]),
    z: new Tensor("_i", (i) => Number(i === 3)),
  })
    .define("f = A exp(−(r − 6)² / 4)")
    .tensor("_i(ab) = Φ_iab + f (x_i / r + z_i) δ_ab");

export async function runHole({ seed = 1e-4, gamma2 = 0, projection }: HoleSetting) {
  const hole = generalizedHarmonic({ spacetime: kerrSchild(), gamma2 });
  const system = { ...hole, initialData: { ...hole.initialData, Phi: seeded(hole.initialData.Phi, seed) } };
  const domain = shells({ radii: [1.8, 4.8, 11.8], radialPoints: 17, lmax: 6 });
  const simulation = await simulate({ system, domain, projection, time: { ifRuined: "warn" } }, { threads: 1 });
  const rows: Record<string, number>[] = [];
  simulation.add({ every: INTERVAL, observe: async (view) => void rows.push(await view.norms()) });
  await simulation.advanceTo(END);
  await simulation.close();
  const norms = Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]));
  return { times: rows.map((_, n) => n * INTERVAL), norms };
}
