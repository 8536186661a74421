import { isWhole } from "../cell-text.ts";
import type { Table } from "../detect/find-table.ts";
import { IdTable } from "../ids/id-table.ts";
import { LIMITS } from "../limits.ts";
import { type Flows, LinkList } from "../network/flows.ts";
import type { TableFile } from "../sources/csv/csv-source.ts";
import { MATRIX_MARKET_BANNER } from "../sources/csv/delimiter.ts";
import { PLAIN } from "../sources/csv/rows.ts";
import { counted, grouped, quote } from "../wording.ts";
import { readDataRows } from "./data-rows.ts";
import { LinkReader } from "./edge-list.ts";
import { NumberColumn } from "./number-column.ts";

interface Banner {
  readonly array: boolean;
  readonly pattern: boolean;
  readonly symmetric: boolean;
}

export function isMatrixMarket({ head }: TableFile): boolean {
  return MATRIX_MARKET_BANNER.test(head[0]?.cells.join(" ") ?? "");
}

/** NIST's format: a banner, a size line, then "row column value" lines or the values column by column. */
export async function readMatrixMarket(file: TableFile): Promise<Flows> {
  const { log } = file;
  const banner = readBanner(file);
  const sizeLine = file.head.find(({ mark }) => mark === PLAIN);
  const wanted = banner.array ? "rows and columns" : "rows, columns and entries";
  if (sizeLine?.cells.length !== (banner.array ? 2 : 3) || !sizeLine.cells.every(isWhole)) {
    const found = sizeLine ? `is ${quote(sizeLine.cells.join(" "))}` : "is missing";
    throw log.error("truncated-file", `the size line ${found}. It must give the numbers of ${wanted}.`, sizeLine?.line);
  }
  const { line } = sizeLine;
  const [size, columns, stated] = sizeLine.cells.map(Number);
  if (size !== columns || size === 0) {
    throw log.error(
      "not-square",
      `the matrix is ${size} × ${columns}. It must be square, with a row for each node.`,
      line,
    );
  }
  if (size > LIMITS.nodes) {
    throw log.error(
      "too-large",
      `${size} nodes are more than the limit of ${grouped(LIMITS.nodes)}. Merge nodes.`,
      line,
    );
  }
  const width = banner.array ? 1 : banner.pattern ? 2 : 3;
  const table: Table = {
    file,
    margin: 0,
    width,
    firstLine: line + 1,
    sample: [],
    sampleLines: [],
    sampleIsAll: false,
    above: [],
  };
  const ids = IdTable.counting(size, log);
  const expected = banner.array ? (banner.symmetric ? (size * (size + 1)) / 2 : size * size) : stated;
  const { entries, ...read } = await (banner.array
    ? readArray(table, size, banner)
    : readCoordinates(table, ids, stated));
  if (entries !== expected) {
    const problem = `the size line calls for ${counted(expected, "value")}, but the file has ${grouped(entries)}.`;
    throw log.error("truncated-file", `${problem} It is truncated, or the line is wrong.`, line);
  }
  log.note(
    "layout",
    `read as a Matrix Market matrix of ${size} × ${size}${banner.pattern ? ", each entry counting as 1" : ""}.`,
  );
  return { log, ids, ...read, kind: "matrix", declared: banner.symmetric ? "undirected" : "directed" };
}

/** Without a banner, which only the setting "format" allows, the rows tell whether they have values. */
function readBanner(file: TableFile): Banner {
  if (!isMatrixMarket(file)) return { array: false, pattern: file.head.at(-1)?.cells.length === 2, symmetric: false };
  const { cells, line } = file.head[0];
  const text = cells.join(" ");
  const words =
    /matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer|pattern)\s+(general|symmetric)\s*$/i.exec(
      text,
    );
  if (!words) {
    const allowed = "a coordinate or array matrix that is real, integer or pattern, and general or symmetric";
    const problem = `the banner says ${quote(text.replace(MATRIX_MARKET_BANNER, "").trim())}, but rates need ${allowed}.`;
    throw file.log.error("unsupported-format", problem, line);
  }
  const [storage, field, symmetry] = words.slice(1).map((word) => word.toLowerCase());
  return { array: storage === "array", pattern: field === "pattern", symmetric: symmetry === "symmetric" };
}

type Entries = Pick<Flows, "links" | "positionOf"> & { readonly entries: number };

async function readCoordinates(table: Table, ids: IdTable, stated: number): Promise<Entries> {
  const { size } = ids;
  const weight = table.width === 3 ? 2 : undefined;
  const reader = new LinkReader(table, { source: 0, target: 1, weight, watched: [], foundBy: "number" }, ids);
  const { links } = reader;
  await readDataRows(table, { keys: [0, 1], value: weight ?? 1, mayBeEmpty: stated === 0 }, (rows) => {
    reader.read(rows);
    if (ids.size === size) return;
    const link = links.source.findIndex((source, k) => source === size || links.target[k] === size);
    const problem = `the index ${quote(ids.id(size))} is not a whole number from 1 to ${size}. Matrix Market counts from 1.`;
    throw table.file.log.error("unmatched-id", problem, reader.lineOf(link));
  });
  reader.finish();
  return { links, entries: links.count, positionOf: (link) => reader.lineOf(link) };
}

/** A symmetric array holds only the lower triangle. */
async function readArray(table: Table, size: number, { symmetric }: Banner): Promise<Entries> {
  const { log } = table.file;
  const links = new LinkList(log);
  const weights = new NumberColumn(table.file, "weight");
  let source = 0;
  let target = 0;
  const { rows: entries } = await readDataRows(table, { keys: [], value: 0 }, (rows) => {
    links.reserve(rows.count);
    for (let row = 0; row < rows.count; row++) {
      weights.read(rows, row, 0, links.weight, links.count);
      if (Number.isNaN(links.weight[links.count])) {
        throw log.error(
          "missing-weight",
          `${quote(rows.text(row, 0))} is not a number. Write 0 for no link.`,
          rows.line[row],
        );
      }
      links.source[links.count] = source;
      links.target[links.count] = target;
      if (links.weight[links.count] > 0) links.count++;
      if (++source < size) continue;
      target++;
      source = symmetric ? target : 0;
    }
  });
  weights.settle(links.weight.subarray(0, links.count));
  return { links, entries };
}
