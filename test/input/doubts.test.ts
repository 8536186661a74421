import { describe, expect, test } from "vitest";
import { inputsFromMemory } from "../../shared/input/from-memory.ts";
import { isWarning } from "../../shared/schema/notice.ts";
import { linksOf, read, refusal, valuesOf } from "./read.ts";

const PAIR = "from,to,n\na,b,2\nb,a,3\n";
const warnings = ({ loaded }) => loaded.notices.filter(isWarning).map(({ code }) => code);

describe("direction", () => {
  test.each(["receiving_hospital,sending_hospital", "admitting,discharging", "importer,exporter", "POWPUMA,PUMA"])(
    "%s names the target first",
    async (headings) => {
      expect(linksOf(await read(`${headings},n\nb,a,2\na,b,3\n`))).toEqual({ "a>b": 2, "b>a": 3 });
    },
  );

  test.each([
    ["workplace\\residence", false, ["reversed-direction"]],
    ["destination", false, ["reversed-direction"]],
    ["to / from", true, []],
    ["origin\\destination", false, []],
  ])("the corner %s, with transpose %s, warns of %j", async (corner, transpose, codes) => {
    expect(warnings(await read(`${corner},a,b\na,0,2\nb,3,0\n`, undefined, { transpose }))).toEqual(codes);
  });

  test("transposing a list that its headings have already turned gets a warning", async () => {
    const transposed = (text) => read(text, undefined, { transpose: true });
    expect(warnings(await transposed("workplace,residence,n\nb,a,2\na,b,3\n"))).toEqual(["reversed-direction"]);
    expect(warnings(await transposed(PAIR))).toEqual([]);
  });
});

describe("the columns of a curing file", () => {
  test.each(["los", "mean_los", "ALOS"])("%s is a duration", async (heading) => {
    expect(await refusal(read(PAIR, `hospital,${heading}\na,5\nb,4\n`))).toMatch(/^duration-not-rate/);
  });

  test("beds do not displace curingRate", async () => {
    expect(valuesOf(await read(PAIR, "node,beds\na,50\nb,40\n", { curingRate: 0.2 }))).toEqual({ a: 0.2, b: 0.2 });
  });

  test.each([
    ["cattle", ["unknown-rate-heading"]],
    ["value", []],
    ["V2", []],
    ["Heilungsrate", []],
  ])("a lone column headed %s warns of %j", async (heading, codes) => {
    expect(warnings(await read(PAIR, `node,${heading}\na,5\nb,4\n`))).toEqual(codes);
  });

  test.each(["cost_eur", "Cost in USD"])("%s is the cost", async (heading) => {
    expect(valuesOf(await read(PAIR, `node,rate,${heading}\na,1,100\nb,1,1\n`), "cost")).toEqual({ a: 100, b: 1 });
  });

  test("another kind of cost is ignored with a warning", async () => {
    expect(warnings(await read(PAIR, "node,rate,cost_per_bed\na,1,100\nb,1,1\n"))).toEqual(["ignored-column"]);
  });
});

describe("the setting columns", () => {
  const unweighted = { columns: { weight: null } };
  const links = [
    { source: "a", target: "b", weight: 2, pax: 70 },
    { source: "b", target: "a", weight: 3, pax: 90 },
  ];
  const inMemory = (data, settings) => inputsFromMemory(data, { curingRate: 1, ...settings });

  test.each([
    ["a labelled matrix", ",1,2\n1,0,2\n2,3,0\n"],
    ["a bare matrix", "0,2,0,0\n3,0,0,0\n0,0,0,0\n0,0,0,0\n"],
    ["Matrix Market", "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 2 2\n2 1 3\n2 2 0\n"],
  ])("makes %s unweighted", async (_, text) => {
    expect(linksOf(await read(text, undefined, unweighted))).toEqual({ "1>2": 1, "2>1": 1 });
  });

  test("names the keys of links in memory", () => {
    expect(linksOf(inMemory({ links }, unweighted))).toEqual({ "a>b": 1, "b>a": 1 });
    expect(linksOf(inMemory({ links }, { columns: { weight: "pax" } }))).toEqual({ "a>b": 70, "b>a": 90 });
    expect(() => inMemory({ links }, { columns: { weight: "seats" } })).toThrow(/"seats", which names no column/);
  });

  test("gets a warning where a matrix cannot use it", () => {
    expect(warnings(inMemory({ matrix: [[1]] }, { columns: { source: 2 } }))).toEqual(["columns-not-used"]);
  });
});
