// The choice between two ways of working, on a clock that the test moves itself.
import { expect, it } from "vitest";
import { fasterOf } from "../../src/parallel/contest.ts";

/** Returns a function that does the work many times, at costs that it is given, and tells the second way's share. */
function contest() {
  let [clock, runs, seconds, costOf] = [0, 0, 0, undefined];
  const [first, second] = [0, 1].map((way) => () => {
    clock += costOf(way, runs++);
    seconds += way;
  });
  const work = fasterOf(first, second, () => clock);
  return (count, cost) => {
    [seconds, costOf] = [0, cost];
    for (let n = 0; n < count; n++) work();
    return seconds / count;
  };
}

it.each([3, 4, 6])("follows the faster way, by 2%%, though %i stages differ far more in cost", (stages) => {
  const shareOfSecond = contest();
  for (const faster of [0, 1, 0]) {
    const cost = (way, run) => (1 + (run % stages)) * (way === faster ? 1 : 1.02);
    shareOfSecond(1000, cost);
    expect(Math.abs(shareOfSecond(2000, cost) - faster)).toBeLessThan(0.07);
  }
});

it("keeps to the faster way through a pause in any one run", () => {
  for (let paused = 0; paused < 400; paused++) {
    expect(contest()(1000, (way, run) => (run === paused ? 1000 : 1 + 0.1 * way))).toBeLessThan(0.07);
  }
});
