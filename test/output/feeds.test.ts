import { expect, it } from "vitest";
import { analyze } from "../../shared/index.ts";
import { periodName } from "../../shared/output/feed-text.ts";
import { formatPercent } from "../../shared/output/format.ts";
import { feed, fileText, rowsOf, SCENARIOS, wordsOf } from "./scenarios.ts";

it.each([
  [
    "plan-is-enough",
    /^The plan in force is enough: .*mean of 3 periods\. The plan is enough in each/,
    ["Nothing to add", "The plan in force is enough", "Period by period", "Under the plan in force"],
  ],
  [
    "plan-needs-more",
    /^The plan in force is not enough: 44\.\d% stay infected\. The rest is about what to add\./,
    [
      "add to it at node",
      "What to add",
      "The plan in force",
      "The plan fails",
      '"r0" rescales'.replaceAll('"', "&#34;"),
    ],
  ],
  [
    "plan-at-its-cap",
    /not enough: .*No treatment within the limits helps\..*in none of them/,
    ["no addition within the limits is"],
  ],
  ["periods-alone", /worst of 3 periods.*enough in each of them/, ["Period by period", "Under the plan"]],
])("the summary and the report of %s answer the feed's question", async (name, summary, phrases) => {
  const documents = await SCENARIOS[name]();
  expect(documents.result.summary).toMatch(summary);
  for (const phrase of phrases) expect(wordsOf(fileText(documents, "report.html"))).toContain(phrase);
});

it("periods.csv and nodes.csv hold what the result does, with labels kept as text", async () => {
  const documents = await SCENARIOS["plan-needs-more"]();
  const { periods, recommendation } = documents.result;
  const rows = rowsOf(documents, "periods.csv");
  expect(
    rows.map((row) => [Number(row.r0), Number(row.growth_rate), Number(row.treated_growth_rate), row.is_enough]),
  ).toEqual(
    periods.list.map(({ r0, growthRate, treatedGrowthRate, isEnough }) => [
      r0,
      growthRate,
      treatedGrowthRate,
      String(isEnough),
    ]),
  );
  expect(rows.map(({ headroom }) => headroom && Number(headroom))).toEqual(
    periods.list.map(({ headroom }) => headroom ?? ""),
  );
  expect(rows.map(({ period }) => period)).toContain("'=1+1");
  const [{ node, budget }] = recommendation.treatments;
  const row = rowsOf(documents, "nodes.csv").find((each) => each.node === node);
  expect([row.budget, row.budget_in_force, row.total_budget].map(Number)).toEqual([budget, 0.02, 0.02 + budget]);
});

it("warns that an R0 beside a plan in force hides a change in travel", async () => {
  const { result } = await SCENARIOS["plan-needs-more"]();
  expect(result.notices.find(({ code }) => code === "rescaled-under-plan")).toMatchObject({ warning: true });
});

it("warns that a plan in force is idle where the weights are far too small for it", async () => {
  const isIdle = async (infectionScale, inForce) =>
    (await feed({ infectionScale }, inForce)).result.notices.some(
      ({ code, warning }) => code === "idle-plan" && warning,
    );
  expect([await isIdle(1 / 52, 0.3), await isIdle(0.3, 0.3), await isIdle(1 / 52)]).toEqual([true, false, false]);
});

it("names the period with least to spare, as the headroom is for the mean", async () => {
  const { summary, periods, headroom } = (await feed({}, 0.3)).result;
  // The week with the heaviest link comes first in the order of the labels.
  expect(summary).toContain(
    `in each of them, with least to spare in ${periodName(periods.list[0].period)}: a rise of ${formatPercent(periods.list[0].headroom, 2)}`,
  );
  expect(periods.list[0].headroom).toBeLessThan(headroom);
});

it("says how many periods in a row would sustain an infection, though it ends in the long run", async () => {
  const links = [0.1, 1.2, 1.2, 1.2, 0.1, 1.2].map((weight, week) => ({ week, source: "a", target: "a", weight }));
  const { result } = await analyze({ links }, { curingRate: 1, periods: { column: "week" }, countedOver: 7 });
  expect(result.summary).toContain("the infection ends, though 3 periods in a row would each sustain it alone.");
});

it("does not say that an infection grows where hot spots take turns, and it falls in every period", async () => {
  const links = ["a", "b", "a", "b"].map((node, week) => ({ week, source: node, target: node, weight: 1.1 }));
  const { result } = await analyze({ links }, { curingRate: 1, periods: { column: "week" }, countedOver: 1 });
  expect(result.periods.growthRateInOrder).toBeCloseTo(-0.45, 3);
  expect(result.summary).toContain("the infection ends, though 4 periods in a row would each sustain it alone.");
});
