import { createHash } from "node:crypto";
import pMap from "p-map";
import { describe, expect, test } from "vitest";
import { resultsIndexSchema } from "../../../shared/schema/results-index.ts";
import {
  bed,
  CURING,
  deliver,
  drain,
  latest,
  outputTexts,
  pair,
  readJson,
  sweep,
  useTestBed,
  wideNetwork,
} from "../../integration/support.ts";

describe("at size", () => {
  useTestBed();

  test("inputs and outputs go in parts when they are long", async () => {
    const text = wideNetwork();
    await bed.startNotifying();
    await bed.put({ "inputs/d/config.json": '{ "curingRate": 1, "simulation": false }' });
    await drain();
    await bed.put({ "inputs/d/adjacency.csv": text });
    await drain();
    const status = await latest("d");
    expect(status.inputs[0].etag).toMatch(/-2"$/);
    const texts = await outputTexts(status.outputs);
    expect(JSON.parse(texts["result.json"]).inputs[0].sha256).toBe(createHash("sha256").update(text).digest("hex"));
    expect(texts["nodes.csv"].trimEnd().split("\n")).toHaveLength(60_001);
    expect(bed.calls.filter(({ operation }) => operation === "UploadPart").length).toBeGreaterThan(1);
  });

  test("the scheduled sweep covers more than 1,000 datasets", async () => {
    const names = Array.from({ length: 1010 }, (_, i) => `county/${String(i).padStart(4, "0")}`);
    await pMap(names, (name) => bed.put({ [`inputs/${name}/adjacency.csv`]: pair(2) }), { concurrency: 8 });
    await bed.put({ "inputs/curing.csv": CURING });
    await deliver(names.at(-1));
    bed.calls.length = 0;
    expect(await sweep()).toEqual({ datasets: 1010, queued: 1009 });
    const sent = bed.calls
      .filter(({ operation }) => operation === "SendMessageBatch")
      .flatMap(({ body }) =>
        JSON.parse(body).Entries.flatMap(({ MessageBody }) => JSON.parse(MessageBody).dataset ?? []),
      );
    expect(sent.sort()).toEqual(names.slice(0, -1));
    const { datasets } = resultsIndexSchema.parse(await readJson("results/index.json"));
    expect(datasets.map(({ dataset }) => dataset)).toEqual(names);
  });
});
