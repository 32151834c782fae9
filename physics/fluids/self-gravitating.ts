// The fluid as matter, on a metric that is evolved with it.

import { valuesByName } from "../../solvers/systems/conservation-law.ts";
import type { ConservationLaw } from "../../solvers/systems/law.ts";
import { withValues } from "../../src/tensor/differentiate.ts";
import type { MatterMaker } from "../matter.ts";
import { atTime } from "../spacetimes/spacetime.ts";
import { stressEnergy } from "./equations.ts";
import { sliceGeometryOf } from "./geometry.ts";
import { conservedData, type FluidData, type FluidOptions, fluidScope, fluidSystem, outflow } from "./system.ts";

export const fluidMatter =
  (options: FluidOptions, data: FluidData): MatterMaker =>
  ({ scope, spacetime, start }) => {
    const metric = { g: scope.tensor("_(ab) = g_ab") };
    const geometry = sliceGeometryOf({ metric: metric.g, exact: false });
    const system = fluidSystem(options, geometry, metric);
    const law = system.law as ConservationLaw;
    const { energyDensity, momentumDensity, stress } = stressEnergy(fluidScope(law, options, geometry));
    const ofData = valuesByName(metric, { g: spacetime.metric });
    const initialData = Object.entries(conservedData(law, data, options)).map(([name, tensor]) => [
      name,
      atTime(tensor.withComponents(withValues(tensor.components, ofData)), start),
    ]);
    return {
      system: { ...system, requirements: data.requirements },
      stressEnergy: scope
        .with({ E: energyDensity, P: momentumDensity, stress })
        .define("S_a = h^i_a P_i")
        .tensor("_(ab) = E t_a t_b + t_a S_b + t_b S_a + h^i_a h^j_b stress_ij"),
      initialData: Object.fromEntries(initialData),
      conditions: { outflow: () => outflow(law) },
    };
  };
