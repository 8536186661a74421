import { beforeEach, describe, expect, test } from "vitest";
import { jsonReply } from "../../scripts/emulators/gateway.ts";
import { sisControl } from "./run-command.ts";
import { bed, CURING, deliver, pair, readJson, useTestBed } from "./support.ts";

// The environment's region is us-east-1. The gateway answers for the bucket's region and for EventBridge, as AWS
// documents them: PutEvents succeeds whether or not the bus exists.
describe("a run is announced on a bus that exists, or not marked as announced", () => {
  useTestBed();
  let busRegion: string | undefined;
  let describeError: string;
  beforeEach(async () => {
    busRegion = undefined;
    describeError = "ResourceNotFoundException";
    await bed.put({ "inputs/d/adjacency.csv": pair(2), "inputs/d/curing.csv": CURING });
    bed.intercept = ({ operation, region }) => {
      if (operation === "HeadBucket") {
        return { status: 200, headers: { "x-amz-bucket-region": "eu-west-1" }, body: Buffer.alloc(0) };
      }
      if (operation === "PutEvents") return jsonReply(200, { FailedEntryCount: 0, Entries: [{ EventId: "1" }] });
      if (operation !== "DescribeEventBus") return undefined;
      return region === busRegion ? jsonReply(200, {}) : jsonReply(400, { __type: describeError });
    };
  });
  const sweepTo = (bus) => sisControl("sweep", `s3://${bed.bucket}`, "--event-bus", bus);
  const announcedIn = () => bed.calls.filter(({ operation }) => operation === "PutEvents").map(({ region }) => region);
  const receipt = () => readJson("results/d/announced.json");

  test.each([
    ["default", "eu-west-1", /^$/],
    ["runs", "eu-west-1", /^$/],
    ["runs", "us-east-1", /runs is in us-east-1, though the bucket is in eu-west-1/],
    ["arn:aws:events:ap-south-1:111111111111:event-bus/runs", "ap-south-1", /^$/],
  ])("sweep finds %s in %s", async (bus, region, note) => {
    busRegion = region;
    expect(await sweepTo(bus)).toMatchObject({ code: 0, stderr: expect.stringMatching(note) });
    expect(announcedIn()).toEqual([region]);
    expect(await receipt()).toBeDefined();
  });

  test("sweep refuses a mistyped bus before it writes anything", async () => {
    expect(await sweepTo("rnus")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('no event bus "rnus" in eu-west-1 or us-east-1'),
    });
    expect(bed.calls.filter(({ operation }) => operation.startsWith("Put"))).toEqual([]);
  });

  test("sweep still works for someone who may publish but not look, and says so", async () => {
    describeError = "AccessDeniedException";
    expect(await sweepTo("runs")).toMatchObject({ code: 0, stderr: expect.stringContaining("cannot be checked") });
    expect(announcedIn()).toEqual(["eu-west-1"]);
  });

  test("the worker fails its message until its bus exists", async () => {
    process.env.EVENT_BUS = "arn:aws:events:eu-west-1:111111111111:event-bus/runs";
    expect(await deliver("d")).toBe(false);
    expect(await receipt()).toBeUndefined();
    busRegion = "eu-west-1";
    expect(await deliver("d")).toBe(true);
    expect(announcedIn()).toEqual(["eu-west-1"]);
  });
});
