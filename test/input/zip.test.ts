import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { linksOf, read, refusal } from "./read.ts";
import { LINKS, LIST, OTHER } from "./small-tables.ts";
import { csv, parquet, xlsx, zip } from "./write.ts";

describe("a zip file", () => {
  const ASIDE = {
    "__MACOSX/._a.csv": "x",
    "d/.hidden": csv(OTHER),
    "README.txt": csv(OTHER),
    "about.txt": "Made up for a test.\n",
    "d/": "",
  };
  test.each([
    ["CSV among other files", { ...ASIDE, "../d/a.csv": csv(LIST) }],
    ["gzipped CSV", { "a.csv.gz": gzipSync(csv(LIST)) }],
    ["Parquet", { ...ASIDE, "a.parquet": parquet(LIST) }],
    ["a workbook, whose sheet is named", { "a.xlsx": xlsx({ A: OTHER, B: LIST }) }, { table: "B" }],
    ["two tables, of which one is named", { "d/a.csv": csv(OTHER), "d/b.csv": csv(LIST) }, { table: "b.csv" }],
  ])("may hold %s", async (_, members, settings = {}) => {
    expect(linksOf(await read(zip(members), undefined, settings))).toEqual(LINKS);
  });

  const changed = (bytes, from, to) => Buffer.from(bytes.toString("latin1").replace(from, to), "latin1");
  test.each([
    [
      "two tables",
      zip({ ...ASIDE, "a.csv": csv(LIST), "b.csv": csv(OTHER) }),
      /ambiguous-table.*members "a.csv" and "b.csv" each/,
    ],
    ["a bad cell", zip({ "a.csv": `${csv(LIST)}a,b,high\n` }), /adjacency.csv, member "a.csv", line 5: .*"high"/],
    ["a changed digit", changed(zip({ "a.csv": csv(LIST) }, 0), "567", "568"), /truncated-file.*checksum/],
    ["another zip file", zip({ "a.zip": zip({ "a.csv": csv(LIST) }) }), /unsupported-format.*within a zip/],
    ["an OpenDocument sheet", zip({ mimetype: "x", "content.xml": "<a/>" }), /unsupported-format.*\.ods.*Save As/],
    ["nothing", zip({}), /empty-file/],
  ])("with %s is refused", async (_, bytes, message) => {
    expect(await refusal(read(bytes))).toMatch(message);
  });
});
