import type { z } from "zod";
import type { Mesh, SavedElement } from "../../../domains/mesh.ts";
import type { ScriptValues } from "../../data/initial-data.ts";
import { builderFor } from "../kind.ts";
import binary from "./binary.ts";
import box from "./box.ts";
import cubedSphere from "./cubed-sphere.ts";
import fromScript from "./script.ts";
import shells from "./shells.ts";

export const DOMAINS = [
  // One a line, in the order of the reference.
  shells,
  cubedSphere,
  box,
  binary,
  fromScript,
];

export type DomainSection = z.output<(typeof DOMAINS)[number]["schema"]>;

/** The mesh of a section. Where a tolerance stands in for the resolution, it has the least that there can be. */
export function outlineOf(section: DomainSection, values?: ScriptValues): Mesh {
  const least = { shells: { radialPoints: 2, lmax: 1 }, "cubed-sphere": { points: 2 } }[section.kind as string];
  return builderFor(DOMAINS, section).build(
    section.tolerance === undefined ? section : { ...least, ...section },
    values,
  );
}

/** The mesh that a file describes. Format version 1 saved no `elements`: its section has their resolution. */
export const savedMesh = (section: DomainSection, elements?: readonly SavedElement[], values?: ScriptValues): Mesh =>
  elements ? outlineOf(section, values).restored(elements) : outlineOf(section, values);
