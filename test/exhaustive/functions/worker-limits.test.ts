import { describe, expect, test } from "vitest";
import { dropDataset, invoke } from "../../functions/invoke-worker.ts";
import { sisControl } from "../../integration/run-command.ts";
import { bed, deliver, downloads, latest, pair, publishedR0, sweep, useTestBed } from "../../integration/support.ts";

describe("the bundled worker, at its limits", () => {
  useTestBed();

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
