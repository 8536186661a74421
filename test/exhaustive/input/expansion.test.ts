// Small files that expand to the real limits. Each is read by the command, in a process of its own.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { constants, crc32, deflateRawSync, gzipSync, zstdCompressSync } from "node:zlib";
import { ByteWriter, ParquetWriter, schemaFromColumnData } from "hyparquet-writer";
import { expect, test } from "vitest";
import { measureNode } from "../../../bench/measure.ts";
import { MAIN, scratch } from "../../cli/run-command.ts";
import { parquet, workbookParts, zip } from "../../input/write.ts";

const repeated = (piece) => Buffer.from(piece.repeat(Math.ceil(2 ** 24 / piece.length)));

function gzipBomb(start, piece, times) {
  return Buffer.concat([gzipSync(start), ...Array(times).fill(gzipSync(repeated(piece)))]);
}

/** A zip file whose last member is `start`, and then 16 MiB of `piece` so many times. */
function zipBomb(members, name, start, piece, times) {
  const [head, block] = [Buffer.from(start), repeated(piece)];
  const deflated = (bytes) => deflateRawSync(bytes, { finishFlush: constants.Z_FULL_FLUSH });
  const packed = Buffer.concat([deflated(head), ...Array(times).fill(deflated(block)), deflateRawSync("")]);
  const { [name]: _, ...others } = members;
  const bytes = zip({ ...others, [name]: packed }, 0);
  const entry = bytes.lastIndexOf("PK\x01\x02");
  bytes.writeUInt16LE(8, entry + 10);
  bytes.writeUInt32LE(
    Array(times)
      .fill(block)
      .reduce((sum, part) => crc32(part, sum), crc32(head)),
    entry + 16,
  );
  bytes.writeUInt32LE(head.length + times * block.length, entry + 24);
  return bytes;
}

/** One row group of a million equal rows, listed again and again. */
function parquetBomb(groups) {
  const columnData = ["source", "target"].map((name) => ({
    name,
    data: Array(1e6).fill(name),
    encoding: "RLE_DICTIONARY",
  }));
  const writer = new ParquetWriter({ writer: new ByteWriter(), schema: schemaFromColumnData({ columnData }) });
  writer.write({ columnData, rowGroupSize: 1e6 });
  writer.row_groups = Array(groups).fill(writer.row_groups[0]);
  writer.num_rows *= BigInt(groups);
  writer.finish();
  return Buffer.from(writer.writer.getBuffer());
}

async function inspect(bytes) {
  const path = join(scratch(), "adjacency");
  writeFileSync(path, bytes);
  expect(bytes.length).toBeLessThan(50e6);
  const run = await measureNode([MAIN, "inspect", path]).catch(({ code, stderr }) => {
    const lines = stderr.trimEnd().split("\n");
    return { code, peakMegabytes: Number(lines.pop()) / 1024, stderr: lines.join("\n") };
  });
  expect(run.peakMegabytes).toBeLessThan(2000);
  return run;
}

const LIST = "source,target,note\na,b,x\n";
const BOOK = workbookParts({
  S: [
    ["from", "to"],
    ["a", "b"],
  ],
});
const SHEET = "xl/worksheets/0.xml";

test.each([
  ["rows in a zip file", () => zipBomb({}, "a.csv", LIST, "a,b,x\n", 40), /100,000,000 lines/],
  ["blank lines", () => gzipBomb(`${LIST}${"b,a,x\n".repeat(300)}`, "\n", 7), /100,000,000 lines/],
  ["long rows", () => gzipBomb(LIST, `a,b,${"x".repeat(2000)}\n`, 520), /8 GiB/],
  [
    "a sheet",
    () => zipBomb(BOOK, SHEET, "<worksheet><sheetData>", `<row>${"<c><v>1</v></c>".repeat(200)}</row>`, 80),
    /1 GiB/,
  ],
  [
    "the shared text of a workbook",
    () => zipBomb(BOOK, "xl/sharedStrings.xml", "<sst>", "<si><t>é and more than that</t></si>", 40),
    /256 MiB/,
  ],
  ["Parquet in a zip file", () => zipBomb({}, "a.parquet", "PAR1\x15", "\0", 100), /256 MiB/],
  ["Parquet's rows", () => parquetBomb(101), /100,000,000 rows/],
  [
    "Parquet's texts",
    () =>
      parquet([["from", "to"], ...Array(600).fill(["x".repeat(1e6), "b"])], {
        pageSize: 2 ** 31,
        statistics: false,
        codec: "ZSTD",
        compressors: { ZSTD: zstdCompressSync },
        columns: { from: { encoding: "PLAIN" } },
      }),
    /512 MiB/,
  ],
])("%s: refused at the limit, within 2 GB", async (_, bomb, limit) => {
  expect(await inspect(bomb())).toMatchObject({ code: 2, stderr: expect.stringMatching(limit) });
});

test("100,000,000 rows of one link are read in little memory", async () => {
  const { stdout, peakMegabytes } = await inspect(parquetBomb(100));
  expect(stdout).toContain("a total weight of 100,000,000 in 100,000,000 rows");
  expect(peakMegabytes).toBeLessThan(400);
});
