import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { readInputs } from "../../shared/input/read-inputs.ts";
import { linksOf, manyRows, memoryFile, noticesOf, read, refusal, valuesOf } from "./read.ts";

const TEXT = "from,to,n\nÅre,Œuvre €,2\nŒuvre €,Åre,3\n";
const LINKS = { "Åre>Œuvre €": 2, "Œuvre €>Åre": 3 };
const LONG = `from,to,n\n${manyRows((k) => `n${k},n${k + 1},1`)}`;
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

describe.each([1, 1 << 16])("in chunks of %i bytes", (chunkSize) => {
  test.each([
    ["UTF-8", TEXT],
    ["UTF-8 with a mark", `\ufeff${TEXT}`],
    ["UTF-16LE", iconv.encode(`\ufeff${TEXT}`, "utf-16le")],
    ["UTF-16BE", iconv.encode(`\ufeff${TEXT}`, "utf-16be")],
    ["UTF-16 without a mark", iconv.encode(TEXT, "utf-16le")],
    ["UTF-32", iconv.encode(`\ufeff${TEXT}`, "utf-32le")],
    ["Windows-1252", iconv.encode(TEXT, "windows-1252")],
    ["gzip", gzipSync(TEXT)],
    ["gzip in two members", bytes(gzipSync(TEXT.slice(0, 15)), gzipSync(TEXT.slice(15)))],
    ["gzipped UTF-16", gzipSync(iconv.encode(`\ufeff${TEXT}`, "utf-16le"))],
    ["CRLF", TEXT.replaceAll("\n", "\r\n")],
    ["CR", TEXT.replaceAll("\n", "\r")],
    ["mixed line ends, and none at the end", TEXT.replace("\n", "\r").replace("\n", "\r\n").trimEnd()],
    ["one accent decomposed", TEXT.replace("Å", "A\u030a")],
  ])("%s", async (_, content) => {
    expect(linksOf(await read(content, undefined, {}, chunkSize))).toEqual(LINKS);
  });
});

test("a legacy byte far down decides the encoding", async () => {
  const inputs = await read(iconv.encode(`${LONG}Åre,n1,1\n`, "windows-1252"));
  expect(inputs.loaded.nodes.find("Åre")).toBe(20_001);
  expect(noticesOf(inputs)).toMatch(/encoding.*Windows-1252/);
});

test("the setting names any other encoding, and leaves a UTF-8 curing file alone", async () => {
  const adjacency = iconv.encode("from,to\nМосква,Казань\n", "windows-1251");
  expect(await refusal(read(adjacency))).toMatch(/wrong-encoding.*line 2.*"encoding"/);
  const inputs = await read(adjacency, "Москва,1\nКазань,2\n", { encoding: "windows-1251" });
  expect(valuesOf(inputs)).toEqual({ Москва: 1, Казань: 2 });
});

test("lines are counted across every kind of line end, quoted ones too", async () => {
  const text = `from,to,n\r\n"a\r\nb",c,1\r\r\n${manyRows((k) => `n${k},m,1\r`)}x,y,-1`;
  expect(await refusal(read(text, undefined, {}, 4097))).toMatch(/line 20005:/);
});

test("the digest is of all the stored bytes", async () => {
  const stored = bytes(gzipSync(TEXT), Buffer.alloc(300_000));
  const { digests } = await read(stored);
  const sha256 = createHash("sha256").update(stored).digest("hex");
  expect(digests).toEqual([{ role: "adjacency", name: "adjacency.csv", sha256 }]);
});

describe.each([
  ["plain", (text) => Buffer.from(text)],
  ["gzipped", (text) => gzipSync(text, { level: 0 })],
])("the stream of a %s file", (_, pack) => {
  test("passes on its own failure unchanged", async () => {
    const failure = new Error("connection reset");
    async function* open() {
      yield pack(LONG).subarray(0, 200_000);
      throw failure;
    }
    await expect(readInputs({ adjacency: { name: "a", open } })).rejects.toBe(failure);
  });

  test("is closed when its content is refused", async () => {
    let closed = false;
    async function* open() {
      try {
        yield* memoryFile("a", pack(`a,b,-1\n${LONG.slice(10).repeat(20)}`), 1000).open();
      } finally {
        closed = true;
      }
    }
    expect(await refusal(readInputs({ adjacency: { name: "a", open } }))).toMatch(/negative/);
    expect(closed).toBe(true);
  });
});

test.each([
  [
    "a legacy byte after UTF-8",
    bytes(`é,n0,1\n${LONG.slice(10)}`, [0xe9], ",n1,1\n"),
    /wrong-encoding.*line 20002.*mixes/,
  ],
  ["UTF-8 after a legacy byte", bytes([0xe9], `,n0,1\n${LONG.slice(10)}é,n1,1\n`), /wrong-encoding.*line 20002.*mixes/],
  ["a NUL", `${LONG}a\0,b,1\n`, /line 20002.*NUL/],
  ["a cut-off gzip file", gzipSync(LONG).subarray(0, 5000), /truncated-file.*gzip/],
  ["cut-off UTF-16", iconv.encode(`\ufeff${TEXT}`, "utf-16le").subarray(0, -1), /truncated-file/],
  ["an old workbook", bytes([0xd0, 0xcf, 0x11, 0xe0, 0xa1]), /Excel 97.*Save As/],
  ["a NumPy array", bytes([0x93], "NUMPY"), /savetxt/],
  ["a web page", "<!DOCTYPE html>\n<html>", /web page/],
  ["JSON", '{"links": []}', /JSON/],
  ["GraphML", '<?xml version="1.0"?>\n<graphml xmlns="x">', /a GraphML file.*source, target and weight/],
  ["GEXF", '<?xml version="1.0"?>\n<gexf version="1.3">', /a GEXF file/],
  ["GML", 'Creator "made up"\ngraph\n[\n  node [ id 1 ]', /a GML file/],
  ["Pajek under a comment", '% towns\n*Vertices 2\n1 "A"\n2 "B"\n*Edges\n1 2 2\n', /a Pajek file/],
  ["an adjacency list", "a b c d\nb c\nc d\nd\n", /an adjacency list.*source, target and weight/],
  ["a Git LFS pointer", "version https://git-lfs.github.com/spec/v1\noid sha256:1\nsize 2\n", /git lfs pull/],
])("refuses %s", async (_, content, message) => {
  expect(await refusal(read(content))).toMatch(message);
});

test("refuses an unknown encoding", async () => {
  expect(await refusal(read("a,b\n", undefined, { encoding: "klingon" }))).toMatch(/invalid-setting.*"klingon"/);
});

describe("limits", () => {
  /** A gzip file that never ends, and counts how much of it was taken. */
  function endless(start, piece) {
    const member = gzipSync(piece.repeat(Math.ceil(4e6 / piece.length)));
    const file = {
      name: "bomb.gz",
      members: 0,
      async *open() {
        yield gzipSync(start);
        for (; ; file.members++) yield member;
      },
    };
    return file;
  }

  test.each([
    ["one endless line", "", "a,", /too-large.*4 MiB/],
    ["an endless quote", `${LONG}"`, "a\n", /too-large.*line 20002.*unclosed quote/],
    ["zeros", "", "\0", /NUL/],
    ["endless comments", LONG, "# x\n", /too-large.*1,000,000 comments/],
    ["endless rows of a matrix", "", `${"0,".repeat(999)}1\n`, /not-square/],
  ])("%s", async (_, start, piece, message) => {
    const adjacency = endless(start, piece);
    expect(await refusal(readInputs({ adjacency }))).toMatch(message);
    expect(adjacency.members).toBeLessThan(100);
  });

  test.each([
    ["a matrix too wide", `${"0,".repeat(10_000)}0\n`.repeat(20), /too-large.*10,000 columns/],
    ["a long id", `from,to\n${"x".repeat(1001)},b\n`, /too-large.*line 2.*1,000 bytes/],
    ["too many nodes", "%%MatrixMarket matrix coordinate pattern general\n9000000 9000000 1\n1 2\n", /5,000,000/],
  ])("%s", async (_, content, message) => {
    expect(await refusal(read(content))).toMatch(message);
  });
});
