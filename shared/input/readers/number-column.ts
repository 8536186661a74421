import type { InputErrorCode } from "../../schema/codes/input-errors.ts";
import { type DecimalMark, isMissing, numberWith } from "../cell-text.ts";
import type { InputError } from "../input-error.ts";
import type { SourceLog } from "../source-log.ts";
import { parseDecimal } from "../sources/csv/parse-decimal.ts";
import type { Rows } from "../sources/csv/rows.ts";
import { withRoom } from "../with-room.ts";
import { quote } from "../wording.ts";

export interface NumberStyle {
  readonly log: SourceLog;
  readonly delimiter: string;
  /** The user's setting, which settles what the cells leave open. */
  readonly decimal?: DecimalMark;
  /** Whether cells that contradict the setting are an error. */
  readonly strict: boolean;
}

interface Example {
  readonly text: string;
  readonly line: number;
}

const POINT = 46;
const COMMA = 44;
const ZERO = 48;

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/%$/, "Write a percentage as a plain share, such as 0.12 for 12%."],
  [/^#.*[!?A0]$/, "It is a spreadsheet error: mend the formula and export the sheet again."],
  [/^[<>≤≥]/, "Replace a suppressed value with an estimate."],
  [/^\(.*\d\)$|\d-$/, "Write a negative number with a minus sign in front."],
  [/\d/, "Write the number alone, without a unit or a remark."],
  [/(?:)/, "Write a number in the digits 0 to 9, or remove the row."],
];

/**
 * Reads the numbers of one column, or of a whole matrix. The first cell that shows its decimal mark decides for all.
 * A cell such as 1,234 that comes before it is stored as a decimal, and put right by `settle`.
 */
export class NumberColumn {
  /** The decimal mark, once it is known. */
  mark: DecimalMark | undefined;
  private markByte = 0;
  private shownBy: Example | undefined;
  private firstGrouped: Example | undefined;
  /** The slots of the open cells: as they are for a point, and complemented for a comma. */
  private open = new Int32Array(16);
  private openCount = 0;
  private readonly firstOpen: Partial<Record<DecimalMark, Example>> = {};
  private readonly style: NumberStyle;
  private readonly noun: string;
  private readonly signed: boolean;

  constructor(style: NumberStyle, noun: string, signed: boolean = false) {
    this.style = style;
    this.noun = noun;
    this.signed = signed;
    if (style.strict && style.decimal) this.decide(style.decimal);
  }

  /** Stores the cell's value in `out[slot]`, or NaN if it is empty or NA. */
  read(rows: Rows, row: number, column: number, out: Float64Array, slot: number): void {
    const cell = rows.first[row] + column;
    if (!parseDecimal(rows.bytes, rows.start[cell], rows.end[cell], this.markByte, out, slot)) {
      this.readUnusual(rows, row, column, out, slot);
    }
  }

  /** Decides the cells that were left open, once all are read. `markOfFile` is that of the file's other columns. */
  settle(values: Float64Array, markOfFile?: DecimalMark): void {
    const { log, decimal } = this.style;
    const mark = this.mark ?? markOfFile ?? decimal ?? this.presumedMark(values);
    for (const entry of this.open.subarray(0, this.openCount)) {
      const slot = entry < 0 ? ~entry : entry;
      if (entry < 0 !== (mark === ",")) values[slot] = Math.round(values[slot] * 1000);
    }
    const grouped = this.firstOpen[mark === "." ? "," : "."] ?? this.firstGrouped;
    if (mark === "," && (this.shownBy || this.firstOpen[","] || this.style.strict)) {
      log.note("decimal-comma", `read each ${this.noun} with a decimal comma.`);
    }
    if (grouped) {
      const example = `${quote(grouped.text)} on line ${grouped.line} is ${numberWith(grouped.text, mark)}`;
      log.note("thousands-separator", `read the ${this.noun} with thousands separators: ${example}.`);
    }
  }

  private readUnusual(rows: Rows, row: number, column: number, out: Float64Array, slot: number): void {
    const { bytes } = rows;
    const cell = rows.first[row] + column;
    const start = rows.start[cell];
    const end = rows.end[cell];
    // Whole files are made of empty cells, of NA, or of numbers with three decimals: these need no string.
    if (end === start || (end === start + 2 && bytes[start] === 0x4e && bytes[start + 1] === 0x41)) {
      out[slot] = Number.NaN;
      return;
    }
    if (this.mark === undefined && couldBeThousands(bytes, start, end)) {
      const mark = bytes[end - 4] === POINT ? "." : ",";
      if (this.firstOpen[mark] && parseDecimal(bytes, start, end, bytes[end - 4], out, slot)) {
        this.leaveOpen(mark, slot);
        return;
      }
    }
    const example = { text: rows.text(row, column), line: rows.line[row] };
    const value = isMissing(example.text) ? Number.NaN : this.valueOf(example, column, slot);
    if (value < 0 && !this.signed)
      throw this.error("negative-value", example, column, "is negative. It must be 0 or more.");
    if (Math.abs(value) === Number.POSITIVE_INFINITY) {
      throw this.error("not-finite", example, column, "is too large to be finite. Correct the cell.");
    }
    out[slot] = value;
  }

  private valueOf(example: Example, column: number, slot: number): number {
    const { text } = example;
    const readings = { ".": numberWith(text, "."), ",": numberWith(text, ",") };
    const either = readings["."] ?? readings[","];
    if (either === undefined) {
      if (/^[-+]?(nan|inf|infinity|∞)$/i.test(text)) {
        throw this.error("not-finite", example, column, "is not a finite number. Correct the cell; 0 stands for none.");
      }
      const hint = HINTS.find(([pattern]) => pattern.test(text))?.[1];
      throw this.error("not-a-number", example, column, `is not a number. ${hint}`);
    }
    if (this.mark === undefined && readings["."] !== readings[","]) {
      if (readings["."] !== undefined && readings[","] !== undefined) {
        const mark = text.includes(".") ? "." : ",";
        this.firstOpen[mark] ??= example;
        this.leaveOpen(mark, slot);
        return readings[mark] ?? either;
      }
      this.decide(readings["."] === undefined ? "," : ".");
      this.shownBy = example;
    }
    const value = readings[this.mark ?? "."];
    if (value === undefined) {
      const { shownBy } = this;
      const witness = shownBy ? `${quote(shownBy.text)} on line ${shownBy.line} has` : 'the setting "decimal" says';
      const problem = `does not fit the decimal mark "${this.mark}" that ${witness}. Write all numbers the same way.`;
      throw this.error("mixed-decimals", example, column, problem);
    }
    if (!this.firstGrouped && /\d[^\deE]\d/.test(text.replace(this.mark ?? ".", ""))) this.firstGrouped = example;
    return value;
  }

  private decide(mark: DecimalMark): void {
    this.mark = mark;
    this.markByte = mark.charCodeAt(0);
  }

  private leaveOpen(mark: DecimalMark, slot: number): void {
    this.open = withRoom(this.open, this.openCount + 1);
    this.open[this.openCount++] = mark === "." ? slot : ~slot;
  }

  /** 1,234 is always a question. So is 1.234 between semicolons, or beside whole numbers such as 567. */
  private presumedMark(values: Float64Array): DecimalMark {
    const { log, delimiter } = this.style;
    const example = this.firstOpen[","] ?? this.firstOpen["."];
    if (!example) return ".";
    const { text, line } = example;
    const question = `${quote(text)} could be ${numberWith(text, ".")} or ${numberWith(text, ",")}`;
    const likeCounts = values.some((value) => value >= 100 && value < 1000 && Number.isInteger(value));
    if (this.firstOpen[","] || delimiter === ";" || (likeCounts && delimiter !== ",")) {
      const remedy = 'Set "decimal" to "." or to ",", whichever is the decimal mark.';
      throw log.error("ambiguous-number", `the ${this.noun} ${question}, and no other shows which. ${remedy}`, line);
    }
    if (likeCounts) log.note("decimal-point", `${question}; it was read as the former. If not, set "decimal" to ",".`);
    return ".";
  }

  private error(code: InputErrorCode, { text, line }: Example, column: number, problem: string): InputError {
    return this.style.log.error(code, `the ${this.noun} ${quote(text)} in column ${column + 1} ${problem}`, line);
  }
}

/** Whether the cell, if it is a number, has the form 1.234 or 123,456. */
function couldBeThousands(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start < 5 || end - start > 7 || bytes[start] === ZERO) return false;
  return (
    (bytes[end - 4] === POINT || bytes[end - 4] === COMMA) && bytes[end - 3] <= ZERO + 9 && bytes[end - 2] <= ZERO + 9
  );
}
