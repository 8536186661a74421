import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import { csvChunks } from "../../shared/output/csv-writer.ts";
import { LONGEST_DECIMAL, writeDecimal } from "../../shared/output/decimal-bytes.ts";

function spell(value) {
  const bytes = Buffer.alloc(LONGEST_DECIMAL);
  return bytes.toString("latin1", 0, writeDecimal(new DataView(bytes.buffer), 0, value));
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
  it("read back exactly, whatever their bits", () => {
    const bits = new BigUint64Array(1);
    const value = new Float64Array(bits.buffer);
    const wrong = [];
    for (let k = 0n; k < 400_000n; k++) {
      bits[0] = k * 0x9e3779b97f4a7c15n;
      // Also the same digits at a usual size.
      for (const one of [value[0], Number(bits[0] >> 11n) / 10 ** Number(k % 28n)]) {
        if (Number.isFinite(one) && Number(spell(one)) !== one) wrong.push(one);
      }
    }
    expect(wrong).toEqual([]);
  });

  it("read back exactly next to every power of ten and of two", () => {
    const powers = Array.from({ length: 600 }, (_, k) => [Number(`1e${k - 300}`), 2 ** (k - 500)]).flat();
    const near = powers.flatMap((power) => [-4, -3, -2, -1, 0, 2, 4].map((steps) => power * (1 + steps * 2 ** -53)));
    expect(near.filter((value) => Number(spell(value)) !== value)).toEqual([]);
  });

  it("are spelt as users wrote them", () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 1e15 - 1 }), fc.integer({ min: -40, max: 10 }), (digits, exponent) => {
        const value = Number(`${digits}e${exponent}`);
        expect(spell(value)).toBe(String(value));
      }),
      { seed: 1, numRuns: 20_000 },
    );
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
