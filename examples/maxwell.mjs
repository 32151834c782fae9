// Maxwell's equations in flat space, as a system of your own. docs/guides/own-system.md walks through this file.
//
// Run time: seconds.
//   lobatto run maxwell
import { COORDINATES, characteristicsFromSpeeds, cos, declareFields, mul, Scope, sin, Tensor } from "lobatto";

// A reflection turns B otherwise than E, which matters if the domain has equatorial symmetry.
const fields = declareFields({ E: "_i", B: "pseudo _i" });

// Space is flat and the coordinates are Cartesian, so upper and lower indices are alike.
const scope = new Scope(fields).define(`
  E^i = δ^ij E_j
  B^i = δ^ij B_j
`);

const rates = {
  E: scope.tensor("_i = ε_i^jk ∂_j B_k"),
  B: scope.tensor("_i = −ε_i^jk ∂_j E_k"),
};

const system = {
  fields,
  rates,
  // The fields that go with each speed are derived from the rates.
  characteristics: (normal) => characteristicsFromSpeeds({ fields, rates }, normal, { in: -1, still: 0, out: 1 }),
  // The square of each constraint at a point. Each becomes a column of norms.csv.
  constraints: {
    divE: scope.scalar("(∂_i E^i)²"),
    divB: scope.scalar("(∂_i B^i)²"),
  },
};

/** A standing wave, from its vector potential. With k = π it fits in a conducting unit cube. */
function standingWave(k) {
  const [t, ...position] = COORDINATES;
  const shape = (i) => position.map((x, axis) => (axis + 1 === i ? sin : cos)(mul(k, x)));
  const A = new Tensor("_i", (i) => mul(i === 3 ? -2 : 1, ...shape(i), cos(mul(Math.sqrt(3) * k, t))));
  const potential = new Scope({ A });
  return {
    E: potential.tensor("_i = −∂_t A_i"),
    B: potential.tensor("_i = ε_i^jk ∂_j A_k"),
  };
}

/** A perfect conductor. Outside it stands the mirror image of the fields, in which E along the wall is reversed. */
function conductor() {
  return {
    exterior({ normal }) {
      const wall = scope.with({ n: normal });
      return {
        E: wall.tensor("_i = 2 n_i (n_j E^j) − E_i"),
        B: wall.tensor("_i = B_i − 2 n_i (n_j B^j)"),
      };
    },
  };
}

/** Lobatto calls this with the input's `system.options`. */
export default function maxwell({ wavenumber = Math.PI }) {
  return { system, exact: standingWave(wavenumber), conditions: { conductor } };
}
