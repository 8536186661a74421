import { describe, expect, test } from "vitest";
import { run, sisControl } from "../integration/run-command.ts";
import {
  bed,
  CURING,
  deliver,
  downloads,
  justBefore,
  latest,
  pair,
  publishedR0,
  sweep,
  useTestBed,
} from "../integration/support.ts";
import { workerArguments } from "./worker-arguments.ts";

describe("the bundled worker, in a process of its own", () => {
  useTestBed();
  async function invoke(...args) {
    const env = { ...process.env, POWERTOOLS_LOG_LEVEL: "INFO", POWERTOOLS_METRICS_DISABLED: "false" };
    const { code, stdout, stderr } = await run(process.execPath, workerArguments(...args), { env });
    expect(code, stderr).toBe(0);
    const lines = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    return { ...lines.at(-1), lines };
  }
  const dropDataset = (name = "d") =>
    bed.put({ [`inputs/${name}/adjacency.csv`]: pair(2), [`inputs/${name}/curing.csv`]: CURING });

  test("logs JSON and publishes metrics", async () => {
    await dropDataset("line\nbreak");
    const { response, lines } = await invoke(["line\nbreak"]);
    expect(response).toEqual({ batchItemFailures: [] });
    const { runId } = await latest("line\nbreak");
    expect(lines).toContainEqual(
      expect.objectContaining({ message: "Analysis succeeded", dataset: "line\nbreak", runId }),
    );
    expect(lines.find((line) => line._aws)).toMatchObject({
      _aws: { CloudWatchMetrics: [{ Namespace: "SisControl", Dimensions: [["service", "bucket"]] }] },
      service: "sis-control",
      bucket: bed.bucket,
      AnalysesSucceeded: 1,
    });
  });

  test("tells a replaced input from a storage error, across its thread", async () => {
    await dropDataset();
    justBefore("GetObject", "adjacency.csv", () => "cut off");
    expect((await invoke(["d"])).response.batchItemFailures).toHaveLength(1);
    expect(await latest("d")).toBeUndefined();
    justBefore("GetObject", "adjacency.csv", () => bed.put({ "inputs/d/adjacency.csv": pair(3) }));
    expect((await invoke(["d"])).response.batchItemFailures).toEqual([]);
    expect(await publishedR0("d")).toBe(3);
  });

  test("ends a run that is out of time as failed, and retries the message that it kept waiting", async () => {
    await dropDataset();
    await dropDataset("next");
    await deliver("d");
    const { lastSuccess } = await latest("d");
    await bed.put({ "inputs/d/adjacency.csv": pair(3) });
    bed.intercept = ({ key }) => (key.endsWith("adjacency.csv") ? new Promise(() => {}) : undefined);
    const { response, lines } = await invoke(["d", "next"], 6000);
    const error = { kind: "limit", code: "out-of-time", message: expect.stringContaining("Raise its timeout") };
    expect(await latest("d")).toMatchObject({ status: "failed", error, lastSuccess });
    expect(lines).toContainEqual(expect.objectContaining({ LimitsExceeded: 1 }));
    expect((await bed.events()).map(({ detail }) => detail.status).sort()).toEqual(["failed", "succeeded"]);
    expect(response.batchItemFailures).toEqual([{ itemIdentifier: "m1" }]);
    expect(await latest("next")).toBeUndefined();
  });

  test("ends a run that is out of memory as failed, until there is more", async () => {
    await dropDataset();
    process.env.WORKER_MEMORY_MB = "32";
    expect((await invoke(["d"], 900_000, 32)).response.batchItemFailures).toEqual([]);
    expect((await latest("d")).error).toMatchObject({
      kind: "limit",
      code: "out-of-memory",
      message: expect.stringContaining("32 MB"),
    });

    bed.calls.length = 0;
    await invoke(["d"], 900_000, 32);
    expect(downloads()).toEqual([]);
    expect(await sweep()).toMatchObject({ queued: 0 });
    process.env.WORKER_MEMORY_MB = "3008";
    expect(await sweep()).toMatchObject({ queued: 1 });

    expect((await sisControl("sweep", `s3://${bed.bucket}`)).code).toBe(0);
    expect(await publishedR0("d")).toBe(2);
  });
});
