import { describe, expect, test } from "vitest";
import { ImpossibleSettingError } from "../../../shared/sis/analysis.ts";
import { analyzeNetwork } from "../../../shared/sis/analyze-network.ts";
import { expectClose, expectValidCertificate, largestDifference } from "../expectations.ts";
import { type Link, mirrored, networkOf, optionsOf, range } from "../shapes.ts";
import { MIXES, problemOf, solve } from "./problems.ts";

const pair = (rate: number, first = 0): Link[] => mirrored([[first, first + 1, rate]]);
const clique = (size: number, rate: number): Link[] =>
  range(size).flatMap((a) => range(size).flatMap((b): Link[] => (a === b ? [] : [[a, b, rate]])));
const ring = (size: number) =>
  networkOf(
    size,
    range(size).map((i): Link => [i, (i + 1) % size, 0.4]),
    0.2,
  );
const codes = ({ notices }) => notices.map(({ code }) => code);

test("a network that needs treatment but has no node to treat is refused, and a stable one is not", async () => {
  await expect(analyzeNetwork(networkOf(2, pair(2), 1), optionsOf({ maxBudget: 0 }))).rejects.toThrow(
    ImpossibleSettingError,
  );
  expect((await analyzeNetwork(networkOf(2, pair(0.5), 1), optionsOf({ maxBudget: 0 }))).verdict).toBe("stable");
});

test("a node's own cap wins over the setting, in both directions", async () => {
  const network = networkOf(3, clique(3, 1), 1, { maxBudget: Float64Array.of(5, Number.NaN, 0) });
  expect([...(await analyzeNetwork(network, optionsOf({ maxBudget: 2 }))).maxBudget]).toEqual([5, 2, 0]);
});

test("nothing is spent where the only nodes that can be treated are never infected", async () => {
  const network = networkOf(3, pair(2), 1, { maxBudget: Float64Array.of(0, 0, 1) });
  const { verdict, recommendation, endemicMean } = await analyzeNetwork(
    network,
    optionsOf({ maxCost: 1, alternatives: true }),
  );
  expect([verdict, recommendation.cost, recommendation.nodes.length]).toEqual(["insufficient", 0, 0]);
  expectClose(recommendation.endemicMean, endemicMean, 1e-8);
});

// A pair with rate 2 and curing 1 needs 1 at each node, or 3 at one.
test.each([
  [{ maxBudget: 1 }, "insufficient"],
  [{ maxBudget: 1 + 1e-6 }, "multi-node"],
  [{ maxBudget: 3 }, "multi-node"],
  [{ maxBudget: 3 + 1e-6 }, "single-node"],
  [{ maxCost: 2 }, "insufficient"],
  [{ maxCost: 2 + 1e-6 }, "multi-node"],
  [{ maxCost: 3 + 1e-6 }, "single-node"],
  [{ maxCost: 3, maxNodes: 1 }, "insufficient"],
])("a minimum is not enough, but a little more is: %j gives %s", async (limits, verdict) => {
  const analysis = await analyzeNetwork(networkOf(2, pair(2), 1), optionsOf(limits));
  expect([analysis.verdict, analysis.recommendation.endsInfection]).toEqual([verdict, verdict !== "insufficient"]);
});

describe.each([
  ["at the threshold", networkOf(4, [...pair(1), ...pair(1, 2)], 1)],
  ["with a source that never recovers", networkOf(3, [[0, 1, 1], ...pair(2, 1)], [0, 1, 1])],
  ["in which no node recovers", networkOf(4, [...pair(1), ...pair(1, 2)], 0)],
])("a network %s", (_, network) => {
  test.each([
    { maxBudget: 50 },
    { maxCost: 50 },
    { maxNodes: 4 },
    { maxNodes: 4, maxCost: 50, maxBudget: 20, headroom: 0.1 },
  ])("gets a plan that is enough within %j", async (limits) => {
    const analysis = await analyzeNetwork(network, optionsOf({ ...limits, alternatives: true }));
    expect(analysis.verdict).toBe("multi-node");
    expectValidCertificate(network, analysis);
  });

  test("cannot do with one node", async () => {
    const { shortfall, recommendation } = await analyzeNetwork(network, optionsOf({ maxNodes: 1 }));
    expect(shortfall).toMatchObject({ limit: "maxNodes", isProved: true });
    expect([recommendation.endsInfection, recommendation.nodes.length <= 1]).toEqual([false, true]);
  });
});

test("caps can stop a sum from being spent, and none goes where it would not speed the decay", async () => {
  const network = networkOf(4, [...pair(2), ...pair(0.1, 2)], 1, { maxBudget: Float64Array.of(1.5, 1.5, 9, 9) });
  const { recommendation } = await analyzeNetwork(network, optionsOf({ maxCost: 100 }));
  expect([...recommendation.budget]).toEqual([1.5, 1.5, 0, 0]);
  expectClose(recommendation.growthRate, -0.5, 1e-9);
  expect(recommendation.isProvedBest).toBe(true);
});

test("an even clique needs all but the nodes that are stable together, and that is proved", async () => {
  // Among k nodes each has k − 1 neighbours at rate 0.1, so ten are stable at a curing rate of 0.95.
  const { alternatives } = await analyzeNetwork(
    networkOf(13, clique(13, 0.1), 0.95),
    optionsOf({ alternatives: true }),
  );
  expect([alternatives.fewestNodes.nodes.length, alternatives.fewestNodes.atLeast]).toEqual([3, 3]);
  expect(alternatives.bestSingleNodes.map(({ node }) => node)).toEqual(range(10));
});

test("the treated run settles at what the recommendation says will remain", async () => {
  const options = optionsOf({ maxCost: 1, simulation: { samples: 3, initial: 0.1, horizon: 200 } });
  const { recommendation, trajectories } = await analyzeNetwork(networkOf(2, pair(2), 1), options);
  // With 0.5 at each node the level is 1 − 1.5 / 2.
  expectClose(recommendation.endemicMean, 0.25, 1e-5);
  expectClose(trajectories.controlled.mean[2], 0.25, 1e-4);
});

test.each([1e-9, 1e9])("rates and limits in units of %f give the same plans", async (unit) => {
  for (const [seed, limits] of MIXES.entries()) {
    const problem = problemOf(100 + seed, 6, limits);
    const times = (values: number[]) => values.map((value) => unit * value);
    const scaled = await solve({
      ...problem,
      links: problem.links.map(([source, target, rate]): Link => [source, target, unit * rate]),
      curing: times(problem.curing),
      cap: times(problem.cap),
      decayRate: unit * problem.decayRate,
      maxCost: unit * problem.maxCost,
    });
    const plain = await solve(problem);
    expect(scaled.verdict).toBe(plain.verdict);
    const budgets = (scaled.recommendation?.budget ?? []).map((budget) => budget / unit);
    expect(largestDifference(budgets, plain.recommendation?.budget ?? [])).toBeLessThan(5e-3);
  }
});

test.each([950, 1000])("one node ends it on a one-way ring of %i nodes at R0 2", async (size) => {
  const { verdict, candidates, recommendation } = await analyzeNetwork(ring(size), optionsOf());
  expect(verdict).toBe("single-node");
  expectClose(candidates[0].minimumBudget, 0.2 * 2 ** size, 1e-8);
  expectClose(recommendation.growthRate, 0.2 * (1.1 ** (-1 / (size - 1)) - 1), 1e-3);
  expectClose(recommendation.headroom, 1.1 ** (1 / size) - 1, 0.01);
});

test.each([
  [1000, 1e6],
  [1005, 1e6],
  [1006, 0.1],
  [1022, 0.1],
  [1024, 0.1],
  [1100, 0.1],
])("a ring of %i nodes with margin %f, near or past overflow, has a certified answer", async (size, margin) => {
  const analysis = await analyzeNetwork(ring(size), optionsOf({ margin }));
  expect(codes(analysis)).toEqual(analysis.verdict === "single-node" ? [] : ["single-node-overflow"]);
  expect(analysis.recommendation.cost).toBeLessThan(Infinity);
  expectValidCertificate(ring(size), analysis);
});

test("one node that is cured very fast does not blunt the search for the fastest decay", async () => {
  const network = networkOf(3, [...pair(2), ...pair(1e-3, 1)], [1, 1, 1e7]);
  const { recommendation } = await analyzeNetwork(network, optionsOf({ maxBudget: 1.01, maxCost: 100 }));
  expectClose(recommendation.growthRate, -0.01, 1e-4);
});

test.each([
  [1, "insufficient"],
  [2, "multi-node"],
])("a cheapest plan that lies exactly at a cap needs one more node: %i give %s", async (maxNodes, verdict) => {
  // With 1 at node 0 and nothing at node 1, the pair is exactly at the threshold.
  const network = networkOf(2, [...pair(3), [0, 0, 1]], 3);
  const analysis = await analyzeNetwork(network, optionsOf({ maxBudget: 1, maxNodes }));
  expect([analysis.verdict, analysis.recommendation.endsInfection]).toEqual([verdict, maxNodes === 2]);
});

test("the node that helps most is found where it leaves a chain of nodes at their thresholds", async () => {
  const network = networkOf(
    3,
    [
      [0, 0, 1],
      [1, 1, 1],
      [2, 2, 1],
      [0, 1, 1],
      [1, 2, 3],
    ],
    [0, 1, 1],
  );
  const { alternatives } = await analyzeNetwork(network, optionsOf({ maxBudget: 1, alternatives: true }));
  expect(alternatives.bestSingleNodes[0]).toEqual({ node: 0, endemicMean: 0 });
});
