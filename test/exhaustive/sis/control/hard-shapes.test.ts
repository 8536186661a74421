import { expect, test } from "vitest";
import { bisect } from "../../../sis/control/brute-force.ts";
import { expectClose } from "../../../sis/expectations.ts";
import { shapedNetwork, shapes } from "../../../sis/shapes.ts";
import { expectSoundPlan, limitsFor } from "./hard-shapes.ts";

test.each(Object.keys(shapes))("on the shape '%s', every limit gives a sound plan", async (name) => {
  const network = shapedNetwork(name, 64);
  const plain = await expectSoundPlan(network, { r0: 1.5, alternatives: true });
  const verdicts = {};
  for (const [limit, options] of Object.entries(limitsFor(plain))) {
    verdicts[limit] = (await expectSoundPlan(network, { r0: 1.5, ...options })).verdict === "insufficient";
  }
  expect(verdicts).toMatchObject({
    caps: false,
    "caps that are only just enough": false,
    "half the sum": true,
    "twice the sum": false,
    "a sum that the caps cannot take": false,
    "one node": plain.verdict !== "single-node",
  });
});

test("overflow on a long one-way ring is no proof that one node is not enough", async () => {
  const analysis = await expectSoundPlan(shapedNetwork("even one-way ring", 1100), { r0: 2, maxNodes: 1 });
  expect(analysis.shortfall).toMatchObject({ limit: "maxNodes", isProved: false });
  expect(analysis.notices.map(({ code }) => code)).toContain("insufficient-not-proven");
  expect(analysis.recommendation.nodes).toHaveLength(1);
});

test.each([
  [2, 1100],
  [5, 1100],
  [20, 1100],
  [4, 1500],
  [20, 2000],
])(
  "huge budgets at %i nodes of a one-way ring of %i are the least, and give the right growth rate and headroom",
  async (maxNodes, size) => {
    const network = shapedNetwork("even one-way ring", size);
    const { recommendation, infectionScale } = await expectSoundPlan(network, { r0: 2, maxNodes });
    expectClose(recommendation.minimumCost, maxNodes * network.curingRate[0] * (2 ** (size / maxNodes) - 1), 1e-6);
    // Round a ring, the product of rate / (δ + u + s) is 1 at the growth rate s.
    const logGain = (shift: number) =>
      network.curingRate.reduce(
        (sum, rate, i) => sum + Math.log(infectionScale / (rate + recommendation.budget[i] + shift)),
        0,
      );
    expectClose(
      recommendation.growthRate,
      bisect(-0.1, 0, (shift) => logGain(shift) < 0),
      1e-3,
    );
    expectClose(recommendation.headroom, Math.expm1(-logGain(0) / size), 0.01);
  },
);

test("a headroom that no few nodes of a long one-way ring are found to give leaves a plan that ends the infection", async () => {
  const network = shapedNetwork("even one-way ring", 1800);
  const { recommendation, shortfall } = await expectSoundPlan(network, { r0: 2, maxNodes: 3, headroom: 0.2 });
  expect(shortfall).toMatchObject({ limit: "maxNodes", isProved: false });
  expect(recommendation.endsInfection).toBe(true);
  expectClose(recommendation.cost, 1.1 * 3 * network.curingRate[0] * 2 ** 600, 1e-3);
});
