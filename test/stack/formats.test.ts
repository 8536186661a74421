import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { parquet, xlsx, zip } from "../input/write.ts";
import { put, readJson, statusOnce, store, useDeployedStack } from "./deployed-stack.ts";

useDeployedStack();

const putBytes = (key, bytes) => store.write(key, { contentType: "application/octet-stream", chunks: () => [bytes] });
/** With both curing rates 2, R0 is √(2 · 8) / 2 = 2. */
const LINKS = [
  ["source", "target", "weight"],
  ["a", "b", 2],
  ["b", "a", 8],
];
const RATES = [
  ["node", "curing_rate"],
  ["a", 2],
  ["b", 2],
];

test("analyses a Parquet file that is large enough to be fetched in parts, a workbook and a zip file", async () => {
  const remark = (k) => createHash("sha512").update(String(k)).digest("hex").repeat(40);
  const rows = Array.from({ length: 2000 }, (_, k) =>
    k % 2 ? ["a", "b", 2 / 1000, remark(k)] : ["b", "a", 8 / 1000, remark(k)],
  );
  const large = parquet([[...LINKS[0], "remark"], ...rows], { codec: "UNCOMPRESSED" });
  expect(large.length).toBeGreaterThan(1e7);
  await putBytes("inputs/columns/curing.parquet", parquet(RATES));
  await putBytes("inputs/columns/adjacency.parquet", large);
  await putBytes("inputs/book/curing.xlsx", xlsx({ Rates: RATES }));
  await putBytes("inputs/book/adjacency.xlsx", xlsx({ Notes: [["Made up"]], Links: [["Flows"], [], ...LINKS] }));
  await put("inputs/zipped/config.json", '{ "curingRate": 2, "strict": true }');
  await putBytes("inputs/zipped/adjacency.zip", zip({ "links.csv": LINKS.join("\n") }));
  for (const dataset of ["columns", "book", "zipped"]) {
    const { outputs } = await statusOnce(dataset, { status: "succeeded" });
    expect((await readJson(outputs["result.json"])).baseline.r0).toBeCloseTo(2, 6);
  }
});

test("fails a damaged file as bad input, which is not tried again", async () => {
  await put("inputs/damaged/config.json", '{ "curingRate": 2 }');
  await putBytes("inputs/damaged/adjacency.parquet", parquet(LINKS).subarray(0, -20));
  await statusOnce("damaged", { status: "failed", error: { code: "truncated-file" } });
});
