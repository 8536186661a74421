import { beforeEach, describe, expect, test } from "vitest";
import { s3ErrorReply } from "../../../scripts/emulators/gateway.ts";
import {
  bed,
  CURING,
  deliver,
  downloads,
  drain,
  justBefore,
  latest,
  pair,
  publishedR0,
  readJson,
  useTestBed,
} from "../../integration/support.ts";

const ADJACENCY = "inputs/d/adjacency.csv";

describe("latest.json ends up describing the newest inputs", () => {
  useTestBed();
  beforeEach(() => bed.put({ [ADJACENCY]: pair(2), "inputs/d/curing.csv": CURING }));
  const announcedR0s = async () => (await bed.events()).map(({ detail }) => Math.round(detail.lastSuccess.r0)).sort();

  test("after duplicate, late and reordered notifications", async () => {
    const notification = (eventName, sequencer) =>
      JSON.stringify({ Records: [{ eventName, s3: { object: { key: ADJACENCY, eTag: sequencer, sequencer } } }] });
    await bed.put({ [ADJACENCY]: pair(3) });
    await bed.send(notification("ObjectCreated:Put", "03"));
    await drain();
    const status = await readJson("results/d/latest.json");

    bed.calls.length = 0;
    await bed.send(notification("ObjectCreated:Put", "03"));
    await bed.send(notification("ObjectRemoved:Delete", "02"));
    await bed.send(notification("ObjectCreated:Put", "01"));
    await drain();
    expect(await publishedR0("d")).toBe(3);
    expect(await readJson("results/d/latest.json")).toEqual(status);
    expect(downloads()).toEqual([]);
    expect(await announcedR0s()).toEqual([3]);
  });

  test("when both files are replaced, with a run in between", async () => {
    await bed.startNotifying();
    await bed.put({ [ADJACENCY]: "source,target,weight\nx,y,6\ny,x,6\n" });
    await drain();
    expect((await latest("d")).status).toBe("failed");
    await bed.put({ "inputs/d/curing.csv": "node,curing_rate\nx,2\ny,2\n" });
    await drain();
    expect(await publishedR0("d")).toBe(3);
  });

  test("when a slow worker writes after a faster one with newer inputs", async () => {
    const hook = justBefore("PutObject", "latest.json", async () => {
      await bed.put({ [ADJACENCY]: pair(3) });
      await deliver("d");
    });
    expect(await deliver("d")).toBe(true);
    expect(hook.fired).toBe(true);
    expect(await publishedR0("d")).toBe(3);
    expect(await announcedR0s()).toEqual([3]);
  });

  test("when the inputs go from A to B and back while B's status is on its way", async () => {
    await deliver("d");
    const { runId } = await latest("d");
    await bed.put({ [ADJACENCY]: pair(3) });
    // The second worker finds A's status beside A's files, and has nothing to do.
    const hook = justBefore("PutObject", "latest.json", async () => {
      await bed.put({ [ADJACENCY]: pair(2) });
      await deliver("d");
    });
    await deliver("d");
    expect(hook.fired).toBe(true);
    expect(await latest("d")).toMatchObject({ runId });
    expect(await announcedR0s()).toEqual([2, 2, 3]);
  });

  test("when several workers start on the same inputs, of which one writes the status", async () => {
    expect(await Promise.all([deliver("d"), deliver("d"), deliver("d")])).toEqual([true, true, true]);
    expect(await publishedR0("d")).toBe(2);
    expect((await latest("d")).changes).toBeNull();
    expect(new Set((await bed.events()).map(({ detail }) => detail.announcementId)).size).toBe(1);
  });

  test("when S3 reports a race on the status as 409", async () => {
    const hook = justBefore("PutObject", "latest.json", () => s3ErrorReply(409, "ConditionalRequestConflict"));
    expect(await deliver("d")).toBe(true);
    expect(hook.fired).toBe(true);
    expect(await publishedR0("d")).toBe(2);
  });

  test("when an output loses a race to a write that never completes", async () => {
    justBefore("PutObject", "nodes.csv", () => s3ErrorReply(409, "ConditionalRequestConflict"));
    expect(await deliver("d")).toBe(false);
    expect(await latest("d")).toBeUndefined();
    await deliver("d");
    expect(await publishedR0("d")).toBe(2);
  });
});
