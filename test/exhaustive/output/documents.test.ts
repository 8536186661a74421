import { expect, it } from "vitest";
import { checkSmallNetworks, expectWhole } from "../../output/expect-whole.ts";
import { fileText, LARGE_SCENARIOS, pairs, rowsOf } from "../../output/scenarios.ts";

it.each(Object.keys(LARGE_SCENARIOS))(
  "%s: the files fit their schemas, and the report is small and whole",
  async (name) => {
    expectWhole(await LARGE_SCENARIOS[name]());
  },
);

it("describes many small networks, under any limits, without a gap in their numbers", () => checkSmallNetworks(1000));

it("cuts a huge plan, says so, and leaves all of it in nodes.csv", async () => {
  // Just enough pairs for the fewest nodes to be cut too. Many more would not fit in the work of the alternatives.
  const documents = await pairs(10_100, { simulation: false });
  const { recommendation, multiInput, notices } = documents.result;
  for (const list of [recommendation, multiInput])
    expect([list.treatedNodes, list.treatments.length]).toEqual([20_200, 10_000]);
  expect(recommendation.treatments[0].node).toMatch(/10099$/);
  expect(notices.filter(({ code }) => code === "treatments-truncated")).toHaveLength(3);
  expect(fileText(documents, "result.json").length).toBeLessThan(3e6);
  const total = (column) => rowsOf(documents, "nodes.csv").reduce((sum, row) => sum + Number(row[column]), 0);
  expect(total("budget")).toBeCloseTo(recommendation.cost, 5);
  expect(total("plan_minimum_budget")).toBeCloseTo(multiInput.minimumCost, 5);
});
