import { describe, expect, test } from "vitest";
import { bed, justBefore, latest, pair, publishedR0, useTestBed } from "../integration/support.ts";
import { dropDataset, invoke } from "./invoke-worker.ts";

describe("the bundled worker, in a process of its own", () => {
  useTestBed();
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
});
