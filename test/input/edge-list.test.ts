import { describe, expect, test } from "vitest";
import { linksOf, manyRows, noticesOf, read, refusal } from "./read.ts";

const LINKS = { "a>b": 2, "b>a": 1.5, "b>c": 3, "c>a": 4 };
const ROWS = "a,b,2\nb,a,1.5\nb,c,3\nc,a,4\n";
const CLEAN = `source,target,weight\n${ROWS}`;
const spaced = (text) => text.replaceAll(",", " ");
const each = (row) =>
  ROWS.trim()
    .split("\n")
    .map((line, k) => `${row(...line.split(","), k)}\n`)
    .join("");

describe("the same links", () => {
  test.each([
    ["no headings", ROWS],
    ["unknown headings", `Herkunft,Ankunft,Menge\n${ROWS}`],
    ["headings in capitals, padded", ` SOURCE , TARGET , WEIGHT \n${ROWS}`],
    ["the target first", `weight,target,source\n${each((s, t, w) => `${w},${t},${s}`)}`],
    ["only the target headed as such", `destination,place,n\n${each((s, t, w) => `${t},${s},${w}`)}`],
    ["work before home, as in LODES", `w_geocode,h_geocode,S000\n${each((s, t, w) => `${t},${s},${w}`)}`],
    ["camel case", `toNodeId,fromNodeId,tripCount\n${each((s, t, w) => `${t},${s},${w}`)}`],
    ["a year as the weight's heading", `residence,workplace,2018\n${ROWS}`],
    ["a year after unknown headings", `Kommun,Plats,2018\n${ROWS}`],
    ["pandas' numbers as headings", `0,1,2\n${ROWS}`],
    ["pandas' numbers on both sides", `,0,1,2\n${each((s, t, w, k) => `${k},${s},${t},${w}`)}`],
    ["semicolons", CLEAN.replaceAll(",", ";")],
    ["tabs", CLEAN.replaceAll(",", "\t")],
    ["pipes", CLEAN.replaceAll(",", "|")],
    ["runs of blanks", CLEAN.replaceAll(",", " \t ").replaceAll("\n", " \n  ")],
    ["blanks and decimal commas", spaced(ROWS).replace(".", ",")],
    ["semicolons and decimal commas", each((s, t, w) => `${s};${t};${Number(w).toFixed(2).replace(".", ",")}`)],
    ["a blank after each comma", ROWS.replaceAll(",", ", ")],
    ["padded quotes", each((s, t, w) => `"${s}" , " ${t}" ,"${w}"`)],
    ["Excel's sep line", `sep=;\n${CLEAN.replaceAll(",", ";")}`],
    ["a title", `Travel, by day\n\n${CLEAN}`],
    ["a title without headings", `Travel by day\n${ROWS}`],
    ["a title among blanks", `Flows from origin to destination\n${spaced(ROWS)}`],
    ["a year as the title", `2024,,\n${CLEAN}`],
    ["export details", `Exported:,2024-01-02,\nRows,4,\n,,\n${CLEAN}`],
    ["a row of group names", `Link,Link,Flow\n${CLEAN}`],
    ["a row of units", `source,target,weight\n,,per day\n${ROWS}`],
    ["a row of dashes for units", `source,target,weight\n-,-,-\n${ROWS}`],
    ["comments", `# it's "made up\n% so, is, this\n${CLEAN}# the end\n#end\n`],
    ["a row that is commented out", `${CLEAN}# a,c,9\n`],
    ["comments after rows", spaced(ROWS).replace("2", "2 # the busiest")],
    ["headings in a comment", `# made up\n# target source weight\n${each((s, t, w) => `${t} ${s} ${w}`)}`],
    ["headings after a bare #", `#target,source,weight\n${each((s, t, w) => `${t},${s},${w}`)}`],
    ["empty rows", CLEAN.replaceAll("\n", "\n\n,,\n  \n")],
    ["trailing delimiters", CLEAN.replaceAll("\n", ",\n")],
    ["trailing delimiters on the rows only", `source,target,weight\n${ROWS.replaceAll("\n", ",\n")}`],
    ["a trailing delimiter on the headings only", `source,target,weight,\n${ROWS}`],
    ["empty columns on the left", `,Travel,,\n,source,target,weight\n${each((s, t, w) => `,${s},${t},${w}`)}`],
    ["pandas' row numbers", `,source,target,n\n${each((s, t, w, k) => `${3 * k},${s},${t},${w}`)}`],
    ["pandas' row numbers, twice", `,Unnamed: 0,from,to,n\n${each((s, t, w, k) => `${k},${k},${s},${t},${w}`)}`],
    ["the sources as an unnamed index", `,target,weight\n${ROWS}`],
    ["row numbers without headings", each((s, t, w, k) => `${k},${s},${t},${w}`)],
    ["R's write.csv", `"","from","to","n"\n${each((s, t, w, k) => `"${k + 1}","${s}","${t}",${w}`)}`],
    ["R's write.table", `"from" "to" "n"\n${each((s, t, w, k) => `"${k + 1}" "${s}" "${t}" ${w}`)}`],
    ["a date first", `date,p,q,n\n${each((s, t, w) => `2020-03-02,${s},${t},${w}`)}`],
    ["a text column first", `mode,p,q,n\n${each((s, t, w) => `rail,${s},${t},${w}`)}`],
    ["a column that names the data's source", `from,to,n,source\n${each((s, t, w) => `${s},${t},${w},census`)}`],
    [
      "names beside ids",
      `origin_name,origin_id,dest_name,dest_id,n\n${each((s, t, w) => `X${s},${s},X${t},${t},${w}`)}`,
    ],
    ["other numbers beside the one headed weight", `source,target,km,Weight\n${each((s, t, w) => `${s},${t},7,${w}`)}`],
    ["a total", `${CLEAN}Total,,10.5\n`],
    ["footnotes", `${CLEAN}\nSource: made up, 2024\nFigures are rounded\n`],
    ["a footnote among blanks", `${spaced(CLEAN)}Note: made up\n`],
    ["a Markdown table", `| from | to | n |\n|---|---|--:|\n${each((s, t, w) => `| ${s} | ${t} | ${w} |`)}`],
    ["a code fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["two files joined", CLEAN.replace("b,c", "source,target,weight\nb,c")],
    ["a DOS end-of-file mark", `${CLEAN}\x1a`],
    ["networkx's dictionaries", each((s, t, w) => `${s} ${t} {'colour': 'dark red', 'weight': np.float64(${w})}`)],
    ["exponents", "a,b,2E0\nb,a,15e-1\nb,c,+.3e+1\nc,a,4.\n"],
  ])("%s", async (_, text) => {
    expect(linksOf(await read(text))).toEqual(LINKS);
  });
});

describe("ids are text", () => {
  test("whatever they look like", async () => {
    const text = 'source,target,weight\n0700,NA,1\nNA,__proto__,2\n"Smith, ""J""",700,3\n"two\nlines",1e3,4\n';
    expect(linksOf(await read(text, undefined, { direction: "directed" }))).toEqual({
      "0700>NA": 1,
      "NA>__proto__": 2,
      'Smith, "J">700': 3,
      "two\nlines>1e3": 4,
    });
  });

  test("without the blanks around them", async () => {
    expect(linksOf(await read("a,b,1\n\u00a0b,\va\u200b,2\n"))).toEqual({ "a>b": 1, "b>a": 2 });
  });

  test("even if they begin with #", async () => {
    const inputs = await read("#1,#2,5\n#2,#1,6\n#2,x,7\n");
    expect(linksOf(inputs)).toEqual({ "#1>#2": 5, "#2>#1": 6, "#2>x": 7 });
  });

  test("or are words for the ends of a link", async () => {
    expect(linksOf(await read("work,home,5\nhome,work,6\n"))).toEqual({ "work>home": 5, "home>work": 6 });
  });

  test("or for a total, where nothing adds up", async () => {
    expect(linksOf(await read(`${CLEAN}ALL,a,1\n`))).toEqual({ ...LINKS, "ALL>a": 1 });
  });

  test("and look-alikes get a notice", async () => {
    expect(noticesOf(await read("s,t\n07,8\n8,7\n7,07\n"))).toMatch(/similar-ids.*"07" and "7"/);
  });

  test("and a long one is not confused with its neighbours", async () => {
    const inputs = await read(manyRows((k) => `a place with a long name ${k},a place with a long name ${k + 1},1`));
    expect(inputs.loaded.network.links.size).toBe(20_001);
    expect(inputs.loaded.nodes.find("a place with a long name 12345")).toBe(12_345);
  });
});

describe("lists without weights", () => {
  const PATH = { "a>b": 1, "b>a": 1, "b>c": 1, "c>b": 1 };
  test.each([
    ["no headings", "a,b\nb,c\n"],
    ["known headings", "From,To\na,b\nb,c\n"],
    ["numbered headings", "person1,person2\na,b\nb,c\n"],
    ["row numbers", ",p,q\n0,a,b\n1,b,c\n"],
    ["a relation between the ends", "a knows b\nb knows c\n"],
    ["Gephi's edge ids", "Source,Target,Id,Label\na,b,0,\nb,c,1,\n"],
  ])("%s", async (_, text) => {
    expect(linksOf(await read(text))).toEqual(PATH);
  });

  test("headings unlike the codes below them", async () => {
    expect(Object.keys(linksOf(await read("Abflug,Ankunft\nFRA,MUC\nMUC,FRA\nMUC,BER\n")))).toHaveLength(3);
  });

  test("a first row that shares no id gets a notice", async () => {
    expect(noticesOf(await read("giver,taker\nann,bob\nbob,cy\n"))).toMatch(/first-row.*"giver taker"/);
  });
});

describe("numeric ids", () => {
  const RING = { "1>2": 1, "2>3": 1, "3>4": 1, "4>1": 1, "1>3": 1 };
  const PAIRS = "1 2\n2 3\n3 4\n4 1\n1 3\n";
  test.each([
    ["alone", PAIRS],
    ["under a size line of three", `4 4 5\n${PAIRS}`],
    ["under a size line of two", `4 5\n${PAIRS}`],
    ["under the number of nodes", `4\n${PAIRS}`],
    ["with weights, under a size line", `% made up\n4 4 5\n${PAIRS.replaceAll("\n", " 1\n")}`],
    ["under SNAP's comments", `# Nodes: 4 Edges: 5\n# FromNodeId\tToNodeId\n${PAIRS.replaceAll(" ", "\t")}`],
  ])("%s", async (_, text) => {
    expect(linksOf(await read(text, undefined, { direction: "directed" }))).toEqual(RING);
  });

  test("a self-loop that only looks like a size line", async () => {
    expect(linksOf(await read("3,3,70\n3,1,5\n1,3,6\n2,2,9\n"))).toEqual({ "3>3": 70, "3>1": 5, "1>3": 6, "2>2": 9 });
  });

  test("three rows under headings are no matrix", async () => {
    expect(linksOf(await read("i,j,w\n1,2,5\n2,1,6\n2,3,7\n"))).toEqual({ "1>2": 5, "2>1": 6, "2>3": 7 });
  });
});

describe("the setting columns", () => {
  test("does not let a bad first row pass for headings", async () => {
    const columns = { source: 1, target: 2, weight: 3 };
    expect(await refusal(read(`a,c,high\n${ROWS}`, undefined, { columns }))).toMatch(/line 1.*"high"/);
  });

  const WIDE = "a,b,x,y\np,q,1,2\nq,p,3,4\n";
  test.each([
    [{ weight: "Y" }, { "p>q": 2, "q>p": 4 }],
    [
      { source: 2, target: 1, weight: 3 },
      { "q>p": 1, "p>q": 3 },
    ],
    [
      { source: "b", weight: "x" },
      { "q>p": 1, "p>q": 3 },
    ],
    [{ weight: null }, { "p>q": 1, "q>p": 1 }],
  ])("%j", async (columns, links) => {
    expect(linksOf(await read(WIDE, undefined, { columns }))).toEqual(links);
  });

  test.each([
    [{ weight: "flow" }, /unknown-column.*"flow".*"a", "b", "x" and "y"/],
    [{ weight: 5 }, /unknown-column.*up to 4/],
    [{ source: 1, target: "a" }, /two roles/],
  ])("%j is refused", async (columns, message) => {
    expect(await refusal(read(WIDE, undefined, { columns }))).toMatch(message);
  });
});

describe("refuses", () => {
  const LONG = `source,target,weight\n${manyRows((k) => `n${k},n${k + 1},0.5`)}`;
  test.each([
    ["a negative weight", `${CLEAN}a,c,-1.5\n`, /negative-value adjacency.csv, line 6: .*"-1.5"/],
    ["infinity", `${CLEAN}a,c,Inf\n`, /not-finite.*line 6.*"Inf"/],
    ["a number too large", `${CLEAN}a,c,1e999\n`, /not-finite.*line 6/],
    ["weights that add up to infinity", `${CLEAN}a,c,1e308\na,c,1e308\n`, /not-finite.*"c"/],
    ["a spreadsheet error that begins a row", "n,from,to\n1,a,b\n#DIV/0!,b,c\n", /not-a-number.*line 3.*spreadsheet/],
    ["a spreadsheet error as an id", `${CLEAN}#N/A,c,1\n`, /missing-id.*line 6.*spreadsheet/],
    ["an empty weight", `${CLEAN}a,c,\n`, /missing-weight.*line 6/],
    ["text in the first row", `source,target,weight\na,c,high\n${ROWS}`, /not-a-number.*line 2.*"high"/],
    ["text in the first row, without headings", `a,c,high\n${ROWS}`, /not-a-number.*line 1.*"high"/],
    ["NA in the first row, without headings", `x,y,NA\n${ROWS}`, /missing-weight.*line 1/],
    ["text far down", `${LONG}a,b,high\n`, /not-a-number.*line 20002.*"high"/],
    ["percent signs throughout", "p,q,r\na,b,5%\nb,a,7%\n", /not-a-number.*"5%".*0\.12 for 12%/],
    ["units throughout", "a,b,5 km\nb,a,7 km\n", /not-a-number.*"5 km"/],
    ["a column of weights that are all words", "source,target,flow\na,b,high\nb,a,low\n", /not-a-number.*"high"/],
    ["weights that start far down", `from,to,n\n${manyRows((k) => `n${k},n${k + 1},`)}a,b,5\n`, /line 20002.*"5"/],
    ["TRUE and FALSE as weights", "from,to,linked\na,b,TRUE\nb,c,FALSE\n", /not-a-number.*"TRUE".*1 and 0/],
    ["files joined with their columns swapped", "from,to\na,b\nto,from\nc,d\n", /ragged-row.*line 3.*another order/],
    ["several numeric columns", "from,to,lng,flow\na,b,1.5,2\nb,a,2.5,3\n", /ambiguous-weight.*"lng" .* and "flow"/],
    ["a longitude as the only number", "from,to,lng\na,b,1.5\nb,a,2.5\n", /ambiguous-weight.*"lng"/],
    ["a year as the only number", "from,to,year\na,b,2019\nb,a,2020\n", /ambiguous-weight.*"year"/],
    ["states beside counties", "from_state,from_county,to_state,to_county,n\na,x,b,y,1\n", /ambiguous-columns/],
    ["a short row", `${CLEAN}a,c\nc,b,1\n`, /ragged-row.*line 6.*2 cells/],
    ["a short first row", `a,c\n${ROWS}`, /ragged-row.*line 1/],
    ["a short first row of numbers", "1,3\n1,2,0.5\n2,3,0.5\n3,1,2\n3,2,1\n", /ragged-row.*line 1/],
    ["an unquoted decimal comma", `${CLEAN}a,c,1,5\n`, /ragged-row.*line 6.*decimal comma/],
    ["unquoted decimal commas throughout", "source,target,weight\n1,2,0,5\n2,3,1,5\n3,1,2,5\n", /ragged-row.*line 2/],
    ["a missing id", `${CLEAN},c,1\n`, /missing-id.*line 6.*"source"/],
    ["a line cut short", `${LONG}n1,n`, /truncated-file.*line 20002/],
    ["a name cut short", `${CLEAN}San Luis Obispo Cou`, /truncated-file.*line 6/],
    ["a quote cut short", `${CLEAN}a,"b`, /truncated-file.*line 6/],
    ["fewer rows than the size line says", "4 4 9\n1 2\n2 3\n3 4\n", /line 1.*3 rows.*truncated/],
    ["fewer weighted rows than it says", "4 4 9\n1 2 1\n2 3 1\n3 4 1\n4 1 1\n", /truncated-file.*line 1/],
    ["text after a quote", `${CLEAN}"a" b,c,1\n`, /malformed-quotes.*line 6/],
    ["a remark within the table", `${CLEAN}Note: now rail\nc,b,1\n`, /ragged-row.*line 6.*line 7/],
    ["a footnote in the shape of a link", "from,to\na,b\nb,c\nSource: census, 2020\n", /line 4.*footnote/],
    ["totals by node", `${CLEAN}a,Total,2\nb,Total,4.5\nc,Total,4\n`, /total-row.*line 6/],
    ["sums called All", `${CLEAN}a,All,2\nb,All,4.5\nc,All,4\n`, /total-row.*"All"/],
    ["a row that may be commented out", `${CLEAN}#a,c,9\n`, /ambiguous-comment.*line 6.*"#a"/],
    ["targets written as decimals", "from,to,n\n1,2.0,5\n2,3.0,5\n3,1.0,5\n", /unmatched-id.*"2.0" and "2"/],
    ["headings alone", "source,target,weight\n", /empty-file.*no rows/],
    ["the headings of a matrix alone", ",a,b,c\n", /empty-file.*no rows/],
    [
      "a list that lost its targets",
      "day,origin,count\n2025-03-01,a,2\n2025-03-02,b,3\n",
      /goes with the source, "origin"/,
    ],
    ["comments alone", "# nothing\n", /empty-file/],
    ["an empty file", "", /empty-file/],
    ["a curing file", "node,curing_rate\na,1\nb,2\n", /swapped-files/],
    ["a curing file of two nodes with numeric ids", "node,rate\n1,3\n2,4\n", /swapped-files/],
    ["a curing file without headings", "a,0.5\nb,0.7\nc,1\n", /curing/],
    ["a column of rates", "0.5\n0.7\n", /curing/],
  ])("%s", async (_, text, message) => {
    expect(await refusal(read(text))).toMatch(message);
  });

  test("nothing, but warns, where a long file lacks its last line end", async () => {
    expect(noticesOf(await read(LONG.trimEnd()))).toMatch(/no-final-line-end.*line 20001/);
  });
});

test("every choice has a notice", async () => {
  const notices = noticesOf(await read("Travel\n\nto;from;note;n\nb;a;x;1,5\n\nb;a;y;1\nTotal;;;2,5\nSource: none\n"));
  for (const choice of [
    /skipped 1 line above the table: "Travel"/,
    /the source is "from", the target is "to", and the weight is "n". Ignored "note"/,
    /skipped 1 empty row, on line 5/,
    /skipped 1 total, on line 7/,
    /skipped 1 footnote, on line 8/,
    /decimal-comma/,
    /repeated-pairs/,
    /mirrored/,
  ]) {
    expect(notices).toMatch(choice);
  }
});

test("notices stay short however many rows they concern", async () => {
  const notices = noticesOf(await read(manyRows((k) => `n${k % 7},n${k % 5},1\n\n# ${"x".repeat(100)}`)));
  expect(notices).toMatch(/20,000 comments/);
  expect(notices.length).toBeLessThan(1000);
});
