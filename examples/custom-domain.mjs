// A custom domain: a scalar wave that crosses a ring-shaped pipe, made of four curved blocks.
//
// Each block is the image of the cube −1 ≤ u, v, w ≤ 1 under a map. Blocks that share a face are joined, and every
// other face is a boundary. The wave is a plane wave, so the error is known, and it falls exponentially with the
// number of points.
//
// Run time: seconds.
//   node examples/custom-domain.mjs
import { add, cos, customDomain, mul, simulate, sin } from "lobatto";

/** One quarter of the pipe, which has a square section and rises and falls twice on its way round. */
function quarter(number, points) {
  return {
    name: `quarter ${number}`,
    points,
    map(u, v, w) {
      const angle = mul(Math.PI / 4, add(v, 2 * number));
      const radius = add(2, mul(0.5, u));
      return [mul(radius, cos(angle)), mul(radius, sin(angle)), add(mul(0.5, w), mul(0.2, sin(mul(2, angle))))];
    },
  };
}

console.log("points,error");
for (const points of [8, 11, 14]) {
  const simulation = await simulate(
    {
      system: { kind: "scalar-wave", gamma2: 1 },
      initialData: { kind: "scalar-field", psi: "sin(0.6*x + 0.8*z - t)", exact: true },
      domain: customDomain([0, 1, 2, 3].map((number) => quarter(number, points))),
      boundary: { outer: "analytic" },
      time: { step: 0.005 },
    },
    // The coarse grids would warn that they are coarse.
    { onNotice() {} },
  );
  try {
    await simulation.advanceTo(2);
    const { error } = await simulation.norms();
    console.log(`${points},${error.toExponential(1)}`);
  } finally {
    await simulation.close();
  }
}
