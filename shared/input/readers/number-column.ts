import type { InputErrorCode } from "../../schema/codes/input-errors.ts";
import { type DecimalMark, isMissing, numberWith } from "../cell-text.ts";
import type { Table } from "../detect/find-table.ts";
import type { InputError } from "../input-error.ts";
import type { Batch } from "../sources/table-source.ts";
import { withRoom } from "../with-room.ts";
import { quote } from "../wording.ts";

interface Example {
  readonly text: string;
  readonly line: number;
  readonly column: number;
}

/** Whether the numbers may be negative, may have a currency sign, and count people. */
type NumberKind = Partial<Record<"isSigned" | "isMoney" | "isCount", boolean>>;

const CURRENCY = /^[A-Z]{0,2}\p{Sc}\s?|\s?[A-Z]{0,2}\p{Sc}$/u;

const SET_THE_MARK = 'Set "decimal" to "." or to ",", whichever is the decimal mark.';

/** A whole number such as 850 suggests that 41.200 in the same column is a count too, with its thousands marked. */
function isLikeCount(value: number): boolean {
  return value >= 100 && value < 1000 && Number.isInteger(value);
}

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/%$/, "Write a percentage as a plain share, such as 0.12 for 12%."],
  [/^#.*[!?A0]$/, "It is a spreadsheet error: mend the formula and export the sheet again."],
  [/^[<>≤≥]/, "Replace a suppressed value with an estimate."],
  [/^\(.*\d\)$|\d-$/, "Write a negative number with a minus sign in front."],
  [/\d/, "Write the number alone, without a unit or a remark."],
  [/(?:)/, "Write a number in the digits 0 to 9, or remove the row."],
];

/**
 * Reads the numbers of one column, or of a whole matrix, into rising slots. The first cell that shows its decimal mark
 * decides for all. Until then, a cell such as 1,234 is stored as with a decimal point, and its other reading is kept.
 */
export class NumberColumn {
  /** The decimal mark, once it is known. */
  mark: DecimalMark | undefined;
  /** Whether that changed values that had been read before. */
  cameLate = false;
  private markByte = 0;
  private shownBy: Example | undefined;
  private firstGrouped: Example | undefined;
  private readonly firstOpen: Partial<Record<DecimalMark, Example>> = {};
  /** The first `known` values as they are with a decimal comma. */
  private ifComma = new Float64Array(0);
  private known = 0;
  private readonly table: Table;
  private readonly noun: string;
  private readonly kind: NumberKind;
  private currency: string | undefined;

  constructor(table: Table, noun: string, kind: NumberKind = {}) {
    [this.table, this.noun, this.kind] = [table, noun, kind];
    if (table.file.bindsDecimal && table.file.decimal) this.decide(table.file.decimal, this.ifComma);
  }

  /** Stores the cell's value in `out[slot]`, or NaN if it is empty or NA. */
  read(batch: Batch, row: number, column: number, out: Float64Array, slot: number): void {
    if (!batch.quickNumber(row, column, this.markByte, out, slot)) this.readUnusual(batch, row, column, out, slot);
  }

  /** While some cell is open, the first `count` values as they are with a decimal comma. */
  commaReadings(values: Float64Array, count: number): Float64Array | undefined {
    if (this.known === 0) return undefined;
    this.catchUp(values, count);
    return this.ifComma;
  }

  /** After the values, and their comma readings, were closed up to that many. */
  rewind(count: number): void {
    this.known = Math.min(this.known, count);
  }

  /** Decides the cells that were left open, once all are read, given the marks of the other columns and of the weights. */
  settle(values: Float64Array, markOfFile?: DecimalMark, markOfWeights?: DecimalMark): void {
    const { log, decimal, bindsDecimal } = this.table.file;
    // The other columns may come from another source, so their mark is no reason to give a count decimals.
    const isOdd = (mark?: DecimalMark): boolean =>
      !this.mark && mark !== undefined && mark in this.firstOpen && (this.kind.isCount || values.some(isLikeCount));
    const mark =
      this.mark ?? (isOdd(markOfFile) ? decimal : undefined) ?? markOfFile ?? decimal ?? this.presumedMark(values);
    const shown = this.shownBy ?? this.firstOpen[mark] ?? this.firstOpen[mark === "." ? "," : "."];
    if (shown && !log.choices.has("decimal mark")) {
      log.choose("decimal mark", {
        ground: decimal === mark ? "declared" : "only reading",
        reading: quote(mark),
        pin: { decimal: mark },
      });
    }
    const open = this.firstOpen[mark];
    if (open && !decimal && isOdd(mark)) {
      const other = mark === "." ? "," : ".";
      const question = `the ${this.noun} ${quote(open.text)} could be ${numberWith(open.text, mark)} or ${numberWith(open.text, other)}`;
      const code = !markOfFile && values.some(isLikeCount) ? "decimal-point" : "point-in-count";
      // The setting holds for the weights too, which the other mark would refuse or multiply by 1,000.
      const remedy =
        mark === markOfWeights
          ? `If that is right, set "decimal": "${mark}"; if not, write the column without "${mark}".`
          : SET_THE_MARK;
      const likely = this.kind.isCount ? other : mark;
      const settle = likely === (markOfWeights ?? likely) ? { decimal: likely } : undefined;
      const message = `${question}; it was read as the former. ${remedy}`;
      log.doubt({ code, about: ["decimal mark"], message, settle });
    }
    this.decide(mark, values);
    const grouped = this.firstOpen[mark === "." ? "," : "."] ?? this.firstGrouped;
    if (mark === "," && (this.shownBy || this.firstOpen[","] || bindsDecimal))
      log.note("decimal-comma", `read each ${this.noun} with a decimal comma.`);
    if (!grouped) return;
    const example = `${quote(grouped.text)} on ${log.at(grouped.line)} is ${numberWith(grouped.text, mark)}`;
    log.note("thousands-separator", `read the ${this.noun} with thousands separators: ${example}.`);
  }

  private readUnusual(batch: Batch, row: number, column: number, out: Float64Array, slot: number): void {
    // Whole files are made of empty cells, of NA, or of numbers with three decimals: these need no string.
    const form = batch.quickForm?.(row, column);
    if (form === "missing") {
      out[slot] = Number.NaN;
      return;
    }
    const stored = batch.storedNumber(row, column);
    const isOpen = form && stored === undefined && !this.mark && this.firstOpen[form];
    if (isOpen && batch.quickNumber(row, column, form.charCodeAt(0), out, slot)) {
      const [decimal, thousands] = [out[slot], Math.round(out[slot] * 1000)];
      out[slot] =
        form === "." ? this.leaveOpen(out, slot, decimal, thousands) : this.leaveOpen(out, slot, thousands, decimal);
      return;
    }
    const example = { text: batch.text(row, column), line: batch.line[row], column };
    const sign = this.kind.isMoney ? CURRENCY.exec(example.text)?.[0].trim() : undefined;
    this.currency ??= sign;
    if (sign && sign !== this.currency)
      throw this.error(
        "not-a-number",
        example,
        `is not in ${this.currency}, as those above it are. Give all in one currency.`,
      );
    if (sign) example.text = example.text.replace(CURRENCY, "");
    const isAbsent = stored === undefined && isMissing(example.text);
    const value = isAbsent ? Number.NaN : (stored ?? this.valueOf(example, out, slot));
    if (value < 0 && !this.kind.isSigned)
      throw this.error(
        "negative-value",
        example,
        "is negative. It must be 0 or more. Correct it, or remove its row or column.",
      );
    if (!isAbsent && !Number.isFinite(value)) {
      const ifNone = this.noun === "weight" ? "; 0 stands for no link" : "";
      throw this.error("not-finite", example, `is not a finite number. Write a finite one${ifNone}.`);
    }
    out[slot] = value;
  }

  private valueOf(example: Example, out: Float64Array, slot: number): number {
    const { text } = example;
    const [point, comma] = [numberWith(text, "."), numberWith(text, ",")];
    if (point === undefined && comma === undefined) {
      this.table.file.log.refuseUncalculated(text, example.line);
      if (/^[-+]?(nan|inf|infinity|∞)$/i.test(text)) return Number.NaN;
      throw this.error(
        "not-a-number",
        example,
        `is not a number. ${HINTS.find(([pattern]) => pattern.test(text))?.[1]}`,
      );
    }
    if (this.mark === undefined && point !== comma) {
      if (point !== undefined && comma !== undefined) {
        this.firstOpen[text.includes(".") ? "." : ","] ??= example;
        return this.leaveOpen(out, slot, point, comma);
      }
      this.decide(point === undefined ? "," : ".", out);
      this.shownBy = example;
    }
    const value = this.mark === "," ? comma : point;
    if (value === undefined) {
      const { shownBy } = this;
      const witness = shownBy
        ? `${quote(shownBy.text)} on ${this.table.file.log.at(shownBy.line)} has`
        : 'the setting "decimal" says';
      const problem = `does not fit the decimal mark "${this.mark}" that ${witness}. Write all numbers the same way.`;
      throw this.error("mixed-decimals", example, problem);
    }
    if (!this.firstGrouped && /\d[^\deE]\d/.test(text.replace(this.mark ?? ".", ""))) this.firstGrouped = example;
    return value;
  }

  decide(mark: DecimalMark, values: Float64Array): void {
    this.cameLate ||= mark === "," && this.known > 0;
    if (mark === ",") values.set(this.ifComma.subarray(0, Math.min(this.known, values.length)));
    [this.mark, this.markByte, this.ifComma, this.known] = [mark, mark.charCodeAt(0), new Float64Array(0), 0];
  }

  private leaveOpen(values: Float64Array, slot: number, point: number, comma: number): number {
    this.catchUp(values, slot + 1);
    this.ifComma[slot] = comma;
    return point;
  }

  private catchUp(values: Float64Array, count: number): void {
    this.ifComma = withRoom(this.ifComma, count);
    for (; this.known < count; this.known++) this.ifComma[this.known] = values[this.known];
  }

  /** The mark where no cell shows it. 1,234 is always ambiguous; so is 1.234 between semicolons, or beside 567. */
  private presumedMark(values: Float64Array): DecimalMark {
    const { log, delimiter = "," } = this.table.file;
    const example = this.firstOpen[","] ?? this.firstOpen["."];
    if (!example) return ".";
    const { text, line } = example;
    const question = `the ${this.noun} ${quote(text)} could be ${numberWith(text, ".")} or ${numberWith(text, ",")}`;
    if (this.firstOpen[","] || delimiter === ";" || (delimiter !== "," && values.some(isLikeCount)))
      throw log.error("ambiguous-number", `${question}, and no other shows which. ${SET_THE_MARK}`, line);
    return ".";
  }

  private error(code: InputErrorCode, { text, line, column }: Example, problem: string): InputError {
    const { file, headings, margin } = this.table;
    const name = headings?.[column] ? ` (${quote(headings[column])})` : "";
    const message = `the ${this.noun} ${quote(text)} in column ${margin + column + 1}${name} ${problem}`;
    return file.log.error(code, message, line);
  }
}
