import { expect, test } from "vitest";
import { inspectInputs } from "../../shared/input/inspect.ts";
import { linksOf, manyRows, memoryFile, read, refusal, warningsOf } from "./read.ts";
import { csv, parquet, xlsx, zip } from "./write.ts";

const LIST = [
  ["to", "from", "n"],
  ["a", "b", 2],
  ["b", "c", 3],
];
const inspect = (adjacency, curing, overrides = {}) =>
  inspectInputs({ adjacency: memoryFile("a", adjacency), curing: curing && memoryFile("c", curing), overrides });

test.each([
  ["a list and a curing file", csv(LIST), "name,code,gamma,cost\nAsh,a,1,2\nElm,b,2,3\nOak,c,3,4\n"],
  ["files with different delimiters and marks", "a,b,0.5\nb,c,2\n", "a;0,5\nb;1,5\nc;2\n"],
  ["a column of decimal commas", "0 2 0\n1 0 3\n4 0 0\n", "0,5\n0,25\n0,75\n"],
  ["a row of rates", ",a,b\na,0,2\nb,3,0\n", "1,2\n"],
  ["a triangle", "zone;a;b;c\na;0;2,5;1\nb;0;0;1\nc;0;0;0\n"],
  ["labels on the rows alone", "a,0,2,0\nb,1,0,3\nc,4,0,0\n"],
  ["numeric labels on the columns alone", "1,2,3,4\n0,2,0,1\n1,0,3,0\n4,0,0,5\n0,6,7,0\n"],
  ["numeric labels and an empty diagonal", ",1,2,3\n1,,2,0\n2,1,,3\n3,4,0,\n"],
  ["three rows of three numbers", "1,2,5\n2,1,6\n2,3,7\n"],
  ["a contact log", manyRows((k) => `${5000 + k} ${k % 9} ${(k + 1 + 7 * (k % 4 === 0)) % 9}`, 90)],
  ["a one-way chain", "origin,destination,n\na,b,1.234\nb,c,567\n"],
  ["mostly unlinked nodes", "a,b\n", "node,delta_flu\na,1\nb,1\nx,1\ny,1\nz,1\n"],
  ["Matrix Market", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 1\n"],
  ["networkx's list", "a b {'weight': 2}\nb c {'weight': 3}\n"],
  ["Parquet", parquet(LIST)],
  ["a workbook in a zip file", zip({ "a.xlsx": xlsx({ Notes: [["Made up"]], Links: LIST }) })],
])("the settings that pin %s give the same network, without a warning", async (_, adjacency, curing = undefined) => {
  const { loaded, pinned } = await inspect(adjacency, curing);
  const again = await read(adjacency, curing, JSON.parse(JSON.stringify(pinned)));
  expect([again.loaded.network, linksOf(again), warningsOf(again)]).toEqual([loaded.network, linksOf({ loaded }), ""]);
});

test("a pinned feed cannot drift", async () => {
  const { pinned } = await inspect("from,to,n\na,b,2\nb,a,3\n", undefined, { r0: 2 });
  expect(pinned).toMatchObject({
    r0: 2,
    columns: { source: "from", target: "to", weight: "n" },
    direction: "directed",
  });
  expect(pinned).not.toHaveProperty("curingRate");
  expect(linksOf(await read("weight,to,from,n\n9,b,a,2\n", undefined, pinned))).toEqual({ "a>b": 2 });
  expect(await refusal(read("from,to,m\na,b,2\n", undefined, pinned))).toMatch(/^unknown-column/);
});

test("after a refusal, neither what was contradicted nor what is missing is pinned", async () => {
  const times = await inspect(
    manyRows((k) => `a,${"bc"[k % 2]},${k}`, 20),
    "node,rate\na,1\n",
  );
  expect([times.refusal.code, times.pinned.columns]).toEqual(["ambiguous-weight", undefined]);
  expect(times.logs.curing.head[1].cells).toEqual(["a", "1"]);
  const rates = await inspect("a,b\n", "node,p,q\na,1,2\nb,1,2\n");
  expect([rates.refusal.code, rates.pinned.nodeColumns]).toEqual(["ambiguous-columns", { id: "node" }]);
});
