import Papa from "papaparse";
import { SPREADSHEET_ERRORS } from "../../cell-text.ts";
import { LIMITS } from "../../limits.ts";
import type { SourceLog } from "../../source-log.ts";
import { grouped, quote } from "../../wording.ts";
import { COMMENT, MARKED, PLAIN } from "../table-source.ts";
import type { Rows } from "./rows.ts";

const TAB = 9;
const LF = 10;
const CR = 13;
/** Old DOS programs end a file with it. */
const CONTROL_Z = 26;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const PERCENT = 37;

/** Stands for the delimiter of a file with one column; no text holds it. */
export const NO_DELIMITER = "\0";

export function countLineEnds(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) {
    if (bytes[at] === CR || (bytes[at] === LF && bytes[at - 1] !== CR)) count++;
  }
  return count;
}

/**
 * Cuts text into rows and cells without making a string. It reads CSV as papaparse does, but trims cells,
 * takes any mix of line ends, and with the delimiter " " splits at every run of blanks.
 */
export class Scanner {
  /** The line on which the next row starts. */
  line: number;
  private readonly delimiter: number;
  private readonly log: SourceLog;
  /** The cells of this row with doubled quotes, as triples of the cell and its range with the outer quotes. */
  private readonly escaped: number[] = [];
  private readonly papa = new Papa.Parser({ delimiter: ",", newline: "\n" });
  /** Line ends within the quotes of this row. */
  private innerLines = 0;

  constructor(delimiter: string, log: SourceLog, firstLine: number) {
    this.line = firstLine;
    this.delimiter = delimiter.charCodeAt(0);
    this.log = log;
  }

  /** Fills `rows` with the whole rows among its first `length` bytes, and returns how many bytes those take. */
  scan(rows: Rows, length: number, atEnd: boolean): number {
    const { bytes } = rows;
    // A line end past the text saves the inner loops from testing for the end.
    bytes[length] = LF;
    let done = 0;
    let cells = 0;
    let count = 0;
    while (done < length) {
      rows.first[count] = cells;
      const end = this.scanRow(rows, count, done, length);
      if (end < 0 && atEnd) {
        const problem = `the quote in ${quote(bytes.toString("utf8", done, Math.min(length, done + 99)))} is never closed.`;
        const message = `${problem} Close it or, if the file is truncated, export it again.`;
        throw this.log.error("truncated-file", message, this.line);
      }
      // A CR at the very end may be half of a CRLF.
      if (end < 0 || (!atEnd && end + Number(bytes[end] === CR) >= length)) break;
      if (this.escaped.length > 0) this.unescape(rows);
      cells += rows.width[count];
      rows.line[count++] = this.line;
      this.line += 1 + this.innerLines;
      this.innerLines = 0;
      done = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    }
    this.escaped.length = 0;
    this.innerLines = 0;
    rows.count = count;
    if (this.line - 1 > LIMITS.rows) {
      const problem = `it has more than the limit of ${grouped(LIMITS.rows)} lines. Split it, or add up repeated pairs.`;
      throw this.log.error("too-large", problem);
    }
    return Math.min(done, length);
  }

  /** Returns the position of the row's line end, or −1 if the text ends within quotes. */
  private scanRow(rows: Rows, row: number, from: number, length: number): number {
    const { bytes, view, start, end } = rows;
    const { delimiter } = this;
    const otherDelimiter = delimiter === SPACE ? TAB : delimiter;
    let cell = rows.first[row];
    let at = from;
    let byte = bytes[at];
    while (byte <= SPACE && this.isPadding(byte)) byte = bytes[++at];
    const mark = byte === HASH || byte === PERCENT ? this.markAt(bytes, at) : PLAIN;
    rows.mark[row] = mark;
    if (mark === COMMENT) {
      start[cell] = at;
      while (byte !== LF && byte !== CR) byte = bytes[++at];
      end[cell] = at;
      rows.width[row] = 1;
      return at;
    }
    for (;;) {
      if (byte === QUOTE) {
        at = this.scanQuoted(rows, cell, at, length);
        if (at < 0) return -1;
        byte = bytes[at];
      } else {
        const first = at;
        for (;;) {
          at = nextStop(view, at, delimiter);
          byte = bytes[at];
          if (byte === delimiter || byte === LF || byte === CR || byte === otherDelimiter) break;
          at++;
        }
        let last = at;
        while (last > first && bytes[last - 1] <= SPACE) last--;
        start[cell] = first;
        end[cell] = last;
      }
      cell++;
      if (byte === LF || byte === CR) break;
      byte = bytes[++at];
      while (byte <= SPACE && this.isPadding(byte)) byte = bytes[++at];
      if (delimiter === SPACE && (byte === LF || byte === CR)) break;
    }
    rows.width[row] = cell - rows.first[row];
    return at;
  }

  /** Returns the position of the delimiter or line end after the cell, or −1 if the text ends within it. */
  private scanQuoted(rows: Rows, cell: number, opening: number, length: number): number {
    const { bytes } = rows;
    let at = opening + 1;
    let doubled = false;
    for (; ; at++) {
      at = nextStop(rows.view, at, QUOTE);
      const byte = bytes[at];
      if (at >= length) return -1;
      if (byte === CR || (byte === LF && bytes[at - 1] !== CR)) this.innerLines++;
      if (byte !== QUOTE) continue;
      if (bytes[at + 1] !== QUOTE) break;
      doubled = true;
      at++;
    }
    if (doubled) this.escaped.push(cell, opening, at + 1);
    setTrimmed(rows, cell, opening + 1, at++);
    if (this.delimiter === SPACE && this.isPadding(bytes[at])) return at;
    while (bytes[at] <= SPACE && this.isPadding(bytes[at])) at++;
    if (bytes[at] === this.delimiter || bytes[at] === LF || bytes[at] === CR) return at;
    const problem = `text follows the closing quote in ${quote(bytes.toString("utf8", opening, at + 1))}.`;
    const message = `${problem} Quote the whole cell, and double any quote within it.`;
    throw this.log.error("malformed-quotes", message, this.line);
  }

  /** A cell only shrinks, so papaparse's reading of it can take its place. */
  private unescape(rows: Rows): void {
    const { escaped } = this;
    for (let k = 0; k < escaped.length; k += 3) {
      const from = escaped[k + 1];
      const [[text]] = this.papa.parse(rows.bytes.toString("utf8", from, escaped[k + 2]), 0, false).data;
      setTrimmed(rows, escaped[k], from + 1, from + 1 + rows.bytes.write(text, from + 1));
    }
    escaped.length = 0;
  }

  private isPadding(byte: number): boolean {
    return byte === SPACE || byte === CONTROL_Z || (byte === TAB && this.delimiter !== TAB);
  }

  private markAt(bytes: Buffer, at: number): number {
    const next = bytes[at + 1];
    const couldBeError = next >= 0x41 && next <= 0x5a;
    if (couldBeError && SPREADSHEET_ERRORS.some((text) => bytes.toString("latin1", at, at + text.length) === text))
      return PLAIN;
    return next === bytes[at] || (next <= SPACE && (next !== TAB || this.delimiter !== TAB)) ? COMMENT : MARKED;
  }
}

/** The position of the first byte from `start` on that is `stop`, or a control character up to CR; four at a time. */
function nextStop(view: DataView, start: number, stop: number): number {
  const stops = Math.imul(stop, 0x01010101);
  for (let at = start; ; at += 4) {
    const word = view.getInt32(at, true);
    const same = word ^ stops;
    // The top bit of the first byte that is below 14 in `word`, or zero in `same`, is set by its borrow.
    const found = (((word - 0x0e0e0e0e) & ~word) | ((same - 0x01010101) & ~same)) & 0x80808080;
    if (found !== 0) return at + ((31 - Math.clz32(found & -found)) >> 3);
  }
}

function setTrimmed({ bytes, start, end }: Rows, cell: number, from: number, to: number): void {
  let first = from;
  let last = to;
  while (first < last && bytes[first] <= SPACE) first++;
  while (first < last && bytes[last - 1] <= SPACE) last--;
  start[cell] = first;
  end[cell] = last;
}
