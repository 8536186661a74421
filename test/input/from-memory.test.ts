import { expect, test } from "vitest";
import { inputsFromMemory } from "../../shared/input/from-memory.ts";
import { linksOf, read, refusal, valuesOf } from "./read.ts";

const MATRIX = [[0, 2], Float64Array.of(3, 1)];
const LINK = { source: "a", target: "b" };

test("a matrix with one rate a row", () => {
  const inputs = inputsFromMemory({ matrix: MATRIX, curingRates: [4, 5] });
  expect(linksOf(inputs)).toEqual({ "1>2": 2, "2>1": 3, "2>2": 1 });
  expect(valuesOf(inputs)).toEqual({ 1: 4, 2: 5 });
});

test("links without weights count as 1, and numbers are ids", () => {
  const inputs = inputsFromMemory({ links: new Set([{ source: 0, target: 7, mode: "rail" }]) }, { curingRate: 1 });
  expect(linksOf(inputs)).toEqual({ "0>7": 1, "7>0": 1 });
});

test("means the same as the files", async () => {
  const settings = { weights: "commuters", curingRate: 0.2 };
  const nodes = [
    { id: "b", population: 50, cost: 2, label: "Beta" },
    { id: "a", population: 80, curingRate: 0.5 },
    { id: "c", population: 10 },
  ];
  const { loaded } = inputsFromMemory({ matrix: MATRIX, ids: ["a", "b"], nodes }, settings);
  const files = await read(",a,b\na,0,2\nb,3,1\n", "node,population,cost,rate\nb,50,2,\na,80,,0.5\nc,10,,\n", settings);
  expect(loaded.network).toEqual(files.loaded.network);
  expect(loaded.nodes.label(1)).toBe("Beta");
});

test.each([
  [null, /must be an object/],
  [{}, /either matrix.*or links/],
  [{ matrix: MATRIX, links: [] }, /either matrix.*or links/],
  [{ matrix: MATRIX, curingRate: [1, 2] }, /"curingRate".*curingRates/],
  [{ matrix: [] }, /no nodes/],
  [{ matrix: [[1, 2], [3]] }, /not-square matrix, item 1/],
  [{ matrix: [[-1]] }, /negative-value matrix, item 0.*-1/],
  [{ matrix: [["1"]] }, /not-a-number.*"1"/],
  [{ matrix: MATRIX, ids: ["a", "a"] }, /duplicate-node ids, item 1/],
  [{ matrix: MATRIX, ids: ["a"] }, /wrong-count/],
  [{ matrix: MATRIX, curingRates: [1] }, /wrong-count/],
  [{ matrix: MATRIX, curingRates: [1, Number.NaN] }, /not-finite curingRates, item 1/],
  [{ matrix: MATRIX, curingRates: [1, -1] }, /out-of-range curingRates, item 1/],
  [{ links: [{ ...LINK, weight: 1 }, LINK] }, /missing-weight links, item 1/],
  [{ links: [{ ...LINK, value: 3, pax: 4 }] }, /ambiguous-weight.*"value".*"pax"/],
  [{ links: [{ ...LINK, source: {} }] }, /invalid-data links, item 0: "source"/],
  [{ links: [{ ...LINK, source: Number.NaN }] }, /missing-id links, item 0/],
  [{ links: [{ ...LINK, weight: Number.NaN }] }, /not-finite links, item 0/],
  [{ links: [...Array(300).fill(LINK), { ...LINK, weight: 2 }] }, /missing-weight links, item 300/],
  [{ links: [{ source: "a" }] }, /missing-id links, item 0/],
  [{ links: [null] }, /links, item 0: it must be an object/],
  [{ links: [LINK], curingRates: [1, 2] }, /no order/],
  [{ links: [LINK], nodes: [{ id: "a", curing_rate: 1 }] }, /"curing_rate".*Did you mean curingRate/],
  [{ links: [LINK], nodes: [{ id: "a" }, { id: "a" }] }, /duplicate-node nodes, item 1/],
  [{ links: [LINK], nodes: [{ id: "A" }, { id: "b" }] }, /unmatched-id.*letter case/],
  [{ links: [LINK], nodes: [{ id: "a", cost: 0 }] }, /out-of-range.*cost/],
])("refuses %j", async (data, message) => {
  expect(await refusal((async () => inputsFromMemory(data, { curingRate: 1 }))())).toMatch(message);
});
