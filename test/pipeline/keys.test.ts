import fc from "fast-check";
import { expect, test } from "vitest";
import { InputTree } from "../../shared/pipeline/input-tree.ts";
import {
  datasetOf,
  datasetOfStatus,
  INDEX_KEY,
  INDEX_PAGE_KEY,
  receiptKey,
  runFolder,
  statusKey,
} from "../../shared/pipeline/keys.ts";

const RUN_ID = "0123456789abcdef0123";

test("no dataset's results lie on or inside another's files, its runs or the index", () => {
  const segment = fc.constantFrom(
    "a",
    "a~",
    "latest.json",
    "latest.json~",
    "announced.json",
    "index.json",
    "index.html",
    RUN_ID,
  );
  const name = fc.array(segment, { maxLength: 3 }).map((segments) => segments.join("/") || ".");
  const staysApart = fc.property(name, name, (one, other) => {
    expect(datasetOfStatus(statusKey(one))).toBe(one);
    if (one === other) return;
    const taken = [
      `${INDEX_KEY}/`,
      `${INDEX_PAGE_KEY}/`,
      `${statusKey(other)}/`,
      `${receiptKey(other)}/`,
      runFolder(other, RUN_ID),
    ];
    expect(taken.filter((prefix) => `${statusKey(one)}/`.startsWith(prefix))).toEqual([]);
  });
  fc.assert(staysApart, { seed: 1, numRuns: 3000 });
});

test.each([
  ["inputs/us/2020-03-09/adjacency.csv", "us/2020-03-09"],
  ["inputs/adjacency.csv", "."],
  ["inputs//adjacency.csv", undefined],
  ["inputs/./adjacency.csv", undefined],
  ["inputs/a/../b/adjacency.csv", undefined],
  [`inputs/${"é".repeat(490)}/adjacency.csv`, undefined],
  ["results/a/adjacency.csv", undefined],
])("key %# names its dataset, or none", (key, dataset) => {
  expect(datasetOf(key)).toBe(dataset);
});

test("a folder that only serves others is no dataset, but one with a misnamed file is noticed", () => {
  const names = [
    "README.md",
    "us/curing.csv",
    "us/w1/adjacency.csv",
    "us/w1/._adjacency.csv",
    "us/w2/flows.csv",
    "empty/.keep",
    "/x/adjacency.csv",
  ];
  const tree = new InputTree(names.map((name) => ({ key: `inputs/${name}`, etag: name })));
  expect(tree.datasets()).toEqual(["us/w1", "us/w2"]);
  expect(tree.unusableKeys).toEqual(["inputs//x/adjacency.csv"]);
  expect(tree.snapshot("us/w1").inputs.map(({ key }) => key)).toEqual([
    "inputs/us/w1/adjacency.csv",
    "inputs/us/curing.csv",
  ]);
  expect(tree.snapshot("us/w2")).toEqual({ dataset: "us/w2", inputs: [], ignored: ["inputs/us/w2/flows.csv"] });
});
