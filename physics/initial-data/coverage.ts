// Whether a domain suits a data set: to solve on, or to evolve on.
import type { Domain, Point } from "../../domains/domain.ts";
import { length, minus, triple } from "../../domains/vectors.ts";
import { InputError } from "../../src/errors.ts";
import type { Construction } from "./construction.ts";

const short = (value: number): number => Number(value.toPrecision(6)) + 0;
const pointText = (point: Point): string => `(${point.map(short).join(", ")})`;

function boundaryPoints({ elements }: Domain, boundary: string): Point[] {
  return elements.flatMap((element) => {
    const faces = element.faces.filter((face) => face.boundary === boundary);
    if (!faces.length) return [];
    const { positions } = element.geometry();
    return faces.flatMap(({ points }) => Array.from(points, (p) => triple((i) => positions[i][p])));
  });
}

/** Refuses an evolution's domain that holds a puncture, unless it is of finite differences, or that reaches where there are no data. */
export function checkCovered(domain: Domain, { excisions, punctures }: Construction): void {
  punctures.forEach((position, k) => {
    if (!domain.locate(position) || domain.lattice?.differences) return;
    const problem = `contains puncture ${k} at ${pointText(position)}, where the metric is infinite`;
    throw new InputError(
      `${problem}; cut a hole around it. Spectral elements cannot hold a puncture, but bssn, z4c and ccz4 on finite differences can`,
      "domain",
    );
  });
  if (!excisions.length) return;
  const surface = ["inner", "outer"].flatMap((boundary) => boundaryPoints(domain, boundary));
  for (const { center, continuedTo } of excisions) {
    const distances = surface.map((point) => length(minus(point, center)));
    const nearest = domain.locate(center) ? 0 : distances.reduce((a, b) => Math.min(a, b), Infinity);
    if (nearest >= continuedTo * (1 - 1e-12)) continue;
    const data = `the initial data end at a distance ${short(continuedTo)} from ${pointText(center)}`;
    const reach = nearest ? `comes within ${short(nearest)} of that point` : "contains that point";
    throw new InputError(`${data}, and the domain ${reach}; cut out a larger hole`, "domain");
  }
}

/** Refuses a domain for the solve unless its holes are exactly the data's. */
export function checkSolvable(domain: Domain, { excisions }: Construction): void {
  const surface = boundaryPoints(domain, "inner");
  const owners = surface.map((point) =>
    excisions.findIndex(({ center, radius }) => Math.abs(length(minus(point, center)) - radius) < 1e-10 * radius),
  );
  // Holes in the data's order appear in that order on the surface.
  if ([...new Set(owners)].join() === [...excisions.keys()].join()) return;
  const spheres = excisions.map(({ center, radius }) => `of radius ${radius} about ${pointText(center)}`);
  const needed = spheres.length ? `cut out exactly the sphere ${spheres.join(", and then the one ")}` : "have no hole";
  throw new InputError(`to solve for these data the domain must ${needed}; or leave the domain out`, "domain");
}
