import { describe, expect, test } from "vitest";
import { bed, CURING, deliver, newWorker, pair, publishedR0, useTestBed } from "../../integration/support.ts";
import { failAtEveryCall } from "./fail-at-every-call.ts";

describe("a fault or a race at every call", () => {
  useTestBed();

  test.each(["throttled", "server error", "cut off"])("each call of a run may be %s", async (fault) => {
    // The SDK's own retries would hide a single fault.
    process.env.AWS_MAX_ATTEMPTS = "1";
    const handler = newWorker();
    await failAtEveryCall(async (dataset, moment) => {
      let count = 0;
      bed.intercept = () => (count++ === moment ? fault : undefined);
      await deliver(dataset, { handler });
    });
  });

  test("latest.json ends up describing a file that is replaced before any one call, even if that notification is lost", async () => {
    await bed.put({ "inputs/d/adjacency.csv": pair(2), "inputs/d/curing.csv": CURING });
    await deliver("d");
    const lastListing = bed.calls.findLastIndex(({ key }) => key === "inputs/d/");
    expect(lastListing).toBeGreaterThan(15);
    for (let moment = 0; moment <= lastListing; moment++) {
      const adjacency = `inputs/d${moment}/adjacency.csv`;
      await bed.put({ [adjacency]: pair(2), [`inputs/d${moment}/curing.csv`]: CURING });
      let count = 0;
      bed.intercept = async () => void (count++ === moment && (await bed.put({ [adjacency]: pair(5) })));
      expect(await deliver(`d${moment}`)).toBe(true);
      expect(await publishedR0(`d${moment}`), `before call ${moment}`).toBe(5);
    }
  });
});
