import pMap from "p-map";
import { describe, expect, test } from "vitest";
import { resultsIndexSchema } from "../../../shared/schema/results-index.ts";
import { bed, CURING, deliver, pair, readJson, sweep, useTestBed } from "../../integration/support.ts";

describe("the scheduled sweep", () => {
  useTestBed();

  test("covers more than 1,000 datasets", async () => {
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
