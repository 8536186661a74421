import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../shared/input/input-error.ts";
import { linksOf, RUN_SCALE, read, refusal } from "./read.ts";
import { LINKS, LIST } from "./small-tables.ts";
import { csv, parquet, workbookParts, xlsx, zip } from "./write.ts";

describe("a small file that expands is refused", () => {
  /** With another size declared for its last member. */
  function declaring(bytes, size) {
    bytes.writeUInt32LE(size, bytes.lastIndexOf("PK\x01\x02") + 24);
    return bytes;
  }
  const sheet = (xml) => zip(workbookParts({ S: xml }), 1);
  test.each([
    [
      "past the size that it declares",
      () => declaring(zip({ "a.csv": "a,b,1\n".repeat(100_000) }), 100),
      /truncated-file.*past the size/,
    ],
    ["past the limit on a workbook", () => declaring(sheet(""), 2 ** 31), /too-large.*1 GiB/],
    [
      "into an endless cell",
      () => sheet(`<row><c t="str"><v>${"x".repeat(5e6)}</v></c></row>`),
      /truncated-file.*without end/,
    ],
    ["into endless nesting", () => sheet("<a>".repeat(1000)), /truncated-file.*nested/],
    ["past the last row of a sheet", () => sheet('<row r="2000000"/>'), /too-large.*rows/],
  ])("%s", async (_, content, message) => {
    expect(await refusal(read(content()))).toMatch(message);
  });
});

test.each([
  ["Parquet", parquet(LIST, { columns: { from: { encoding: "RLE_DICTIONARY" } } })],
  ["uncompressed Parquet", parquet(LIST, { codec: "UNCOMPRESSED" })],
  ["a workbook", xlsx({ S: LIST })],
  ["a zip file", zip({ "a.csv": csv(LIST) })],
])("%s, cut off or changed, gives a sound network or an input error", async (kind, bytes) => {
  for (let length = 5; length < bytes.length; length += 101) {
    expect(await refusal(read(bytes.subarray(0, length)))).toMatch(/^truncated-file/);
  }
  const change = fc.tuple(fc.integer({ min: 5, max: bytes.length - 1 }), fc.nat(255));
  const property = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 3 }), async (changes) => {
    const damaged = Buffer.from(bytes);
    for (const [at, byte] of changes) damaged[at] = byte;
    const outcome = await read(damaged).catch((error) => error);
    if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
    // Only Parquet may lack checksums.
    else if (kind.includes("Parquet")) expect(Object.values(linksOf(outcome)).every(Number.isFinite)).toBe(true);
    else expect(linksOf(outcome)).toEqual(LINKS);
  });
  await fc.assert(property, { seed: 8, numRuns: 40 * RUN_SCALE });
});
