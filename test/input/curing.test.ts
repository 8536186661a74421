import { describe, expect, test } from "vitest";
import { manyRows, noticesOf, read, refusal, valuesOf } from "./read.ts";

const LIST = "source,target\nb,a\na,c\n";
const LABELLED = ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n";
const BARE = "0,1,0\n1,0,1\n0,1,0\n";
const NUMBERED = "source,target\n3,1\n1,2\n";
const ROWS = "c,3\na,0.5\nb,2\n";

describe("rates go to nodes by id", () => {
  test.each([
    ["the usual headings", `node,curing_rate\n${ROWS}`],
    ["other headings", `City,Recovery rate (1/day)\n${ROWS}`],
    ["unknown headings", `Ort,Wert\n${ROWS}`],
    ["no headings", ROWS],
    ["the rate first", "delta;id\n3;c\n0,5;a\n2;b\n"],
    ["the rate first, without headings", "3,c\n0.5,a\n2,b\n"],
    ["a pandas series", `,0\n${ROWS}`],
    ["R's named vector", '"x"\n"c" 3\n"a" 0.5\n"b" 2\n'],
    ["row numbers", ",node,gamma\n0,c,3\n1,a,0.5\n2,b,2\n"],
    ["the key in the second column", "code,town,rate\nX,c,3\nY,a,0.5\nZ,b,2\n"],
    ["other numbers", "node,area,curingRate,death_rate\nc,7,3,1\na,8,0.5,1\nb,9,2,1\n"],
    ["a title, a comment, a total and a footnote", `Rates,\n,\nnode,rate\n#a,9\n${ROWS}Total,5.5\nSource: none,\n`],
    ["export details", `Exported:,2024\nnode,rate\n${ROWS}`],
    ["one row under the ids", "c,a,b\n3,0.5,2\n"],
  ])("%s", async (_, curing) => {
    expect(valuesOf(await read(LIST, curing))).toEqual({ a: 0.5, b: 2, c: 3 });
  });

  test.each([
    ["no headings", "3,3\n1,1\n2,2\n"],
    ["row numbers that are ids too", '"","place","rate"\n"1",3,3\n"2",1,1\n"3",2,2\n'],
    ["one row under the ids", "3,1,2\n3,1,2\n"],
  ])("with numeric ids and %s", async (_, curing) => {
    expect(valuesOf(await read(NUMBERED, curing))).toEqual({ 1: 1, 2: 2, 3: 3 });
  });

  test("with accents composed in one file and not in the other", async () => {
    expect(valuesOf(await read("Åre,New York\nNew York,x\n", "A\u030are,1\nNew\u00a0York,2\nx,3\n"))).toEqual({
      Åre: 1,
      "New York": 2,
      x: 3,
    });
  });

  test("when the network is a small part of the file", async () => {
    const inputs = await read(LIST, `place,area,curing_rate\n${manyRows((k) => `p${k},${k},1`)}a,1,2\nb,1,3\nc,1,4\n`);
    expect(valuesOf(inputs)).toMatchObject({ a: 2, b: 3, c: 4, p7: 1 });
    expect(noticesOf(inputs)).toMatch(/mostly-unlinked.*"p0".*19,995 more/);
  });
});

describe("rates go by position where there are no ids", () => {
  test.each([
    ["a column", "0.5\n2\n3\n"],
    ["a headed column", "curing rate\n0.5\n2\n3\n"],
    ["a column with decimal commas", "rate\n0,5\n2\n3,0\n"],
    ["a row", "0.5,2,3"],
    ["a named row", "curing_rate,0.5,2,3"],
    ["a row under R's numbers", "V1,V2,V3\n0.5,2,3"],
    ["a row with blanks", "0.5 2 3\n"],
    ["a row with decimal commas", "0,5;2;3\n"],
    ["a pandas series", ",0\n0,0.5\n1,2\n2,3\n"],
    ["R's vector", '"","x"\n"1",0.5\n"2",2\n"3",3\n'],
    ["labels", "label,rate\nX,0.5\nY,2\nZ,3\n"],
  ])("%s", async (_, curing) => {
    expect(valuesOf(await read(LABELLED, curing))).toEqual({ a: 0.5, b: 2, c: 3 });
    expect(valuesOf(await read(BARE, curing))).toEqual({ 1: 0.5, 2: 2, 3: 3 });
    expect(valuesOf(await read(NUMBERED, curing))).toEqual({ 1: 0.5, 2: 2, 3: 3 });
  });

  test("a bare column with decimal commas", async () => {
    expect(valuesOf(await read(BARE, "0,5\n0,25\n0,75\n"))).toEqual({ 1: 0.5, 2: 0.25, 3: 0.75 });
  });

  test("but not for a list of names, which has no order", async () => {
    expect(await refusal(read(LIST, "0.5\n2\n3\n"))).toMatch(/missing-id.*no order/);
  });
});

test("the optional columns", async () => {
  const curing =
    "Node,Name,Curing Rate,Cost,Population,Initial,Latitude,lng\n" +
    'a,Alpha,0.5,2,"1,200",0.25,-33.5,151\nb,,2,,300,,,\nc,Gamma,3,4,0,1,10,-70\n';
  const inputs = await read(LIST, curing);
  const { nodes } = inputs.loaded;
  expect(valuesOf(inputs, "cost")).toEqual({ a: 2, b: 1, c: 4 });
  expect(valuesOf(inputs, "population")).toEqual({ a: 1200, b: 300, c: 0 });
  expect(valuesOf(inputs, "initial")).toEqual({ a: 0.25, b: Number.NaN, c: 1 });
  expect(["a", "b", "c"].map((id) => nodes.label(nodes.find(id)))).toEqual(["Alpha", undefined, "Gamma"]);
  expect(nodes.position).toEqual({
    lat: Float64Array.of(Number.NaN, -33.5, 10),
    lon: Float64Array.of(Number.NaN, 151, -70),
  });
});

test("curingRate fills the gaps, with a notice", async () => {
  const inputs = await read(LIST, "node,rate\na,0.5\nb,\n", { curingRate: 7 });
  expect(valuesOf(inputs)).toEqual({ a: 0.5, b: 7, c: 7 });
  expect(noticesOf(inputs)).toMatch(/default-rate.*"b" and "c"/);
});

test("a column of unknown numbers beside the population is no rate", async () => {
  const inputs = await read(LIST, "node,population,area\na,1,5\nb,2,5\nc,3,5\n", { curingRate: 7 });
  expect(valuesOf(inputs)).toEqual({ a: 7, b: 7, c: 7 });
});

test("a misspelt optional column is pointed out", async () => {
  expect(noticesOf(await read(LIST, "node,rate,cots\na,1,5\nb,2,5\nc,3,5\n"))).toMatch(
    /ignored-column.*"cots". Did you mean cost\?/,
  );
});

test("populations with gaps are not used, with a notice", async () => {
  const inputs = await read(LIST, "node,rate,population\na,1,5\nb,2,\nc,3,5\n");
  expect(inputs.loaded.network.population).toBeUndefined();
  expect(noticesOf(inputs)).toMatch(/"b" has no population/);
});

test.each([
  ["a node without a row", "node,rate\na,1\nb,2\n", /missing-rate.*"c"/],
  ["a node with an empty rate", "node,rate\na,1\nb,NA\nc,1\n", /missing-rate.*line 3.*"b"/],
  ["a repeated node", `node,rate\n${ROWS}a,0.5\n`, /duplicate-node.*line 5.*"a".*line 3/],
  ["another letter case", "node,rate\nA,1\nb,2\nc,3\n", /unmatched-id.*line 2.*letter case/],
  ["a negative rate", "node,rate\na,1\nb,-2\nc,3\n", /negative-value.*line 3.*"-2"/],
  ["text", "node,rate\na,1\nb,fast\nc,3\n", /not-a-number.*line 3.*"fast"/],
  ["text in a first row without headings", "a,fast\nb,2\nc,3\n", /not-a-number.*line 1.*fast/],
  ["a percent sign", "node,rate\na,10%\nb,20%\nc,30%\n", /not-a-number.*"10%"/],
  ["a heading in percent", `node,recovery rate (%)\n${ROWS}`, /percent-not-share/],
  ["durations", `node,infectious_period\n${ROWS}`, /duration-not-rate.*1 \/ duration/],
  ["days to recovery", `node,recovery_days\n${ROWS}`, /duration-not-rate/],
  [
    "two columns that could be the rate",
    "node,p,q\na,1,2\nb,1,2\nc,1,2\n",
    /ambiguous-columns.*"p" \(1\) and "q" \(2\)/,
  ],
  ["another rate", `node,death_rate\n${ROWS}`, /missing-rate.*curing_rate/],
  ["populations alone", `node,population\n${ROWS}`, /missing-rate.*curing_rate/],
  ["a cost of zero", "node,rate,cost\na,1,1\nb,2,0\nc,3,1\n", /out-of-range.*line 3.*cost of "b".*above 0/],
  ["an initial count", "node,rate,initial\na,1,0\nb,2,25\nc,3,0\n", /out-of-range.*line 3.*25/],
  ["unquoted decimal commas", "node,rate\na,0,5\nb,2,5\nc,3,5\n", /ragged-row.*decimal comma/],
  ["too few rates", "1\n2\n", /wrong-count.*2 rows.*3 nodes/],
  ["an edge list", "source,target,weight\na,b,1\n", /swapped-files/],
  ["a matrix", BARE, /adjacency file first/],
  ["an empty file", "\n", /empty-file curing.csv/],
])("refuses %s", async (_, curing, message) => {
  expect(await refusal(read(LIST, curing))).toMatch(message);
});

describe("curingRate does not hide", () => {
  test.each([
    ["a lost leading zero", "node,rate\n700,1\n800,2\n", /unmatched-id.*line 2.*"700" and "0700".*leading zero/],
    ["ids written as decimals", "node,rate\n700.0,1\n800,2\n", /unmatched-id.*decimal number/],
    ["a file of words alone", "fast\nslow\n", /unknown-layout curing.csv/],
    ["a file for another network", "node,rate\nx,1\ny,2\n", /unmatched-id.*No id matches/],
  ])("%s", async (_, curing, message) => {
    expect(await refusal(read("from,to\n0700,800\n", curing, { curingRate: 1 }))).toMatch(message);
  });

  test("ids that count from 0 for a matrix whose nodes count from 1", async () => {
    expect(await refusal(read(BARE, "node,rate\n0,1\n1,2\n2,3\n", { curingRate: 1 }))).toMatch(/unmatched-id.*from 0/);
  });
});

describe("the largest budget of each node", () => {
  test("is NaN where the cell is empty, and absent without the column", async () => {
    const given = await read(LIST, "node,rate,max_budget\na,1,0\nb,1,\nc,1,2.5\n");
    expect(valuesOf(given, "maxBudget")).toEqual({ a: 0, b: Number.NaN, c: 2.5 });
    expect((await read(LIST, `node,rate\n${ROWS}`)).loaded.network.maxBudget).toBeUndefined();
  });

  test("cannot be negative", async () => {
    const curing = "node,rate,max_budget\na,1,1\nb,1,-2\nc,1,1\n";
    expect(await refusal(read(LIST, curing))).toMatch(/^negative-value .*line 3.*-2/);
  });
});

test.each(["population", "cost"])(
  "a column of the %s that is wholly empty is said to count as absent",
  async (role) => {
    const said = `the column of the ${role} is empty for every node`;
    expect(noticesOf(await read(LIST, `node,rate,${role}\na,1,\nb,1,NA\nc,1,\n`))).toMatch(said);
    expect(noticesOf(await read(LIST, `node,rate,${role}\na,1,\nb,1,5\nc,1,\n`))).not.toMatch(said);
  },
);

test("a dropped row does not keep an empty column from counting as absent", async () => {
  const inputs = await read(LIST, "node,rate,cost\na,1,\nb,1,\nc,1,\nd,1,\n", { unlinked: "drop" });
  expect(noticesOf(inputs)).toMatch("the column of the cost is empty for every node");
});
