import { expect, test } from "vitest";
import { Solver } from "../../../shared/numerics/solver.ts";
import { spend, withinShare, withinWork } from "../../../shared/numerics/work.ts";
import { disjointUnstableSets } from "../../../shared/sis/control/subset/disjoint-sets.ts";
import { areCountable, mayTryAll, setsOf } from "../../../shared/sis/control/subset/enumeration.ts";
import { rayleighBound } from "../../../shared/sis/control/subset/rayleigh-bound.ts";
import { networkOf, range, seeded } from "../shapes.ts";
import * as brute from "./brute-force.ts";
import { problemOf } from "./problems.ts";

test("a search stops at its own limit or an outer one, and what it leaves is there for the next", () => {
  const steps = (most = Infinity) => {
    let count = 0;
    withinWork(most, () => {
      for (; ; count++) spend(1);
    });
    return count;
  };
  expect(withinWork(100, () => [steps(30), withinShare(0.5, steps), steps(1000), steps(5)])).toEqual([30, 35, 35, 0]);
  expect(withinWork(1, () => spend(2))).toBeUndefined();
  expect(() => withinWork(1, () => JSON.parse("{"))).toThrow(SyntaxError);
});

test("branch and bound yields exactly the sets that pass, for fewer tests than there are sets", () => {
  let tests = 0;
  const passes = (set: readonly number[]) => set.some((node) => node < 2) && set.some((node) => node % 3 === 2);
  const found = [...setsOf(range(20), 3, (set) => ++tests > 0 && passes(set))];
  expect(found).toEqual(brute.subsets(range(20), 3).filter(passes));
  expect(tests).toBeLessThan(brute.subsets(range(20), 3).length);
  expect([...setsOf([7, 8], 5)]).toEqual([[7, 8]]);
  expect([areCountable(100, 2), areCountable(100, 98), areCountable(100, 3)]).toEqual([true, true, false]);
});

test("neither lower bound passes the fewest nodes that brute force finds, and both often reach two", () => {
  const reached = { rayleigh: 0, disjoint: 0 };
  for (const seed of range(150)) {
    const { size, b, links, curing, cap } = problemOf(seed, 9, seed % 2 ? ["maxBudget"] : []);
    const network = networkOf(size, links, curing);
    const removal = network.curingRate.map((rate, i) => rate - network.selfRate[i]);
    const solver = new Solver(network.links, !network.directed);
    const problem = { solver, removal, magnitude: network.curingRate, cost: network.cost, cap: Float64Array.from(cap) };
    const isEnough = (set: number[]) =>
      brute.isStable(
        b,
        curing,
        cap.map((most, i) => (set.includes(i) ? Math.min(most, brute.HUGE) : 0)),
      );
    const fewest = range(size + 1).find((count) => brute.subsets(range(size), count).some(isEnough)) ?? Infinity;
    const random = seeded(seed);
    const rayleigh = rayleighBound(
      problem,
      removal.map(() => 1 + random() / 2),
    );
    const forced = range(size).filter((i) => removal[i] <= 0);
    const disjoint = forced.length + [...disjointUnstableSets(problem, forced)].length;
    expect(Math.max(rayleigh, disjoint)).toBeLessThanOrEqual(fewest);
    reached.rayleigh += Number(rayleigh >= 2);
    reached.disjoint += Number(disjoint >= 2);
  }
  expect(Math.min(reached.rayleigh, reached.disjoint)).toBeGreaterThan(10);
});

test("an enumeration starts only if the work that is left may see it end", () => {
  const mayTry = (work: number, needed: number) =>
    withinWork(work, () =>
      mayTryAll(range(100), 3, (set) => {
        spend(1);
        return set.some((node) => node < needed);
      }),
    );
  // There are 161,700 sets in all, but few if one of the first three nodes is needed.
  expect([mayTry(1000, 100), mayTry(1e6, 100), mayTry(1000, 3)]).toEqual([false, true, true]);
});
