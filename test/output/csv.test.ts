import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import { csvChunks } from "../../shared/output/csv-writer.ts";

function spell(value) {
  return Buffer.concat([...csvChunks(["value"], 1, (csv) => csv.number(value))])
    .toString()
    .split("\n")[1];
}

const table = (cells) =>
  Buffer.concat([
    ...csvChunks(["text", "row"], cells.length, (csv, row) => {
      csv.text(cells[row]);
      csv.number(row);
    }),
  ]).toString();
const cellsOf = (text) =>
  Papa.parse(text, { header: true, delimiter: ",", newline: "\n", skipEmptyLines: true }).data.map((row) => row.text);

describe("numbers", () => {
  it("read back exactly", () => {
    const values = [0.1 + 0.2, 1 / 3, Number.MIN_VALUE, -Number.MAX_VALUE];
    expect(values.map((value) => Number(spell(value)))).toEqual(values);
  });

  it("are spelt as users wrote them", () => {
    expect([0.197, 3.5, 120, 2e-9, 1e9, -0.25].map(spell)).toEqual([
      "0.197",
      "3.5",
      "120",
      "2e-9",
      "1000000000",
      "-0.25",
    ]);
  });

  it.each([Number.NaN, Number.POSITIVE_INFINITY])("refuse %d", (value) => {
    expect(() => spell(value)).toThrow(RangeError);
  });
});

describe("text", () => {
  it.each(["=1+1", "+cmd", "-2+3", "@SUM(A1)", "\t1", "\r1", " =1", "＝1", "-", "'=1"])("defuses %j", (text) => {
    expect(cellsOf(table([text]))).toEqual([`'${text}`]);
  });

  it.each(["-5", "+5", "-0.5", "-1e5", "0700", "a=b", "'s-Hertogenbosch", "Zürich", "a b"])(
    "leaves %j alone",
    (text) => {
      expect(table([text])).toBe(`text,row\n${text},0\n`);
    },
  );

  it("quotes what any spreadsheet would split", () => {
    expect(table(['a"b', "a;=1", "a,b"])).toBe('text,row\n"a""b",0\n"a;=1",1\n"a,b",2\n');
  });

  it("comes back by the documented rule", () => {
    const restore = (cell) => cell.replace(/^'(?='*(?:[\t\r\n]|\s*[=+\-@＝＋－＠]))/, "");
    const text = fc.string({ unit: fc.constantFrom(..."'=+-@\t\r\n ,;\"5.eaé😀＝"), maxLength: 5 });
    fc.assert(
      fc.property(fc.array(text), (cells) => {
        expect(cellsOf(table(cells)).map(restore)).toEqual(cells);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  it("survives chunk boundaries, and cells longer than a chunk", () => {
    const cells = Array.from({ length: 60_000 }, (_, k) => (k % 20_000 ? `é${k}` : '東"'.repeat(200_000)));
    expect(cellsOf(table(cells))).toEqual(cells);
  });
});
