import { expect, test } from "vitest";
import { resultSchema } from "../../shared/schema/result.ts";
import {
  eventsOf,
  eventually,
  projectFile,
  put,
  readJson,
  statusOnce,
  store,
  useDeployedStack,
} from "./deployed-stack.ts";

useDeployedStack();

// The minimum cost of the cheapest plan for the flights at an R0 of 1.5, which treats 22 airports.
const CHEAPEST_COST = 2.52512;

/** Drops the flights with these limits, and returns the run's result, report and event. */
async function planFlights(dataset, limits) {
  await put(`inputs/${dataset}/config.json`, JSON.stringify({ curingRate: 0.2, r0: 1.5, ...limits }));
  await put(`inputs/${dataset}/adjacency.csv`, projectFile("node_modules/vega-datasets/data/flights-airport.csv"));
  const status = await statusOnce(dataset, { status: "succeeded" });
  await eventually(() => eventsOf(dataset)).not.toEqual([]);
  const [event] = await eventsOf(dataset);
  expect(event).toMatchObject({ "detail-type": "Analysis Succeeded", detail: status });
  const result = resultSchema.parse(await readJson(status.outputs["result.json"]));
  return { result, detail: event.detail, report: (await store.readText(status.outputs["report.html"])).text };
}

test("with maxNodes, five airports end the infection", async () => {
  const { result, detail } = await planFlights("five", { maxNodes: 5 });
  const { treatments, cost, headroom, minimumCost } = result.recommendation;
  expect(treatments).toHaveLength(5);
  expect(treatments[0].node).toBe("ATL");
  expect(result.multiInput).toMatchObject({ treatedNodes: 22, minimumCost: expect.closeTo(CHEAPEST_COST, 3) });
  expect(minimumCost).toBeGreaterThan(CHEAPEST_COST);
  expect(cost).toBeLessThan(6.41);
  expect(headroom).toBeGreaterThan(0);
  expect(detail).toMatchObject({
    verdict: "multi-node",
    endsInfection: true,
    headroom,
    lastSuccess: { bestNode: null, minimumBudget: minimumCost, recommendedCost: cost },
  });
});

test("too small a maxCost is announced as not enough, and a larger one as a change", async () => {
  const { result, detail, report } = await planFlights("short", { maxCost: 1.515 });
  const { cost, endemicMean } = result.recommendation;
  expect(cost).toBeLessThanOrEqual(1.515);
  expect(endemicMean).toBeCloseTo(0.022, 3);
  expect(result.shortfall).toMatchObject({ limit: "maxCost", minimumCost: expect.closeTo(CHEAPEST_COST, 3) });
  expect(report).toContain("<h1>Not enough: ");
  expect(detail).toMatchObject({
    verdict: "insufficient",
    summary: expect.stringMatching(/^Not enough: 2\.\d+% stay infected/),
    endsInfection: false,
    headroom: null,
    lastSuccess: { bestNode: null, minimumBudget: result.shortfall.minimumCost },
  });

  await put("inputs/short/config.json", JSON.stringify({ curingRate: 0.2, r0: 1.5, maxCost: 3 }));
  await eventually(
    async () => (await eventsOf("short")).find(({ detail }) => detail.changes)?.detail.changes,
  ).toMatchObject({
    verdict: { from: "insufficient", to: "multi-node" },
    endsInfection: { from: false, to: true },
    headroom: { from: null, to: expect.any(Number) },
  });
});
