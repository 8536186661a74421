// A program written against the library of version 1.2.0. It must compile and run for ever, so never edit it.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  type AnalysisEvent,
  analyze,
  analyzeFiles,
  type BudgetData,
  type DatasetPaths,
  type EnoughResult,
  type FilesOutput,
  InputError,
  type InsufficientResult,
  parseResult,
  type Result,
  type ResultByVerdict,
  type StableResult,
  type Status,
} from "sis-control";

const near = (actual: number | null | undefined, expected: number): void =>
  assert.ok(Math.abs((actual ?? Number.NaN) - expected) < 1e-4, `${actual} is not ${expected}`);

// Two nodes infect each other at rate 2 and recover at rate 1. With a budget u at both, 1 − (1 + u) / 2 stay infected.
const links = [
  { from: "a", to: "b", trips: 2 },
  { from: "b", to: "a", trips: 2 },
];
const pair = { curingRate: 1, simulation: false, columns: { source: "from", target: "to", weight: "trips" } } as const;

const held = (await analyze({ links }, { ...pair, targetLevel: 0.25 })).result;
assert.equal(held.targetLevel, 0.25);
assert.ok((held.alternatives?.costByLevel?.length ?? 0) >= 4);

const planInForce: BudgetData[] = [{ node: "a", budget: 1 }];
const added = await analyze({ links, planInForce }, pair);
assert.equal(added.result.planInForce?.isEnough, false);
near(added.result.singleInput.candidates[0].minimumBudget, 1);
assert.deepEqual([...(added.nodes.budgetInForce ?? [])], [1, 0]);

// Residents who never travel have a local R0 of 1 / (1 − prevalence).
const fitted = await analyze(
  {
    matrix: [
      [1, 0],
      [0, 1],
    ],
    ids: ["a", "b"],
    nodes: [
      { id: "a", population: 10, prevalence: 0.5 },
      { id: "b", population: 10, prevalence: 0.2 },
    ],
  },
  { weights: "time-shares", calibrate: true, curingRate: 1, simulation: false },
);
near(fitted.nodes.localR0?.[1], 1.25);
near(fitted.result.calibration?.worstError, 0);

const folder = mkdtempSync(join(tmpdir(), "released-library-"));
const paths: DatasetPaths = { adjacency: join(folder, "weeks.csv"), plan: join(folder, "plan.csv") };
writeFileSync(paths.adjacency, "week,from,to,rate\n1,a,b,1\n1,b,a,1\n2,a,b,3\n2,b,a,3\n");
writeFileSync(join(folder, "plan.csv"), "node,budget\na,4\n");
const feed: FilesOutput = await analyzeFiles(paths, { curingRate: 1, periods: { column: "week", plan: "mean" } });
assert.deepEqual([feed.result.verdict, feed.ignored, [...feed.nodes.totalBudget]], ["stable", [], [4, 0]]);
assert.deepEqual(
  feed.result.periods?.list.map(({ isEnough }) => isEnough),
  [true, false],
);
rmSync(folder, { recursive: true });

function costOf(result: ResultByVerdict): number {
  if (result.verdict === "stable") return (result satisfies StableResult).planInForce?.cost ?? 0;
  if (result.verdict === "insufficient") return (result satisfies InsufficientResult).shortfall.minimumCost;
  return (result satisfies EnoughResult).recommendation.cost;
}
const stored: Result = parseResult(JSON.parse(JSON.stringify((await analyze({ links }, pair)).result)));
near(costOf(parseResult(stored)), 3.3);
assert.throws(
  () => parseResult({}),
  (error) => error instanceof InputError && error.code === "invalid-result",
);

/** Only compiled: values that a program may take apart, with the types that they had. */
export function read(status: Status, event: AnalysisEvent, result: Result): unknown[] {
  const holds: boolean | null | undefined = status.status === "succeeded" ? status.changes?.planInForce?.to : undefined;
  const inOrder: number | null | undefined = result.periods?.growthRateInOrder;
  const local: number | null | undefined = result.baseline.localMean;
  return [holds, inOrder, local, event.detail.dataset];
}
