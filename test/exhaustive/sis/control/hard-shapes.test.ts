import { expect, test } from "vitest";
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
