// The two things that a script can look at: the fields of a run, and solved initial data.

import { findHorizons } from "../../physics/horizons/search.ts";
import { evolvingSource, spacetimeSource } from "../../physics/horizons/sources.ts";
import type { SolvedData } from "../../physics/initial-data/solved-data.ts";
import { construct, solvedSlice } from "../../physics/initial-data/solved-data.ts";
import type { Spacetime } from "../../physics/spacetimes/spacetime.ts";
import { WaveExtraction } from "../../physics/waves/extraction.ts";
import type { FieldSource } from "../../solvers/sampling/field-source.ts";
import { sourceOf } from "../../solvers/sampling/field-source.ts";
import { Norms } from "../../solvers/sampling/norms.ts";
import type { Evolution } from "../../solvers/stepping/evolution.ts";
import type { Snapshot } from "../../solvers/storage/discretisation.ts";
import { InputError } from "../../src/errors.ts";
import { SINGLE_PROCESS } from "../../src/parallel/communicator.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import type { InitialData } from "../data/initial-data.ts";
import { guessesFor, movedGuesses, NEEDS_SPACETIME } from "../outputs/horizons.ts";
import { Quantities } from "../outputs/quantities.ts";
import type { PreparedRun } from "../run/prepare.ts";
import type { Viewed } from "./view.ts";

/** Gives a run's fields at any snapshot. What it plans for a mesh is kept for as long as that is in use. */
export function runViewer({
  simulation,
  model,
  data,
  input,
  lengthScale,
  travelled,
}: PreparedRun): (snapshot: Snapshot) => Viewed {
  const quantities = new Quantities(model);
  const plans = new WeakMap<Evolution, Map<string, unknown>>();
  const planned = async <T>(key: string, make: (evolution: Evolution) => Promise<T>): Promise<T> => {
    const { evolution } = simulation;
    const known = plans.get(evolution) ?? new Map<string, unknown>();
    plans.set(evolution, known);
    if (!known.has(key)) known.set(key, await make(evolution));
    return known.get(key) as T;
  };
  const { slice } = model;
  return (snapshot) => ({
    time: snapshot.time,
    quantities,
    source: () => sourceOf(simulation.evolution.space, snapshot),
    async norms() {
      const norms = await planned("norms", Norms.create);
      return Object.fromEntries(norms.measure(snapshot).map((value, n) => [norms.names[n], value]));
    },
    async horizons(guesses) {
      if (!slice) throw new InputError(NEEDS_SPACETIME);
      const sourceFor = await planned("horizons", ({ space }) => evolvingSource(space, slice));
      return findHorizons(
        sourceFor(snapshot),
        movedGuesses(
          guessesFor(guesses, data, simulation.mesh),
          guesses === true ? travelled?.(snapshot.time) : undefined,
        ),
        { lengthScale },
      );
    },
    async waves({ radius, center, lmax, quantity }) {
      const options = { radii: [radius], center, lmax, quantities: [quantity], filteredDegrees: input.filter.topModes };
      const extraction = await planned(JSON.stringify(options), ({ space }) =>
        WaveExtraction.create(space, slice, { ...options, time: snapshot.time }),
      );
      return extraction.measure(snapshot)[0].modes[quantity] as readonly number[];
    },
  });
}

export const needsGrid = (what: string): InputError =>
  new InputError(`${what} an evolution, and these are solved data. Call regrid(domain) to begin one from them`);

export function viewedSolve(engine: Engine, data: InitialData, time: number): Viewed {
  const solved = data.solved as SolvedData;
  const { fields, slice } = solvedSlice(solved);
  const source: FieldSource = {
    engine,
    domain: fields.continued,
    symmetric: fields.symmetric,
    communicator: SINGLE_PROCESS,
    time,
    whereOn: (element) => fields.whereOn(element),
  };
  const lengthScale = construct(solved.parameters, solved.controls).scale;
  return {
    time,
    quantities: new Quantities({ slice }),
    source: () => source,
    norms: () => Promise.reject(needsGrid("Norms are those of")),
    horizons: async (guesses) =>
      findHorizons(spacetimeSource(data.spacetime as Spacetime, time), guessesFor(guesses, data), { lengthScale }),
    waves: () => Promise.reject(needsGrid("Waves are extracted from")),
  };
}
