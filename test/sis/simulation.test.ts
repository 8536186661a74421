import { expect, test } from "vitest";
import { analyzeNetwork } from "../../shared/sis/analyze-network.ts";
import * as dense from "./dense.ts";
import { largestDifference } from "./expectations.ts";
import { nineCities } from "./paper.ts";
import { mirrored, networkOf, networkOfMatrix, optionsOf, shapedNetwork } from "./shapes.ts";

import { simulated, worstError } from "./simulated.ts";

test.each([0.1, 1e-12, 1])("one node follows the logistic curve from %f", async (initial) => {
  const { times, uncontrolled } = await simulated(networkOfMatrix([[2]], 0.5), { horizon: 40, initial });
  const exact = times.map((time) => 0.75 / (1 + (0.75 / initial - 1) * Math.exp(-1.5 * time)));
  expect(largestDifference(uncontrolled.mean, exact)).toBeLessThan(1e-7);
});

test("the paper's network is good to 1e-7", async () => {
  expect(await worstError(networkOfMatrix(nineCities, 3.5), 40, 400)).toBeLessThan(1e-7);
});

test("a budget of 2,750 is stiff, and no less accurate", async () => {
  expect(await worstError(networkOfMatrix(nineCities, 3.0001), 4, 4000)).toBeLessThan(1e-6);
});

test.each([
  ["hubs", 2],
  ["directed lattice", 1.02],
  ["directed, ten orders", 1.5],
  ["uneven one-way ring", 1.01],
])("%s is good to 1e-5 at every node", async (shape, r0) => {
  expect(await worstError(shapedNetwork(shape, 220), 400, 100, { r0 })).toBeLessThan(1e-5);
});

test.each([
  [1.03, 1],
  [1.3, 0.1],
  [2, 0.1],
  [4, 0.5],
  [4, 1],
])("a stiff hub is good to 1e-5 between steps too (R0 = %f, from %f)", async (r0, initial) => {
  const leaves = 3000;
  const simulation = { horizon: 900, samples: 401, initial, nodes: [0] };
  const result = await simulated(shapedNetwork("star", leaves + 1), simulation, { r0, top: 1 });
  // The leaves are alike, so two equations will do.
  const b = dense.infectionMatrix(
    networkOfMatrix(
      [
        [0, leaves],
        [1, 0],
      ],
      0.2,
    ),
    result.infectionScale,
  );
  const hubUnder = (budget = 0) =>
    dense.trajectory(b, [0.2 + budget, 0.2], [initial, initial], result.times, 400).map(([hub]) => hub);
  expect(largestDifference(result.uncontrolled.levels[0], hubUnder())).toBeLessThan(1e-5);
  expect(
    largestDifference(result.controlled?.levels[0] ?? [], hubUnder(result.recommendation?.budget[0])),
  ).toBeLessThan(1e-5);
});

test.each(["uneven lattice", "directed hubs"])("the spread from one seed on %s is good to 1e-5", async (shape) => {
  const network = { ...shapedNetwork(shape, 220), initial: new Float64Array(220).fill(0.5, 7, 8) };
  expect(await worstError(network, 300, 100, { r0: 1.5 })).toBeLessThan(1e-5);
});

test("a seed that reaches the hot spot at 1e-40 breaks out at the right time", async () => {
  const links = mirrored([
    [0, 1, 1e-20],
    [1, 2, 1e-20],
    [2, 3, 2],
  ]);
  const network = networkOf(4, links, 1, { initial: Float64Array.of(0.5, 0, 0, 0) });
  expect((await simulated(network, { horizon: 120 })).uncontrolled.levels[3].at(-1)).toBeCloseTo(0.5, 6);
  expect(await worstError(network, 120, 1000)).toBeLessThan(1e-6);
});

test("rates nine orders apart settle at the endemic state", async () => {
  const network = networkOf(
    4,
    mirrored([
      [0, 1, 3e6],
      [1, 2, 1e-3],
      [2, 3, 2e-3],
    ]),
    [1e6, 1e6, 1e-3, 1e-3],
  );
  const { uncontrolled, endemicLevel } = await simulated(network, { horizon: 1e5 });
  expect(
    largestDifference(
      uncontrolled.levels.map((values) => values[20]),
      endemicLevel,
    ),
  ).toBeLessThan(1e-7);
});

test.each([3.5, 3.000002, 2, 3.8134])("by the default horizon both runs have settled (δ = %f)", async (curing) => {
  const { uncontrolled, controlled, endemicMean } = await simulated(networkOfMatrix(nineCities, curing), {});
  expect(Math.abs(uncontrolled.mean[20] - endemicMean)).toBeLessThan(1e-3);
  expect(controlled?.mean[20]).toBeLessThan(1e-3);
});

test("the mean is weighted by population, and a node's own initial level wins", async () => {
  const extra = { population: Float64Array.of(3, 1), initial: Float64Array.of(Number.NaN, 0.5) };
  const { uncontrolled, controlled } = await simulated(networkOf(2, [], [1, 2], extra), { horizon: 1 });
  expect(uncontrolled.mean[20]).toBeCloseTo((3 * 0.1 * Math.exp(-1) + 0.5 * Math.exp(-2)) / 4, 7);
  expect(controlled).toBeNull();
});

test("a large network records a few treated and worst-hit nodes", async () => {
  const { nodes, recommendation, endemicLevel } = await simulated(
    shapedNetwork("hubs", 500),
    { horizon: 1 },
    { r0: 3 },
  );
  expect(nodes).toHaveLength(20);
  expect(nodes).toContain(recommendation?.nodes[0]);
  expect(nodes).toContain(endemicLevel.indexOf(Math.max(...endemicLevel)));
});

test("the curve of growth against budget matches dense eigenvalues", async () => {
  const network = networkOfMatrix(nineCities, 3.5);
  const { budgetCurve } = await analyzeNetwork(network, optionsOf());
  const exact = budgetCurve.map(({ budget }) =>
    dense.growthRate(dense.infectionMatrix(network), network.curingRate, dense.only(9, 4, budget)),
  );
  expect(budgetCurve.length).toBeGreaterThan(10);
  expect(
    largestDifference(
      budgetCurve.map(({ growthRate }) => growthRate),
      exact,
    ),
  ).toBeLessThan(1e-6);
});

test.each([0, 0.5])("an unstable part that is never reached does not stall a long run (from %f)", async (seed) => {
  const links = mirrored([
    [0, 1, 3],
    [2, 3, 2],
  ]);
  const network = networkOf(4, links, 1, { initial: Float64Array.of(0, 0, seed, 0) });
  const { uncontrolled } = await simulated(network, { horizon: 1e9 });
  const last = uncontrolled.levels.map((levels) => levels[20]);
  expect(last).toEqual([0, 0, expect.closeTo(seed, 7), expect.closeTo(seed, 7)]);
});
