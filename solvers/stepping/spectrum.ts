// How fast the discretised equations can change a perturbation, which limits the time step.
import type { Block } from "../../src/kernel/memory.ts";
import type { Program } from "../../src/parallel/workspace.ts";
import type { Operator } from "../schemes/operator.ts";
import { VolumeKernel } from "../stages/volume-kernel.ts";
import { RATE } from "../storage/combinations.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";
import type { HyperbolicSystem } from "../systems/system.ts";
import { componentWeights, weightedSquares } from "../systems/units.ts";

const ITERATIONS = 24;
/** The growth is averaged over this many last iterations, because the leading eigenvalues are complex. */
const AVERAGED = 8;
/** The size of a perturbation relative to the fields: small enough to be linear, and far above round-off. */
const PERTURBATION = 1e-9;

export class Spectrum {
  static async create(operator: Operator, filter: Program, system: HyperbolicSystem): Promise<Spectrum> {
    const { space } = operator;
    const sums = [weightedSquares(system, space.variables)];
    const squares = await VolumeKernel.create(space, "length", { sums });
    const { crossingRate } = operator.scheme;
    const crossings = crossingRate && (await VolumeKernel.create(space, "crossings", { maxima: [crossingRate] }));
    return new Spectrum(space, operator, filter, squares, crossings, componentWeights(system));
  }

  private constructor(
    private readonly space: Discretisation,
    private readonly operator: Operator,
    private readonly filter: Program,
    private readonly squares: VolumeKernel,
    private readonly crossings: VolumeKernel | undefined,
    private readonly weights: readonly number[],
  ) {}

  /** Whether the radius is that of upwind differences on the grid's spacing. Limiters hide an instability from a trial. */
  get isFromCrossings(): boolean {
    return this.crossings !== undefined;
  }

  get hasFaces(): boolean {
    return this.space.grid.domain.elements.some(({ faces }) => faces.length > 0);
  }

  /** The Euclidean length of the dimensionless fields. */
  length(state: Block): number {
    return Math.sqrt(this.squares.run({ time: 0, state })[0]);
  }

  /** The root mean square over points and fields. */
  typical(state: Block): number {
    return this.length(state) / Math.sqrt(this.space.grid.points * this.space.variables.length);
  }

  /** Fills `noise` with values that depend only on element, point and field, filters it, and returns a fit size for it. */
  perturbation(noise: Block, state: Block): number {
    const { grid, stride, variables } = this.space;
    this.operator.combine([{ target: noise, terms: [] }]);
    for (const { index, element, row } of grid.local) {
      let seed = Math.imul(index + 1, 0x9e3779b1);
      for (let p = 0; p < element.size; p++) {
        for (let n = 0; n < variables.length; n++) {
          seed ^= seed << 13;
          seed ^= seed >>> 17;
          seed ^= seed << 5;
          noise.values[(row + p) * stride + n] = seed / 2 ** 31 / this.weights[n];
        }
      }
    }
    this.filter.run(noise);
    return PERTURBATION * (this.length(state) || 1);
  }

  /**
   * The spectral radius of the filtered operator, linearised about `snapshot`, by power iteration. The operator is not
   * normal, and over a few iterations this sees its transient growth too, which is what limits a real step.
   * `timeScale` is the size of the fields over that of their rates.
   */
  measure(
    { time, state }: Snapshot,
    [perturbed, change, rate]: readonly Block[],
  ): { radius: number; timeScale: number } {
    if (this.crossings) return { radius: 2 * this.crossings.run({ time, state })[0], timeScale: 0 };
    const { operator } = this;
    const size = this.perturbation(change, state);
    operator.evaluate(time, state, [{ target: rate, terms: [[1, RATE]] }]);
    let [length, logGrowth] = [this.length(change), 0];
    for (let n = 0; n < ITERATIONS && length > 0; n++) {
      operator.combine([
        {
          target: perturbed,
          terms: [
            [size / length, change],
            [1, state],
          ],
        },
      ]);
      operator.evaluate(time, perturbed, [
        {
          target: change,
          terms: [
            [1, RATE],
            [-1, rate],
          ],
        },
      ]);
      this.filter.run(change);
      length = this.length(change);
      if (n >= ITERATIONS - AVERAGED) logGrowth += Math.log(length / size) / AVERAGED;
    }
    const boundaries = [...operator.auxiliaries.values()].map(({ equations }) => equations.spectralRadius);
    const radius = Math.max(length > 0 ? Math.exp(logGrowth) : length, ...boundaries);
    return { radius, timeScale: this.length(state) / this.length(rate) };
  }
}
