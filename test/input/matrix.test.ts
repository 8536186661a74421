import { describe, expect, test } from "vitest";
import { linksOf, noticesOf, read, refusal } from "./read.ts";

const named = (a, b, c) => ({ [`${a}>${b}`]: 2, [`${b}>${a}`]: 1, [`${b}>${c}`]: 3, [`${c}>${a}`]: 4 });
const BARE = "0,2,0\n1,0,3\n4,0,0\n";
const labelled = (headings, [a, b, c]) => `${headings}\n${a},0,2,0\n${b},1,0,3\n${c},4,0,0\n`;
const square = (size, cell) =>
  Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => cell(i, j)).join()).join("\n");

describe("the row infects the column", () => {
  test.each([
    ["bare", BARE, "123"],
    ["bare, with dashes for zeros", BARE.replaceAll("0", "-"), "123"],
    ["bare, with blanks", BARE.replaceAll(",", "  "), "123"],
    ["bare, under a title and its size", `Contacts\n3 3\n${BARE.replaceAll(",", " ")}`, "123"],
    ["bare, with trailing delimiters", BARE.replaceAll("\n", ",\n"), "123"],
    ["bare, with an empty diagonal", ",2,0\n1,,3\n4,0,\n", "123"],
    ["an empty corner", labelled(",a,b,c", "abc"), "abc"],
    ["a named corner", labelled("from\\to,a,b,c", "abc"), "abc"],
    ["no corner", labelled("a,b,c", "abc"), "abc"],
    ["no corner, with blanks", labelled("  a,b,c", "abc").replaceAll(",", " "), "abc"],
    ["columns in another order", ",c,a,b\na,0,0,2\nb,3,1,0\nc,0,4,0\n", "abc"],
    ["columns in capitals", labelled(",A,B,C", "abc"), "abc"],
    ["labels on the right", "a,b,c,zone\n0,2,0,a\n1,0,3,b\n4,0,0,c\n", "abc"],
    ["remarks on the right", "zone,a,07,c,remark\na,0,2,0,ok\n07,1,0,3,ok\nc,4,0,0,\n", ["a", "07", "c"]],
    ["column labels only", `a,b,c\n${BARE}`, "abc"],
    ["row labels only", "a,0,2,0\nb,1,0,3\nc,4,0,0\n", "abc"],
    ["numeric labels", labelled(",7,5,9", "759"), "759"],
    ["numeric labels and a named corner", labelled("zone,7,5,9", "759"), "759"],
    ["numeric labels and no corner", labelled("7,5,9", "759"), "759"],
    ["numeric labels and an empty diagonal", ",1,2,3\n1,,2,0\n2,1,,3\n3,4,0,\n", "123"],
    ["pandas' numbers", labelled(",0,1,2", "012"), "012"],
    ["pandas' numbers for the rows", labelled(",a,b,c", "012"), "abc"],
    ["pandas' numbers for the columns", labelled(",0,1,2", "abc"), "abc"],
    ["pandas' numbers before the labels", ",zone,a,b,c\n0,a,0,2,0\n1,b,1,0,3\n2,c,4,0,0\n", "abc"],
    ["names after the labels", "code,name,a,b,c\na,Alpha,0,2,0\nb,Beta,1,0,3\nc,Gamma,4,0,0\n", "abc"],
    ["R's numbers", labelled('"","V1","V2","V3"', ['"1"', '"2"', '"3"']), "123"],
    ["R's numbers without row names", `"V1","V2","V3"\n${BARE}`, "123"],
    ["R's X before numeric labels", labelled(",X07,X05,X09", ["07", "05", "09"]), ["07", "05", "09"]],
    ["ages as labels", labelled("age,0-4,5-9,10+", ["0-4", "5-9", "10+"]), ["0-4", "5-9", "10+"]],
    [
      "labels that could be headings",
      labelled(",home,work,school", ["home", "work", "school"]),
      ["home", "work", "school"],
    ],
    ["labels that begin with #", labelled(",#1,#2,#3", ["#1", "#2", "#3"]), ["#1", "#2", "#3"]],
    ["a group name above", `,Destination,,\n${labelled("Origin,a,b,c", "abc")}`, "abc"],
    ["a row of totals", `${labelled(",a,b,c", "abc")}Total,5,2,3\n`, "abc"],
    ["totals on both sides", ",a,b,c,All\na,0,2,0,2\nb,1,0,3,4\nc,4,0,0,4\nAll,5,2,3,10\n", "abc"],
    ["a padded footnote", `${labelled(",a,b,c", "abc")},,,\nFigures are made up,,,\n`, "abc"],
    ["Matrix Market", "%%MatrixMarket matrix coordinate real general\n% c\n3 3 4\n1 2 2\n2 1 1\n2 3 3\n3 1 4\n", "123"],
    ["Matrix Market's array", "%%MatrixMarket matrix array integer general\n3 3\n0\n1\n4\n2\n0\n0\n0\n3\n0\n", "123"],
  ])("%s", async (_, text, ids) => {
    expect(linksOf(await read(text))).toEqual(named(...ids));
  });
});

describe("an all-numeric square table is a matrix", () => {
  test.each([
    ["2", { "1>1": 2 }],
    ["1,2\n3,4", { "1>1": 1, "1>2": 2, "2>1": 3, "2>2": 4 }],
    ["0,5;1,5\n2,5;0", { "1>1": 0.5, "1>2": 1.5, "2>1": 2.5 }],
    ["0,5 1,5\n2,5 0", { "1>1": 0.5, "1>2": 1.5, "2>1": 2.5 }],
  ])("%j", async (text, links) => {
    expect(linksOf(await read(text))).toEqual(links);
  });

  test("with a notice where it could be a list, and unless the setting says so", async () => {
    const text = "1,2,5\n2,1,6\n2,3,7\n";
    expect(noticesOf(await read(text))).toMatch(/square-table.*"edge-list"/);
    expect(linksOf(await read(text, undefined, { format: "edge-list" }))).toEqual({ "1>2": 5, "2>1": 6, "2>3": 7 });
  });

  test("also with 0 in its corner, unless the setting says that it has labels", async () => {
    const text = labelled("0,1,2,3", "123");
    const inputs = await read(text);
    expect(inputs.loaded.network.links.size).toBe(4);
    expect(noticesOf(inputs)).toMatch(/"labelled-matrix"/);
    expect(linksOf(await read(text, undefined, { format: "labelled-matrix" }))).toEqual(named(1, 2, 3));
  });
});

describe.each([5, 300])("a matrix of %i nodes", (size) => {
  const cell = (i, j) => (i === j ? 0 : i + j / 1000 + 0.5);
  const numbers = Array.from({ length: size }, (_, k) => k);
  const withLabels = (label) =>
    square(size, cell).replace(
      /^/gm,
      (
        (i) => () =>
          `${label(i++)},`
      )(0),
    );
  test.each([
    ["bare", square(size, cell), "4>2"],
    ["under pandas' numbers", `${numbers}\n${square(size, cell)}`, "3>1"],
    ["under names", `${numbers.map((k) => `n${k}`)}\n${square(size, cell)}`, "n3>n1"],
    ["beside names", withLabels((k) => `n${k}`), "n3>n1"],
    ["with codes", `zone,${numbers.map((k) => 7000 - k)}\n${withLabels((k) => 7000 - k)}`, "6997>6999"],
    ["with an empty upper triangle", square(size, (i, j) => (j > i ? "" : cell(i, j))), "2>4"],
    ["with an NA lower triangle", square(size, (i, j) => (j < i ? "NA" : cell(j, i))), "4>2"],
  ])("%s", async (_, text, link) => {
    const inputs = await read(text);
    expect(inputs.loaded.network.links.size).toBe(size);
    expect(linksOf(inputs)[link]).toBe(cell(3, 1));
  });

  test("is refused without its last rows", async () => {
    const text = square(size, cell).split("\n").slice(0, -2).join("\n");
    expect(await refusal(read(text))).toMatch(new RegExp(`not-square.*${size - 2} rows and ${size} columns`));
  });
});

test("a bare matrix that ends in its own sums gets a notice", async () => {
  expect(noticesOf(await read("0,2,0,2\n1,0,3,4\n4,0,0,4\n5,2,3,10\n"))).toMatch(/possible-totals/);
});

test("an empty or NA cell is no link, with a notice", async () => {
  const inputs = await read(",a,b,c\na,NA,2,\nb,1,-,3\nc,4,n/a,0\n");
  expect(linksOf(inputs)).toEqual(named("a", "b", "c"));
  expect(noticesOf(inputs)).toMatch(/empty-cells.*4 empty or NA cells/);
});

describe("Matrix Market", () => {
  const banner = (words) => `%%MatrixMarket matrix ${words}\n`;
  test("is mirrored if symmetric, and keeps its nodes without links", async () => {
    const inputs = await read(`${banner("coordinate pattern symmetric")}4 4 2\n2 1\n3 3\n`);
    expect(linksOf(inputs)).toEqual({ "1>2": 1, "2>1": 1, "3>3": 1 });
    expect(inputs.loaded.network.links.size).toBe(4);
  });

  test("is not mirrored if general", async () => {
    expect(linksOf(await read(`${banner("coordinate real general")}2 2 1\n2 1 0.5\n`))).toEqual({ "2>1": 0.5 });
  });

  test("holds half of a symmetric array", async () => {
    const links = linksOf(await read(`${banner("array real symmetric")}3 3\n0\n1\n0\n5\n2\n0\n`));
    expect(links).toEqual({ "1>2": 1, "2>1": 1, "2>2": 5, "2>3": 2, "3>2": 2 });
  });

  test.each([
    ["coordinate real general", "3 3 2\n1 2 1\n", /truncated-file.*2 values.*has 1/],
    ["coordinate real general", "3 3 1\n0 2 1\n", /line 3.*"0".*from 1 to 3/],
    ["coordinate real general", "3 4 1\n1 2 1\n", /not-square/],
    ["coordinate real general", "", /size line is missing/],
    ["coordinate real general", "3 3 1\n1 2\n", /ragged-row/],
    ["coordinate pattern general", "3 3 1\n1 2 5\n", /ragged-row/],
    ["coordinate complex general", "3 3 1\n1 2 1 0\n", /unsupported-format.*complex/],
    ["coordinate real skew-symmetric", "3 3 1\n2 1 1\n", /unsupported-format.*skew/],
    ["coordinate real symmetric", "3 3 2\n2 1 1\n1 2 5\n", /asymmetric-pair/],
    ["array real general", "2 2\n1\n2\n3\n", /truncated-file/],
  ])("refuses %s with %j", async (words, body, message) => {
    expect(await refusal(read(banner(words) + body))).toMatch(message);
  });
});

test.each([
  ["a ragged row", "0,2,0\n1,0\n4,0,0\n", /ragged-row.*line 2/],
  ["a ragged first row", "0,2\n1,0,3\n4,0,0\n", /ragged-row.*line 1/],
  ["a long row", "0,2,0\n1,0,3,5\n4,0,0\n", /ragged-row.*line 2/],
  ["a long first row", "0,2,0,5\n1,0,3\n4,0,0\n", /ragged-row.*line 1/],
  ["a triangle of short rows", "0\n1,0\n4,3,0\n", /ragged-row/],
  ["a missing row", "0,0.2,0\n0.1,0,3\n", /not-square.*2 rows and 3 columns/],
  ["a missing row of whole numbers", "0,1,0\n1,0,1\n", /ambiguous-layout.*not square/],
  ["a missing labelled row", ",a,b,c\na,0,2,0\nb,1,0,3\n", /not-square.*"c" has no row/],
  ["a missing labelled column", ",a,b\na,0,2\nb,1,0\nc,4,0\n", /not-square.*line 4.*"c" has no column/],
  ["a label that lost its zero", labelled(",07,08,09", "789"), /unmatched-id.*leading zero/],
  ["labels that differ", labelled(",a,b,c", "abd"), /unmatched-id.*line 4.*"d".*"c"/],
  ["a repeated row", labelled(",a,b,c", "abb"), /duplicate-node.*line 4.*"b".*line 3/],
  ["a repeated column", labelled(",a,b,b", "abc"), /duplicate-node.*line 1.*"b"/],
  ["text", "0,2,0\n1,0,x\n4,0,0\n", /not-a-number.*line 2.*"x" in column 3/],
  ["text in the first row", "0,x,0\n1,0,3\n4,0,0\n", /not-a-number.*line 1.*"x"/],
  ["text in the first column", "0,2,0\nx,0,3\n4,0,0\n", /not-a-number.*line 2.*"x"/],
  ["NaN", "0,2,0\n1,0,NaN\n4,0,0\n", /not-finite.*line 2/],
  ["a negative cell", ",a,b\na,0,-2\nb,1,0\n", /negative-value.*line 2.*"-2"/],
  ["numbers that may be labels or weights", ",5,7\n5,,1\n7,1,\n", /ambiguous-layout.*"format"/],
  ["three rows under unknown headings", "p,q,r\n1,2,5\n2,1,6\n2,3,7\n", /ambiguous-layout.*"format"/],
])("refuses %s", async (_, text, message) => {
  expect(await refusal(read(text))).toMatch(message);
});
