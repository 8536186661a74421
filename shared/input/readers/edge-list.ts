import type { Settings } from "../../schema/settings.ts";
import { isNumber } from "../cell-text.ts";
import { checkBreakdown } from "../checks/breakdown.ts";
import { checkLinkIds } from "../checks/link-id-checks.ts";
import { columnName, ignoredColumns, type Table } from "../detect/find-table.ts";
import { IdTable } from "../ids/id-table.ts";
import { type Flows, LinkList } from "../network/flows.ts";
import { chooseLinkColumns, directionOf, type LinkColumns } from "../select/link-columns.ts";
import type { SourceLog } from "../source-log.ts";
import { PLAIN, type Rows } from "../sources/csv/rows.ts";
import { withRoom } from "../with-room.ts";
import { counted, quote } from "../wording.ts";
import { checkSizeLine, readDataRows } from "./data-rows.ts";
import { doubtfulFirstRow } from "./first-row.ts";
import { NumberColumn } from "./number-column.ts";

/** One link a row. */
export async function readEdgeList(table: Table, settings: Settings): Promise<Flows> {
  const { log } = table.file;
  const columns = chooseLinkColumns(table, settings.columns);
  const reader = new LinkReader(table, columns, new IdTable());
  const { ids, links } = reader;
  const doubt = doubtfulFirstRow(table, columns);
  const body = doubt ? { ...table, firstLine: table.sampleLines[0] + 1 } : table;
  const numericTarget = table.sample.every((cells) => isNumber(cells[columns.target])) ? columns.target : undefined;
  const shape = { keys: [columns.source, columns.target], value: columns.weight ?? numericTarget };
  const { rows, marked } = await readDataRows(body, shape, (batch) => reader.read(batch));
  reader.finish();
  const flows: Flows = { log, ids, links, kind: "list", positionOf: (link) => reader.lineOf(link) };
  doubt?.settle(flows);
  checkSizeLine(table, rows, ids.size);
  checkLinkIds(flows, table, { columns, marked });
  const used = [columns.source, columns.target, columns.weight, columns.type];
  const unused = Array.from({ length: table.width }, (_, k) => k).filter((k) => !used.includes(k));
  if (columns.weight !== undefined) checkBreakdown(flows, table, unused);
  noteColumns(table, columns, { rows, unused });
  if (settings.transpose && settings.columns?.source === undefined) checkTransposed(table, columns);
  return { ...flows, declared: reader.declaredTypes() ?? declaredAbove(table) };
}

/** Turns batches of rows into links. */
export class LinkReader {
  readonly ids: IdTable;
  readonly links: LinkList;
  private readonly table: Table;
  private readonly log: SourceLog;
  private readonly columns: LinkColumns;
  private readonly weights: NumberColumn;
  private undirected = new Uint8Array(0);
  /** A link and its line, wherever the lines stop following one another. */
  private jumps = new Int32Array(16);
  private jumpCount = 0;
  private nextLine = 0;

  constructor(table: Table, columns: LinkColumns, ids: IdTable) {
    this.table = table;
    this.log = table.file.log;
    this.columns = columns;
    this.ids = ids;
    this.links = new LinkList(this.log);
    this.weights = new NumberColumn(table.file, "weight");
  }

  read(rows: Rows): void {
    const { links, columns } = this;
    links.reserve(rows.count);
    this.readEnds(rows);
    if (columns.weight === undefined) links.weight.fill(1, links.count, links.count + rows.count);
    else this.readWeights(rows, columns.weight);
    if (columns.type !== undefined) this.readTypes(rows, columns.type);
    for (const column of columns.watched) this.watch(rows, column);
    this.recordLines(rows);
    links.count += rows.count;
  }

  finish(): void {
    this.weights.settle(this.links.weight.subarray(0, this.links.count));
  }

  lineOf(link: number): number {
    let jump = this.jumpCount - 2;
    while (this.jumps[jump] > link) jump -= 2;
    return this.jumps[jump + 1] + link - this.jumps[jump];
  }

  declaredTypes(): Flows["declared"] {
    if (this.columns.type === undefined) return undefined;
    const types = this.undirected.subarray(0, this.links.count);
    if (!types.includes(1)) return "directed";
    return types.includes(0) ? types : "undirected";
  }

  private readEnds(rows: Rows): void {
    const { ids, log } = this;
    const { source, target, count } = this.links;
    const { source: sourceColumn, target: targetColumn } = this.columns;
    ids.findColumn(rows, sourceColumn, source, count);
    ids.findColumn(rows, targetColumn, target, count);
    for (let row = 0; row < rows.count; row++) {
      if (source[count + row] < 0) source[count + row] = ids.addCell(rows, row, sourceColumn, log);
      if (target[count + row] < 0) target[count + row] = ids.addCell(rows, row, targetColumn, log);
    }
  }

  private readWeights(rows: Rows, column: number): void {
    const { weight, count } = this.links;
    for (let row = 0; row < rows.count; row++) {
      this.weights.read(rows, row, column, weight, count + row);
      if (!Number.isNaN(weight[count + row])) continue;
      const problem = `the weight in ${columnName(this.table, column)} is ${quote(rows.text(row, column))}, not a number.`;
      throw this.log.error(
        "missing-weight",
        `${problem} Fill it in, write 0 for no link, or remove the row.`,
        rows.line[row],
      );
    }
  }

  private readTypes(rows: Rows, column: number): void {
    this.undirected = withRoom(this.undirected, this.links.count + rows.count);
    for (let row = 0; row < rows.count; row++) {
      const text = rows.text(row, column);
      const direction = directionOf(text);
      if (!direction) {
        throw this.log.error("unknown-type", `the Type ${quote(text)} must be Directed or Undirected.`, rows.line[row]);
      }
      this.undirected[this.links.count + row] = Number(direction === "undirected");
    }
  }

  private watch(rows: Rows, column: number): void {
    for (let row = 0; row < rows.count; row++) {
      const cell = rows.first[row] + column;
      if (rows.start[cell] === rows.end[cell] || rows.bytes[rows.start[cell]] > 0x39) continue;
      if (!isNumber(rows.text(row, column))) continue;
      const problem = `${columnName(this.table, column)} holds the number ${quote(rows.text(row, column))}, after rows with none.`;
      const remedy = 'Set "columns": {"weight": …} to the column of weights, or to null to count each row as 1.';
      throw this.log.error("ambiguous-weight", `${problem} ${remedy}`, rows.line[row]);
    }
  }

  private recordLines(rows: Rows): void {
    if (rows.line[0] === this.nextLine && rows.line[rows.count - 1] === this.nextLine + rows.count - 1) {
      this.nextLine += rows.count;
      return;
    }
    for (let row = 0; row < rows.count; row++) {
      if (rows.line[row] !== this.nextLine) {
        this.jumps = withRoom(this.jumps, this.jumpCount + 2);
        this.jumps[this.jumpCount++] = this.links.count + row;
        this.jumps[this.jumpCount++] = rows.line[row];
      }
      this.nextLine = rows.line[row] + 1;
    }
  }
}

/** KONECT and SNAP state the direction in a comment. */
function declaredAbove({ above }: Table): "directed" | "undirected" | undefined {
  const comments = above.filter(({ mark }) => mark !== PLAIN).map(({ cells }) => cells.join(" "));
  if (comments.some((text) => /^(% *sym\b|# *undirected graph\b)/i.test(text))) return "undirected";
  return comments.some((text) => /^(% *asym\b|# *directed graph\b)/i.test(text)) ? "directed" : undefined;
}

function noteColumns(
  table: Table,
  { source, target, weight, foundBy }: LinkColumns,
  { rows, unused }: { rows: number; unused: readonly number[] },
): void {
  const name = (column: number): string => columnName(table, column);
  const weights = weight === undefined ? "each row counts as 1" : `the weight is ${name(weight)}`;
  const isGuess = foundBy === "position" && table.headings !== undefined && source < target;
  const ends = `${isGuess ? "going by their order alone, " : ""}the source is ${name(source)}, the target is ${name(target)}`;
  const { log } = table.file;
  log.note(
    "layout",
    `read as an edge list of ${counted(rows, "row")}: ${ends}, and ${weights}.${ignoredColumns(table, unused)}`,
  );
  if (weight !== undefined && /dist|length|km\b|miles/i.test(table.headings?.[weight] ?? "")) {
    log.note("distance-as-weight", `${name(weight)} sounds like a distance, yet a larger weight means more infection.`);
  }
}

/** Whoever sees the target first may set "transpose", unaware that the headings have already put that right. */
function checkTransposed(table: Table, { source, target }: LinkColumns): void {
  if (source < target) return;
  const doubt = `${columnName(table, source)} was the source by its heading, and "transpose" made it the target.`;
  table.file.log.note("reversed-direction", `${doubt} If that is not meant, remove "transpose".`);
}
