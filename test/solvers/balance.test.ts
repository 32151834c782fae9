import { expect, it } from "vitest";
import { measuredCosts } from "../../solvers/simulation/balance.ts";
import { partition } from "../../solvers/storage/grid.ts";

it("finds an even division from the ranks' times alone, where elements of equal size cost unequally", () => {
  const truth = [6, 6, 6, 6, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1];
  const timesOf = (owners) =>
    [0, 1, 2].map((rank) => truth.reduce((sum, cost, n) => sum + (owners[n] === rank ? cost : 0), 0));
  let costs = truth.map(() => 1);
  expect(Math.max(...timesOf(partition(costs, 3)))).toBe(25);
  for (let round = 0; round < 4; round++) {
    const owners = partition(costs, 3);
    costs = measuredCosts(costs, owners, timesOf(owners));
  }
  // The best would be 12 each.
  expect(Math.max(...timesOf(partition(costs, 3)))).toBeLessThan(1.1 * 12);
});
