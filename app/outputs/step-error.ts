// Adds up the errors of the time steps, for the verdict.

import { StepAudit, type StepErrorSum } from "../../solvers/verdict/step-error.ts";
import type { Output, OutputContext } from "./output.ts";

export async function stepErrorOutput({ simulation, start }: OutputContext): Promise<Output> {
  const audit = await simulation.planned((evolution) => new StepAudit(evolution));
  let sum: StepErrorSum = { time: start, total: 0 };
  return {
    name: "step-error",
    save: () => sum,
    restore(saved: StepErrorSum) {
      sum = saved;
    },
    steer() {
      if (audit.current.isDue) sum = audit.current.extended(sum);
    },
    finish(status, time) {
      if (status !== "failed") sum = audit.current.extended(sum, time);
    },
    evidence: () => ({ stepError: sum.rate === undefined ? undefined : sum.total }),
    describe: ({ stepError }) =>
      typeof stepError === "number"
        ? [`Time steps   ${stepError.toExponential(2)} of error in all, on the same scale`]
        : [],
  };
}
