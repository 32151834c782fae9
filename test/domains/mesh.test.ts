import { describe, expect, it } from "vitest";
import { binary } from "../../domains/binary.ts";
import { box } from "../../domains/box.ts";
import { cubedSphere } from "../../domains/cubed-sphere.ts";
import { boundarySphere, faceGeometry } from "../../domains/faces.ts";
import { shells } from "../../domains/shells.ts";
import { random, sum } from "../numbers.ts";
import { exterior, integral, interfaces, jump, sample } from "./support.ts";

/** Halves some elements along some of their intervals, twice over, and gives each its own numbers of points. */
function scrambled(mesh, points, seed) {
  const next = random(seed);
  const intervals = ({ topology }) => ({ brick: [0, 1, 2], shell: [0], ball: [] })[topology];
  const halved = (each) =>
    each.split((element) => intervals(element).filter(() => next() > (element.topology === "shell" ? -0.5 : 0.6)));
  return halved(halved(mesh)).withPoints(() => [0, 1, 2].map(() => points + Math.round(next())));
}

const holes = [
  { position: [0.5, 0.4, -0.3], radius: 0.4 },
  { position: [-0.4, -0.3, 0.3], radius: 0.1, filled: true },
];
const meshes = {
  box: () => box({ lower: [-3, 0, 1], upper: [4, 9, 5], points: 5, elements: [2, 1, 3] }),
  "filled cubed sphere": () => cubedSphere({ radii: [0, 2, 3], points: 5 }),
  shells: () => shells({ radii: [0, 1, 2, 4], radialPoints: 5, lmax: 5 }),
};

describe.each(Object.entries(meshes))("%s, edited element by element", (_, make) => {
  const [coarse, fine] = [6, 11].map((points) => scrambled(make(), points, 5));

  it("keeps its volume, and its exterior values converge exponentially", () => {
    expect(fine.elements.length).toBeGreaterThan(make().elements.length);
    const uniform = make().withPoints(() => [14, 14, 14]);
    expect(integral(fine, () => 1) / integral(uniform, () => 1)).toBeCloseTo(1, 7);
    expect(jump(fine)).toBeLessThan(Math.min(2e-5, jump(coarse) / 200));
  });

  it("locates a point within each element in that element", () => {
    coarse.elements.forEach((element, number) => {
      const logical = [0.3, 0.6, 0.9];
      const { positions } = element.geometryAt(logical.map((xi) => Float64Array.of(xi)));
      const found = coarse.locate(positions.map(([x]) => x));
      expect(found.element).toBe(number);
      for (const axis of [0, 1, 2]) expect(found.logical[axis]).toBeCloseTo(logical[axis], 10);
    });
  });

  it("is adjacent both ways, and comes back from plain data", () => {
    for (const number of coarse.elements.keys()) {
      for (const { element, axes } of coarse.adjacent(number)) {
        const back = coarse.adjacent(element).find((each) => each.element === number);
        expect(axes.map((axis) => back.axes[axis])).toEqual([0, 1, 2]);
      }
    }
    const restored = make().restored(JSON.parse(JSON.stringify(coarse.save())));
    const described = ({ elements }) => elements.map(({ id, name, shape, tags }) => ({ id, name, shape, tags }));
    expect(described(restored)).toEqual(described(coarse));
    expect(new Set(coarse.elements.map(({ id }) => id)).size).toBe(coarse.elements.length);
  });
});

it("conserves the integral of rough values across faces of any sizes and resolutions", () => {
  const mesh = scrambled(meshes.box(), 5, 11);
  const next = random(2);
  const fields = mesh.elements.map((element) => sample(element, () => 1 + next()));
  const [own, received] = [[], []];
  for (const { element, number, face, neighbours } of interfaces(mesh)) {
    const { weights } = faceGeometry(element, face);
    const outside = exterior(neighbours, fields);
    own.push(sum(weights.map((weight, p) => weight * fields[number][face.points[p]])));
    received.push(sum(weights.map((weight, p) => weight * outside[p])));
  }
  expect(sum(received) / sum(own)).toBeCloseTo(1, 12);
});

it("passes the waves that both sides hold between unlike Fourier bases", () => {
  const periodic = box({ lower: [0, 0, 0], upper: [2, 1, 1], points: [5, 9, 1], elements: [2, 1, 1], periodic: true });
  const mesh = periodic.withPoints((_, number) => (number ? [6, 5, 1] : undefined));
  expect(mesh.elements[0]).toBe(periodic.elements[0]);
  expect(mesh.elements[1].id).toBe(periodic.elements[1].id);
  const held = (_, y) => Math.sin(2 * Math.PI * y) + Math.cos(4 * Math.PI * y);
  const fields = mesh.elements.map((element) => sample(element, (x, y) => held(x, y) + Math.sin(8 * Math.PI * y)));
  const [face] = mesh.elements[1].faces;
  exterior(mesh.neighbours(1, face), fields).forEach((value, p) => {
    expect(value).toBeCloseTo(sample(mesh.elements[1], held)[face.points[p]], 13);
  });
});

it("tags elements, and knows which boundaries are spheres", () => {
  const mesh = binary({ holes, outerRadius: Infinity, points: 4 });
  const last = mesh.elements.length - 1;
  const split = mesh.split((_, number) => (number === last ? [0] : []));
  expect(split.elements.filter(({ tags }) => tags.atInfinity)).toEqual([split.elements[last + 1]]);
  expect(mesh.elements.find(({ topology }) => topology === "ball").tags).toMatchObject({ role: "ball", hole: 1 });
  expect(boundarySphere(mesh, "inner")).toEqual({ center: holes[0].position, radius: 0.4 });
  expect(boundarySphere(meshes.box(), "outer")).toBeUndefined();
});

it("refuses edits that no element can have", () => {
  expect(() => meshes.shells().split(() => [1])).toThrow(/cannot be halved along axis 1/);
  expect(() => meshes.box().withPoints(() => [5, 1, 5])).toThrow(/along axis 1 must be a whole number from 2 to 500/);
});
