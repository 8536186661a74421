import { areDistinct, isIncreasing, isNumber, isRemark, isWhole, isWord, isYear } from "../cell-text.ts";
import { splitLine } from "../sources/csv/delimiter.ts";
import { COMMENT, type HeadRow, MARKED, PLAIN, type TableSource } from "../sources/table-source.ts";
import { type Cells, columnOf, filledWidth, labelsMatch, looksLikeHeadings } from "./heading-row.ts";
import { isTotal } from "./total-words.ts";

/** How far down the headings may lie, comments aside. */
const MOST_TITLE_ROWS = 40;

/** Whether a row holds headings by its words: surely, or likely if they are not also ids. */
export type HeadingTest = (cells: Cells) => "sure" | "likely" | undefined;

/**
 * Tells titles, headings and data apart in the first rows of a file. Known words settle it where they can,
 * and else the shape of the rows. No row that could be data is passed over: it is left for the reader to refuse.
 */
export class TableSearch {
  /** The usual number of cells in a row. */
  readonly width: number;
  private readonly file: TableSource;
  private readonly rows: readonly HeadRow[];
  private readonly knownHeadings: HeadingTest;
  /** By row, whether it has the table's shape. */
  private readonly fits: readonly boolean[];
  /** Whether ids such as "Zone 1: North" look like remarks here. */
  private readonly idsHaveColons: boolean;

  constructor(file: TableSource, rows: readonly HeadRow[], knownHeadings: HeadingTest) {
    this.file = file;
    this.rows = rows;
    this.knownHeadings = knownHeadings;
    this.idsHaveColons = rows.filter(({ cells }) => cells[1] && /: /.test(cells[0])).length > rows.length / 2;
    this.width = this.usualWidth();
    const endsEmpty = rows.every(({ cells }) => cells.length !== this.width || cells.at(-1) === "");
    this.fits = rows.map((row) => this.hasShape(row, endsEmpty ? this.width - 1 : this.width));
  }

  /** The headings, if any, and the index of the first row of data. */
  locate(): { heading?: HeadRow; start: number } {
    const top = this.rows.slice(0, MOST_TITLE_ROWS);
    const known = top.findIndex((row, index) => this.isKnownHeading(withoutMark(row).cells, index + 1));
    if (known >= 0 && top.slice(0, known).every((_, index) => this.mayStandAbove(index, known))) {
      // Of two rows of headings, the upper one names groups of columns.
      const next = this.rows[known + 1]?.cells ?? [];
      const lower = !next.some(isNumber) && this.knownHeadings(next) === "sure" ? known + 1 : known;
      return { heading: withoutMark(this.rows[lower]), start: lower + 1 };
    }
    for (const [index, row] of top.entries()) {
      if (this.isRemark(row.cells) || this.isSentence(index)) continue;
      if (this.isHeading(index)) return { heading: withoutMark(row), start: index + 1 };
      if (!this.isTitle(index)) return { heading: this.headingInComment(index), start: index };
    }
    return { start: 0 };
  }

  /** The rows from that index on that have the table's shape, but for repeats of the row before. */
  dataFrom(start: number): HeadRow[] {
    const before = this.rows[start - 1]?.cells ?? [];
    const repeats = ({ cells }: HeadRow): boolean =>
      isWord(cells.at(-1) ?? "") && cells.every((cell, k) => cell === before[k]);
    return this.rows.filter((row, index) => index >= start && this.fits[index] && !repeats(row));
  }

  /** R leaves out the heading of its row names. An unquoted decimal comma also adds a cell, and must not pass for that. */
  withCorner({ cells }: HeadRow, data: readonly HeadRow[]): Cells {
    const sample = data.map((row) => row.cells);
    const width = Math.max(0, ...sample.map(filledWidth));
    if (cells[0] === "" || filledWidth(cells) !== width - 1) return cells;
    const names = columnOf(sample, 0);
    const mayBeSplit = this.file.delimiter === "," && sample.every((row) => row.slice(width - 2, width).every(isWhole));
    const areNumbers = isIncreasing(names) && (data[0].startsQuoted || !mayBeSplit);
    const areNames = areDistinct(names) && (data[0].startsQuoted || cells.length === 1) && !mayBeSplit;
    return areNumbers || areNames || labelsMatch(names, cells) ? ["", ...cells] : cells;
  }

  /** The commonest number of cells, the later on a tie. Rows of numbers count most, to outvote titles and notes. */
  private usualWidth(): number {
    const votes = new Map<number, number>();
    let usual = 0;
    for (const { cells, mark } of this.rows) {
      const hasNumber = cells.some((cell) => isNumber(cell) && !isYear(cell));
      const vote = (mark === MARKED || this.isRemark(cells) ? 0.25 : 1) * (hasNumber ? 2 : 1);
      votes.set(cells.length, (votes.get(cells.length) ?? 0) + vote);
      if ((votes.get(cells.length) ?? 0) >= (votes.get(usual) ?? 0)) usual = cells.length;
    }
    return usual;
  }

  private hasShape({ cells, mark }: HeadRow, leastWidth: number): boolean {
    if (cells.length < leastWidth || filledWidth(cells) > this.width) return false;
    const lead = cells.find(Boolean) ?? "";
    const isProse = this.width > 1 && lead.includes(" ") && isWord(lead) && cells.filter(Boolean).length === 1;
    const isComment = mark === MARKED && !cells.some(isNumber) && !/^.[\p{L}\p{N}]/u.test(lead);
    return !isProse && !isComment && !isTotal(lead) && !this.isRemark(cells);
  }

  /** "Exported:" and "Source: census", but not a whole row that ends in a number and has a colon within its first id. */
  private isRemark(cells: Cells): boolean {
    const lead = cells.find(Boolean) ?? "";
    if (!isRemark(lead)) return false;
    const last = cells.findLast(Boolean) ?? "";
    const mayBeId = lead.includes(": ") && cells[1] && (this.idsHaveColons || (isNumber(last) && !isYear(last)));
    return !mayBeId;
  }

  private below(start: number): Cells[] {
    return this.dataFrom(start).map(({ cells }) => cells);
  }

  /** Whether one of the row's first cells turns up again as data, as ids do. */
  private recurs(cells: Cells, start: number): boolean {
    const ids = cells.slice(0, 2).filter(Boolean);
    return this.below(start).some((row) => row.slice(0, 3).some((cell) => ids.includes(cell)));
  }

  private isKnownHeading(cells: Cells, dataStart: number): boolean {
    if (!cells.slice(0, 200).some(isWord) || this.isRemark(cells)) return false;
    // Where blanks delimit, the words of a title are cells too.
    const missing = this.width - filledWidth(cells);
    if (this.file.delimiter === " " && (missing < 0 || missing > 1)) return false;
    if (this.width > 1 && filledWidth(cells) < 2) return false;
    const verdict = this.knownHeadings(cells);
    if (verdict !== "likely") return verdict === "sure";
    const isFull = 2 * cells.filter(Boolean).length >= Math.max(3, this.width) || this.width <= 2;
    return isFull && cells.filter(isNumber).every(isYear) && !this.recurs(cells, dataStart);
  }

  /** Whether a row can be passed over for known headings further down. One that is like the data cannot. */
  private mayStandAbove(index: number, heading: number): boolean {
    const { cells, line, mark } = this.rows[index];
    const isSetApart = this.rows[heading].line - line > heading - index;
    const isSparse = cells.filter(Boolean).length < Math.min(this.width, 3);
    if (isSetApart || isSparse || mark === MARKED || !this.fits[index]) return true;
    return !cells.some(isNumber) && !this.recurs(cells, heading + 1);
  }

  private isHeading(index: number): boolean {
    const row = withoutMark(this.rows[index]);
    const data = this.dataFrom(index + 1);
    const below = data.map(({ cells }) => cells);
    const cells = this.withCorner(row, data);
    const width = Math.max(0, ...below.map(filledWidth));
    if (filledWidth(cells) !== width && cells.length !== this.width) return false;
    // Numbers with no corner cell could as well be a ragged row of a bare matrix.
    if (cells !== row.cells && row.cells.every(isNumber)) return below.every(([label], k) => label === row.cells[k]);
    if (width > 1 && filledWidth(cells) < 2) return false;
    if (width === 1 && isWord(below[0][0])) return false;
    return looksLikeHeadings(cells.slice(0, Math.max(width, filledWidth(cells))), below);
  }

  /** A title may have as many words, or commas, as the table has columns. The empty line below gives it away. */
  private isSentence(index: number): boolean {
    const { cells } = this.rows[index];
    if (!this.hasGapBelow(index) || this.hasGapBelow(index + 1) || !cells.filter(isNumber).every(isYear)) return false;
    return !this.recurs(cells, index + 1) && (this.file.delimiter === " " || this.isHeading(index + 1));
  }

  private hasGapBelow(index: number): boolean {
    return index + 1 < this.rows.length && this.rows[index + 1].line > this.rows[index].line + 1;
  }

  /** A title, a comment or a size line: what lacks the table's shape, and shares no id with it. */
  private isTitle(index: number): boolean {
    const { cells, mark } = this.rows[index];
    const filled = cells.filter(Boolean);
    if (filled.every(isWhole)) {
      const isSizeLine = cells.length !== this.width && cells.length <= 3 && cells[0] !== "0";
      return isSizeLine || (filled.length === 1 && this.width > 1 && isYear(filled[0]));
    }
    if (!isWord(filled[0]) || this.recurs(cells, index + 1)) return mark === MARKED && !this.fits[index];
    if (mark === MARKED) return !this.fits[index] || !cells.some(isNumber);
    if (filled.length === 1) return this.width > 1 || this.rows.slice(index + 1).some((row) => isNumber(row.cells[0]));
    if (this.fits[index] && filled.length >= filledWidth(this.below(index + 1)[0] ?? [])) return false;
    // A ragged first row of data has none of these signs.
    const last = filled[filled.length - 1];

    const isProse = isYear(last) || (this.file.delimiter === " " && !isNumber(last));
    return (
      this.hasGapBelow(index) ||
      isProse ||
      this.rows.slice(index + 1, index + 9).some((_, k) => this.isHeading(index + 1 + k))
    );
  }

  /** NumPy and SNAP put their headings in the last comment above the data. */
  private headingInComment(start: number): HeadRow | undefined {
    const { head, delimiter = "," } = this.file;
    const comment = head.findLast(({ line }) => line < this.rows[start].line);
    if (comment?.mark !== COMMENT) return undefined;
    const cells = splitLine(comment.cells[0].replace(/^[#%]+ */, ""), delimiter);
    if (cells.length !== this.width || this.width === 1) return undefined;
    const areNames = delimiter !== " " && cells.every((cell) => /^\S+$/.test(cell) && isWord(cell));
    const isHeading =
      this.isKnownHeading(cells, start) || (areNames && !/, /.test(comment.cells[0]) && !this.recurs(cells, start));
    return isHeading ? { ...comment, cells, mark: PLAIN } : undefined;
  }
}

function withoutMark(row: HeadRow): HeadRow {
  return row.mark === MARKED ? { ...row, cells: row.cells.with(0, row.cells[0].slice(1)) } : row;
}
