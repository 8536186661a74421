import { describe, expect, test } from "vitest";
import { lambdaContext } from "../../../scripts/emulators/test-bed.ts";
import { collect } from "../../../shared/storage/store.ts";
import {
  bed,
  CURING,
  downloads,
  drain,
  latest,
  newWorker,
  outputTexts,
  pair,
  publishedR0,
  refreshMessage,
  sqsEvent,
  useTestBed,
} from "../../integration/support.ts";

describe("files dropped in the bucket", () => {
  useTestBed();
  const drop = async (files) => {
    await bed.put(files);
    await drain();
  };
  const dataset = (name, rate = 2) => ({
    [`inputs/${name}/adjacency.csv`]: pair(rate),
    [`inputs/${name}/curing.csv`]: CURING,
  });

  test.each([
    ["adjacency.csv", "curing.csv", "curing"],
    ["curing.csv", "adjacency.csv", "adjacency"],
  ])("%s may arrive before %s", async (first, second, missing) => {
    const files = dataset("d");
    await bed.startNotifying();
    await drop({ [`inputs/d/${first}`]: files[`inputs/d/${first}`], "inputs/d/notes.txt": "x" });
    expect(await latest("d")).toMatchObject({ status: "waiting", missing: [missing], ignored: ["inputs/d/notes.txt"] });
    expect(await bed.events()).toEqual([]);

    await drop({ [`inputs/d/${second}`]: files[`inputs/d/${second}`] });
    const status = await latest("d");
    expect(status).toMatchObject({ verdict: "single-node", changes: null, lastSuccess: { bestNode: "a" } });
    // One of two nodes with rate 2 and curing 1 needs (1 + u) · 1 = 2².
    expect(status.lastSuccess.minimumBudget).toBeCloseTo(3, 8);
    expect(Object.keys(await outputTexts(status.outputs)).sort()).toEqual([
      "nodes.csv",
      "report.html",
      "result.json",
      "trajectories.csv",
      "trajectories.json",
    ]);
    const listed = (await collect(bed.store.list("inputs/d/"))).filter(({ key }) => key.endsWith(".csv"));
    expect(status.inputs).toMatchObject(listed);
    expect(await bed.events()).toMatchObject([
      {
        source: "sis-control",
        "detail-type": "Analysis Succeeded",
        detail: { ...status, bucket: bed.bucket, statusKey: "results/d/latest.json" },
      },
    ]);
  });

  test("settings stand in for the curing file only if they give a rate", async () => {
    await bed.startNotifying();
    await drop({ "inputs/d/adjacency.csv": pair(2), "inputs/d/config.json": '{ "margin": 0.2 }' });
    expect(await latest("d")).toMatchObject({ status: "waiting", missing: ["curing"] });
    await drop({ "inputs/d/config.json": '{ "curingRat": 4 }' });
    expect(await latest("d")).toMatchObject({ status: "failed", error: { kind: "input" } });
    await drop({ "inputs/d/config.json": '{ "curingRate": 4 }' });
    expect(await publishedR0("d")).toBe(0.5);
  });

  test("bad input fails once, says why, and leaves the last success", async () => {
    await bed.startNotifying();
    await drop(dataset("d"));
    const { lastSuccess } = await latest("d");
    await drop({ "inputs/d/adjacency.csv": pair(-7) });
    expect(await latest("d")).toMatchObject({
      status: "failed",
      error: { kind: "input", message: expect.stringContaining("-7") },
      lastSuccess,
    });
    await outputTexts(lastSuccess.outputs);

    bed.calls.length = 0;
    await bed.send(refreshMessage("d"));
    await drain();
    expect(downloads()).toEqual([]);
    expect(await bed.takeDeadLetters()).toEqual([]);
    expect((await bed.events()).map((event) => event["detail-type"]).sort()).toEqual([
      "Analysis Failed",
      "Analysis Succeeded",
    ]);
  });

  test("the status says what changed since the last success", async () => {
    await bed.startNotifying();
    await drop(dataset("d"));
    const first = await latest("d");
    await drop({ "inputs/d/adjacency.csv": "" });
    await drop({ "inputs/d/adjacency.csv": pair(0.5) });
    expect((await latest("d")).changes).toEqual({
      previousRunId: first.runId,
      verdict: { from: "single-node", to: "stable" },
      bestNode: { from: "a", to: null },
      headroom: { from: expect.closeTo(Math.sqrt(4.3) / 2 - 1, 6), to: expect.closeTo(1) },
      minimumBudget: { from: expect.closeTo(3), to: 0 },
      r0: { from: expect.closeTo(2), to: expect.closeTo(0.5) },
    });
  });

  test("the same bytes return to the same run, whose files are not written again", async () => {
    await bed.startNotifying();
    await drop(dataset("d"));
    const { runId } = await latest("d");
    await drop({ "inputs/d/adjacency.csv": pair(3) });
    expect((await latest("d")).runId).not.toBe(runId);
    bed.calls.length = 0;
    await drop({ "inputs/d/adjacency.csv": null, "inputs/d/Adjacency.TXT": pair(2) });
    expect(await latest("d")).toMatchObject({ runId, inputs: [{ key: "inputs/d/Adjacency.TXT" }, {}] });
    expect(bed.calls.filter(({ operation, key }) => operation === "PutObject" && key.includes(runId))).toEqual([]);
  });

  test.each(["adjacency.tsv", "curing-old.csv"])(
    "a second file of a role, %s, is refused and not guessed at",
    async (name) => {
      await bed.startNotifying();
      await drop({ ...dataset("d"), [`inputs/d/${name}`]: "x" });
      expect((await latest("d")).error).toMatchObject({
        code: "ambiguous-files",
        message: expect.stringContaining(name),
      });
      await drop({ [`inputs/d/${name}`]: null });
      expect(await publishedR0("d")).toBe(2);
    },
  );

  test("a parent's file reaches the children that inherit it, at once", async () => {
    await bed.startNotifying();
    await drop({
      "inputs/us/Curing-Rates.csv": CURING,
      "inputs/us/week-1/adjacency.csv": pair(2),
      "inputs/us/2020/week-2/adjacency.csv": pair(4),
      ...dataset("us/own", 6),
      ...dataset("usa", 8),
    });
    const r0s = () => Promise.all(["us/week-1", "us/2020/week-2", "us/own", "usa"].map(publishedR0));
    expect(await r0s()).toEqual([2, 4, 6, 8]);
    expect(await latest("us")).toBeUndefined();

    await drop({ "inputs/us/Curing-Rates.csv": "node,curing_rate\na,2\nb,2\n" });
    expect(await r0s()).toEqual([1, 2, 6, 8]);
    await drop({
      "inputs/config.json": '{ "infectionScale": 10 }',
      "inputs/us/config.json": '{ "infectionScale": 3 }',
    });
    expect(await r0s()).toEqual([3, 6, 18, 80]);
    await drop({ "inputs/us/config.json": null });
    expect(await r0s()).toEqual([10, 20, 60, 80]);
  });

  test("deleted inputs leave the dataset waiting, with its last success", async () => {
    await bed.startNotifying();
    await drop(dataset("d"));
    const { lastSuccess } = await latest("d");
    await drop({ "inputs/d/curing.csv": null });
    expect(await latest("d")).toMatchObject({ status: "waiting", missing: ["curing"], lastSuccess });
    await drop({ "inputs/d/adjacency.csv": null });
    expect(await latest("d")).toMatchObject({ status: "waiting", missing: ["adjacency"], inputs: [], lastSuccess });
    await outputTexts(lastSuccess.outputs);
  });

  test("awkward names stay apart", async () => {
    const names = [
      "a b",
      "a+b",
      "a%2Bb",
      "100%",
      "São Paulo/東京",
      "q?x=1&y#z",
      "__proto__",
      "index.json",
      "a b/latest.json",
    ];
    await bed.startNotifying();
    await drop(Object.assign({}, ...names.map((name, i) => dataset(name, i + 2))));
    expect(await Promise.all(names.map(publishedR0))).toEqual(names.map((_, i) => i + 2));
  });

  test("files directly in inputs/ are a dataset too", async () => {
    await bed.startNotifying();
    await drop({ "inputs/adjacency.csv": pair(2), "inputs/curing.csv": CURING });
    expect(await publishedR0(".")).toBe(2);
  });

  test("one bad message does not fail its batch, and S3's test event is no bad message", async () => {
    await bed.put({ ...dataset("first"), ...dataset("last") });
    const testEvent = JSON.stringify({ Service: "Amazon S3", Event: "s3:TestEvent", Bucket: bed.bucket });
    const notification = (key) => JSON.stringify({ Records: [{ eventVersion: "2.5", s3: { object: { key } } }] });
    const bodies = [
      refreshMessage("first"),
      "{",
      testEvent,
      "{}",
      refreshMessage("../x"),
      notification("inputs/../x/adjacency.csv"),
      notification("inputs/last/curing.csv"),
    ];
    const { batchItemFailures } = await newWorker()(sqsEvent(bodies), lambdaContext());
    expect(batchItemFailures.map(({ itemIdentifier }) => itemIdentifier)).toEqual(["m1", "m3", "m4"]);
    expect([await publishedR0("first"), await publishedR0("last")]).toEqual([2, 2]);
  });
});
