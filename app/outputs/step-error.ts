// Adds up the errors of the time steps, for the verdict.
import { StepAudit, type StepErrorSum } from "../../solvers/verdict/step-error.ts";
import { defineObserver, type Observer } from "./output.ts";

export default defineObserver({
  options: {},
  async create(_, { evolution, input, start }): Promise<Observer> {
    const audit = new StepAudit(evolution);
    let sum: StepErrorSum = { time: start, total: 0 };
    return {
      name: "step-error",
      save: () => sum,
      restore(saved: StepErrorSum) {
        sum = saved;
      },
      observe() {},
      afterStep() {
        if (audit.isDue) sum = audit.extended(sum);
      },
      finish(status) {
        if (status !== "failed") sum = audit.extended(sum, status === "finished" ? input.time.end : evolution.time);
      },
      evidence: () => ({ stepError: sum.rate === undefined ? undefined : sum.total }),
      describe: ({ stepError }) =>
        typeof stepError === "number"
          ? [`Time steps   ${stepError.toExponential(2)} of error in all, on the same scale`]
          : [],
    };
  },
});
