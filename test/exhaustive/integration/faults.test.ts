import { describe, expect, test } from "vitest";
import { MAX_DELIVERIES } from "../../../functions/environment.ts";
import { jsonReply } from "../../../scripts/emulators/gateway.ts";
import {
  bed,
  CURING,
  deliver,
  drain,
  justBefore,
  latest,
  pair,
  publishedR0,
  refreshMessage,
  sweep,
  useTestBed,
} from "../../integration/support.ts";

describe("faults", () => {
  useTestBed();
  const dropDataset = () => bed.put({ "inputs/d/adjacency.csv": pair(2), "inputs/d/curing.csv": CURING });

  test("a status whose write is repeated by the SDK, after a lost reply, is still announced", async () => {
    await dropDataset();
    justBefore("PutObject", "latest.json", () => "cut off");
    expect(await deliver("d")).toBe(true);
    expect(await bed.events()).toHaveLength(1);
  });

  test("an event that is refused with HTTP 200 is sent again", async () => {
    await dropDataset();
    justBefore("PutEvents", "", () =>
      jsonReply(200, { FailedEntryCount: 1, Entries: [{ ErrorCode: "InternalFailure" }] }),
    );
    expect(await deliver("d")).toBe(false);
    expect(await deliver("d")).toBe(true);
    expect(await bed.events()).toHaveLength(1);
  });

  test("a run that was never announced is, before newer inputs replace its status", async () => {
    process.env.AWS_MAX_ATTEMPTS = "1";
    await dropDataset();
    justBefore("PutEvents", "", () => "server error");
    expect(await deliver("d")).toBe(false);
    await bed.put({ "inputs/d/adjacency.csv": pair(3) });
    await deliver("d");
    expect((await bed.events()).map(({ detail }) => Math.round(detail.lastSuccess.r0)).sort()).toEqual([2, 3]);
  });

  test("a dead letter leaves a failed status, not a stale one, and the next sweep mends it", async () => {
    await dropDataset();
    await deliver("d");
    const { lastSuccess } = await latest("d");
    await bed.put({ "inputs/d/adjacency.csv": pair(3) });
    bed.intercept = ({ operation, key }) =>
      operation === "GetObject" && key.endsWith("adjacency.csv") ? "cut off" : undefined;
    await bed.send(refreshMessage("d"));
    await drain();
    expect(await bed.takeDeadLetters()).toEqual([refreshMessage("d")]);
    expect(await latest("d")).toMatchObject({
      status: "failed",
      error: { kind: "fault", code: "retries-exhausted" },
      lastSuccess,
    });
    expect((await bed.events()).filter((event) => event["detail-type"] === "Analysis Failed")).toHaveLength(1);

    bed.intercept = () => undefined;
    expect(await sweep()).toMatchObject({ queued: 1 });
    await drain();
    expect(await publishedR0("d")).toBe(3);
  });

  test("the last delivery still runs, and does not disturb a status that is up to date", async () => {
    await dropDataset();
    expect(await deliver("d", { delivery: MAX_DELIVERIES })).toBe(true);
    const status = await latest("d");
    expect(status.status).toBe("succeeded");
    await deliver("d", { delivery: MAX_DELIVERIES });
    expect(await latest("d")).toEqual(status);
  });

  test("a failed message comes back sooner than the queue's visibility timeout, later each time", async () => {
    bed.intercept = ({ service }) => (service === "s3" ? "server error" : undefined);
    const waits = [];
    for (const delivery of [1, 2, 3]) {
      await deliver("d", { delivery });
      waits.push(JSON.parse(bed.calls.at(-1).body).VisibilityTimeout);
    }
    expect(waits).toEqual([30, 90, 270]);
  });
});
