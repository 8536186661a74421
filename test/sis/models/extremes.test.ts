import { expect, test } from "vitest";
import { range, seeded } from "../shapes.ts";
import { analyzeModel } from "./model-problems.ts";
import { testWeakLinks } from "./weak-links.ts";

// The last seed leaves four places at their thresholds at once.
testWeakLinks([...range(45), 2764]);

test("a target is refused where a node never recovers and nothing infects it, as any budget there would do", async () => {
  const nodes = [0.1, 0].map((curingRate, i) => ({ id: `n${i}`, curingRate }));
  const run = (inflow, targetLevel) =>
    analyzeModel(
      {
        weight: [
          [1, inflow],
          [0, 0],
        ],
        nodes,
      },
      { targetLevel, direction: "directed" },
    );
  await expect(run(0, 0.3)).rejects.toMatchObject({
    code: "impossible-setting",
    message: expect.stringMatching(/^Node "n1": its curing rate is 0/),
  });
  expect((await run(0, 0)).result.endsInfection).toBe(true);
  expect((await run(0.1, 0.3)).result.recommendation.endemicMean).toBeLessThan(0.3);
});

test("a plan for a level is cheap on a large network of places that hardly infect each other", async () => {
  // Without links, the cheapest plan clears whole nodes, in the order of what that costs for each case removed.
  const random = seeded(1);
  const nodes = range(200).map((i) => ({
    id: `n${i}`,
    curingRate: 1,
    population: 100 + 900 * random(),
    cost: 0.5 + random(),
  }));
  const rates = nodes.map(() => 1.1 + random());
  const weight = rates.map((rate, i) => rates.map((_, j) => (i === j ? rate : 0)));
  const { result } = await analyzeModel({ weight, nodes }, { targetLevel: 0.05, alternatives: false });
  const people = nodes.reduce((sum, { population }) => sum + population, 0);
  const offers = nodes.map(({ cost, population }, i) => ({
    cases: (population / people) * (1 - 1 / rates[i]),
    price: cost * (rates[i] - 1),
  }));
  let [surplus, least] = [result.baseline.endemicMean - 0.05, 0];
  for (const { cases, price } of offers.sort((a, b) => a.price / a.cases - b.price / b.cases)) {
    least += price * Math.max(0, Math.min(1, surplus / cases));
    surplus -= cases;
  }
  expect(result.multiInput.minimumCost / least).toBeCloseTo(1, 3);
});
