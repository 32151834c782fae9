import { expect, test } from "vitest";
import { withSample } from "../../solvers/verdict/evidence.ts";
import { weigh, weighStart } from "../../solvers/verdict/weigh.ts";

/** Rows from t = 0 to 100. */
const history = (error, scale = (_) => 1, rows = 101) =>
  Array.from({ length: rows }, (_, n) => (100 * n) / (rows - 1)).map((time) => ({
    time,
    error: error(time),
    scale: scale(time),
  }));
const kinds = (evidence) => weigh(evidence).map(({ kind }) => kind);

test.each([
  ["are level", history(() => 1e-4)],
  ["oscillate", history((t) => 1e-4 * Math.abs(Math.sin(t / 7)))],
  ["jump to a new level", history((t) => (t < 80 ? 1e-7 : 1e-4))],
  ["grow as t²", history((t) => 1e-8 * t ** 2)],
  ["grow from round-off and stay tiny", history((t) => 1e-15 * Math.exp(t / 10))],
  [
    "grow only with the fields",
    history(
      (t) => 1e-5 * Math.exp(t / 10),
      (t) => Math.exp(t / 10),
    ),
  ],
  [
    "stay behind when a wave has gone",
    history(
      () => 1e-5,
      (t) => 1e-5 + Math.exp(-t / 5),
    ),
  ],
  [
    "are zero, with no fields",
    history(
      () => 0,
      () => 0,
    ),
  ],
])("constraints that %s are no finding", (_, constraints) => expect(kinds({ constraints })).toEqual([]));

test.each([1, -1])("exponential growth is found with its rate, in direction %d of time", (direction) => {
  const constraints = history((t) => 1e-7 + 1e-9 * Math.exp(t / 8)).map((row) => ({
    ...row,
    time: direction * row.time,
  }));
  const [growth, ...rest] = weigh({ constraints });
  expect([growth.kind, rest]).toEqual(["constraints-grow", []]);
  expect(growth.eFoldingTime).toBeCloseTo(8, 0);
});

test("growth is named when only the last three rows show it", () => {
  const constraints = history((t) => 5e-3 + 4e-2 * Math.exp((t - 100) / 25), undefined, 6);
  expect(weigh({ constraints })).toMatchObject([{ kind: "constraints-grow", since: 60 }]);
});

test("an instability that inflates the fields with their error is ruin, from when it passed 1%", () => {
  const unstable = (t) => 1e-10 * Math.exp(t / 2);
  const rows = history(unstable, (t) => 1 + 2 * unstable(t));
  expect(weigh({ constraints: rows })[0]).toMatchObject({ kind: "ruined", measure: "constraints", trustedUntil: 36 });
  expect(weigh({ truncation: rows, stepError: 1e20 })).toMatchObject([{ kind: "ruined", measure: "truncation" }]);
});

test("a coarse wave that enters an empty domain is no ruin", () => {
  const wave = (t) => (t < 20 ? 1e-9 : 1);
  expect(kinds({ truncation: history((t) => 0.03 * wave(t), wave), underResolved: true })).toEqual(["under-resolved"]);
});

test("large constraints are reported at their peak, unless a sponge makes them on purpose", () => {
  const constraints = history((t) => 1e-6 + 0.2 * Math.exp(-((t - 30) ** 2) / 9));
  expect(weigh({ constraints })).toMatchObject([{ kind: "constraints-large", time: 30 }]);
  expect(kinds({ constraints, constraintsForced: true })).toEqual([]);
});

test("the steps' error counts relative to how much the fields vary", () => {
  expect(kinds({ truncation: history(() => 0), stepError: 1e-6 })).toEqual([]);
  expect(
    kinds({
      truncation: history(
        () => 0,
        () => 1e-4,
      ),
      stepError: 1e-6,
    }),
  ).toEqual(["steps-inaccurate"]);
});

test.each([
  [{ gridViolation: 1e-5, filtered: 1e-5 }, []],
  [{ gridViolation: 0.5, dataViolation: 0.5 }, ["data-violate-constraints"]],
  [{ gridViolation: 0.5, dataViolation: 1e-9 }, ["data-unresolved"]],
  [{ gridViolation: 0.5, dataViolation: 1e-9, underResolved: true }, []],
  [{ filtered: 0.3 }, ["data-filtered"]],
])("at the start, %j gives %j", (evidence, expected) => {
  expect(weighStart(evidence).map(({ kind }) => kind)).toEqual(expected);
});

test("a long history is thinned to fit a checkpoint, and keeps its ends and its peak", () => {
  const rows = history((t) => (t === 37 ? 1 : 1e-6), undefined, 10_001);
  const kept = rows.reduce(withSample, []);
  expect(kept.length).toBeLessThanOrEqual(256);
  expect(kept).toEqual(expect.arrayContaining([rows[0], rows[3700], rows[10_000]]));
});
