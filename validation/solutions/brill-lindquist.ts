import { add, COORDINATES, div, metricFromComponents, pow, type Spacetime, sqrt, sub } from "../../index.ts";

/** The slice of two holes of bare mass 1 at rest on the z axis (Brill and Lindquist 1963). */
export function brillLindquist(separation: number): Spacetime {
  const [, x, y, z] = COORDINATES;
  const terms = [0.5, -0.5].map((side) => div(0.5, sqrt(add(pow(x, 2), pow(y, 2), pow(sub(z, side * separation), 2)))));
  const factor = pow(add(1, ...terms), 4);
  return { ...metricFromComponents({ xx: factor, yy: factor, zz: factor }), exact: false };
}
