import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseDecimal } from "../../shared/input/sources/csv/parse-decimal.ts";
import { linksOf, manyRows, noticesOf, read, refusal, valuesOf } from "./read.ts";

const list = (cells, delimiter) =>
  ["from,to,n".replaceAll(",", delimiter), ...cells.map((cell, k) => [`n${k}`, `n${k}`, cell].join(delimiter))].join(
    "\n",
  );
const weights = async (...args) => Object.values(linksOf(await read(...args)));

describe("a column decides its decimal mark", () => {
  test.each([
    [";", ["1,234", "0,5"], [1.234, 0.5]],
    [";", ["1,234", "0.5"], [1234, 0.5]],
    [";", ["1.234", "7,25"], [1234, 7.25]],
    [";", ["1.234", "1.234.567"], [1234, 1234567]],
    [";", ["1.234,5", "12"], [1234.5, 12]],
    [";", ["0,125", "1,5e-3"], [0.125, 0.0015]],
    [";", ["1234,567", "1,001"], [1234.567, 1.001]],
    [";", ["1 234,5", "12\u00a0345", "1\u202f000"], [1234.5, 12345, 1000]],
    [";", ["1'234.5", "2’000"], [1234.5, 2000]],
    [",", ['"1,234,567"', '"1,001"', '"12,34,567"'], [1234567, 1001, 1234567]],
    [",", ['"1,5"', '"2,125"'], [1.5, 2.125]],
    [",", ["1.234", "2"], [1.234, 2]],
    ["\t", ["1.234", "2"], [1.234, 2]],
    ["\t", ["1 234", "2"], [1234, 2]],
    [",", ["0.1234567890123456789012345678901234567890", "1e-300"], [0.12345678901234568, 1e-300]],
  ])("%j %j", async (delimiter, cells, values) => {
    expect(await weights(list(cells, delimiter))).toEqual(values);
  });

  test("however far down the deciding cell lies", async () => {
    const inputs = await read(`${manyRows((k) => `n${k};n${k};1.${100 + (k % 900)}`)}x;x;0,5\n`);
    expect(linksOf(inputs)).toMatchObject({ "n0>n0": 1100, "n19999>n19999": 1299, "x>x": 0.5 });
    expect(noticesOf(inputs)).toMatch(/thousands-separator.*"1.100" on line 1 is 1100/);
  });

  test("in a matrix, among zeros and empty cells", async () => {
    expect(linksOf(await read("0;1.200;\n0;0;3.400\n2,5;0;0\n"))).toEqual({ "1>2": 1200, "2>3": 3400, "3>1": 2.5 });
  });

  test("or takes that of the file's other columns", async () => {
    const inputs = await read("a,b\n", "node;rate;population\na;0,5;1.200\nb;0,25;3.400\n");
    expect(valuesOf(inputs, "population")).toEqual({ a: 1200, b: 3400 });
  });
});

describe("where nothing decides", () => {
  test.each([
    [";", ["1,234", "7"]],
    [",", ['"1,234"', "7"]],
    [";", ["1.234", "7"]],
    ["\t", ["1.234", "567"]],
  ])("%j %j asks for the setting, and obeys it", async (delimiter, cells) => {
    const text = list(cells, delimiter);
    expect(await refusal(read(text))).toMatch(/ambiguous-number.*line 2.*"1[.,]234".*"decimal"/);
    const [mark, other] = text.includes("1.234") ? ".," : ",.";
    expect((await weights(text, undefined, { decimal: mark }))[0]).toBe(1.234);
    expect((await weights(text, undefined, { decimal: other }))[0]).toBe(1234);
  });
});

test("a mark that changes is refused, naming both lines", async () => {
  const text = `${manyRows((k) => `n${k};n${k};0.5`)}x;x;0,5\n`;
  expect(await refusal(read(text))).toMatch(/mixed-decimals.*line 20001.*"0,5".*"0.5" on line 1/);
  expect(await refusal(read(text, undefined, { decimal: "," }))).toMatch(/mixed-decimals.*line 1.*the setting/);
});

test.each(["1,2,3", "1.2.3", "12,34.5", "0x10", "1e", "1_000", "--1", "."])("%s is no number", async (cell) => {
  expect(await refusal(read(list(["2", "3", cell], ";")))).toMatch(/not-a-number.*line 4/);
});

describe("the fast path rounds as Number does", () => {
  const parsed = (text) => {
    const out = new Float64Array(1);
    return parseDecimal(Buffer.from(text), 0, text.length, 46, out, 0) ? out[0] : undefined;
  };

  test("on any digits", () => {
    const digits = (maxLength) => fc.string({ unit: fc.constantFrom(..."0123456789"), maxLength, size: "max" });
    const texts = fc.tuple(digits(12), digits(24), fc.integer({ min: -30, max: 25 }));
    let fast = 0;
    const check = ([whole, fraction, exponent]) => {
      const text = `${whole}0.${fraction}e${exponent}`;
      if (parsed(text) === undefined) return;
      fast++;
      expect(parsed(text)).toBe(Number(text));
    };
    fc.assert(fc.property(texts, check), { seed: 1, numRuns: 20_000 });
    expect(fast).toBeGreaterThan(10_000);
  });

  test("and takes what Python and NumPy write", () => {
    const check = (value) => {
      expect([parsed(String(value)), parsed(value.toExponential(18))]).toEqual([value, value]);
    };
    fc.assert(fc.property(fc.double({ min: 1e-12, max: 1e12, noNaN: true }), check), { seed: 2, numRuns: 5000 });
  });

  test("or gives way, at and beside the midpoint of two doubles", () => {
    for (let k = 0n; k < 2000n; k++) {
      const midpoint = (2n ** 53n + 2n * k * 7919n + 1n) * 10n ** 12n;
      for (const digits of [midpoint - 1n, midpoint, midpoint + 1n]) {
        const text = `${digits}e-12`;
        expect(parsed(text) ?? Number(text)).toBe(Number(text));
      }
    }
  });
});
