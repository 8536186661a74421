import { isNumber, isRemark, isWhole, isWord, mayBeTotal } from "../cell-text.ts";
import { columnName, noteRowsAbove, type Table } from "../detect/find-table.ts";
import type { InputError } from "../input-error.ts";
import { LIMITS } from "../limits.ts";
import { COMMENT, MARKED, PLAIN, type Rows } from "../sources/csv/rows.ts";
import { counted, listed, quote } from "../wording.ts";

/** What makes a row a row of data. */
export interface RowShape {
  /** The columns of ids, at most two, which must be filled. */
  readonly keys: readonly number[];
  /** A column of numbers, if there is one. */
  readonly value?: number;
  /** Whether this text is known to be an id, and so is no footnote. */
  isId?(text: string): boolean;
  readonly mayBeEmpty?: boolean;
}

export interface RowCount {
  readonly rows: number;
  /** How many of them begin with # or %. */
  readonly marked: number;
}

type Skipped = "empty row" | "comment" | "ruled line" | "repeated heading" | "row of units" | "total" | "footnote";

/** Files longer than this come from programs, and those end their last line. */
const LONG_FILE_LINES = 100;

/** Streams the table's rows of data to `consume`. Any other row is skipped with a notice, or refused. */
export async function readDataRows(table: Table, shape: RowShape, consume: (rows: Rows) => void): Promise<RowCount> {
  const filter = new RowFilter(table, shape);
  await table.file.forEachBatch((rows) => {
    filter.keepData(rows);
    consume(rows);
  });
  return filter.finish();
}

/** A line of two or three whole numbers above the table states its size, which must then be right. */
export function checkSizeLine({ above, file, width }: Table, rows: number, nodes: number): void {
  const size = above.findLast(({ mark }) => mark === PLAIN);
  if (!size || size.cells.length < 2 || !size.cells.every(isWhole)) return;
  const numbers = size.cells.map(Number);
  if (numbers.includes(rows) && numbers[0] >= nodes) return;
  const problem = `${quote(size.cells.join(" "))} is neither a row of ${width} cells nor the size of the table, which has ${counted(rows, "row")}.`;
  throw file.log.error(
    "ragged-row",
    `${problem} Correct the line or, if the file is truncated, export it again.`,
    size.line,
  );
}

class RowFilter {
  private readonly table: Table;
  private readonly shape: RowShape;
  private readonly value: number;
  /** The first key's heading, to find where files were joined end to end. */
  private readonly heading: Buffer;
  private readonly skipped = new Map<Skipped, { count: number; lines: number[] }>();
  private footnote: { line: number; text: string } | undefined;
  private lastEmptyLine = -1;
  private lastDataLine = 0;
  private count = 0;
  private marked = 0;

  constructor(table: Table, shape: RowShape) {
    this.table = table;
    this.shape = shape;
    this.value = shape.value ?? -1;
    this.heading = Buffer.from(table.headings?.[shape.keys[0]] ?? "");
  }

  /** Closes up the batch over the rows that are no data, and over the margin. */
  keepData(rows: Rows): void {
    const { first, width, line, mark, count } = rows;
    if (this.table.margin > 0) dropMargin(rows, this.table.margin);
    let row = 0;
    while (row < count && line[row] < this.table.firstLine) row++;
    let kept = 0;
    while (row < count) {
      let end = this.footnote ? row : this.endOfPlainData(rows, row);
      const kind = end > row ? "data" : this.classify(rows, end++, this.count + kept === 0);
      if (kind !== "data") this.skip(kind, line[row]);
      else {
        if (kept < row) for (const array of [first, width, line, mark]) array.copyWithin(kept, row, end);
        kept += end - row;
      }
      row = end;
    }
    rows.count = kept;
    this.count += kept;
    if (kept > 0) this.lastDataLine = line[kept - 1];
  }

  finish(): RowCount {
    const { log, unendedLine } = this.table.file;
    if (this.count === 0 && !this.shape.mayBeEmpty) {
      throw log.error("empty-file", "the table has no rows of data. Export it again.", this.table.headingLine);
    }
    noteRowsAbove(this.table);
    for (const [kind, { count, lines }] of this.skipped) {
      if (kind === "empty row" && lines[0] > this.lastDataLine) continue;
      log.note("skipped-rows", `skipped ${counted(count, kind)}, on line ${listed(lines.map(String), count)}.`);
    }
    if (unendedLine === this.lastDataLine && unendedLine > LONG_FILE_LINES) {
      log.note(
        "no-final-line-end",
        `line ${unendedLine}, the last, has no line end. Check that the file is not truncated.`,
      );
    }
    return { rows: this.count, marked: this.marked };
  }

  /** Where the run of rows ends that pass the quick test, as nearly all do. */
  private endOfPlainData(rows: Rows, from: number): number {
    const { bytes, start, end, first, mark, width, count } = rows;
    const { value, heading } = this;
    const tableWidth = this.table.width;
    const [key = value, otherKey = key] = this.shape.keys;
    for (let row = from; row < count; row++) {
      if (mark[row] !== PLAIN || (width[row] !== tableWidth && !this.hasShape(rows, row))) return row;
      const cell = first[row];
      const keyLength = end[cell + key] - start[cell + key];
      if (keyLength === 0 || start[cell + otherKey] === end[cell + otherKey]) return row;
      if (keyLength === heading.length && bytes[end[cell + key] - 1] === heading[keyLength - 1]) return row;
      // From "." to "9".
      if (value >= 0 && (start[cell + value] === end[cell + value] || (bytes[start[cell + value]] - 0x2e) >>> 0 > 11))
        return row;
    }
    return count;
  }

  private hasShape(rows: Rows, row: number): boolean {
    const { width } = this.table;
    if (rows.width[row] !== width) {
      if (rows.width[row] < width) return false;
      if (rows.filled(row, width) > 0 && !/^#( |$)/.test(rows.text(row, width))) return false;
    }
    const cell = rows.first[row];
    return this.shape.keys.every((key) => rows.start[cell + key] < rows.end[cell + key]);
  }

  private classify(rows: Rows, row: number, isFirst: boolean): Skipped | "data" {
    if (rows.filled(row) === 0) return "empty row";
    if (rows.mark[row] === COMMENT) return "comment";
    const cells = rows.texts(row, 20);
    const lead = cells.find(Boolean);
    if (
      this.table.headings?.slice(0, 20).every((heading, k) => heading === cells[k]) &&
      !this.shape.isId?.(lead ?? "")
    ) {
      return "repeated heading";
    }
    if (lead && cells.every((cell) => /^([-=+:]{3,})?$/.test(cell))) return "ruled line";
    const shaped = this.hasShape(rows, row);
    const value = this.value < 0 ? "0" : rows.text(row, this.value);
    if (rows.mark[row] === MARKED) {
      const couldBeId = this.marked > 0 && /^.[\p{L}\p{N}]+$/u.test(cells[0]);
      if (!(shaped && isNumber(value)) && !couldBeId && !this.shape.isId?.(cells[0])) return "comment";
      this.marked++;
    }
    const isWhollyData = shaped && isNumber(value);
    if (!isWhollyData && lead !== undefined && !this.shape.isId?.(lead)) {
      if (isFirst && this.table.headings && this.areUnits(cells)) return "row of units";
      if (!shaped && mayBeTotal(lead) && cells.some(isNumber) && rows.width[row] >= this.table.width) return "total";
      if (this.isFootnote(cells, rows.line[row], shaped)) {
        this.footnote ??= { line: rows.line[row], text: lead };
        return "footnote";
      }
    }
    if (!shaped) throw this.misshapen(rows, row);
    if (this.footnote) {
      const problem = `${quote(this.footnote.text)} is no row of the table, which goes on at line ${rows.line[row]}.`;
      throw this.table.file.log.error("ragged-row", `${problem} Remove it, or start it with "# ".`, this.footnote.line);
    }
    return "data";
  }

  private areUnits(cells: readonly string[]): boolean {
    const filled = cells.filter(Boolean);
    if (filled.some((cell) => isNumber(cell) || cell.includes("%"))) return false;
    const bracketed = filled.every((cell) => /^[([].*[)\]]$|^-$/.test(cell));
    return bracketed || (this.value >= 0 && this.shape.keys.length > 0 && this.shape.keys.every((key) => !cells[key]));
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
    const line = rows.line[row];
    const text = quote(rows.texts(row, 12).join(file.delimiter));
    const size = `the row ${text} has ${counted(rows.width[row], "cell")}, where the table has ${width}.`;
    if (rows.width[row] < width) {
      if (line !== file.unendedLine)
        return file.log.error("ragged-row", `${size} Complete the row, or remove it.`, line);
      return file.log.error("truncated-file", `${size} The file seems truncated: export or upload it again.`, line);
    }
    const empty = this.shape.keys.find((key) => rows.text(row, key) === "");
    if (empty !== undefined) {
      const problem = `the row ${text} has no id in ${columnName(this.table, empty)}. Fill it in, or remove the row.`;
      return file.log.error("missing-id", problem, line);
    }
    const inner = file.delimiter === "," ? "a comma, such as a decimal comma" : quote(file.delimiter);
    return file.log.error(
      "ragged-row",
      `${size} Put quotes around a cell that holds ${inner}, or set "delimiter".`,
      line,
    );
  }

  private skip(kind: Skipped, line: number): void {
    if (kind === "empty row") this.lastEmptyLine = line;
    const tally = this.skipped.get(kind) ?? { count: 0, lines: [] };
    if (tally.count++ === 0) this.skipped.set(kind, tally);
    if (tally.lines.length < 3) tally.lines.push(line);
    if (tally.count > LIMITS.skippedRows && kind !== "empty row") {
      const problem = `it has more than the limit of ${counted(LIMITS.skippedRows, kind)}. Remove them.`;
      throw this.table.file.log.error("too-large", problem, line);
    }
  }
}

/** A row with something in the margin keeps it, and so does not fit. */
function dropMargin(rows: Rows, margin: number): void {
  for (let row = 0; row < rows.count; row++) {
    if (rows.filled(row) > rows.filled(row, margin)) continue;
    rows.first[row] += margin;
    rows.width[row] = Math.max(0, rows.width[row] - margin);
  }
}
