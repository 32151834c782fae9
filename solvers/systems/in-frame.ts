// A system and its boundary conditions, rewritten for a grid that moves. The stepper then integrates
// D_t u = ∂_t u + v^i ∂_i u.

import type { Domain } from "../../domains/domain.ts";
import { faceGeometry, facesOn } from "../../domains/faces.ts";
import { atPosition, type Frame, GRID_COORDINATES, type Matrix } from "../../domains/frame.ts";
import { dot, length, pointAt, triple } from "../../domains/vectors.ts";
import { InputError } from "../../src/errors.ts";
import { partial, withValues } from "../../src/tensor/differentiate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { add, COORDINATES, constant, mul, neg, parameter, sub, variable, ZERO } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { combineFields, flatten, mapFields, unflatten } from "../../src/tensor/fields.ts";
import { substitute, topologicalOrder, variablesIn } from "../../src/tensor/graph.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import type { BoundaryCondition, EvolutionProblem, GridMotion, HyperbolicSystem } from "./system.ts";

/** Stands for how far the start of the grid point that is at x now lies from that of the point in question. It is 0 there. */
const DRIFT = [0, 1, 2].map((k) => variable(`<drift ${k}>`));

function turned(tensor: Tensor, rotation: Matrix | undefined): Tensor {
  return rotation ? withAxesChanged(tensor, (i, j) => rotation[i][j]) : tensor;
}

/** Applies a matrix to each spatial index of a tensor, one index at a time. */
export function withAxesChanged(tensor: Tensor, entry: (i: number, j: number) => Expr): Tensor {
  const changed = (slot: number, index: readonly number[]): Expr => {
    if (slot === index.length) return tensor.at(...index);
    if (!index[slot]) return changed(slot + 1, index);
    return add(...[1, 2, 3].map((j) => mul(entry(index[slot] - 1, j - 1), changed(slot + 1, index.with(slot, j)))));
  };
  return new Tensor(tensor.indices, (...index) => changed(0, index));
}

function motionOf(frame: Frame): GridMotion {
  const { velocity, inverseJacobian, definition } = frame;
  const drift = (node: Expr): Expr | undefined => {
    const k = node.op === "variable" ? DRIFT.findIndex(({ name }) => name === node.name) : -1;
    if (k < 0) return undefined;
    const [along] = node.derivative;
    if (along === undefined) return ZERO;
    return along ? inverseJacobian[k][along - 1] : neg(add(...velocity.map((v, i) => mul(v, inverseJacobian[k][i]))));
  };
  return {
    velocity: new Tensor("^i", (i) => velocity[i - 1]),
    comoving: definition.comoving === true,
    carrying(atStart, build) {
      // A Taylor series about the grid point has the right value and the right first derivatives there.
      const gradient = (value: Expr): Expr[] =>
        atPosition(
          [1, 2, 3].map((k) => partial(value, k)),
          GRID_COORDINATES,
        );
      const names = atStart.components.map((_, n) => [0, 1, 2, 3].map((k) => parameter(`<carried ${n} ${k}>`, 0)));
      const series = names.map(([value, ...slopes]) => add(value, ...slopes.map((slope, k) => mul(slope, DRIFT[k]))));
      const values = new Map(
        atStart.components.flatMap((value, n) =>
          [...atPosition([value], GRID_COORDINATES), ...gradient(value)].map((each, k) => [names[n][k], each] as const),
        ),
      );
      const built = build(turned(atStart.withComponents(series), definition.rotation));
      return unflatten(
        substitute(flatten(built), (node) => values.get(node) ?? drift(node)),
        built,
      );
    },
  };
}

const advection = (fields: Fields, { velocity }: Frame): Fields =>
  mapFields(fields, (field) => add(...velocity.map((v, i) => mul(v, partial(field, i + 1)))));

/** The general rule of `HyperbolicSystem.onMovingGrid`. */
export function advected<Name extends string>(
  system: HyperbolicSystem<Name>,
  { velocity }: GridMotion,
): HyperbolicSystem<Name> {
  const along = (components: (i: number) => Expr): Expr =>
    add(...[1, 2, 3].map((i) => mul(velocity.at(i), components(i))));
  return {
    ...system,
    rates: combineFields([1, system.rates], [1, mapFields(system.fields, (field) => along((i) => partial(field, i)))]),
    characteristics: (normal) =>
      system.characteristics(normal).map((each) => ({
        ...each,
        speed: sub(
          each.speed,
          along((i) => normal.at(i)),
        ),
      })),
  };
}

export function systemInFrame(system: HyperbolicSystem, frame: Frame): HyperbolicSystem {
  const motion = motionOf(frame);
  return system.onMovingGrid?.(motion) ?? advected(system, motion);
}

/** Below this a speed is round-off. */
const AT_REST = 1e-12;

function movementOf(domain: Domain, boundary: string, frame: Frame): "none" | "tangential" | "normal" {
  let moves = false;
  for (const { element, face } of facesOn(domain, boundary)) {
    const { positions, normal } = faceGeometry(domain.elements[element], face);
    for (const trial of frame.definition.trials) {
      const { velocity, inverseJacobian } = frame.displacement(positions, trial);
      for (let p = 0; p < face.points.length; p++) {
        const v = pointAt(velocity, p);
        const onGrid = triple((k) => dot(pointAt(inverseJacobian[k], p), v));
        if (Math.abs(dot(onGrid, pointAt(normal, p))) > AT_REST * (1 + length(v))) return "normal";
        moves ||= length(v) > AT_REST;
      }
    }
  }
  return moves ? "tangential" : "none";
}

const isStartingValue = ({ op, args }: Expr): boolean =>
  op === "initial" && variablesIn(args).some(({ name }) => !name.startsWith("<"));

/** `initial(…)` is kept for each point of the grid. Where that moves, the data's formulas give it at the inertial point. */
function withInertialStart(
  values: Fields,
  { system, initialData }: Omit<EvolutionProblem, "boundaries">,
  start: number,
  path: string,
): Fields {
  const data = flatten(initialData, system.fields);
  const byName = new Map(flatten(system.fields).map(({ name }, n) => [name, data[n]]));
  const replace = (roots: readonly Expr[]): Expr[] =>
    substitute(roots, (node) => {
      if (!isStartingValue(node)) return undefined;
      if (topologicalOrder(data).some(({ table }) => table)) {
        const problem =
          "refers to the initial fields at fixed places, which solved or noisy data cannot give where the grid moves";
        throw new InputError(`${problem}. Use a motion that leaves this boundary at rest`, path);
      }
      const atStart = substitute(replace(node.args), (each) => (each === COORDINATES[0] ? constant(start) : undefined));
      return withValues(atStart, byName)[0];
    });
  return unflatten(replace(flatten(values)), values);
}

/** Refuses a condition that cannot follow the motion of its boundary. */
export function conditionsInFrame(
  problem: EvolutionProblem,
  frame: Frame,
  domain: Domain,
  start: number,
): Record<string, BoundaryCondition> {
  const advective = advection(problem.system.fields, frame);
  const entries = Object.entries(problem.boundaries).map(([name, condition]) => {
    const path = `boundary.${name}`;
    const movement = movementOf(domain, name, frame);
    const inertial = (values: Fields): Fields =>
      movement === "none" ? values : withInertialStart(values, problem, start, path);
    if (movement !== "none" && condition.auxiliaries) {
      throw new InputError("has variables of its own, and so must stay at rest, but motion moves it", path);
    }
    if (movement === "normal" && condition.rates) {
      throw new InputError(
        "fixes time derivatives, and so may move only within itself. With this motion use analytic or excision",
        path,
      );
    }
    // A condition is written for inertial time derivatives.
    const moved = ({
      exterior,
      primitives,
      rates,
      layer,
      onWedges,
      auxiliaries,
    }: BoundaryCondition): BoundaryCondition => ({
      exterior: exterior && ((point) => inertial(exterior(point))),
      primitives: primitives && ((point) => inertial(primitives(point))),
      rates:
        rates &&
        (movement === "none"
          ? rates
          : (point) => {
              const wanted = rates({ ...point, rates: combineFields([1, point.rates], [-1, advective]) });
              return combineFields([1, advective], [1, inertial(wanted)]);
            }),
      layer: layer && inertial(layer),
      onWedges: onWedges && moved(onWedges),
      auxiliaries,
    });
    return [name, moved(condition)];
  });
  return Object.fromEntries(entries);
}
