import { expect, test, vi } from "vitest";
import { takeWork } from "../../../shared/numerics/work.ts";
import { analyzeNetwork } from "../../../shared/sis/analyze-network.ts";
import { rungeKutta } from "../../sis/dense.ts";
import { expectClose, expectValidCertificate, largestDifference } from "../../sis/expectations.ts";
import { type Link, mirrored, networkOf, optionsOf, range, seeded, shapedNetwork, shapes } from "../../sis/shapes.ts";

const cores = vi.hoisted(() => ({ count: 2 }));
vi.mock("node:os", async (original) => ({ ...(await original()), availableParallelism: () => cores.count }));

// Too large for dense algebra, so the answers come from formulas.

test("a chain of 20,000 has the growth rate 2β cos(π / (n + 1)) − δ", async () => {
  const analysis = await analyzeNetwork(shapedNetwork("even chain", 20_000), optionsOf({ infectionScale: 0.1001 }));
  expectClose(analysis.growthRate, 0.2002 * Math.cos(Math.PI / 20_001) - 0.2, 1e-8);
  expect(analysis).toMatchObject({ verdict: "multi-node", notices: [] });
});

test("a 120 × 120 lattice has R0 = 4β cos(π / 121) / δ", async () => {
  const analysis = await analyzeNetwork(shapedNetwork("even lattice", 14_400), optionsOf({ infectionScale: 0.051 }));
  expectClose(analysis.r0, 1.02 * Math.cos(Math.PI / 121), 1e-9);
});

test.each([1.0002, 1.02])("on a one-way ring with R0 = %f, node i needs δ_i (R0ⁿ − 1)", async (r0) => {
  const network = shapedNetwork("uneven one-way ring", 4000);
  const analysis = await analyzeNetwork(network, optionsOf({ r0, top: 5 }));
  const logMean = (values: Float64Array) => values.reduce((total, value) => total + Math.log(value), 0) / 4000;
  expectClose(
    analysis.infectionScale,
    r0 * Math.exp(logMean(network.curingRate) - logMean(network.links.value)),
    1e-11,
  );
  const slowest = range(4000).sort((a, b) => network.curingRate[a] - network.curingRate[b]);
  expect(analysis.candidates.map(({ node }) => node)).toEqual(slowest.slice(0, 5));
  expectClose(analysis.candidates[0].minimumBudget, network.curingRate[slowest[0]] * (r0 ** 4000 - 1), 1e-6);

  // The cheapest plan raises the lowest rates to one level, at which the product of the rates has grown by R0ⁿ.
  const raisedTo = (level: number) => network.curingRate.map((rate) => Math.max(rate, level));
  let [low, high] = [0, 1];
  for (const _ of range(60)) {
    const middle = (low + high) / 2;
    if (logMean(raisedTo(middle)) < logMean(network.curingRate) + Math.log(r0)) low = middle;
    else high = middle;
  }
  const cost = raisedTo(low).reduce((total, rate, i) => total + rate - network.curingRate[i], 0);
  expectClose(analysis.plan?.minimumCost, cost, 1e-4);
  expect(analysis.notices).toEqual([]);
  expectValidCertificate(network, analysis);
});

test.each([300, 700, 1000])("a one-way ring of %i with a budget of 2ⁿ decays slowly, as a wave", async (size) => {
  const simulation = { horizon: 6000, samples: 31, initial: 0.1, nodes: [size - 1] };
  const network = shapedNetwork("even one-way ring", size);
  const { recommendation, trajectories } = await analyzeNetwork(network, optionsOf({ r0: 2, top: 1, simulation }));
  // (δ + s)ⁿ⁻¹ (δ + u + s) = βⁿ, and u is 1.1 times its minimum.
  expectClose(recommendation?.growthRate, 0.2 * (1.1 ** (-1 / (size - 1)) - 1), 1e-5);

  // The treated node is at once in balance with the last one, so the others can take small explicit steps.
  const slopes = (x: number[]) =>
    x.map((level, k) => 0.4 * (1 - level) * (k > 0 ? x[k - 1] : (0.4 * x[size - 2]) / budget) - 0.2 * level);
  const budget = recommendation?.budget[0] ?? 0;
  const want = rungeKutta(slopes, Array(size - 1).fill(0.1), trajectories?.times ?? [], 800);
  expect(
    largestDifference(
      trajectories?.controlled?.levels[0] ?? [],
      want.map((x) => x[size - 2]),
    ),
  ).toBeLessThan(1e-5);
});

test("a ring whose single budget would pass 1e308 gets the many-node plan, and says why", async () => {
  const analysis = await analyzeNetwork(shapedNetwork("even one-way ring", 2000), optionsOf({ r0: 2 }));
  expect(analysis).toMatchObject({ verdict: "multi-node", notices: [{ code: "single-node-overflow" }] });
  expectClose(analysis.plan?.minimumCost, 400, 1e-9);
});

test("where 30,000 leaves of a star tie, the first in the input are ranked", async () => {
  const leaves = 30_000;
  const r0 = 1 + 0.2 / leaves;
  const { candidates } = await analyzeNetwork(shapedNetwork("star", leaves + 1), optionsOf({ r0, top: 4 }));
  expect(candidates.map(({ node }) => node)).toEqual([0, 1, 2, 3]);
  expectClose(candidates[0].minimumBudget, 0.2 * (r0 ** 2 - 1), 1e-5);
  expectClose(candidates[1].minimumBudget, 0.2 * (r0 ** 2 / (leaves - (leaves - 1) * r0 ** 2) - 1), 1e-5);
});

test("where all nodes of a two-way ring tie, the first in the input are ranked", async () => {
  const { candidates } = await analyzeNetwork(shapedNetwork("two-way ring", 400), optionsOf({ r0: 1.00002, top: 3 }));
  expect(candidates.map(({ node }) => node)).toEqual([0, 1, 2]);
  // Away from the treated node v_k = cos((k − n / 2) θ), with cos θ = 1 / R0.
  const angle = Math.acos(1 / 1.00002);
  expectClose(candidates[0].minimumBudget, 0.2 * Math.tan(angle) * Math.tan(200 * angle), 1e-6);
});

test("each of 5,000 unstable pairs gets its own cheapest plan", async () => {
  const random = seeded(5);
  const rates = range(5000).map(() => 1.1 + random());
  const analysis = await analyzeNetwork(
    networkOf(10_000, mirrored(rates.map((rate, k): Link => [2 * k, 2 * k + 1, rate])), 1),
    optionsOf(),
  );
  expect(analysis).toMatchObject({ verdict: "multi-node", unstableComponents: 5000 });
  expectClose(
    analysis.plan?.minimumCost,
    rates.reduce((total, rate) => total + 2 * (rate - 1), 0),
    1e-9,
  );
  expectClose(analysis.growthRate, Math.max(...rates) - 1, 1e-9);
});

test.each([false, true])(
  "a fast hot spot far from the one with the highest R0 sets the growth rate (directed: %s)",
  async (directed) => {
    const background = shapes[directed ? "directed, well mixed" : "well mixed"](seeded(3), 3000).map(
      ([a, b, rate]): Link => [a, b, 1e-9 * rate],
    );
    const spots = mirrored([
      [0, 1, 0.3],
      [1500, 1501, 11],
    ]);
    const curing = range(3000).map((i) => (i < 1500 ? 0.1 : 10));
    const analysis = await analyzeNetwork(networkOf(3000, [...background, ...spots], curing), optionsOf());
    expectClose(analysis.r0, 3, 1e-7);
    expectClose(analysis.growthRate, 1, 1e-7);
    expect(analysis.verdict).toBe("multi-node");
  },
);

test.each(Object.keys(shapes))("%s of 1,200 nodes gets a certified plan that is proven cheapest", async (shape) => {
  const network = shapedNetwork(shape, 1200);
  const analysis = await analyzeNetwork(network, optionsOf({ r0: 1.03 }));
  expect(analysis.notices).toEqual([]);
  expect(analysis.plan?.minimumCost).toBeLessThanOrEqual((1 + 1e-6) * (analysis.candidates[0]?.cost ?? Infinity));
  expectValidCertificate(network, analysis);
});

test.each([false, true])(
  "a rival hot spot that barely leads is found from a warm start (directed: %s)",
  async (directed) => {
    const size = 40_000;
    const background = range(size).map((i): Link => [i, (i + 1) % size, 1e-9]);
    const grown = (rival: number, curing: number) => {
      const spots = mirrored([
        [0, 1, 1.1],
        [20_000, 20_001, rival],
      ]);
      const rates = range(size).map((i) => (i < 10_000 ? 1 : curing));
      return analyzeNetwork(
        networkOf(size, [...(directed ? background : mirrored(background)), ...spots], rates),
        optionsOf({ top: 1 }),
      );
    };
    // The first spot has the higher R0, and the rival the higher growth rate.
    expectClose((await grown(1.300005, 1.2)).growthRate, 0.100005, 1e-6);
    // Treated, the first spot decays at 0.00942, and the rival a little more slowly.
    expectClose((await grown(0.9907, 1)).recommendation?.growthRate, -0.0093, 1e-4);
  },
);

test.each(range(12))(
  "of several far-apart hot spots on their own time scales, the fastest sets the growth rate (seed %i)",
  async (seed) => {
    const random = seeded(seed);
    const size = 6000;
    const curing = range(size).map(() => 10 ** (2 * random() - 1));
    const growth = range(6).map(() => 0.05 * (1 + 10 ** (-4 * random())));
    const rates = growth.map((rate, k) => Math.sqrt((rate + curing[1000 * k]) * (rate + curing[1000 * k + 1])));
    const spots = mirrored(rates.map((rate, k): Link => [1000 * k, 1000 * k + 1, rate]));
    const ring = range(size).map((i): Link => [i, (i + 1) % size, 1e-12]);
    const analysis = await analyzeNetwork(
      networkOf(size, [...(seed % 2 ? ring : mirrored(ring)), ...spots], curing),
      optionsOf(),
    );
    expectClose(analysis.growthRate, Math.max(...growth), 1e-6);
    expectClose(
      analysis.r0,
      Math.max(...rates.map((rate, k) => rate / Math.sqrt(curing[1000 * k] * curing[1000 * k + 1]))),
      1e-7,
    );
  },
);

test.each([
  { shape: "hubs", size: 30_000, r0: 1.05, verdict: "single-node" },
  { shape: "hubs", size: 30_000, r0: 2, verdict: "multi-node" },
  { shape: "directed hubs", size: 60_000, r0: 2, verdict: "multi-node" },
  { shape: "hubs", size: 30_000, r0: 1.8, headroom: 0.1, verdict: "multi-node" },
])("one core and two give the same bits on $shape at R0 $r0", async ({ shape, size, r0, headroom, verdict }) => {
  const network = shapedNetwork(shape, size);
  const options = optionsOf({
    r0,
    headroom,
    top: 2,
    alternatives: true,
    simulation: { horizon: 50, samples: 5, initial: 0.1 },
  });
  cores.count = 2;
  const withTwo = await analyzeNetwork(network, options);
  expect([withTwo.verdict, withTwo.alternatives === null]).toEqual([verdict, verdict === "single-node"]);
  cores.count = 1;
  expect(await analyzeNetwork(network, options)).toEqual(withTwo);
});

test.each(["hubs", "directed hubs"])("the fewest nodes from a pool of %s just end the infection", async (shape) => {
  const network = shapedNetwork(shape, 4000);
  const { alternatives, infectionScale } = await analyzeNetwork(network, optionsOf({ r0: 2, alternatives: true }));
  const fewest = alternatives?.fewestNodes;
  expect(fewest?.nodes.length).toBeGreaterThan(1);
  const growthWith = async (factor: number) => {
    const curingRate = network.curingRate.map((rate, i) => rate + factor * (fewest?.minimumBudget[i] ?? 0));
    return (await analyzeNetwork({ ...network, curingRate }, optionsOf({ infectionScale }))).growthRate;
  };
  expect([Math.sign(await growthWith(1 - 1e-5)), Math.sign(await growthWith(1 + 1e-5))]).toEqual([1, -1]);
});

test("on a one-way ring too long for one node, the cost by nodes is that of equal budgets", async () => {
  const { alternatives } = await analyzeNetwork(
    networkOf(
      1100,
      range(1100).map((i): Link => [i, (i + 1) % 1100, 0.4]),
      0.2,
    ),
    optionsOf({ alternatives: true }),
  );
  const few = alternatives.costByNodes.filter(({ treatedNodes }) => treatedNodes <= 40);
  expect(few.map(({ treatedNodes }) => treatedNodes)).toEqual([2, 4, 10, 38]);
  // Each node doubles the infection that it passes on, and k treated ones must undo that between them.
  for (const { treatedNodes: k, minimumCost } of few) {
    const least = k * 0.2 * (2 ** (1100 / k) - 1);
    expect(minimumCost).toBeGreaterThan(least * (1 - 1e-9));
    // Up to 32 nodes are priced on their Schur complement. For more, the sweeps run out before they converge here.
    expectClose(minimumCost, least, k <= 32 ? 1e-9 : 1e-3);
  }
});

test("a network of 20,000 nodes covers the default horizon in under 1,000 products a run", async () => {
  const network = shapedNetwork("hubs", 20_000);
  const products = async (simulation) => {
    takeWork();
    await analyzeNetwork(network, optionsOf({ r0: 1.5, alternatives: false, simulation }));
    return takeWork().products;
  };
  expect((await products({ samples: 201, initial: 0.1 })) - (await products(false))).toBeLessThan(2000);
});
