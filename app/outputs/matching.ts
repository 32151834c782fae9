// matching/: the waveform that perturbative matching carries outwards from the boundary.

import type { Radiation } from "../../physics/boundaries/radiation.ts";
import { complexModes } from "../../physics/waves/multipoles.ts";
import type { Auxiliaries } from "../../solvers/schemes/auxiliaries.ts";
import { InputError } from "../../src/errors.ts";
import type { Output, OutputContext } from "./output.ts";
import { modeColumns } from "./output.ts";

export async function matchingOutput({ simulation, folder, input }: OutputContext): Promise<Output | undefined> {
  const { outer } = input.boundary;
  const auxiliaries = (): Auxiliaries | undefined => simulation.evolution.operator.auxiliaries.get("outer");
  if (outer.kind !== "perturbative-matching" || !auxiliaries()) return undefined;
  const radiation = () => simulation.evolution.problem.boundaries.outer.auxiliaries as Required<Radiation>;
  const { names, lowest, lmax, background } = radiation();
  const radii = [...new Set(outer.radii)];
  for (const radius of radii.filter((radius) => radius < background.radius * (1 - 1e-12))) {
    const problem = `${radius} is inside the boundary, whose areal radius is ${Number(background.radius.toPrecision(12))}`;
    throw new InputError(`${problem}; use output.modes there`, `boundary.outer.radii.${outer.radii.indexOf(radius)}`);
  }
  const columns = modeColumns(lowest, lmax);
  const files = radii.map((radius) => {
    const place = Number.isFinite(radius) ? `R${radius}` : "infinity";
    return names.map((name) => folder.series(`matching/${name}-${place}.csv`, columns));
  });
  const every = input.output.modes?.every;
  return {
    interval: every === undefined ? undefined : { every, path: "output.modes.every" },
    observe(snapshot, time) {
      const state = (auxiliaries() as Auxiliaries).measure(snapshot);
      radii.forEach((radius, k) => {
        for (const [n, modes] of radiation().waveform(state, radius).entries()) {
          files[k][n].append([time, ...complexModes(modes, lowest)]);
        }
      });
    },
  };
}
