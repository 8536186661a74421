import { refuseOtherText } from "../../bytes/foreign-formats.ts";
import { toUtf8 } from "../../bytes/to-utf8.ts";
import { Unpacker } from "../../bytes/unpack.ts";
import { inMebibytes, LIMITS } from "../../limits.ts";
import type { NumberStyle } from "../../readers/number-column.ts";
import type { SourceLog } from "../../source-log.ts";
import type { InputFile } from "../../types.ts";
import { grouped } from "../../wording.ts";
import { COMMENT_LINE, chooseDelimiter, type DelimiterSettings } from "./delimiter.ts";
import { Rows } from "./rows.ts";
import { countLineEnds, Scanner } from "./scanner.ts";

/** Small enough that a batch's bytes and cell ranges stay in the processor's cache. */
const BATCH_BYTES = 65_536;
/** How many lines of the table make up the head, and how many it may have with the comments. */
const HEAD_LINES = { least: 12, most: 200, withComments: 10_000 };

export interface TextSettings extends DelimiterSettings {
  readonly encoding?: string;
}

export interface HeadRow {
  readonly line: number;
  readonly cells: readonly string[];
  readonly mark: number;
  readonly startsQuoted: boolean;
}

/** A delimited file in one pass: first its head as text, from which all is decided, then all its rows in batches. */
export class TableFile implements NumberStyle {
  readonly log: SourceLog;
  readonly decimal: NumberStyle["decimal"];
  readonly strict: boolean;
  delimiter = ",";
  /** The first rows, without the blank ones. */
  head: readonly HeadRow[] = [];
  headIsAll = false;
  /** The number of a last line that has no line end, once the last batch is reached. */
  unendedLine: number | undefined;

  private readonly text: AsyncGenerator<Buffer, void>;
  private scanner: Scanner | undefined;
  private rows = new Rows(BATCH_BYTES);
  private capacity = BATCH_BYTES;
  private length = 0;
  private waiting: Buffer = Buffer.alloc(0);
  private atEnd = false;

  /** Opens the file for `read`, which must go through all its batches, and closes it whatever happens. */
  static async read<T>(
    file: InputFile,
    log: SourceLog,
    settings: TextSettings,
    read: (table: TableFile) => Promise<T>,
  ): Promise<{ content: T; sha256: string }> {
    const unpacker = new Unpacker(file, log);
    const table = new TableFile(unpacker, log, settings);
    try {
      await table.readHead(settings);
      return { content: await read(table), sha256: unpacker.sha256() };
    } finally {
      await table.text.return();
    }
  }

  private constructor(unpacker: Unpacker, log: SourceLog, { encoding, decimal, role }: TextSettings) {
    this.log = log;
    this.decimal = decimal;
    this.strict = role === "adjacency";
    const currentLine = (): number => (this.scanner?.line ?? 1) + countLineEnds(this.rows.bytes, 0, this.length);
    this.text = toUtf8(unpacker.content(), { log, encoding, currentLine });
  }

  /** Hands over every row from the first line on. */
  async forEachBatch(consume: (rows: Rows) => void): Promise<void> {
    const scanner = new Scanner(this.delimiter, this.log);
    this.scanner = scanner;
    for (;;) {
      const { rows, length, atEnd } = this;
      const unended = atEnd && length > 0 && !isLineEnd(rows.bytes[length - 1]);
      const done = scanner.scan(rows, length, atEnd);
      if (unended) this.unendedLine = scanner.line - 1;
      consume(rows);
      if (atEnd) return;
      rows.bytes.copyWithin(0, done, length);
      this.length -= done;
      if (done === 0) this.grow();
      await this.fill();
    }
  }

  private async readHead(settings: TextSettings): Promise<void> {
    await this.fill();
    refuseOtherText(this.rows.bytes.subarray(0, this.length), this.log);
    let head = this.firstLines();
    while (head.tableLines < HEAD_LINES.least && !this.atEnd && this.capacity < LIMITS.lineBytes) {
      this.grow();
      await this.fill();
      head = this.firstLines();
    }
    if (head.lines.length === 0) {
      if (this.atEnd) throw this.log.error("empty-file", "the file is empty. Export or upload it again.");
      if (head.length === 0) this.grow();
      throw this.log.error("empty-file", `its first ${inMebibytes(this.capacity)} are blank. Export it again.`);
    }
    this.delimiter = chooseDelimiter(head.lines, settings);
    this.headIsAll = this.atEnd && head.length === this.length;

    // The scanner writes over its text, so it gets a copy.
    const rows = new Rows(head.length);
    this.rows.bytes.copy(rows.bytes, 0, 0, head.length);
    new Scanner(this.delimiter, this.log).scan(rows, head.length, this.headIsAll);
    this.head = headRows(rows, this.log);
  }

  /** The whole lines of the head that are not blank, how many are no comments, and the bytes that they span. */
  private firstLines(): { lines: string[]; tableLines: number; length: number } {
    const { bytes } = this.rows;
    const head = { lines: [] as string[], tableLines: 0, length: 0 };
    for (let at = 0; at <= this.length && head.tableLines < HEAD_LINES.most; at++) {
      if (at < this.length ? !isLineEnd(bytes[at]) : !this.atEnd) continue;
      const line = at > head.length ? bytes.toString("utf8", head.length, at) : "";
      head.length = Math.min(at + 1, this.length);
      if (line.trim() === "") continue;
      if (head.lines.push(line) === HEAD_LINES.withComments) break;
      if (!COMMENT_LINE.test(line)) head.tableLines++;
    }
    return head;
  }

  private async fill(): Promise<void> {
    while (this.length < this.capacity && !this.atEnd) {
      if (this.waiting.length === 0) {
        const next = await this.text.next();
        if (next.done) this.atEnd = true;
        else this.waiting = next.value;
      }
      const copied = this.waiting.copy(this.rows.bytes, this.length, 0, this.capacity - this.length);
      this.waiting = this.waiting.subarray(copied);
      this.length += copied;
    }
  }

  private grow(): void {
    if (this.capacity >= LIMITS.lineBytes) {
      const problem = `the row is longer than the limit of ${inMebibytes(LIMITS.lineBytes)}.`;
      throw this.log.error(
        "too-large",
        `${problem} Look for an unclosed quote or lost line ends.`,
        this.scanner?.line ?? 1,
      );
    }
    const { bytes } = this.rows;
    this.capacity *= 4;
    this.rows = new Rows(this.capacity);
    bytes.copy(this.rows.bytes, 0, 0, this.length);
  }
}

function isLineEnd(byte: number): boolean {
  return byte === 10 || byte === 13;
}

function headRows(rows: Rows, log: SourceLog): HeadRow[] {
  const head: HeadRow[] = [];
  for (let row = 0; row < rows.count; row++) {
    if (rows.filled(row) === 0) continue;
    const line = rows.line[row];
    if (rows.width[row] > LIMITS.columns) {
      const problem = `the row has more than the limit of ${grouped(LIMITS.columns)} cells. Write one link or node a row.`;
      throw log.error("too-large", problem, line);
    }
    const startsQuoted = rows.bytes[rows.start[rows.first[row]] - 1] === 34;
    head.push({ line, cells: rows.texts(row), mark: rows.mark[row], startsQuoted });
  }
  return head;
}
