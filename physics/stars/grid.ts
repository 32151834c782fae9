// A grid for functions of r and c = cos²θ over all space, on which the flat Laplacian of any dimension is inverted.
import { bandedSolver } from "../../src/spectral/banded.ts";
import { inner, matrix, multiply, type Rows, total, transposed, vector } from "../../src/spectral/dense.ts";
import { gaussLobatto, jacobi, lagrange } from "../../src/spectral/polynomials.ts";

/** A value at each point, with the angle running fastest. */
export type GridFunction = Float64Array;

export interface Gradient {
  /** ∂f/∂r and ∂f/(r ∂θ). */
  readonly radial: GridFunction;
  readonly polar: GridFunction;
}

interface AngularModes {
  readonly synthesis: Rows;
  /** Its first row takes the mean over a sphere. */
  readonly analysis: Rows;
}

export class StarGrid {
  /** Lobatto nodes within a layer, and the values of c. */
  readonly nodes: Float64Array;
  readonly cosines: Float64Array;
  /** r along a ray, with each face twice, and the weights of ∫ dr. */
  private readonly ray: Float64Array;
  private readonly weights: Float64Array;
  /** dξ/dr along a ray. */
  private readonly stretch: Float64Array;
  private readonly alongLayer: ReturnType<typeof lagrange>;
  private readonly alongSphere: ReturnType<typeof lagrange>;
  private readonly modes = new Map<number, AngularModes>();
  private readonly solvers = new Map<number, ReturnType<typeof bandedSolver>[]>();

  /** `radii` begin at 0. One more layer, laid out in 1/r, reaches from the last of them to infinity. */
  constructor(
    readonly radii: readonly number[],
    readonly radialPoints: number,
    readonly angles: number,
  ) {
    const { nodes, weights } = gaussLobatto(radialPoints);
    const alongRay = (value: (inner: number, outer: number | undefined, ξ: number) => number): Float64Array =>
      vector(radii.length * radialPoints, (i) => {
        const layer = Math.floor(i / radialPoints);
        return value(radii[layer], radii[layer + 1], nodes[i % radialPoints]);
      });
    this.nodes = nodes;
    this.cosines = vector(angles, (k) => Math.cos((Math.PI * (k + 0.5)) / (2 * angles)) ** 2);
    this.ray = alongRay((a, b, ξ) => (b ? (a * (1 - ξ) + b * (1 + ξ)) / 2 : (2 * a) / (1 - ξ)));
    this.stretch = alongRay((a, b, ξ) => (b ? 2 / (b - a) : (1 - ξ) ** 2 / (2 * a)));
    this.weights = this.stretch.map((stretch, i) => weights[i % radialPoints] / stretch);
    this.alongLayer = lagrange(nodes);
    this.alongSphere = lagrange(this.cosines);
  }

  /** A function from its value at the point p, which has these r and sin θ. It is 0 at infinity. */
  tabulate(value: (p: number, r: number, sine: number) => number): GridFunction {
    const { ray, angles } = this;
    const values = new Float64Array(ray.length * angles);
    for (let k = 0; k < angles; k++) {
      const sine = Math.sqrt(1 - this.cosines[k]);
      for (let i = 0; i < ray.length - 1; i++) values[i * angles + k] = value(i * angles + k, ray[i], sine);
    }
    return values;
  }

  layerOf = (p: number): number => Math.floor(p / (this.angles * this.radialPoints));

  /** The values in one layer, as a row for each radius. */
  inLayer(f: GridFunction, layer: number): Float64Array[] {
    const { radialPoints, angles } = this;
    return matrix(radialPoints, angles, (i, k) => f[(layer * radialPoints + i) * angles + k]);
  }

  /** For r up to the last of `radii`. A face belongs to the layer within it. */
  interpolate(f: GridFunction, r: number, c: number): number {
    const layer = this.radii.findIndex((radius, n) => n && radius >= r) - 1;
    const [a, b] = this.radii.slice(layer);
    const radial = this.alongLayer.interpolation((2 * r - a - b) / (b - a));
    const angular = this.alongSphere.interpolation(c);
    return this.inLayer(f, layer).reduce((sum, row, i) => sum + radial[i] * inner(row, angular), 0);
  }

  /** f less its value on the axis at the same radius. */
  lessAxis(f: GridFunction): GridFunction {
    const { angles } = this;
    const toAxis = this.alongSphere.interpolation(1);
    return this.tabulate((p) => f[p] - inner(toAxis, f.subarray(p - (p % angles))));
  }

  gradient(f: GridFunction): Gradient {
    const { angles, radialPoints, stretch, alongLayer, alongSphere } = this;
    const along = (row: Float64Array, start: number, stride: number): number => {
      let sum = 0;
      for (let j = 0; j < row.length; j++) sum += row[j] * f[start + j * stride];
      return sum;
    };
    return {
      radial: this.tabulate((p) => {
        const i = Math.floor(p / angles);
        const j = i % radialPoints;
        return stretch[i] * along(alongLayer.derivative[j], p - j * angles, angles);
      }),
      polar: this.tabulate((p, r, sine) => {
        const k = p % angles;
        return r && (-2 * sine * Math.sqrt(this.cosines[k]) * along(alongSphere.derivative[k], p - k, 1)) / r;
      }),
    };
  }

  /** ∫ r^(d−1) dr of the mean of f over the spheres of d dimensions. */
  integral(dimension: number, f: GridFunction): number {
    const { ray, weights, angles } = this;
    const [mean] = this.modesOf(dimension).analysis;
    return total(ray.length - 1, (i) => weights[i] * ray[i] ** (dimension - 1) * inner(mean, f.subarray(i * angles)));
  }

  /** The solution of ∂ϖ²f + ∂z²f + (d − 2) ∂ϖf/ϖ = source that vanishes at infinity. */
  poisson(dimension: number, source: GridFunction): GridFunction {
    const { ray, angles, radialPoints } = this;
    const { analysis, synthesis } = this.modesOf(dimension);
    const solvers = this.solvers.get(dimension) ?? analysis.map((_, n) => this.radialSolver(dimension, 2 * n));
    this.solvers.set(dimension, solvers);
    const isFace = (i: number): boolean => (i + 1) % radialPoints < 2;
    const modes = solvers.map((solve, n) =>
      solve(ray.map((r, i) => (isFace(i) ? 0 : r * r * inner(analysis[n], source.subarray(i * angles))))),
    );
    const values = multiply(synthesis, modes);
    return this.tabulate((p) => values[p % angles][Math.floor(p / angles)]);
  }

  /** The even Gegenbauer polynomials, which are the eigenfunctions of the angular Laplacian. */
  private modesOf(dimension: number): AngularModes {
    const known = this.modes.get(dimension);
    if (known) return known;
    const { angles, cosines } = this;
    const order = (dimension - 3) / 2;
    const synthesis = matrix(angles, angles, (k, n) => jacobi(2 * n, order, order, Math.sqrt(cosines[k])));
    const analysis = transposed(matrix(angles, angles, (k, n) => Number(k === n)).map(bandedSolver(synthesis)));
    this.modes.set(dimension, { synthesis, analysis });
    return { synthesis, analysis };
  }

  /** r² times the equation for the degree l. The rows of the faces make f regular, and f and f′ continuous. */
  private radialSolver(dimension: number, l: number): ReturnType<typeof bandedSolver> {
    const { ray, stretch, radialPoints: size } = this;
    const first = this.alongLayer.derivative;
    const second = multiply(first, first);
    const rows = Array.from(ray, (r, i) => {
      const row = new Float64Array(ray.length);
      const j = i % size;
      const add = (start: number, factor: number, values: Float64Array): void => {
        for (let n = 0; n < size; n++) row[start + n] += factor * values[n];
      };
      if (i === 0 && l === 0) add(0, 1, first[0]);
      else if (i === 0 || i === ray.length - 1) row[i] = 1;
      else if (j === size - 1) row.set([1, -1], i);
      else if (j === 0) {
        add(i - size, stretch[i - 1], first[size - 1]);
        add(i, -stretch[i], first[0]);
      } else {
        const isCompactified = i >= ray.length - size;
        add(i - j, (r * stretch[i]) ** 2, second[j]);
        add(i - j, r * stretch[i] * (dimension - (isCompactified ? 3 : 1)), first[j]);
        row[i] -= l * (l + dimension - 2);
      }
      return row;
    });
    return bandedSolver(rows);
  }
}
