/** How a row begins. A marked row starts with # or %, and may be a comment or an id; after "# " it is a comment. */
export const PLAIN = 0;
export const MARKED = 1;
export const COMMENT = 2;

/** Spare bytes after the text, so that whole words can be loaded from its end. */
export const SLACK = 16;

/** A batch of rows as ranges of UTF-8 bytes, trimmed and unquoted. The next batch overwrites it. */
export class Rows {
  readonly bytes: Buffer;
  readonly view: DataView;
  count = 0;
  /** By row: its line in the file, how it begins, its first cell and its number of cells. */
  readonly line: Int32Array;
  readonly mark: Uint8Array;
  readonly first: Int32Array;
  readonly width: Int32Array;
  /** By cell: where it lies in `bytes`. */
  readonly start: Int32Array;
  readonly end: Int32Array;

  /** For up to `capacity` bytes of text, each of which could end a cell. */
  constructor(capacity: number) {
    const size = capacity + SLACK;
    this.bytes = Buffer.alloc(size);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, size);
    this.line = new Int32Array(size);
    this.mark = new Uint8Array(size);
    this.first = new Int32Array(size);
    this.width = new Int32Array(size);
    this.start = new Int32Array(size);
    this.end = new Int32Array(size);
  }

  /** Empty past the end of the row. */
  text(row: number, column: number): string {
    const cell = this.first[row] + column;
    return column < this.width[row] ? this.bytes.toString("utf8", this.start[cell], this.end[cell]).trim() : "";
  }

  texts(row: number, most: number = this.width[row]): string[] {
    return Array.from({ length: Math.min(most, this.width[row]) }, (_, column) => this.text(row, column));
  }

  /** How many of the row's cells, from that column on, hold something. */
  filled(row: number, fromColumn: number = 0): number {
    let filled = 0;
    for (let cell = this.first[row] + fromColumn; cell < this.first[row] + this.width[row]; cell++) {
      if (this.end[cell] > this.start[cell]) filled++;
    }
    return filled;
  }
}
