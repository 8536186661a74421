import { describe, expect, test } from "vitest";
import { linksOf, read, refusal, valuesOf } from "./read.ts";
import { day, LINKS, LIST, OTHER, RATES } from "./small-tables.ts";
import { xlsx } from "./write.ts";

describe("a workbook", () => {
  const NOTES = [["Made up, for a test"], ["Ask us"]];
  test.each([
    ["alone", { S: LIST }],
    ["beside notes, an empty sheet and a hidden table", { Notes: NOTES, Empty: [], ".old": OTHER, S: LIST }],
    [
      "under a title, in a margin, above a footnote",
      { S: [[null, "Flows"], [], ...LIST.map((row) => [null, ...row]), [], [null, "Source: none"]] },
    ],
    ["named", { Old: OTHER, "New & right": LIST }, { table: "new & right" }],
    ["after skipped rows", { S: [...OTHER, ...LIST] }, { skipLines: 3 }],
    ["whatever the decimal mark of text", { S: LIST }, { decimal: "," }],
  ])("gives the stored values of its table: %s", async (_, sheets, settings = {}) => {
    expect(linksOf(await read(xlsx(sheets), undefined, { ...settings, strict: true }))).toEqual(LINKS);
  });

  test("reads dates, inline and rich text, formulas, and numbers typed as text", async () => {
    const rich = { xml: ' t="inlineStr"><is><r><t>New_x000A_</t></r><r><t>York</t></r><rPh><t>guide</t></rPh></is>' };
    const rows = [
      ["day", "from", "to", "n"],
      [day(1), rich, 700, { xml: "><f>1+1</f><v>2</v>" }],
      [day(1), 700, rich, "0,5"],
      [day(2), 1, 2, 3],
    ];
    expect(linksOf(await read(xlsx({ S: rows }), undefined, { where: { day: "2025-03-01" } }))).toEqual({
      "New York>700": 2,
      "700>New York": 0.5,
    });
  });

  test("reads a matrix whose empty cells are left out", async () => {
    const rows = [
      [null, "a", "b", "c"],
      ["a", null, 2],
      ["b", 1],
      ["c", 4, 5],
    ];
    expect(linksOf(await read(xlsx({ S: rows })))).toEqual({ "a>b": 2, "b>a": 1, "c>a": 4, "c>b": 5 });
  });

  test("can serve as both files", async () => {
    const book = xlsx({ Links: LIST, Places: RATES });
    expect(valuesOf(await read(book, book, { table: "Links" }))).toMatchObject({ "07": 2 });
  });

  test.each([
    [{ S: [[], ...LIST, ["a", "b", "high"]] }, {}, /not-a-number adjacency.csv, sheet "S", row 6: .*"high"/],
    [{ S: [...LIST, ["a", "b", { xml: ' t="e"><v>#DIV/0!</v>' }]] }, {}, /row 5.*spreadsheet error/],
    [
      {
        S: [
          [null, "a"],
          ["a", { xml: "><f>A1</f><v/>" }],
        ],
      },
      {},
      /row 2.*B2 has never been calculated/,
    ],
    [{ Y1: OTHER, Notes: NOTES, Y2: LIST }, {}, /ambiguous-table.*sheets "Y1" and "Y2".*"table"/],
    [{ Flows: OTHER, Y2: LIST }, { table: "Flow" }, /unknown-table.*Did you mean "Flows"/],
    [{ A: [], B: [] }, {}, /empty-file.*no sheet/],
  ])("%j with %j is refused", async (sheets, settings, message) => {
    expect(await refusal(read(xlsx(sheets), undefined, settings))).toMatch(message);
  });
});
