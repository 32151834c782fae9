import type { Domain, Point } from "./domain.ts";

/** Points spread through the domain by an irrational rotation, and off the grid, where errors would look too small. */
export function scatteredPoints({ elements }: Domain, count: number): Point[] {
  return Array.from({ length: count }, (_, n) => {
    const element = elements[Math.floor(((n + 0.5) * elements.length) / count)];
    const [u, v, w] = element.bases.map(({ nodes }, axis) => {
      const fraction = ((n + 1) * Math.sqrt([2, 3, 5][axis])) % 1;
      return Float64Array.of(nodes[0] + fraction * (nodes[nodes.length - 1] - nodes[0]));
    });
    const [x, y, z] = element.geometryAt([u, v, w]).positions;
    return [x[0], y[0], z[0]];
  });
}
