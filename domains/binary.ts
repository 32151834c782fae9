// Two holes. Each has its own shells and a box of six wedges; ten more wedges join the two boxes to the outer shells.
import { type PolynomialKind, polynomialBasis } from "../src/spectral/bases.ts";
import type { Block } from "./block.ts";
import { cubeFaces } from "./cubed-sphere.ts";
import type { Directions, Point } from "./domain.ts";
import { BOTH_ENDS, LARGEST_RADIUS } from "./layers.ts";
import { wedgeMap } from "./maps.ts";
import { Mesh } from "./mesh.ts";
import { finitePoint, LMAX, POINTS, polynomialKind, refuse, wholeNumber } from "./options.ts";
import { shellBlocks } from "./shells.ts";
import { cross, dot, length, minus, plus, scaled, triple } from "./vectors.ts";

export interface ShellResolution {
  readonly radialPoints?: number;
  readonly lmax?: number;
}

export interface Hole extends ShellResolution {
  readonly position: readonly number[];
  /** The radius of the excision sphere, or of the ball that fills the hole. */
  readonly radius: number;
  readonly filled?: boolean;
}

/** `radialPoints` and `lmax` are for every shell, unless a hole or `outer` has its own. Both default to `points`. */
export interface BinaryOptions extends ShellResolution {
  readonly holes: readonly Hole[];
  /** May be Infinity. */
  readonly outerRadius: number;
  /** The centre of the outer shells, which must be near the line between the holes; by default its middle. */
  readonly center?: readonly number[];
  /** Points along each direction of a wedge. */
  readonly points: number;
  readonly outer?: ShellResolution;
  /** The largest ratio of a shell's outer radius to its inner; 4 by default. */
  readonly layerRatio?: number;
  readonly basis?: PolynomialKind;
}

/** The outer shells start at this multiple of the distance to the farthest corner of the boxes. */
const ENVELOPE = 1.5;
const MOST_LAYERS = 200;

/** A box by its least and greatest coordinates along the domain's own axes, measured from the first hole. */
type Extent = readonly [lower: Point, upper: Point];

function directionsAlong(direction: Point): Directions {
  const sizes = direction.map(Math.abs);
  const least = sizes.indexOf(Math.min(...sizes));
  const normal = cross(
    direction,
    triple((axis) => (axis === least ? 1 : 0)),
  );
  const second = scaled(1 / length(normal), normal);
  return [direction, second, cross(direction, second)];
}

function geometricRadii(inner: number, outer: number, ratio: number): number[] {
  const count = Math.max(1, Math.ceil(Math.log(outer / inner) / Math.log(ratio) - 1e-9));
  if (count > MOST_LAYERS) refuse("layerRatio", `gives ${count} shells from ${inner} to ${outer}; make it larger`);
  return [...Array.from({ length: count }, (_, k) => inner * (outer / inner) ** (k / count)), outer];
}

function checkedHoles({ holes }: BinaryOptions): (Hole & { position: Point })[] {
  if (holes?.length !== 2) refuse("holes", `needs exactly two holes, not ${holes?.length ?? 0}`);
  const [a, b] = holes.map((hole, k) => {
    if (!(hole.radius > 0 && hole.radius < Infinity)) {
      refuse(`holes.${k}.radius`, `must be a positive number, not ${hole.radius}`);
    }
    return { ...hole, position: finitePoint(`holes.${k}.position`, hole.position) };
  });
  const separation = length(minus(b.position, a.position));
  if (!(a.radius + b.radius < separation)) {
    const sizes = `their radii are ${a.radius} and ${b.radius}, and their centres are ${separation} apart`;
    refuse("holes", `holes 0 and 1 overlap or touch: ${sizes}`);
  }
  return [a, b];
}

/** The elements come in this order: for each hole its shells and then its wedges, the outer wedges, the outer shells. */
export function binary(options: BinaryOptions): Mesh {
  const { outerRadius, layerRatio = 4 } = options;
  const holes = checkedHoles(options);
  const basis = polynomialKind(options.basis);
  const line = polynomialBasis(basis, wholeNumber("points", options.points, POINTS));
  if (!(layerRatio > 1 && layerRatio < Infinity)) refuse("layerRatio", `must be a number above 1, not ${layerRatio}`);
  const resolution = (own: ShellResolution | undefined, path: string) => {
    const choose = (key: keyof ShellResolution, range: typeof POINTS): number =>
      wholeNumber(own?.[key] === undefined ? key : `${path}.${key}`, own?.[key] ?? options[key] ?? line.size, range);
    return { basis, radialPoints: choose("radialPoints", POINTS), lmax: choose("lmax", LMAX) };
  };

  const between = minus(holes[1].position, holes[0].position);
  const separation = length(between);
  const axes = directionsAlong(scaled(1 / separation, between));
  const alongAxes = (point: Point): Point => triple((axis) => dot(minus(point, holes[0].position), axes[axis]));
  // Cubes converge fastest, so the boxes meet halfway unless a large hole needs more room.
  const [first, second] = holes.map(({ radius }, k) =>
    Math.max(0, Math.min(1.3 * radius, (separation + radius - holes[1 - k].radius) / 2) - separation / 2),
  );
  const wall = separation / 2 + first - second;
  const clearances = [wall, separation - wall];
  const half = Math.max(...clearances);
  // A cube's face must also resolve the other hole's field, which peaks near one edge, so its points crowd less towards
  // the middle than equiangular ones. A wall close to a small hole needs them to crowd more.
  const spacing = Math.min(0.65 * (half / Math.min(...clearances)) ** 0.4, 1);
  const boxes = [
    [-half, wall],
    [wall, separation + half],
  ].map(
    ([from, to]): Extent => [
      [from, -half, -half],
      [to, half, half],
    ],
  );

  /** The wedges between a box and a sphere, made of rays from the sphere's centre. */
  const wedges = (k: number, center: Point, radius: number, outside: boolean, beyond: Block["beyond"]): Block[] => {
    const [lower, upper] = boxes[k].map((corner) => minus(corner, alongAxes(center)));
    return cubeFaces(axes)
      .filter(({ axis, side }) => !(outside && axis === 0 && side === (k ? -1 : 1)))
      .map(({ axis, side, directions }) => {
        const distance = side > 0 ? upper[axis] : -lower[axis];
        const range = (other: number): [number, number] => [lower[other % 3] / distance, upper[other % 3] / distance];
        const [sphere, plane] = [
          { sphere: radius, plane: 0 },
          { sphere: 0, plane: distance },
        ];
        const [from, to] = outside ? [plane, sphere] : [sphere, plane];
        return {
          name: `hole ${k}, ${outside ? "outer " : ""}wedge ${side > 0 ? "+" : "-"}${"abc"[axis]}`,
          tags: { role: "wedge", hole: k },
          map: wedgeMap("logarithmic", from, to, [range(axis + 1), range(axis + 2)], spacing),
          center,
          directions,
          bases: [line, line, line],
          divisions: [1, 1, 1],
          beyond,
        };
      });
  };

  const aroundHoles = holes.flatMap((hole, k) => {
    const { position: center, radius, filled } = hole;
    const reach = Math.max(clearances[k] / 2, Math.sqrt(radius * clearances[k]));
    const radii = [...(filled ? [0] : []), ...geometricRadii(radius, reach, layerRatio)];
    const ends = { inner: { ...BOTH_ENDS.inner, hole: k } };
    return [
      ...shellBlocks({ radii, center, ...resolution(hole, `holes.${k}`) }, ends, `hole ${k}, `, k),
      ...wedges(k, center, reach, false, () => undefined),
    ];
  });

  const center = finitePoint("center", options.center ?? plus(holes[0].position, scaled(0.5, between)));
  const [along, ...across] = alongAxes(center);
  if (Math.hypot(Math.max(0, -along, along - separation), ...across) > separation / 4) {
    refuse("center", `must be within ${separation / 4} of the line between the holes`);
  }
  const corner = Math.hypot(Math.max(along, separation - along) + half, ...across.map((x) => Math.abs(x) + half));
  if (!(outerRadius >= 1.1 * corner)) {
    const least = (1.101 * corner).toPrecision(4);
    refuse("outerRadius", `must be at least ${least} to leave room around the holes, not ${outerRadius}`);
  }
  if (outerRadius !== Infinity && outerRadius >= LARGEST_RADIUS) {
    refuse("outerRadius", `${outerRadius} is too large; use .inf to reach infinity`);
  }
  const hasShells = outerRadius > 1.2 * ENVELOPE * corner;
  const envelope = hasShells ? ENVELOPE * corner : outerRadius;
  const outside = { ...BOTH_ENDS.outer, sphere: { center, radius: envelope } };
  const beyond: Block["beyond"] = (axis, side) => (!hasShells && axis === 0 && side > 0 ? outside : undefined);
  const blocks = [...aroundHoles, ...[0, 1].flatMap((k) => wedges(k, center, envelope, true, beyond))];
  if (!hasShells) return Mesh.of(blocks);
  const radii =
    outerRadius === Infinity
      ? [envelope, layerRatio * envelope, Infinity]
      : geometricRadii(envelope, outerRadius, layerRatio);
  const far = shellBlocks(
    { radii, center, ...resolution(options.outer, "outer") },
    { outer: BOTH_ENDS.outer },
    "outer ",
  );
  return Mesh.of([...blocks, ...far]);
}
