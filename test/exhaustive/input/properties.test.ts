import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { InputError } from "../../../shared/input/input-error.ts";
import { SourceLog } from "../../../shared/input/source-log.ts";
import { openTable } from "../../../shared/input/sources/open-table.ts";
import { linksOf, memoryFile, read, valuesOf } from "../../input/read.ts";

const ID_SETS = [
  ["Åre", "0700", "Unit #4", "NA", "Smith, J", 'the "hub"', "__proto__", "a;b|c"],
  ["01", "02", "04", "05", "10", "36", "48", "72"],
  ["3", "1", "2", "5", "4", "8", "7", "6"],
  ["ATL", "NAN", "NUL", "JFK", "INF", "SFO", "ORD", "LAX"],
  ["New York", "San José", "Los Angeles", "St. Louis", "Des Moines", "El Paso", "Las Vegas", "Santa Fe"],
];

/** A ring keeps every node linked, and its first pair, given both ways, keeps the network as it is given. */
const networks = fc
  .record({
    ids: fc.constantFrom(...ID_SETS).chain((ids) => fc.shuffledSubarray(ids, { minLength: 4 })),
    weights: fc.array(fc.constantFrom(0, 0, 1, 2, 7, 0.5, 2.25, 1e-7, 1234.5, 250_000), {
      minLength: 64,
      maxLength: 64,
    }),
  })
  .map(({ ids, weights }) => {
    const isRing = (i, j) => j === (i + 1) % ids.length || (i === 1 && j === 0);
    const matrix = ids.map((_, i) =>
      ids.map((_, j) => (i + j === 1 ? 0.75 : weights[8 * i + j] || Number(isRing(i, j)))),
    );
    const links = ids.flatMap((source, i) =>
      ids.flatMap((target, j) => (matrix[i][j] > 0 ? [[source, target, matrix[i][j]]] : [])),
    );
    return { ids, matrix, links, rates: ids.map((id, i) => [id, (i + 1) / 4]) };
  });

const spellings = fc.record({
  delimiter: fc.constantFrom(",", ";", "\t", "|", " "),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
  quoteAll: fc.boolean(),
  padded: fc.boolean(),
  decimalComma: fc.boolean(),
  exponents: fc.boolean(),
  trailingDelimiter: fc.boolean(),
  above: fc.constantFrom([], ["Travel in 2024", ""], ["# made up"], ["Exported: today", "Made up, for a test", ""]),
  below: fc.constantFrom([], [""], ["", "Source: none", ""]),
  encoding: fc.constantFrom("utf-8", "utf-8 with a mark", "decomposed", "utf-16", "windows-1252"),
  gzip: fc.boolean(),
});

function write(rows, style) {
  const cell = (value) => {
    const number = style.exponents && typeof value === "number" ? value.toExponential() : String(value);
    const text = style.decimalComma && typeof value === "number" ? number.replace(".", ",") : number;
    const quoted = style.quoteAll || text === "" || text.includes('"') || text.includes(style.delimiter);
    const written = quoted ? `"${text.replaceAll('"', '""')}"` : text;
    return style.padded ? ` ${written} ` : written;
  };
  const lines = rows.map(
    (row) => row.map(cell).join(style.delimiter) + (style.trailingDelimiter ? style.delimiter : ""),
  );
  const text = [...style.above, ...lines, ...style.below].join(style.lineEnd);
  const texts = { "utf-8": text, "utf-8 with a mark": `\ufeff${text}`, decomposed: text.normalize("NFD") };
  const bytes = style.encoding in texts ? Buffer.from(texts[style.encoding]) : iconv.encode(text, style.encoding);
  return style.gzip ? gzipSync(bytes) : bytes;
}

const ADJACENCY_LAYOUTS = {
  list: ({ links }) => [["source", "target", "weight"], ...links],
  "bare list": ({ links }) => links,
  "reversed list": ({ links }) => [["Flow", "To", "From"], ...links.map((link) => link.toReversed())],
  "numbered list": ({ links }) => [["", "origin", "dest", "n"], ...links.map((link, k) => [String(k), ...link])],
  matrix: ({ ids, matrix }) => [["", ...ids], ...matrix.map((row, i) => [ids[i], ...row])],
  "matrix without a corner": ({ ids, matrix }) => [ids, ...matrix.map((row, i) => [ids[i], ...row])],
  "reversed matrix": ({ ids, matrix }) => [
    ["zone", ...ids.toReversed()],
    ...matrix.map((row, i) => [ids[i], ...row.toReversed()]),
  ],
};
const CURING_LAYOUTS = {
  headed: ({ rates }) => [["node", "curing_rate"], ...rates.toReversed()],
  bare: ({ rates }) => rates,
  reversed: ({ rates }) => [["Recovery rate", "Place"], ...rates.map((row) => row.toReversed())],
  numbered: ({ rates }) => [["", "id", "delta"], ...rates.map((row, k) => [String(k + 1), ...row])],
};

const datasets = fc
  .record({
    network: networks,
    layouts: fc.tuple(
      fc.constantFrom(...Object.keys(ADJACENCY_LAYOUTS)),
      fc.constantFrom(...Object.keys(CURING_LAYOUTS)),
    ),
    styles: fc.tuple(spellings, spellings),
  })
  .map(({ network, layouts, styles }) => ({
    network,
    files: [ADJACENCY_LAYOUTS[layouts[0]], CURING_LAYOUTS[layouts[1]]].map((layout, k) =>
      write(layout(network), styles[k]),
    ),
  }));

test("one network in many spellings gives one result", async () => {
  const property = fc.asyncProperty(datasets, async ({ network, files }) => {
    const inputs = await read(...files);
    expect(linksOf(inputs)).toEqual(
      Object.fromEntries(network.links.map(([from, to, weight]) => [`${from}>${to}`, weight])),
    );
    expect(valuesOf(inputs)).toEqual(Object.fromEntries(network.rates));
  });
  await fc.assert(property, { seed: 4, numRuns: 600 });
});

test("a mutated file gives a sound network or an input error", async () => {
  const pieces = fc.constantFrom(
    "",
    ",",
    ";",
    " ",
    "\t",
    "\n",
    "\r",
    '"',
    "#",
    "%",
    "-",
    ".",
    "0",
    "e9",
    "NA",
    "\0",
    "\xe9",
    "Total",
  );
  const edits = fc.array(fc.tuple(fc.nat(1), fc.nat(400), fc.constantFrom(0, 1, 3, 40, 1000), pieces), {
    minLength: 1,
    maxLength: 4,
  });
  const outcomes = { read: 0, refused: 0 };
  const property = fc.asyncProperty(datasets, edits, async ({ files }, changes) => {
    const mutated = [...files];
    for (const [file, offset, removed, inserted] of changes) {
      const [bytes, at] = [mutated[file], offset % (mutated[file].length + 1)];
      mutated[file] = Buffer.concat([
        bytes.subarray(0, at),
        Buffer.from(inserted, "latin1"),
        bytes.subarray(at + removed),
      ]);
    }
    try {
      const { links, selfRate, curingRate } = (await read(...mutated, { curingRate: 1 })).loaded.network;
      expect([...links.value, ...selfRate, ...curingRate].every((value) => value >= 0 && Number.isFinite(value))).toBe(
        true,
      );
      expect(links.column.every((node) => node >= 0 && node < links.size)).toBe(true);
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).toMatch(/^(adjacency|curing)\.csv(, line \d+)?: .{10,1000}$/);
      expect(error.message).not.toMatch(/undefined|\[object/);
      outcomes.refused++;
    }
  });
  await fc.assert(property, { seed: 5, numRuns: 1500 });
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(50);
});

test("the scanner reads what papaparse reads", async () => {
  const cells = fc.string({ unit: fc.constantFrom(...'ab1.é😀 ,;|\t"\n\r'), maxLength: 6 });
  const tables = fc.array(fc.array(cells, { minLength: 1, maxLength: 5 }), { minLength: 1, maxLength: 8 });
  const dialects = fc.record({
    delimiter: fc.constantFrom(",", ";", "|", "\t"),
    newline: fc.constantFrom("\n", "\r\n", "\r"),
    quotes: fc.boolean(),
  });
  // Rows that put the end of the first batch somewhere within the table.
  const padding = (bytes, { newline, quotes }) => {
    const short = Array.from({ length: 20 }, () => ["x"]);
    return [...short, ["x".repeat(bytes - 21 * (newline.length + 1 + 2 * Number(quotes)))]];
  };
  const property = fc.asyncProperty(tables, dialects, fc.nat(80), async (table, dialect, shift) => {
    const text = Papa.unparse([...padding(65_536 - shift, dialect), ...table, ["end"]], dialect);
    const expected = Papa.parse(text, dialect).data.map((row) => row.map((cell) => cell.trim()));
    const scanned = [];
    const settings = { delimiter: dialect.delimiter, role: "adjacency" };
    async function use(source) {
      for await (const rows of source.batches()) {
        for (let row = 0; row < rows.count; row++) scanned.push(rows.texts(row));
      }
    }
    await openTable(memoryFile("table", text), { log: new SourceLog("table", []), settings, use });
    expect(scanned).toEqual(expected);
  });
  await fc.assert(property, { seed: 6, numRuns: 300 });
});
