import { isWhole } from "../cell-text.ts";
import { allColumns, declaredTable, type Table } from "../detect/find-table.ts";
import { IdTable } from "../ids/id-table.ts";
import { LIMITS } from "../limits.ts";
import { type Flows, LinkList, lineOfNode } from "../network/flows.ts";
import { MATRIX_MARKET_BANNER } from "../sources/csv/delimiter.ts";
import { type Batch, PLAIN, type TableReader, type TableSource } from "../sources/table-source.ts";
import { counted, grouped, quote } from "../wording.ts";
import { dataRows } from "./data-rows.ts";
import { linkReader } from "./link-reader.ts";
import { NumberColumn } from "./number-column.ts";

const SUPPORTED =
  /matrixmarket matrix (coordinate|array) (real|double|integer|unsigned-integer|pattern) (general|symmetric)$/i;

interface Banner {
  readonly array: boolean;
  readonly pattern: boolean;
  readonly symmetric: boolean;
}

export function isMatrixMarket({ head }: TableSource): boolean {
  return MATRIX_MARKET_BANNER.test(head[0]?.cells.join(" ") ?? "");
}

/** NIST's format: a banner, a size line, then "row column value" lines or the values column by column. */
export function matrixMarketReader(file: TableSource): TableReader<Flows> {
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
  if (size !== columns || size === 0)
    throw log.error("not-square", `the matrix is ${size} × ${columns}. It must be square.`, line);
  if (size > LIMITS.nodes)
    throw log.error("too-large", `it has more than the limit of ${grouped(LIMITS.nodes)} nodes.`, line);
  const table = declaredTable(file, banner.array ? 1 : banner.pattern ? 2 : 3, line + 1);
  const ids = IdTable.counting(size, log);
  const expected = banner.array ? (banner.symmetric ? (size * (size + 1)) / 2 : size * size) : stated;
  const reader = banner.array ? arrayReader(table, size, banner) : coordinateReader(table, ids);
  const keys = banner.array ? [] : [0, 1];
  const rows = dataRows(table, { keys, value: table.width - 1, mayBeEmpty: expected === 0 });
  log.choose("layout", { ground: "declared", reading: "Matrix Market", pin: { format: "matrix-market" } });
  return {
    columns: allColumns(table),
    read: (batch) => reader.read(rows.keep(batch)),
    finish(): Flows {
      const entries = rows.finish().rows;
      const problem = `the size line calls for ${counted(expected, "value")}, but the file has ${grouped(entries)}.`;
      if (entries !== expected)
        throw log.error("truncated-file", `${problem} It is truncated, or the line is wrong.`, line);
      const message = `read as a Matrix Market matrix of ${size} × ${size}${banner.pattern ? ", each entry counting as 1" : ""}.`;
      log.note("layout", message);
      return { log, ids, ...reader.finish(), kind: "matrix", declared: banner.symmetric ? "undirected" : "directed" };
    },
  };
}

/** Without a banner, which only the setting "format" allows, the rows tell whether they have values. */
function readBanner(file: TableSource): Banner {
  if (!isMatrixMarket(file)) return { array: false, pattern: file.head.at(-1)?.cells.length === 2, symmetric: false };
  const { cells, line } = file.head[0];
  const text = cells.join(" ").replace(/\s+/g, " ").trim();
  const words = SUPPORTED.exec(text);
  if (!words) {
    const allowed = "a coordinate or array matrix that is real, integer or pattern, and general or symmetric";
    const problem = `the banner says ${quote(text.replace(MATRIX_MARKET_BANNER, "").trim())}, but rates need ${allowed}.`;
    throw file.log.error("unsupported-format", problem, line);
  }
  const [storage, field, symmetry] = words.slice(1).map((word) => word.toLowerCase());
  return { array: storage === "array", pattern: field === "pattern", symmetric: symmetry === "symmetric" };
}

type EntryReader = Omit<TableReader<Pick<Flows, "links" | "positionOf">>, "columns">;

function coordinateReader(table: Table, ids: IdTable): EntryReader {
  const { size } = ids;
  const columns = { source: [0], target: [1], weight: table.width === 3 ? 2 : undefined, watched: [] };
  const reader = linkReader(table, columns, ids);
  return {
    read(batch: Batch): void {
      reader.read(batch);
      if (ids.size === size) return;
      const problem = `the index ${quote(ids.id(size))} is not a whole number from 1 to ${size}. Matrix Market counts from 1.`;
      throw table.file.log.error("unmatched-id", problem, lineOfNode(reader.finish(), size));
    },
    finish: () => reader.finish(),
  };
}

/** A symmetric array holds only the lower triangle. */
function arrayReader(table: Table, size: number, { symmetric }: Banner): EntryReader {
  const { log } = table.file;
  const links = new LinkList(log);
  const weights = new NumberColumn(table, "weight");
  let [source, target] = [0, 0];
  return {
    read(batch: Batch): void {
      links.reserve(batch.count);
      for (let row = 0; row < batch.count; row++) {
        weights.read(batch, row, 0, links.weight, links.count);
        const weight = links.weight[links.count];
        if (Number.isNaN(weight)) throw log.error("missing-weight", "write 0, not NA, for no link.", batch.line[row]);
        if (weight > 0) links.add(source, target, weight);
        if (++source < size) continue;
        target++;
        source = symmetric ? target : 0;
      }
    },
    finish() {
      weights.settle(links.weight.subarray(0, links.count));
      return { links };
    },
  };
}
