import { SLACK, type Spans } from "../ids/hashed-ids.ts";
import { writeDigits } from "../ids/numbered-ids.ts";
import { withRoom } from "../with-room.ts";
import { parseDecimal } from "./csv/parse-decimal.ts";
import { type Batch, keepFlagged } from "./table-source.ts";

/** Texts as ranges of UTF-8, with an empty one after the last and `SLACK` after the bytes. */
export interface Texts {
  readonly bytes: Buffer;
  readonly start: Int32Array;
  readonly end: Int32Array;
}

/** The values of one column, or its dictionary, as stored. The entry after the last stands for null. */
export class Values {
  readonly length: number;
  readonly isDictionary: boolean;
  /** NaN where the value is no number; empty for texts. */
  readonly numbers: Float64Array;
  private readonly stored: ArrayLike<unknown>;
  private encoded: (Texts & { view: DataView }) | undefined;

  constructor(values: ArrayLike<unknown> | Texts, isDictionary: boolean = false) {
    const isText = "bytes" in values;
    this.stored = isText ? [] : values;
    this.length = isText ? values.start.length - 1 : values.length;
    this.isDictionary = isDictionary;
    this.numbers = numbersOf(this.stored);
    if (isText) this.encoded = withView(values);
  }

  text(entry: number): string {
    if (entry < this.stored.length) return String(this.stored[entry] ?? "").trim();
    return this.encoded?.bytes.toString("utf8", this.encoded.start[entry], this.encoded.end[entry]).trim() ?? "";
  }

  storedNumber(entry: number): number | undefined {
    const type = typeof this.stored[entry];
    return type === "number" || type === "bigint" ? this.numbers[entry] : undefined;
  }

  texts(): Texts & { view: DataView } {
    this.encoded ??= withView(this.encode());
    return this.encoded;
  }

  private encode(): Texts {
    const { numbers, length } = this;
    const bounds = new Int32Array(length + 2);
    let bytes = Buffer.alloc(8 * length + 2 * SLACK);
    let at = 0;
    for (let entry = 0; entry < length; entry++) {
      const number = numbers[entry];
      const text = number >= 0 && Number.isSafeInteger(number) ? "" : this.text(entry);
      const room = at + 3 * text.length + 2 * SLACK;
      if (room > bytes.length) bytes = Buffer.from(withRoom(new Uint8Array(bytes.buffer), room).buffer);
      at = text === "" && number >= 0 ? writeDigits(bytes, at, number) : at + bytes.write(text, at);
      bounds[entry + 1] = at;
    }
    bounds[length + 1] = at;
    return { bytes, start: bounds.subarray(0, -1), end: bounds.subarray(1) };
  }
}

function withView(texts: Texts): Texts & { view: DataView } {
  return { ...texts, view: new DataView(texts.bytes.buffer, texts.bytes.byteOffset, texts.bytes.length) };
}

function numbersOf(stored: ArrayLike<unknown>): Float64Array {
  const { length } = stored;
  const numbers = new Float64Array(length + 1).fill(Number.NaN);
  if (stored instanceof BigInt64Array || stored instanceof BigUint64Array) {
    // From the two halves, as making a BigInt of each is ten times slower.
    const halves = new Int32Array(stored.buffer, stored.byteOffset, 2 * length);
    const isSigned = stored instanceof BigInt64Array;
    for (let k = 0; k < length; k++) {
      numbers[k] = (isSigned ? halves[2 * k + 1] : halves[2 * k + 1] >>> 0) * 2 ** 32 + (halves[2 * k] >>> 0);
    }
  } else if (ArrayBuffer.isView(stored)) numbers.set(stored as ArrayLike<number>);
  else {
    for (let k = 0; k < stored.length; k++) {
      if (typeof stored[k] === "number" || typeof stored[k] === "bigint") numbers[k] = Number(stored[k]);
    }
  }
  return numbers;
}

/** A stretch of a column: by row, an entry of its values. */
export interface ValueColumn {
  readonly values: Values;
  readonly entry: Int32Array;
}

let counting: Int32Array = new Int32Array(0);

/** The entries of values that have a row each. All share one array, which must not be changed. */
export function inOrder(length: number): Int32Array {
  if (counting.length < length) counting = countingFrom(0, length);
  return counting.subarray(0, length);
}

function countingFrom(first: number, length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let k = 0; k < length; k++) numbers[k] = first + k;
  return numbers;
}

/** A batch of a table that is stored by column, or held in memory. */
export class ValueBatch implements Batch {
  count: number;
  readonly line: Int32Array;
  /** Sparse: only those that were asked for. */
  private columns: readonly ValueColumn[];

  constructor(columns: readonly ValueColumn[], firstLine: number, count: number) {
    this.columns = columns;
    this.count = count;
    this.line = countingFrom(firstLine, count);
  }

  text(row: number, column: number): string {
    const { values, entry } = this.columns[column];
    return values.text(entry[row]);
  }

  spans(column: number): Spans {
    const { values, entry } = this.columns[column];
    const { view, start, end } = values.texts();
    return { view, start, end, entry, offset: 0, isDictionary: values.isDictionary };
  }

  numbers(column: number): { numbers: Float64Array; entry: Int32Array } | undefined {
    const { values, entry } = this.columns[column];
    return values.numbers[0] < 1e7 && !values.isDictionary ? { numbers: values.numbers, entry } : undefined;
  }

  quickNumber(row: number, column: number, mark: number, out: Float64Array, slot: number): boolean {
    const { values, entry } = this.columns[column];
    const number = entry[row] < values.numbers.length ? values.numbers[entry[row]] : Number.NaN;
    out[slot] = number + 0;
    if (number >= 0) return number < Number.POSITIVE_INFINITY;
    if (values.storedNumber(entry[row]) !== undefined) return false;
    const { bytes, start, end } = values.texts();
    return parseDecimal(bytes, start[entry[row]], end[entry[row]], mark, out, slot);
  }

  storedNumber(row: number, column: number): number | undefined {
    const { values, entry } = this.columns[column];
    return values.storedNumber(entry[row]);
  }

  keep(flags: Uint8Array): void {
    this.columns = this.columns.map(({ values, entry }) => ({ values, entry: entry.slice() }));
    this.count = keepFlagged([this.line, ...this.columns.flatMap(({ entry }) => [entry])], flags);
  }
}
