import { join } from "node:path";
import { expect, test } from "vitest";
import { EMULATOR_VARIABLE } from "../../scripts/emulators/environment.ts";
import { resultSchema } from "../../shared/schema/result.ts";
import { trajectoriesSchema } from "../../shared/schema/trajectories.ts";
import { PROJECT, run, sisControl } from "../integration/run-command.ts";
import {
  bucket,
  emulator,
  eventsOf,
  eventually,
  projectFile,
  put,
  readJson,
  statusOnce,
  store,
  sweeperName,
  useDeployedStack,
} from "./deployed-stack.ts";

useDeployedStack();

const paper = (name) => projectFile(`examples/inputs/paper/${name}`);

test("the paper's files become its answer, its trajectories and an event", async () => {
  await put("inputs/paper/adjacency.csv", paper("adjacency.csv"));
  await statusOnce("paper", { status: "waiting", missing: ["curing"] });
  await put("inputs/paper/curing.csv", paper("curing.csv"));
  const { outputs, runId } = await statusOnce("paper", { status: "succeeded" });

  const result = resultSchema.parse(await readJson(outputs["result.json"]));
  expect(result.baseline.growthRate).toBeCloseTo(0.3134, 4);
  expect(result.singleInput.candidates[0]).toMatchObject({ node: "5", minimumBudget: expect.closeTo(1.2995, 4) });
  const { uncontrolled, controlled } = trajectoriesSchema.parse(await readJson(outputs["trajectories.json"]));
  expect(uncontrolled.mean.at(-1)).toBeCloseTo(0.0588, 3);
  expect(controlled.mean.at(-1)).toBeLessThan(0.01);
  await eventually(async () => (await eventsOf("paper"))[0]).toMatchObject({
    "detail-type": "Analysis Succeeded",
    detail: { runId, bucket },
  });
});

test("the US flights of 2008 give the R0 asked for, and the result that the command gives", async () => {
  const flights = "node_modules/vega-datasets/data/flights-airport.csv";
  await put("inputs/flights/config.json", '{ "curingRate": 0.2, "r0": 1.04 }');
  await put("inputs/flights/adjacency.csv", projectFile(flights));
  const result = await readJson((await statusOnce("flights", { status: "succeeded" })).outputs["result.json"]);
  // With one curing rate for all, the growth rate is δ (R0 − 1). The budget is from NumPy: −1 / (M⁻¹)ᵢᵢ.
  expect(result).toMatchObject({
    network: { nodes: 305, directed: true },
    baseline: { growthRate: expect.closeTo(0.008, 9) },
  });
  expect(result.singleInput.candidates[0]).toMatchObject({ node: "ATL", minimumBudget: expect.closeTo(0.13241268, 7) });
  const local = JSON.parse(
    (await sisControl("analyze", join(PROJECT, flights), "--curing-rate", "0.2", "--r0", "1.04", "--json")).stdout,
  );
  expect(result.summary).toBe(local.summary);
});

test("bad input is recorded and announced", async () => {
  await put("inputs/bad/curing.csv", "node,curing_rate\na,1\nb,1\n");
  await put("inputs/bad/adjacency.csv", "source,target,weight\na,b,-7\n");
  await statusOnce("bad", { status: "failed", error: { kind: "input", message: expect.stringContaining("-7") } });
  await eventually(async () => (await eventsOf("bad"))[0]?.["detail-type"]).toBe("Analysis Failed");
});

test("a parent's new file reaches its child", async () => {
  await put("inputs/feed/config.json", '{ "curingRate": 3.5 }');
  await put("inputs/feed/week-1/adjacency.csv", paper("adjacency.csv"));
  await statusOnce("feed/week-1", { verdict: "single-node" });
  await put("inputs/feed/config.json", '{ "curingRate": 5 }');
  await statusOnce("feed/week-1", { changes: { verdict: { from: "single-node", to: "stable" } } });
});

test("the schedule finds what an older engine wrote, has it run again, and writes the index", async () => {
  await put("inputs/old/config.json", '{ "curingRate": 3.5 }');
  await put("inputs/old/adjacency.csv", paper("adjacency.csv"));
  const status = await statusOnce("old", { status: "succeeded" });
  const entry = async () => (await readJson("results/index.json"))?.datasets.find(({ dataset }) => dataset === "old");
  // The first sweep is invoked, as after an upgrade. That spares a minute's wait for the schedule.
  await fetch(`${emulator.endpoint}/2015-03-31/functions/${sweeperName}/invocations`, { method: "POST", body: "{}" });
  await eventually(entry).toMatchObject({ status: "succeeded" });

  // Nothing under results/ is notified, so only a sweep can notice this.
  await put("results/old/latest.json", JSON.stringify({ ...status, engineVersion: "0.0.1" }));
  const { updatedAt } = await statusOnce("old", { engineVersion: status.engineVersion });
  await eventually(entry).toMatchObject({ status: "succeeded", updatedAt });
  expect((await store.readText("results/index.html")).text).toContain(`old/${status.runId}/report.html`);
});

test("npm run localstack deploys, submits the example and prints its result", async () => {
  const env = { ...process.env, [EMULATOR_VARIABLE]: emulator.endpoint };
  const { code, stdout, stderr } = await run("npm", ["run", "localstack"], { cwd: PROJECT, env });
  expect(code, stderr).toBe(0);
  expect(stdout).toMatch(/1\.2995[\s\S]*s3:\/\/.*report\.html/);
});
