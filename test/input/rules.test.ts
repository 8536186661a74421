import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { RULES } from "../../shared/input/doubts/rules.ts";
import { inspectInputs, settleDoubts } from "../../shared/input/inspect.ts";
import { withOverrides } from "../../shared/input/settings/read-config.ts";
import { analyzeInputs } from "../../shared/pipeline/job.ts";
import { INPUT_NOTICES, STRICT_WARNINGS } from "../../shared/schema/codes/input-notices.ts";
import { isWarning } from "../../shared/schema/notice.ts";
import { linksOf, manyRows, memoryFile, read, refusal, valuesOf, warningsOf } from "./read.ts";
import { FIVE, lines, PAIR, ring } from "./small-lists.ts";
import { parquet, xlsx } from "./write.ts";

/** Flows between all of these codes, where one that starts others, but for its last zeros, has the sums of theirs. */
function nested(regions, places) {
  const within = (id) =>
    regions.includes(id) ? places.filter((place) => place.startsWith(id.replace(/0+$/, ""))) : [id];
  const flow = (from, to) => 3 + (((places.indexOf(from) + 2) ** 2 * (places.indexOf(to) + 5)) % 97);
  const sum = (from, to) =>
    within(from)
      .flatMap((a) => within(to).map((b) => flow(a, b)))
      .reduce((a, b) => a + b);
  const ids = [...regions, ...places];
  return `from,to,n\n${ids.flatMap((from) => ids.map((to) => `${from},${to},${sum(from, to)}\n`)).join("")}`;
}
/** The flows of five places, with those of a region of the first two, which has no weight with itself. */
const BY_REGION = nested(["n"], ["n1", "n2", "s1", "s2", "s3"])
  .replace(/^n,n,.*\n/m, "")
  .replace(/\bn(?=,)/g, "Uplands");
const numbers = (count, spell = String) => Array.from({ length: count }, (_, k) => spell(k + 1));
const cell = (text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
const sheetRow = (cells, hidden = 0) => `<row hidden="${hidden}">${cells.split(",").map(cell).join("")}</row>`;
const zoned = (times) =>
  parquet(
    [["from", "to", "n", "at"], ...times.map((time, k) => [..."abba".slice(2 * k, 2 * k + 2), 2, new Date(time)])],
    {
      schema: [
        { name: "root", num_children: 4 },
        ...["from", "to"].map((name) => ({ name, type: "BYTE_ARRAY", converted_type: "UTF8" })),
        { name: "n", type: "DOUBLE" },
        { name: "at", type: "INT64", logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MILLIS" } },
      ].map((element) => ({ repetition_type: "REQUIRED", ...element })),
    },
  );

/** A warning's code and a part of its message, the files that raise it, and the settings that settle it. */
// biome-ignore format: a table reads best with a row to a line
const DOUBTS = [
  ["hidden-rows", "1 row that the sheet hides, as a filter does: 4", { links: xlsx({ S: sheetRow("from,to,n") + sheetRow("a,b,2") + sheetRow("b,a,3") + sheetRow("b,c,1", 1) }) }, { hiddenRows: "drop" }],
  ["text-order", '"w": ["2021-4", "2021-25"]', { links: lines("w,from,to,n / 2021-4,a,b,2 / 2021-25,b,a,3 / 2020-5,b,b,1"), settings: { where: { w: { min: "2021-4" } }, direction: "directed" } }, { where: { w: ["2021-4", "2021-25"] } }],
  ["utc-times", "compared in UTC", { links: zoned(["2025-03-01T23:00Z", "2025-03-01T08:00Z"]), settings: { where: { at: { max: "2025-03-01" } } } }, { where: { at: { max: "2025-03-01T23:59:59Z" } } }],
  ["stray-row", '"Wohnsitz" and "Ziel_Ort"', { links: lines("from,to / 11,12 / 12,11 / Wohnsitz,Ziel_Ort / 12,13") }, { where: { from: { not: "Wohnsitz" } } }],
  ["equal-numbers", '"2.1" and "2.10"', { links: ring(["2.1", "2.2", "2.10"]) }, { realNodes: ["2.1"] }],
  ["assumed-weight", '"columns": {"weight": "epiweek"}', { links: lines("from,to,epiweek / a,b,12 / b,a,7") }, { columns: { weight: null } }],
  ["assumed-weight", '"minutes"', { links: lines("from,to,minutes / a,b,12 / b,a,7") }, { columns: { weight: "minutes" } }],
  ["placeholder-id", '"where": {"to": {"not": ["0"]}}', { links: `${ring([1, 2, 3, 4])}1,0,30\n3,0,20\n` }, { where: { to: { not: 0 } } }],
  ["placeholder-id", '"99999"', { links: ring([101, 102, 103, 99999]) }, { where: { from: { not: 99999 }, to: { not: 99999 } } }],
  ["placeholder-id", '"Not stated"', { links: ring(["Ash", "Elm", "Not stated"]) }, { where: { from: ["Ash", "Elm"], to: ["Ash", "Elm"] } }],
  ["placeholder-id", 'if not, set "realNodes": ["Other"]', { links: ring(["Ash", "Elm", "Other"]) }, { realNodes: ["Other"] }],
  ["placeholder-id", "remove the row and column", { links: lines(",Ash,Unknown / Ash,0,2 / Unknown,3,0") }, { realNodes: ["Unknown"] }],
  ["rounded-totals", '"z" has the sums', { links: `${FIVE}z,z,135\n` }, { where: { from: { not: "z" } } }],
  ["rounded-totals", 'nodes "north" and "south" have links one way only', { links: FIVE + manyRows((k) => `${"abcde"[k]},${k < 2 ? "north" : "south"},${60 + k}`, 5) }, { where: { to: { not: ["north", "south"] } } }],
  ["rounded-totals", '"z" has the sums of the other weights, or more', { links: FIVE + manyRows((k) => `${"abcde"[k]},z,${[14, 30, 31, 35, 45][k]}\nz,${"abcde"[k]},${[55, 13, 22, 28, 40][k]}`, 5) }, { where: { from: { not: "z" }, to: { not: "z" } } }],
  ...["99/999/9999", "Não informado", "Sin información", "その他"].map((id) => ["placeholder-id", id, { links: ring(["Ash", "Elm", id]) }, { realNodes: [id] }]),
  ["placeholder-id", '"99"', { links: ring([11, 35, 53, 99]) }, { realNodes: [99] }],
  ["placeholder-id", '"0"', { links: ring([4011, 4012, 0, 5120]) }, { realNodes: [0] }],
  ["placeholder-id", '"to": {"not": ["0"]}', { links: ring(numbers(30)) + manyRows((k) => `${k + 1},0,1`, 30) }, { where: { to: { not: 0 } } }],
  ["placeholder-id", '"to": {"not": ["0"]}', { links: ring(numbers(400), "from,to,count") + manyRows((k) => `${k + 1},0,900`, 25) }, { where: { to: { not: 0 } } }],
  ["equal-numbers", "8 more such pairs", { links: ring(numbers(9, (k) => [`${k}.1`, `${k}.10`]).flat()) }, { realNodes: numbers(9, (k) => `${k}.1`) }],
  ["stray-row", "7 more rows", { links: `from,to\n11,12\n12,11\n${[..."abcdefgh"].map((k) => `Ort_${k},Ziel_${k}\n`).join("")}` }, { where: { from: [11, 12] } }],
  ...[
    [["DE1", "DE2"], ["DE11", "DE12", "DE13", "DE21", "DE22"]],
    [["06000", "41000", "53000"], ["06001", "06075", "41003", "41050", "41051", "53033"]],
    [["35", "24"], ["3500", "3506", "3520", "2401", "2466"]],
  ].map(([regions, places]) => ["rounded-totals", "whose ids start the same way", { links: nested(regions, places) }, { where: { from: places, to: places } }]),
  ["rounded-totals", 'node "Uplands" has the sums of the weights of some other nodes', { links: BY_REGION }, { where: { from: { not: "Uplands" }, to: { not: "Uplands" } } }],
  ["filler-value", "line 8: the weight 99999", { links: `${FIVE}a,c,99999\n` }, { where: { n: { max: 99999 } } }],
  ["no-place-row", 'node "North"', { links: FIVE, nodes: lines("node,delta,population / North,1,70 / a,1,30 / b,1,40 / c,1,50 / d,1,20 / e,1,60") }, { unlinked: "drop" }],
  ["assumed-ends", "column 3 names nodes too", { links: manyRows((k) => `${1 + (k >> 8)},${1 + ((k * 7) % 41)},${1 + ((k * 11) % 37)},9`, 10_000), settings: { columns: { weight: null }, direction: "sum" } }, { columns: { source: 2, target: 3 } }],
  ["empty-values", 'node "Land" has no links and no population', { nodes: lines("node,delta,population / a,1,30 / b,1,40 / Land,1,") }, { unlinked: "drop" }],
  ["no-place-row", 'node "geo" has no links, and its row may be headings', { nodes: lines("geo,2020 / a,0.2 / b,0.3") }, { nodeWhere: { 1: { not: "geo" } } }],
  ["no-place-row", 'node "1" has no links', { nodes: lines("node,delta,population / 1,2,3 / a,1,40 / b,1,50") }, { unlinked: "drop" }],
  ["stray-row", '"1" and "2"', { links: lines("from,to,n / 1,2,3 / 11,12,5 / 12,11,4") }, { where: { from: { not: 1 } } }],
  ["assumed-weight", 'bands such as "10-49"', { links: lines("from,to,herd / a,b,10-49 / b,a,500+") }, { columns: { weight: null } }],
  ["assumed-weight", '"flow_id"', { links: lines("from,to,flow_id / a,b,12 / b,a,7") }, { columns: { weight: null } }],
  ["assumed-weight", '"number_plate"', { links: ring([..."abc"], "from,to,number_plate") }, { columns: { weight: null } }],
  ["assumed-weight", '"cattle_breed"', { links: ring([..."abc"], "from,to,cattle_breed") }, { columns: { weight: null } }],
  ["assumed-weight", '"flow_type"', { links: ring([..."abc"], "from,to,flow_type") }, { columns: { weight: null } }],
  ["no-place-row", '"N" and "S"', { nodes: lines("node,delta,population / N,1,400 / a,1,400 / S,1,500 / b,1,500") }, { unlinked: "drop" }],
  ["no-place-row", '"World"', { nodes: lines("node,delta,population / World,1,8000 / a,1,400 / b,1,500") }, { unlinked: "keep" }],
  ["assumed-rate", "it may be another rate", { nodes: lines("node,occupancy_rate / a,0.8 / b,0.9") }, { nodeColumns: { curingRate: 2 } }],
  ["summed-repeats", '"qk" tells them apart, and has 2 values', { links: lines("qk,from,to,n / x,a,b,2 / x,b,a,3 / y,a,b,4") }, { where: { qk: "x" } }],
  ["summed-repeats", "as after a double upload", { links: `${PAIR}a,b,2\nb,a,3\n` }, { repeats: "sum" }],
  ["summed-repeats", '"where": {"sex": {"not": ["T"]}}', { links: lines("sex,from,to,n / T,a,b,105 / F,a,b,40 / M,a,b,60 / T,b,a,75 / F,b,a,45 / M,b,a,35") }, { where: { sex: "T" } }],
  ["assumed-direction", "each link was taken to run both ways", { links: lines("off_cph,on_cph / 11,12 / 12,13 / 13,14") }, { direction: "directed" }],
  ["assumed-direction", "in either order", { links: lines("p,q,n / a,b,2 / b,a,3 / a,b,4"), settings: { repeats: "sum" } }, { direction: "sum" }],
  ["no-place-row", '"nodeWhere": {"node": {"not": ["UK"]}}', { nodes: lines("node,delta,population / UK,1,905 / a,1,400 / b,1,500") }, { unlinked: "drop" }],
  ["no-place-row", '"Unknown"', { nodes: lines("node,delta / a,1 / b,1 / Unknown,1") }, { nodeWhere: { node: { not: "Unknown" } } }],
  ["unlisted-nodes", 'node "e" has no row', { links: FIVE, nodes: lines("node,delta / a,1 / b,1 / c,1 / d,1"), settings: { curingRate: 1 } }, { where: { from: { not: "e" }, to: { not: "e" } } }],
  ["empty-values", 'node "b" has no cost', { nodes: lines("node,delta,cost / a,1,900 / b,1,NA") }, { nodeColumns: { cost: null } }],
  ["empty-values", 'node "a" has no population', { nodes: lines("node,delta,population / a,1, / b,1,40") }, { nodeColumns: { population: null } }],
  ["assumed-rate", '"delta" could be it too', { nodes: lines("node,delta,curing_rate / a,1,2 / b,1,3") }, { nodeColumns: { curingRate: "delta" } }],
  ["assumed-rate", '"curingRate" has no effect', { nodes: lines("node,rate / a,1 / b,2"), settings: { curingRate: 1 } }, { nodeColumns: { curingRate: null } }],
  ...[{ outside: ["Coast"] }, { realNodes: ["Coast"] }].map((settling) => ["visited-only", '"Coast" has most of the people', { links: lines("from,to,share / a,b,0.1 / b,a,0.2 / a,Coast,0.05"), nodes: lines("node,delta,population,prevalence / a,1,30,0.1 / b,1,40,0.1 / Coast,1,900,0.4"), settings: { weights: "time-shares", calibrate: true } }, settling]),
  ["assumed-id", '"zone" names the network\'s nodes too', { links: ring([1, 2, 3]), nodes: lines("rank,zone,delta / 1,3,1 / 2,1,2 / 3,2,3") }, { nodeColumns: { id: "zone" } }],
  ["point-in-count", '"41.200" could be 41.2 or 41200', { nodes: lines("node,delta,population / a,0.25,41.200 / b,0.5,850") }, { decimal: "," }],
  ["unknown-rate-heading", 'passed over "total_animal"', { nodes: lines("node,total_animal / a,70 / b,90"), settings: { curingRate: 1 } }, { nodeColumns: { curingRate: null } }],
  ["ignored-column", '"populaton". Did you mean population?', { nodes: lines("node,delta,populaton / a,1,70 / b,1,90") }, { nodeColumns: { population: "populaton" } }],
  ...["stay", "transmission", "prevalence"].map((role) => [`unused-${role}`, role, { nodes: lines(`node,delta,${role} / a,1,0.2 / b,1,0.3`) }, { nodeColumns: { [role]: null } }]),
  ["reversed-direction", "the rows are the targets", { links: lines("destination,a,b / a,0,2 / b,3,0") }, { transpose: true }],
];

describe.each(DOUBTS)("%s: %s", (code, message, { links = PAIR, nodes, settings = {} }, settling) => {
  const under = (more) => read(links, nodes, withOverrides(settings, more));

  test("is the only warning, until a setting settles it", async () => {
    const warnings = (await under({})).loaded.notices.filter(isWarning);
    expect(warnings).toEqual([{ code, message: expect.stringContaining(message) }]);
    expect(warningsOf(await under(settling))).toBe("");
  });

  test('is refused under "strict": "all", and under true only if version 1.1 had it', async () => {
    expect(await refusal(under({ strict: "all" }))).toMatch(/^strict-warning/);
    const outcome = await under({ strict: true }).catch((error) => error);
    expect(outcome.code).toBe(STRICT_WARNINGS.includes(code) ? "strict-warning" : undefined);
  });

  test("is settled by what inspect writes", async () => {
    const overrides = { ...settings, strict: "all" };
    const files = { adjacency: memoryFile("a", links), curing: nodes && memoryFile("c", nodes), overrides };
    const written = await settleDoubts(files, await inspectInputs(files));
    expect(written.unsettled).toEqual([]);
    expect(warningsOf(await read(links, nodes, JSON.parse(JSON.stringify(written.settings))))).toBe("");
  });
});

describe("the doubts that only the analysis raises", () => {
  const codesOf = async (nodes, settings) => {
    const { notices } = await analyzeInputs(await read(PAIR, lines(nodes), { simulation: false, ...settings }));
    return notices.filter(({ code }) => code in INPUT_NOTICES).map(({ code }) => code);
  };

  test("a low R0 under the file's rates", async () => {
    const days = "node,delta / a,40 / b,50";
    expect(await codesOf(days)).toEqual(["low-r0"]);
    expect(await codesOf(days, { strict: true })).toEqual(["low-r0"]);
    expect(await refusal(codesOf(days, { strict: "all" }))).toMatch(/^strict-warning R0 is only 0.0548/);
    expect(await codesOf(days, { nodeColumns: { curingRate: "delta" } })).toEqual([]);
  });

  test("a huge R0 under a scale that was given does not ask for a scale", async () => {
    const { notices } = await analyzeInputs(await read(PAIR, undefined, { curingRate: 1, infectionScale: 100 }));
    expect(notices.find(({ code }) => code === "implausible-r0").message).toMatch(
      /was found for weights like these.*"selfLoops"/,
    );
  });

  test("a row without links or a population, where the plan depends on the mean level", async () => {
    const national = "node,delta / England,1.5 / a,1 / b,2";
    expect(await codesOf(national)).toEqual([]);
    expect(await codesOf(national, { targetLevel: 0.1 })).toEqual(["no-place-row"]);
    for (const unlinked of ["keep", "drop"])
      expect(await codesOf(national, { targetLevel: 0.1, unlinked })).toEqual([]);
  });

  test("a small region without links, where the plan depends on the mean level", async () => {
    const places = (people) => `node,delta,population / a,1,500 / b,1,900 / North,1,${people}`;
    expect(await codesOf(places(300))).toEqual([]);
    expect(await codesOf(places(300), { targetLevel: 0.1 })).toEqual(["no-place-row"]);
    expect(await codesOf(places(3), { targetLevel: 0.1 })).toEqual([]);
  });

  test("unused numbers, where the plan depends on the mean level", async () => {
    const herds = "node,delta,herd / a,1,10 / b,1,900";
    expect(await codesOf(herds)).toEqual([]);
    for (const settings of [{ targetLevel: 0.1 }, { maxCost: 0.1 }]) {
      expect(await codesOf(herds, settings)).toEqual(["unweighted-mean"]);
      for (const population of ["herd", null])
        expect(await codesOf(herds, { ...settings, nodeColumns: { population } })).toEqual([]);
    }
  });
});

test.each([
  ["Namibia among countries", ring(["NA", "ZA", "BW", "ZM"])],
  ["places whose names hold such words", ring(["Otherton", "Missington", "Nantes", "None Such"])],
  ["a weight of 999 among its like", `${FIVE}a,c,999\nc,a,700\n`],
  [
    "proportionate mixing, where some nodes add up to others",
    `from,to,n\n${manyRows((k) => `${"abcdef"[k % 6]},${"abcdef"[(k / 6) | 0]},${(1 + (k % 6)) * (1 + ((k / 6) | 0))}`, 36)}`,
  ],
  ["nodes counted from 0", lines("node1,node2 / 0,1 / 0,2 / 1,2 / 2,3")],
  [
    "even numbers, which nest as the codes of regions do",
    ring(
      numbers(120, (k) => 2 * k),
      "from,to,count",
    ),
  ],
  ["months, which are no bands", lines("from,to,when / a,b,2020-01 / b,a,2020-02")],
  ["a weight that counts patients", ring([..."abc"], "from,to,patients")],
  ["an abattoir that some farms supply", `${FIVE}a,abattoir,400\nc,abattoir,300\n`],
  [
    "a market through which most animals pass",
    FIVE + manyRows((k) => `${"abcde"[k]},market,${90 + k}\nmarket,${"abcde"[k]},${80 + k}`, 5),
  ],
  ...["trips_per_day", "Number of calves", "n_pigs", "flow_2019", "animals_moved", "Count (persons)"].map((heading) => [
    `a weight headed ${heading}`,
    ring([..."abc"], `from,to,${heading}`),
  ]),
  ["repeats that a prefix makes", lines("from,to,n / a1,b1,2 / a2,b1,3 / b1,a1,1"), { ids: { prefix: 1 } }],
  ["repeats without weights", lines("from,to / a,b / a,b / b,a")],
])("%s: no doubt", async (_, links, settings = {}) => {
  expect(warningsOf(await read(links, undefined, settings))).toBe("");
});

test("a prefix does not settle the repeats that were there before it", async () => {
  const links = lines("from,to,n / a1,b1,2 / a1,b1,3 / b1,a1,1");
  expect(warningsOf(await read(links, undefined, { ids: { prefix: 1 } }))).toMatch(/^summed-repeats/);
});

test("the column that tells pairs apart is found far down a sorted file", async () => {
  const links = `from,to,n,zek\n${manyRows((k) => `n${k % 100},n${Math.floor(k / 100) % 100},${1 + (k % 7)},v${Math.floor(k / 10_000)}`, 30_000)}`;
  expect(warningsOf(await read(links))).toMatch(/^summed-repeats .*20,000 rows.*"zek" tells them apart.* 3 values/);
});

test("a table with a row for each place and year is refused, with the setting that picks a year", async () => {
  const nodes = lines("node,year,delta / a,2020,1 / b,2020,2 / a,2021,3 / b,2021,4");
  expect(await refusal(read(PAIR, nodes))).toMatch(/^duplicate-node .*"nodeWhere": \{"year": "2020"\}/);
  expect(valuesOf(await read(PAIR, nodes, { nodeWhere: { year: 2021 }, strict: "all" }))).toEqual({ a: 3, b: 4 });
});

test("inspect leaves out no rows for a weak sign, and names a guess whose warning has yielded", async () => {
  const nodes = memoryFile("c", lines("node,delta / a,1 / b,1 / c,1 / d,1"));
  const files = { adjacency: memoryFile("a", FIVE), curing: nodes, overrides: { curingRate: 1 } };
  const { settings } = await settleDoubts(files, await inspectInputs(files));
  expect([settings.where, settings.realNodes]).toEqual([undefined, ["e"]]);
  const { notices, logs } = await inspectInputs({
    adjacency: memoryFile(
      "a",
      manyRows((k) => `p${k % 7},q${k % 9}`, 63),
    ),
  });
  expect(notices.filter(isWarning).map(({ code }) => code)).toEqual(["guessed-columns"]);
  expect(logs.adjacency.choices.get("direction").ground).toBe("guessed");
});

test("two causes give two warnings, and inspect follows a placeholder into the curing file", async () => {
  const links = `${PAIR}b,unknown,1\n`;
  const nodes = lines("node,delta,cost,population / a,1,NA,40 / b,1,3,50 / unknown,1,NA,0 / UK,1,1,90");
  const files = { adjacency: memoryFile("a", links), curing: memoryFile("c", nodes) };
  const inspection = await inspectInputs(files);
  const codes = inspection.notices.filter(isWarning).map(({ code }) => code);
  expect(codes).toEqual(["placeholder-id", "no-place-row", "empty-values"]);
  const { settings } = await settleDoubts(files, inspection);
  expect(valuesOf(await read(links, nodes, { ...settings, strict: "all" }), "population")).toEqual({ a: 40, b: 50 });
});

describe("a population of 41.200 beside rates with a decimal point", () => {
  const nodes = lines("node,delta,population / a,0.25,41.200 / b,0.5,850");
  async function writtenFor(links, overrides) {
    const files = { adjacency: memoryFile("a", links), curing: memoryFile("c", nodes), overrides };
    return settleDoubts(files, await inspectInputs(files));
  }

  test.each([{}, { decimal: "," }])("is 41,200 people under what inspect writes, given %j", async (given) => {
    const { settings } = await writtenFor(PAIR, given);
    expect(valuesOf(await read(PAIR, nodes, settings), "population")).toEqual({ a: 41_200, b: 850 });
  });

  test.each(["0.5", "1.250"])("stays in doubt where a decimal comma would spoil a weight of %s", async (weight) => {
    const { settings, unsettled } = await writtenFor(lines(`from,to,n / a,b,${weight} / b,a,3`));
    expect(settings.decimal).toBeUndefined();
    expect(unsettled).toEqual([{ code: "point-in-count", message: expect.stringContaining('column without "."') }]);
  });
});

test("inspect leaves out the regions, and no place whose code merely starts another", async () => {
  const places = ["0114", "0180", "0181", "0182", "0330", "0380", "0381"];
  const files = { adjacency: memoryFile("a", nested(["00", "01", "03"], places)) };
  const { settings } = await settleDoubts(files, await inspectInputs(files));
  expect(settings.where.from.not.toSorted()).toEqual(["00", "01", "03"]);
});

test("a row without links is not called a sum for being the largest", async () => {
  const nodes = lines("node,delta,population / a,1,300 / b,1,400 / Island,1,410");
  expect(warningsOf(await read(PAIR, nodes))).toMatch("more people than any node with links");
});

test.each([
  ["leaves out two fillers that are close", `${PAIR}a,a,8888\nb,b,9999\n`, { "a>b": 2, "b>a": 3 }],
  ["leaves out two fillers that are far apart", `${PAIR}a,a,999\nb,b,99999\n`, { "a>b": 2, "b>a": 3 }],
  ["leaves out a filler, and no other weight", `${PAIR}b,b,9999\n`, { "a>b": 2, "b>a": 3 }],
  ["keeps movements one-way", lines("origin,destination,trips / a,b,2 / b,c,3"), { "a>b": 2, "b>c": 3 }],
])("inspect %s", async (_, links, expected) => {
  const files = { adjacency: memoryFile("a", links) };
  const { settings } = await settleDoubts(files, await inspectInputs(files));
  expect(linksOf(await read(links, undefined, settings))).toEqual(expected);
});

test("after a refusal, inspect does not pin ends that only their order chose", async () => {
  const { pinned } = await inspectInputs({
    adjacency: memoryFile(
      "a",
      manyRows((k) => `1,${k},${k + 9},${k % 7}`, 30),
    ),
  });
  expect(pinned).toEqual({ delimiter: "," });
});

test("matrices one below the other are refused as such", async () => {
  const rows = ["home", "work"].flatMap((place) => [`X,${place},young,0.5,0.2`, `X,${place},old,0.1,0.4`]);
  expect(await refusal(read(lines(`land,place,age,young,old / ${rows.join(" / ")}`)))).toMatch(
    /"age" .*several matrices/,
  );
});

test("the refusal of a node without a rate gives the doubt about that node", async () => {
  const nodes = lines("node,delta / a,1 / b,1");
  expect(await refusal(read(`${PAIR}b,Unknown,1\n`, nodes))).toMatch(/^missing-rate .*"to": \{"not": \["Unknown"\]/);
});

test("the setting that settles a doubt keeps the tests that were given", async () => {
  const links = lines("from,to,n / a,b,2 / b,a,3 / a,x,1 / a,unknown,4");
  const files = { adjacency: memoryFile("a", links), overrides: { where: { to: { not: "x" } } } };
  const { settings } = await settleDoubts(files, await inspectInputs(files));
  expect(linksOf(await read(links, undefined, settings))).toEqual({ "a>b": 2, "b>a": 3 });
});

describe("the manual", () => {
  const section = readFileSync("docs/inputs.md", "utf8").split("\n## Warnings\n")[1].split("\n## ")[0];
  const namesIn = (text) => [...text.matchAll(/`([\w-]+)`/g)].map(([, name]) => name);
  const rows = [...section.matchAll(/^\| \*\*(.*?)\.\*\* .* \|(.*)\|(.*)\|$/gm)].map(([, name, codes, settings]) => ({
    name,
    codes: namesIn(codes),
    settledBy: namesIn(settings),
  }));

  test("lists each rule that can warn, with its codes and settings", () => {
    const rules = Object.values(RULES)
      .flat()
      .filter(({ codes }) => codes.length > 0);
    expect(rows.slice(0, rules.length)).toEqual(
      rules.map(({ name, codes, settledBy }) => ({ name, codes, settledBy })),
    );
  });

  test("marks the warnings of version 1.1", () => {
    const marked = [...section.matchAll(/`([\w-]+)`†/g)].map(([, code]) => code);
    expect(new Set(marked)).toEqual(new Set(STRICT_WARNINGS));
  });

  test("has every warning about the input", () => {
    const warnings = Object.keys(INPUT_NOTICES).filter((code) => isWarning({ code }));
    expect(new Set(rows.flatMap(({ codes }) => codes))).toEqual(new Set(warnings));
  });
});
