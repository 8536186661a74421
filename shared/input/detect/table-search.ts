import { areDistinct, isIncreasing, isNumber, isRemark, isWhole, isWord, isYear } from "../cell-text.ts";
import { splitLine } from "../sources/csv/delimiter.ts";
import { COMMENT, type HeadRow, MARKED, PLAIN, type TableSource } from "../sources/table-source.ts";
import { type Cells, columnOf, filledWidth, labelsMatch, looksLikeHeadings } from "./heading-row.ts";
import { isTotal } from "./total-words.ts";

/** How far down the headings may lie, comments aside. */
const MOST_TITLE_ROWS = 40;

/** Whether a row holds headings by its words: surely, or likely if they are not also ids. */
export type HeadingTest = (cells: Cells) => "sure" | "likely" | undefined;

interface FoundRows {
  readonly heading?: HeadRow;
  /** The index of the first row of data, the rows from there on that fit, and their usual number of cells. */
  readonly start: number;
  readonly data: readonly HeadRow[];
  readonly usual: number;
}

/**
 * Tells titles, headings and data apart in the first rows of a file. Known words settle it where they can,
 * and else the shape of the rows. No row that could be data is passed over: it is left for the reader to refuse.
 */
export function searchRows(file: TableSource, rows: readonly HeadRow[], knownHeadings: HeadingTest): FoundRows {
  // Ids such as "Zone 1: North" look like remarks.
  const idsHaveColons = rows.filter(({ cells }) => cells[1] && /: /.test(cells[0])).length > rows.length / 2;
  const usual = usualWidth();
  const endsEmpty = rows.every(({ cells }) => cells.length !== usual || cells.at(-1) === "");
  const fits = rows.map((row) => hasShape(row, endsEmpty ? usual - 1 : usual));
  const { heading, start } = locate();
  const data = dataFrom(start);
  return { heading: heading && { ...heading, cells: withCorner(heading, data) }, start, data, usual };

  /** The headings, if any, and the index of the first row of data. */
  function locate(): { heading?: HeadRow; start: number } {
    const top = rows.slice(0, MOST_TITLE_ROWS);
    const known = top.findIndex((row, index) => isKnownHeading(withoutMark(row).cells, index + 1));
    if (known >= 0 && top.slice(0, known).every((_, index) => mayStandAbove(index, known))) {
      // Of two rows of headings, the upper one names groups of columns.
      const next = rows[known + 1]?.cells ?? [];
      const lower = !next.some(isNumber) && knownHeadings(next) === "sure" ? known + 1 : known;
      return { heading: withoutMark(rows[lower]), start: lower + 1 };
    }
    for (const [index, row] of top.entries()) {
      if (isRemarkRow(row.cells) || isSentence(index)) continue;
      if (isHeading(index)) return { heading: withoutMark(row), start: index + 1 };
      if (!isTitle(index)) return { heading: headingInComment(index), start: index };
    }
    return { start: 0 };
  }

  /** The rows from that index on that have the table's shape, but for repeats of the row before. */
  function dataFrom(start: number): HeadRow[] {
    const before = rows[start - 1]?.cells ?? [];
    const repeats = ({ cells }: HeadRow): boolean =>
      isWord(cells.at(-1) ?? "") && cells.every((cell, k) => cell === before[k]);
    return rows.filter((row, index) => index >= start && fits[index] && !repeats(row));
  }

  /** R leaves out the heading of its row names. An unquoted decimal comma also adds a cell, and must not pass for that. */
  function withCorner({ cells }: HeadRow, data: readonly HeadRow[]): Cells {
    const sample = data.map((row) => row.cells);
    const width = Math.max(0, ...sample.map(filledWidth));
    if (cells[0] === "" || filledWidth(cells) !== width - 1) return cells;
    const names = columnOf(sample, 0);
    const mayBeSplit = file.delimiter === "," && sample.every((row) => row.slice(width - 2, width).every(isWhole));
    const areNumbers = isIncreasing(names) && (data[0].startsQuoted || !mayBeSplit);
    const areNames = areDistinct(names) && (data[0].startsQuoted || cells.length === 1) && !mayBeSplit;
    return areNumbers || areNames || labelsMatch(names, cells) ? ["", ...cells] : cells;
  }

  /** The commonest number of cells, the later on a tie. Rows of numbers count most, to outvote titles and notes. */
  function usualWidth(): number {
    const votes = new Map<number, number>();
    let best = 0;
    for (const { cells, mark } of rows) {
      const hasNumber = cells.some((cell) => isNumber(cell) && !isYear(cell));
      const vote = (mark === MARKED || isRemarkRow(cells) ? 0.25 : 1) * (hasNumber ? 2 : 1);
      votes.set(cells.length, (votes.get(cells.length) ?? 0) + vote);
      if ((votes.get(cells.length) ?? 0) >= (votes.get(best) ?? 0)) best = cells.length;
    }
    return best;
  }

  function hasShape({ cells, mark }: HeadRow, leastWidth: number): boolean {
    if (cells.length < leastWidth || filledWidth(cells) > usual) return false;
    const lead = cells.find(Boolean) ?? "";
    const isProse = usual > 1 && lead.includes(" ") && isWord(lead) && cells.filter(Boolean).length === 1;
    const isComment = mark === MARKED && !cells.some(isNumber) && !/^.[\p{L}\p{N}]/u.test(lead);
    return !isProse && !isComment && !isTotal(lead) && !isRemarkRow(cells);
  }

  /** "Exported:" and "Source: census", but not a whole row that ends in a number and has a colon within its first id. */
  function isRemarkRow(cells: Cells): boolean {
    const lead = cells.find(Boolean) ?? "";
    if (!isRemark(lead)) return false;
    const last = cells.findLast(Boolean) ?? "";
    const mayBeId = lead.includes(": ") && cells[1] && (idsHaveColons || (isNumber(last) && !isYear(last)));
    return !mayBeId;
  }

  function rowsFrom(start: number): Cells[] {
    return dataFrom(start).map(({ cells }) => cells);
  }

  /** Whether one of the row's first cells turns up again as data, as ids do. */
  function recurs(cells: Cells, start: number): boolean {
    const ids = cells.slice(0, 2).filter(Boolean);
    return rowsFrom(start).some((row) => row.slice(0, 3).some((cell) => ids.includes(cell)));
  }

  function isKnownHeading(cells: Cells, dataStart: number): boolean {
    if (!cells.slice(0, 200).some(isWord) || isRemarkRow(cells)) return false;
    // Where blanks delimit, the words of a title are cells too.
    const missing = usual - filledWidth(cells);
    if (file.delimiter === " " && (missing < 0 || missing > 1)) return false;
    if (usual > 1 && filledWidth(cells) < 2) return false;
    const verdict = knownHeadings(cells);
    if (verdict !== "likely") return verdict === "sure";
    const isFull = 2 * cells.filter(Boolean).length >= Math.max(3, usual) || usual <= 2;
    return isFull && cells.filter(isNumber).every(isYear) && !recurs(cells, dataStart);
  }

  /** Whether a row can be passed over for known headings further down. One that is like the data cannot. */
  function mayStandAbove(index: number, heading: number): boolean {
    const { cells, line, mark } = rows[index];
    const isSetApart = rows[heading].line - line > heading - index;
    const isSparse = cells.filter(Boolean).length < Math.min(usual, 3);
    if (isSetApart || isSparse || mark === MARKED || !fits[index]) return true;
    return !cells.some(isNumber) && !recurs(cells, heading + 1);
  }

  function isHeading(index: number): boolean {
    const row = withoutMark(rows[index]);
    const data = dataFrom(index + 1);
    const below = data.map(({ cells }) => cells);
    const cells = withCorner(row, data);
    const width = Math.max(0, ...below.map(filledWidth));
    if (filledWidth(cells) !== width && cells.length !== usual) return false;
    // Numbers with no corner cell could as well be a ragged row of a bare matrix.
    if (cells !== row.cells && row.cells.every(isNumber)) return below.every(([label], k) => label === row.cells[k]);
    if (width > 1 && filledWidth(cells) < 2) return false;
    if (width === 1 && isWord(below[0][0])) return false;
    return looksLikeHeadings(cells.slice(0, Math.max(width, filledWidth(cells))), below);
  }

  /** A title may have as many words, or commas, as the table has columns. The empty line below gives it away. */
  function isSentence(index: number): boolean {
    const { cells } = rows[index];
    if (!hasGapBelow(index) || hasGapBelow(index + 1) || !cells.filter(isNumber).every(isYear)) return false;
    return !recurs(cells, index + 1) && (file.delimiter === " " || isHeading(index + 1));
  }

  function hasGapBelow(index: number): boolean {
    return index + 1 < rows.length && rows[index + 1].line > rows[index].line + 1;
  }

  /** A title, a comment or a size line: what lacks the table's shape, and shares no id with it. */
  function isTitle(index: number): boolean {
    const { cells, mark } = rows[index];
    const filled = cells.filter(Boolean);
    if (filled.every(isWhole)) {
      const isSizeLine = cells.length !== usual && cells.length <= 3 && cells[0] !== "0";
      return isSizeLine || (filled.length === 1 && usual > 1 && isYear(filled[0]));
    }
    if (!isWord(filled[0]) || recurs(cells, index + 1)) return mark === MARKED && !fits[index];
    if (mark === MARKED) return !fits[index] || !cells.some(isNumber);
    if (filled.length === 1) return usual > 1 || rows.slice(index + 1).some((row) => isNumber(row.cells[0]));
    if (fits[index] && filled.length >= filledWidth(rowsFrom(index + 1)[0] ?? [])) return false;
    // A ragged first row of data has none of these signs.
    const last = filled[filled.length - 1];

    const isProse = isYear(last) || (file.delimiter === " " && !isNumber(last));
    return hasGapBelow(index) || isProse || rows.slice(index + 1, index + 9).some((_, k) => isHeading(index + 1 + k));
  }

  /** NumPy and SNAP put their headings in the last comment above the data. */
  function headingInComment(start: number): HeadRow | undefined {
    const { head, delimiter = "," } = file;
    const comment = head.findLast(({ line }) => line < rows[start].line);
    if (comment?.mark !== COMMENT) return undefined;
    const cells = splitLine(comment.cells[0].replace(/^[#%]+ */, ""), delimiter);
    if (cells.length !== usual || usual === 1) return undefined;
    const areNames = delimiter !== " " && cells.every((cell) => /^\S+$/.test(cell) && isWord(cell));
    const isHeading =
      isKnownHeading(cells, start) || (areNames && !/, /.test(comment.cells[0]) && !recurs(cells, start));
    return isHeading ? { ...comment, cells, mark: PLAIN } : undefined;
  }
}

function withoutMark(row: HeadRow): HeadRow {
  return row.mark === MARKED ? { ...row, cells: row.cells.with(0, row.cells[0].slice(1)) } : row;
}
