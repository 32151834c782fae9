import check from "./check.ts";
import compare from "./compare.ts";
import converge from "./converge.ts";
import examples from "./examples.ts";
import report from "./report.ts";
import resume from "./resume.ts";
import run from "./run.ts";
import sample from "./sample.ts";
import solve from "./solve.ts";
import testbeds from "./testbeds.ts";

export const COMMANDS = [
  // One a line, in the order of the help.
  run,
  resume,
  solve,
  converge,
  compare,
  testbeds,
  sample,
  report,
  check,
  examples,
];
