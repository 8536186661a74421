import { type FileMetaData, parquetMetadata, parquetSchema, type RowGroup, type SchemaTree } from "hyparquet";
import type { RandomAccess } from "../../bytes/random-access.ts";
import type { DecimalMark } from "../../cell-text.ts";
import { inBytes, LIMITS } from "../../limits.ts";
import type { SourceLog } from "../../source-log.ts";
import { grouped } from "../../wording.ts";
import { type Batch, type HeadRow, PLAIN, type StreamedSource } from "../table-source.ts";
import { ValueBatch, type ValueColumn, Values } from "../value-batch.ts";
import { columnPages } from "./column-pages.ts";
import { holdsNumbers } from "./page-values.ts";

const HEAD_ROWS = 200;
const BATCH_ROWS = 4096;
/** Shared among the columns that are read together. */
const READ_AHEAD_BYTES = 1 << 23;
/** Decoded, the table of contents takes some forty times its size. */
const FOOTER_BYTES = 1 << 25;

/** A Parquet file, of which only the columns asked for are read in full. */
export class ParquetSource implements StreamedSource {
  readonly log: SourceLog;
  readonly decimal: DecimalMark | undefined;
  readonly headings: readonly string[];
  readonly storesNumbers: readonly boolean[];
  readonly headIsAll: boolean;
  head: HeadRow[] = [];
  private readonly bytes: RandomAccess;
  private readonly groups: readonly RowGroup[];
  private readonly fields: readonly SchemaTree[];
  private readonly rows: number;
  private held = 0;
  private expanded = 0;

  static async open(bytes: RandomAccess, log: SourceLog, decimal?: DecimalMark): Promise<ParquetSource> {
    log.unit = "row";
    try {
      const tail = Buffer.from(await bytes.read(bytes.byteLength - 8, bytes.byteLength));
      if (tail.toString("latin1", 4) !== "PAR1") throw new Error("its last bytes are missing");
      if (tail.readUInt32LE() > FOOTER_BYTES)
        throw tooLarge(log, `${inBytes(FOOTER_BYTES)} of metadata. Write larger row groups`);
      const footer = await bytes.read(bytes.byteLength - 8 - tail.readUInt32LE(), bytes.byteLength);
      const source = new ParquetSource(bytes, parquetMetadata(footer.buffer, { geoparquet: false }), log, decimal);
      await source.readHead();
      return source;
    } catch (error) {
      throw bytes.damaged("Parquet file", error);
    }
  }

  private constructor(bytes: RandomAccess, metadata: FileMetaData, log: SourceLog, decimal?: DecimalMark) {
    this.bytes = bytes;
    this.log = log;
    this.decimal = decimal;
    this.groups = metadata.row_groups.filter(({ num_rows }) => num_rows > 0);
    this.fields = parquetSchema(metadata).children;
    this.headings = this.fields.map(({ element }) => element.name.trim());
    this.storesNumbers = this.fields.map(({ element }) => holdsNumbers(element));
    this.rows = this.groups.reduce((sum, { num_rows }) => sum + Number(num_rows), 0);
    this.headIsAll = this.rows <= HEAD_ROWS;
    if (this.rows !== Number(metadata.num_rows)) throw new Error("its counts of rows disagree");
    if (this.rows > LIMITS.rows)
      throw tooLarge(log, `${grouped(LIMITS.rows)} rows. Split it, or add up repeated pairs`);
    if (this.fields.length > LIMITS.columns)
      throw tooLarge(log, `${grouped(LIMITS.columns)} columns. Write one link a row`);
  }

  async *batches(
    columns: readonly number[],
    readAhead: number = READ_AHEAD_BYTES / columns.length,
  ): AsyncIterable<Batch> {
    const distinct = [...new Set(columns)];
    const streams = distinct.map((column) => this.pages(column, Math.ceil(readAhead)));
    const pages = distinct.map((): ValueColumn => ({ values: new Values([]), entry: new Int32Array(0) }));
    try {
      for (let done = 0; done < this.rows; ) {
        let count = Math.min(BATCH_ROWS, this.rows - done);
        for (const [k, stream] of streams.entries()) {
          if (pages[k].entry.length === 0) pages[k] = (await stream.next()).value as ValueColumn;
          count = Math.min(count, pages[k].entry.length);
        }
        const cells: ValueColumn[] = [];
        for (const [k, { values, entry }] of pages.entries()) {
          cells[distinct[k]] = { values, entry: entry.subarray(0, count) };
          pages[k] = { values, entry: entry.subarray(count) };
        }
        yield new ValueBatch(cells, done + 1, count);
        done += count;
      }
    } catch (error) {
      throw this.bytes.damaged("Parquet file", error);
    } finally {
      for (const stream of streams) await stream.return();
    }
  }

  /** A column at a time, so that only one page is held. */
  private async readHead(): Promise<void> {
    const rows = Math.min(this.rows, HEAD_ROWS, Math.ceil(2e6 / this.fields.length));
    const head = Array.from({ length: rows }, (_, row) => ({ line: row + 1, cells: [] as string[], mark: PLAIN }));
    for (const column of this.fields.keys()) {
      let done = 0;
      for await (const batch of this.batches([column], 1 << 18)) {
        for (let row = 0; row < batch.count && done < rows; row++) {
          const text = batch.text(row, column);
          // A slice alone would keep the whole of a long text alive.
          head[done++].cells.push(text.length > 100 ? Buffer.from(text.slice(0, LIMITS.idBytes)).toString() : text);
          this.reserve(text.length);
          this.held -= Math.max(0, text.length - LIMITS.idBytes);
        }
        if (done === rows) break;
      }
    }
    this.head = head;
  }

  /** The pages of a column through all row groups. A nested column reads as empty. */
  private async *pages(column: number, readAhead: number): AsyncGenerator<ValueColumn, void> {
    const { element, children } = this.fields[column];
    const { bytes } = this;
    for (const group of this.groups) {
      let left = Number(group.num_rows);
      const named = ({ meta_data }: RowGroup["columns"][number]): boolean =>
        meta_data?.path_in_schema[0] === element.name;
      const metadata = (named(group.columns[column]) ? group.columns[column] : group.columns.find(named))?.meta_data;
      if (children.length > 0 || element.repetition_type === "REPEATED") {
        for (; left > 0; left -= BATCH_ROWS)
          yield { values: new Values([]), entry: new Int32Array(Math.min(left, BATCH_ROWS)) };
        continue;
      }
      if (!metadata) throw new Error("a column is missing");
      for await (const page of columnPages({
        bytes,
        element,
        metadata,
        readAhead,
        reserve: (size) => this.reserve(size),
      })) {
        left -= page.entry.length;
        if (left >= 0) yield page;
        if (left <= 0) break;
      }
      if (left !== 0) throw new Error("a column has the wrong number of rows");
    }
  }

  private reserve(size: number): void {
    this.held += size;
    // What is reserved is up to four times the size of the plain values.
    this.expanded += Math.max(0, size) / 4;
    if (this.held > LIMITS.pageBytes)
      throw tooLarge(this.log, `${inBytes(LIMITS.pageBytes)} in its pages at one time. Write smaller row groups`);
    if (this.expanded > LIMITS.bytes) throw tooLarge(this.log, `${inBytes(LIMITS.bytes)} once decoded. Split it`);
  }
}

function tooLarge(log: SourceLog, limit: string): Error {
  return log.error("too-large", `it has more than the limit of ${limit}.`);
}
