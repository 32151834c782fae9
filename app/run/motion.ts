// From the `motion` section to a frame, or to the reason why the grid cannot move so.

import type { Domain, Point } from "../../domains/domain.ts";
import { symmetryOf } from "../../domains/domain.ts";
import { boundarySphere, facesOn, reachesInfinity } from "../../domains/faces.ts";
import { Frame } from "../../domains/frame.ts";
import type { Reach } from "../../domains/motions.ts";
import { prescribedMap } from "../../domains/motions.ts";
import { foldIn } from "../../domains/moved.ts";
import { scatteredPoints } from "../../domains/scattered-points.ts";
import { length, minus, plus, pointAt, positionsOf, triple } from "../../domains/vectors.ts";
import { HorizonFrame } from "../../physics/horizons/horizon-frame.ts";
import { boundarySurface } from "../../solvers/schemes/auxiliaries.ts";
import { InputError } from "../../src/errors.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import { SPACE } from "../../src/tensor/expression.ts";
import type { BuildContext, InitialData } from "../data/initial-data.ts";
import { parseFormula } from "../input/formula.ts";
import type { Model } from "../kinds/kind.ts";
import type { Input } from "../schema/schema.ts";

type Section = NonNullable<Input["motion"]>;

/** With no frame, the grid is at rest until a horizon forms. */
export interface Motion {
  readonly frame?: Frame;
  /** For a frame that follows a horizon. */
  readonly control?: HorizonFrame;
}

/** A prescribed motion is looked at so often during the run, or during a hundred length scales if that has no end. */
const TRIALS = 48;

const refuse = (problem: string, key = ""): never => {
  throw new InputError(problem, `motion${key}`);
};

/** The least distance of a boundary from a point, or 0 if the domain has no such boundary. */
function distanceTo(domain: Domain, boundary: string, center: Point): number {
  const { positions } = boundarySurface(domain, boundary);
  const distances = positions[0].map((_, p) => length(minus(pointAt(positions, p), center)));
  return distances.length ? distances.reduce((a, b) => Math.min(a, b)) : 0;
}

/** Only an analytic boundary can move across the spacetime, so with any other the motion fades out towards it. */
function reachOf({ boundary }: Input, domain: Domain): Reach {
  const outer = boundarySphere(domain, "outer");
  const center = outer?.center ?? domain.elements[0].center;
  const rigid = !outer || boundary.outer.kind === "analytic";
  return {
    center,
    inner: distanceTo(domain, "inner", center),
    outer: outer?.radius ?? Number.POSITIVE_INFINITY,
    rigid,
  };
}

function ofTime(text: string | number, key: string): Expr {
  const value = parseFormula(text, `motion${key}`);
  return value.depends & SPACE ? refuse("may depend on t alone", key) : value;
}

function prescribedFrame(
  section: Exclude<Section, { kind: "follow-horizons" | "none" }>,
  input: Input,
  reach: Reach,
  lengthScale: number,
): Frame {
  const { start, end } = input.time;
  const span = end - start || 100 * lengthScale;
  const trials = Array.from({ length: TRIALS + 1 }, (_, n) => ({ time: start + (span * n) / TRIALS }));
  if (section.kind === "map") {
    const position = section.position.map((text, i) => parseFormula(text, `motion.position.${i}`));
    return new Frame({ trials, position: () => position });
  }
  const translation = section.translation.map((text, i) => ofTime(text, `.translation.${i}`));
  const motion = { ...section, translation, expansion: ofTime(section.expansion, ".expansion") };
  return new Frame({ trials, ...prescribedMap(motion, reach, start) });
}

/** Points that a box takes for the same must move alike. Along a direction with one point, that is all of them. */
function checkPeriods(frame: Frame, { periods }: Domain, points: Positions): void {
  periods?.forEach((period, axis) => {
    if (!Number.isFinite(period)) return;
    const isUniform = period === 0;
    const shift = period || length(pointAt(points, 0));
    const shifted = (positions: Positions): Positions =>
      triple((i) => positions[i].map((x) => (i === axis ? x + shift : x)));
    for (const trial of frame.definition.trials) {
      const wanted = shifted(frame.displacement(points, trial).positions);
      const found = frame.displacement(shifted(points), trial).positions;
      if (found.every((values, i) => values.every((x, p) => Math.abs(x - wanted[i][p]) <= 1e-10 * shift))) continue;
      refuse(
        `must ${isUniform ? "not vary" : "have the box's period"} along ${"xyz"[axis]}, which ${isUniform ? "has one point" : "is periodic"}`,
      );
    }
  });
}

/** Refuses a map that is not the identity at the start, that folds the grid, or that breaks its symmetry. */
function checkMap(frame: Frame, domain: Domain): void {
  const points = positionsOf(scatteredPoints(domain, 64));
  const [start] = frame.definition.trials;
  const first = frame.displacement(points, start).positions;
  const differ = (a: Point, b: Point): boolean => !(length(minus(a, b)) <= 1e-10 * length(a));
  const stray = points[0].findIndex((_, p) => differ(pointAt(points, p), pointAt(first, p)));
  if (stray >= 0)
    refuse(
      `must leave the grid in its place at the start, t = ${start.time}, but moves it by ${length(minus(pointAt(points, stray), pointAt(first, stray))).toPrecision(2)}`,
    );
  for (const trial of frame.definition.trials) {
    const fold = foldIn(domain, frame, trial);
    if (fold) refuse(`folds the grid over by t = ${Number(trial.time.toPrecision(3))}, in ${fold.name}`);
  }
  checkPeriods(frame, domain, points);
  const symmetry = symmetryOf(domain);
  if (!symmetry) return;
  const images: ((point: Point) => Point)[] = {
    equatorial: [([x, y, z]: Point): Point => [x, y, -z]],
    axial: [
      ([x, y, z]: Point): Point => [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, z],
      ([x, y, z]: Point): Point => [x, -y, z],
    ],
    spherical: [([x, y, z]: Point): Point => [0.6 * x - 0.8 * z, 0.8 * x + 0.6 * z, y]],
  }[symmetry];
  const { center } = domain.elements[0];
  const listed = Array.from(points[0], (_, p) => pointAt(points, p));
  for (const trial of frame.definition.trials) {
    const moved = frame.displacement(points, trial).positions;
    for (const change of images) {
      const image = (point: Point): Point => plus(center, change(minus(point, center)));
      const ofImages = frame.displacement(positionsOf(listed.map(image)), trial).positions;
      if (listed.some((_, p) => differ(image(pointAt(moved, p)), pointAt(ofImages, p)))) {
        refuse(
          `does not keep the ${symmetry} symmetry of the domain${symmetry === "axial" ? ", in which the grid may not even turn" : ""}`,
        );
      }
    }
  }
}

function checkCompatible({ projection, output }: Input, domain: Domain): void {
  if (domain.lattice)
    refuse("needs polynomial elements, and is not for finite differences or a box that is one Fourier series");
  if (reachesInfinity(domain)) refuse("needs a domain that ends at a finite radius");
  if (projection) throw new InputError("is solved on a grid at rest, and so cannot go with motion", "projection");
  if (output.fields)
    throw new InputError(
      "stores a grid at rest, and so cannot go with motion. Use output.volume, or lobatto sample",
      "output.fields",
    );
}

/** `domain` has the blocks with which the run began. */
export function buildMotion(
  input: Input,
  domain: Domain,
  model: Model,
  data: InitialData,
  { lengthScale, start, direction }: BuildContext,
): Motion | undefined {
  const section = input.motion;
  if (!section || section.kind === "none") return undefined;
  checkCompatible(input, domain);
  const reach = reachOf(input, domain);
  if (section.kind !== "follow-horizons") {
    const frame = prescribedFrame(section, input, reach, lengthScale);
    checkMap(frame, domain);
    return { frame };
  }
  if (!model.slice) refuse("follows horizons, and so needs a system that evolves the spacetime");
  if (direction < 0) refuse("follows horizons forwards in time only");
  if (!facesOn(domain, "inner").length) {
    if (input.domain.kind === "shells" && input.domain.tolerance) return {};
    refuse("can excise a horizon that forms only on shells with domain.tolerance");
  }
  const holes = new Set(facesOn(domain, "inner").map(({ face }) => face.hole));
  if (holes.size !== 1 || !Number.isFinite(reach.outer) || domain.locate(reach.center)) {
    refuse("follows one horizon, and so needs shells or a cubed sphere around one excised hole");
  }
  const control = new HorizonFrame(reach, start, data.holeVelocity);
  return { frame: control.frame, control };
}
