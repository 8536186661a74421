import { expect, test } from "vitest";
import { seeded } from "../shapes.ts";
import { denseModel } from "./dense-model.ts";
import { analyzeModel, randomModel, WEIGHTS } from "./model-problems.ts";

/** Tiny imports and low targets leave places just at their thresholds, where levels are hardest to resolve. */
export function testWeakLinks(seeds) {
  test.each(seeds)("a plan holds its target under weak links, tiny imports and zero rates (seed %i)", async (seed) => {
    const random = seeded(seed);
    const decades = (count) => 10 ** (-count * random());
    const [weights, isOpen] = [WEIGHTS[seed % 5], seed % 3 > 0];
    const { data, settings: ofModel } = randomModel(random, { weights, isOpen });
    const weight = data.weight.map((row, i) =>
      row.map((value, j) => (i === j ? value * Number(weights === "rates") : value * decades(4))),
    );
    const nodes = data.nodes.map((node, i) => ({
      ...node,
      curingRate: i > 1 && random() < 0.1 ? 0 : node.curingRate,
      ...(node.prevalence && { prevalence: decades(8) / 2 }),
    }));
    const settings = { ...ofModel, infectionScale: 1.5, targetLevel: decades(6) / 20, top: 1, alternatives: false };
    const { result, nodes: planned } = await analyzeModel({ weight, nodes }, settings);
    const model = denseModel({ weight, nodes }, settings, 1.5);
    expect(model.mean([...planned.budget])).toBeLessThan(settings.targetLevel * (1 + 1e-4));
    const worksAlone = (node) => model.mean(nodes.map((_, i) => (i === node ? Infinity : 0))) < settings.targetLevel;
    if (result.verdict !== "stable")
      expect(result.verdict).toBe(model.inside.some(worksAlone) ? "single-node" : "multi-node");
  });
}
