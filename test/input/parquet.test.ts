import { createHash } from "node:crypto";
import { gzipSync, zstdCompressSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readInputs } from "../../shared/input/read-inputs.ts";
import { linksOf, memoryFile, read, refusal, valuesOf } from "./read.ts";
import { day, LINKS, LIST, RATES } from "./small-tables.ts";
import { parquet, zip } from "./write.ts";

describe("Parquet", () => {
  const compressors = { GZIP: gzipSync, ZSTD: zstdCompressSync };
  const encoded = (from, to, n) => ({
    columns: { from: { encoding: from }, to: { encoding: to }, n: { encoding: n } },
  });
  test.each([
    ...["UNCOMPRESSED", "SNAPPY", "GZIP", "ZSTD"].map((codec) => ({ codec })),
    { rowGroupSize: 2 },
    encoded("RLE_DICTIONARY", "PLAIN", "RLE_DICTIONARY"),
    encoded("DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY", "BYTE_STREAM_SPLIT"),
  ])("written with %j", async (options) => {
    const inputs = await read(parquet(LIST, { ...options, compressors }), parquet(RATES), {
      decimal: ",",
      strict: true,
    });
    expect([linksOf(inputs), valuesOf(inputs)]).toEqual([LINKS, { Åre: 1, "07": 2, 'A & "B"': 3 }]);
  });

  test.each([2n ** 53n, 2n ** 40n, 0n, -3n])("keeps ids from %s on exact, and gives dates as ISO text", async (id) => {
    const rows = [
      ["day", "from", "to"],
      [day(1), id, id + 1n],
      [day(2), id + 1n, id + 2n],
      [null, id, id],
    ];
    const settings = { where: { day: { min: "2025-03-01" } }, direction: "directed" };
    expect(linksOf(await read(parquet(rows), undefined, settings))).toEqual({
      [`${id}>${id + 1n}`]: 1,
      [`${id + 1n}>${id + 2n}`]: 1,
    });
  });

  test("takes a column's type at its word", async () => {
    expect(
      linksOf(
        await read(
          parquet([
            ["from", "to", "zip", "n"],
            ["a", "a", "0700", 2],
          ]),
        ),
      ),
    ).toEqual({ "a>a": 2 });
    expect(
      linksOf(
        await read(
          parquet([
            ["from", "to", "n"],
            ["a", "a", "2,5"],
          ]),
        ),
      ),
    ).toEqual({ "a>a": 2.5 });
  });

  test.each([
    [["a", "b", null], /missing-weight adjacency.csv, row 4: the weight in "n"/],
    [["a", null, 1], /missing-id adjacency.csv, row 4: .*"to"/],
    [["a", "b", -2], /negative-value.*row 4.*"-2"/],
    [["a", "b", Number.NaN], /not-finite.*row 4.*"NaN"/],
  ])("refuses the row %j", async (row, message) => {
    expect(await refusal(read(parquet([...LIST, row])))).toMatch(message);
  });

  describe("of some size", () => {
    const noise = (k) => createHash("sha512").update(String(k)).digest("base64").repeat(8);
    const rows = Array.from({ length: 9000 }, (_, k) => [k, k + 1, noise(k)]);
    const bytes = parquet([["from", "to", "remark"], ...rows], {
      codec: "UNCOMPRESSED",
      rowGroupSize: 3000,
      pageSize: 50_000,
    });

    test("is fetched in parts, without the columns that are not used, and has the digest of all its bytes", async () => {
      let fetched = 0;
      async function* slice(start, end) {
        fetched += end - start;
        yield bytes.subarray(start, end);
      }
      const { loaded, digests } = await readInputs({
        adjacency: { ...memoryFile("a", bytes), slice },
        overrides: { curingRate: 1 },
      });
      expect([loaded.network.links.size, digests[0].sha256]).toEqual([
        9001,
        createHash("sha256").update(bytes).digest("hex"),
      ]);
      expect(fetched).toBeGreaterThan(0);
      expect(fetched).toBeLessThan(bytes.length / 5);
    });

    test.each([
      ["Parquet", () => bytes],
      ["zip", () => zip({ "a.parquet": bytes }, 0)],
    ])("as %s, passes on a failure of the store unchanged, so that it is tried again", async (_, content) => {
      const [failure, stored] = [new Error("connection reset"), content()];
      for (const healthy of [0, 2]) {
        let calls = 0;
        async function* slice(start, end) {
          if (calls++ >= healthy) throw failure;
          yield stored.subarray(start, end);
        }
        await expect(readInputs({ adjacency: { ...memoryFile("a", stored), slice } })).rejects.toBe(failure);
      }
    });
  });
});
