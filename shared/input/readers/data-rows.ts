import { isNumber, isRemark, isWhole, isWord } from "../cell-text.ts";
import { columnName, type Table } from "../detect/find-table.ts";
import { mayBeTotal } from "../detect/total-words.ts";
import type { InputError } from "../input-error.ts";
import { LIMITS } from "../limits.ts";
import type { RowSelection } from "../select/where.ts";
import { type PlainRow, Rows } from "../sources/csv/rows.ts";
import { type Batch, COMMENT, MARKED, PLAIN } from "../sources/table-source.ts";
import { counted, listed, quote } from "../wording.ts";

/** What makes a row a row of data. */
export interface RowShape {
  /** The columns of ids, at most two, which must be filled. */
  readonly keys: readonly number[];
  /** A column of numbers, if there is one. */
  readonly value?: number;
  /** Whether this text is known to be an id, and so is no footnote; likewise for the two ends of a row. */
  isId?(text: string): boolean;
  isLink?(ends: readonly string[]): boolean;
  readonly mayBeEmpty?: boolean;
  readonly selection?: RowSelection;
}

type Skipped = "empty row" | "comment" | "ruled line" | "repeated heading" | "row of units" | "total" | "footnote";

/** Files longer than this come from programs, and those end their last line. */
const LONG_FILE_LINES = 100;

/** A line of two or three whole numbers above the table states its size, which must then be right. */
export function checkSizeLine({ above, file, width }: Table, rows: number, nodes: number): void {
  const size = above.findLast(({ mark }) => mark === PLAIN);
  if (!size || size.cells.length < 2 || !size.cells.every(isWhole)) return;
  const numbers = size.cells.map(Number);
  if (numbers.includes(rows) && numbers[0] >= nodes) return;
  const problem = `${quote(size.cells.join(" "))} is neither a row of ${width} cells nor the size of the table, which has ${counted(rows, "row")}.`;
  const message = `${problem} Correct the line or, if the file is truncated, export it again.`;
  throw file.log.error("ragged-row", message, size.line);
}

/** Picks out a table's rows of data. Text has other rows too, each of which is skipped with a notice, or refused. */
export class DataRows {
  private readonly table: Table;
  private readonly shape: RowShape;
  private readonly plain: PlainRow;
  private readonly skipped = new Map<Skipped, { count: number; lines: number[] }>();
  private footnote: { line: number; text: string } | undefined;
  private lastEmptyLine = -1;
  private lastDataLine = 0;
  private count = 0;
  private marked = 0;

  constructor(table: Table, shape: RowShape) {
    this.table = table;
    this.shape = shape;
    const heading = Buffer.from(table.headings?.[shape.keys[0]] ?? "");
    this.plain = { width: table.width, keys: shape.keys, value: shape.value ?? -1, heading };
  }

  /** Closes up the batch over the rows that are no data, and over the margin. */
  keep(batch: Batch): Batch {
    if (batch instanceof Rows) this.keepOfText(batch);
    else this.shape.selection?.apply(batch);
    this.count += batch.count;
    if (batch.count > 0) this.lastDataLine = batch.line[batch.count - 1];
    return batch;
  }

  /** How many rows there were, and how many of them began with # or %. */
  finish(): { rows: number; marked: number } {
    const { above, headingLine, file } = this.table;
    const { log, unendedLine = 0 } = file;
    this.shape.selection?.finish(this.count);
    if (this.count === 0 && !this.shape.mayBeEmpty)
      throw log.error("empty-file", "the table has no rows of data. Export it again.", headingLine);
    const titles = listed(
      above.slice(0, 2).map(({ cells }) => quote(cells.filter(Boolean).join(" "))),
      above.length,
    );
    const skipped = [...this.skipped]
      .filter(([kind, { lines }]) => kind !== "empty row" || lines[0] < this.lastDataLine)
      .map(([kind, { count, lines }]) => `${counted(count, kind)}, on ${log.unit} ${listed(lines.map(String), count)}`);
    if (above.length > 0) skipped.unshift(`${counted(above.length, log.unit)} above the table: ${titles}`);
    for (const rows of skipped) log.note("skipped-rows", `skipped ${rows}.`);
    if (skipped.length > 0) log.choose("rows skipped", { ground: "only reading", reading: skipped.join("; ") });
    if (unendedLine === this.lastDataLine && unendedLine > LONG_FILE_LINES) {
      const message = `line ${unendedLine}, the last, has no line end. Check that the file is not truncated.`;
      log.note("no-final-line-end", message);
    }
    return { rows: this.count, marked: this.marked };
  }

  private keepOfText(rows: Rows): void {
    const { margin, firstLine, width, file } = this.table;
    if (margin > 0) rows.dropMargin(margin);
    if (rows.line[0] < firstLine)
      rows.keep(Uint8Array.from(rows.line.subarray(0, rows.count), (line) => Number(line >= firstLine)));
    // A last line that was cut off must be refused, whatever is left of it.
    const isWholeRow = (row: number): boolean =>
      rows.mark[row] !== COMMENT && (rows.width[row] >= width || rows.line[row] !== file.unendedLine);
    this.shape.selection?.apply(
      rows,
      (row, column) => column < rows.width[row] && isWholeRow(row) && rows.filled(row) > 0,
    );
    let flags: Uint8Array | undefined;
    let kept = 0;
    for (let row = 0; row < rows.count; ) {
      let end = this.footnote ? row : rows.endOfPlainRows(row, this.plain);
      const kind = end > row ? "data" : this.classify(rows, end++, this.count + kept === 0);
      if (kind === "data") kept += end - row;
      else {
        flags ??= new Uint8Array(rows.count).fill(1);
        flags[row] = 0;
        this.skip(kind, rows.line[row]);
      }
      row = end;
    }
    if (flags) rows.keep(flags);
  }

  private classify(rows: Rows, row: number, isFirst: boolean): Skipped | "data" {
    if (rows.filled(row) === 0) return "empty row";
    if (rows.mark[row] === COMMENT) return "comment";
    const { headings, width, file } = this.table;
    const { keys, isId, isLink } = this.shape;
    const cells = rows.texts(row, 20);
    const lead = cells.find(Boolean);
    if (headings?.slice(0, 20).every((heading, k) => heading === cells[k]) && !isId?.(lead ?? ""))
      return "repeated heading";
    if (lead && cells.every((cell) => /^([-=+:]{3,})?$/.test(cell))) return "ruled line";
    const shaped = rows.hasShape(row, this.plain);
    const isWhollyData = shaped && (this.plain.value < 0 || isNumber(rows.text(row, this.plain.value)));
    if (rows.mark[row] === MARKED) {
      const couldBeId = this.marked > 0 && /^.[\p{L}\p{N}]+$/u.test(cells[0]);
      if (!isWhollyData && !couldBeId && !isId?.(cells[0])) return "comment";
      this.marked++;
    }
    const isText = !isWhollyData && lead !== undefined && !isId?.(lead);
    if (isText && isFirst && headings && this.areUnits(cells)) return "row of units";
    if (isText && !(shaped && isLink?.(keys.map((key) => rows.text(row, key))))) {
      if (!shaped && mayBeTotal(lead) && cells.some(isNumber) && rows.width[row] >= width) return "total";
      if (this.isFootnote(cells, rows.line[row], shaped)) {
        this.footnote ??= { line: rows.line[row], text: lead };
        return "footnote";
      }
    }
    if (!shaped) throw this.misshapen(rows, row);
    if (!this.footnote) return "data";
    const problem = `${quote(this.footnote.text)} is no row of the table, which goes on at ${file.log.unit} ${rows.line[row]}.`;
    throw file.log.error("ragged-row", `${problem} Remove it, or start it with "# ".`, this.footnote.line);
  }

  private areUnits(cells: readonly string[]): boolean {
    const { keys, value } = this.plain;
    const filled = cells.filter(Boolean);
    if (filled.some((cell) => isNumber(cell) || cell.includes("%"))) return false;
    return (
      filled.every((cell) => /^[([].*[)\]]$|^-$/.test(cell)) ||
      (value >= 0 && keys.length > 0 && keys.every((key) => !cells[key]))
    );
  }

  /** Words below the table. A line that was cut off, or a row that lacks a cell, must never pass for them. */
  private isFootnote(cells: readonly string[], line: number, shaped: boolean): boolean {
    const filled = cells.filter(Boolean);
    if (!isWord(filled[0])) return false;
    if (isRemark(filled[0])) return true;
    if (shaped && filled.length > 1) return false;
    if (this.footnote) return true;
    const { delimiter, unendedLine } = this.table.file;
    const setApart = this.lastEmptyLine === line - 1;
    const words = (delimiter === " " || filled.length === 1 ? filled.join(" ") : filled[0]).split(" ").length;
    if (setApart) return (filled.length === 1 && words > 1) || (words > 3 && !isNumber(filled.at(-1) ?? ""));
    return filled.length === 1 && words > 3 && line !== unendedLine;
  }

  private misshapen(rows: Rows, row: number): InputError {
    const { width, file } = this.table;
    const { log, delimiter = "," } = file;
    const line = rows.line[row];
    const text = quote(rows.texts(row, 12).join(delimiter));
    const size = `the row ${text} has ${counted(rows.width[row], "cell")}, where the table has ${width}.`;
    if (rows.width[row] < width) {
      if (line !== file.unendedLine) return log.error("ragged-row", `${size} Complete the row, or remove it.`, line);
      return log.error("truncated-file", `${size} The file seems truncated: export or upload it again.`, line);
    }
    const empty = this.shape.keys.find((key) => rows.text(row, key) === "");
    if (empty !== undefined) {
      const message = `the row ${text} has no id in ${columnName(this.table, empty)}. Fill it in, or leave the row out.`;
      return log.error("missing-id", message, line);
    }
    const inner = delimiter === "," ? "a comma, such as a decimal comma" : quote(delimiter);
    const remedy =
      log.unit === "row"
        ? "Clear the cells beside the table."
        : `Put quotes around a cell that holds ${inner}, or set "delimiter".`;
    return log.error("ragged-row", `${size} ${remedy}`, line);
  }

  private skip(kind: Skipped, line: number): void {
    if (kind === "empty row") this.lastEmptyLine = line;
    const tally = this.skipped.get(kind) ?? { count: 0, lines: [] };
    if (tally.count++ === 0) this.skipped.set(kind, tally);
    if (tally.lines.length < 3) tally.lines.push(line);
    if (tally.count > LIMITS.skippedRows && kind !== "empty row") {
      const message = `it has more than the limit of ${counted(LIMITS.skippedRows, kind)}. Remove them.`;
      throw this.table.file.log.error("too-large", message, line);
    }
  }
}
