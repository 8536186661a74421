import { createHash } from "node:crypto";
import { pipeline } from "node:stream";
import { inBytes, LIMITS } from "../limits.ts";
import type { SourceLog } from "../source-log.ts";
import type { InputFile } from "../types.ts";

/** How much of a file tells its kind and its encoding. */
const START_BYTES = 65_536;

export interface Peeked {
  /** The same bytes however the stream was cut into chunks. */
  readonly start: Buffer;
  /** Everything, the start included. Leaving it early does not close the stream. */
  readonly chunks: AsyncGenerator<Buffer, void>;
}

/** Looks at the start of a stream without losing it. */
export async function peek(stream: AsyncIterator<Buffer>, length: number = START_BYTES): Promise<Peeked> {
  const held: Buffer[] = [];
  let size = 0;
  while (size < length) {
    const next = await stream.next();
    if (next.done) break;
    held.push(next.value);
    size += next.value.length;
  }
  const start = Buffer.concat(held, Math.min(size, length));
  async function* chunks(): AsyncGenerator<Buffer, void> {
    yield* held.splice(0);
    for (let next = await stream.next(); !next.done; next = await stream.next()) yield next.value;
  }
  return { start, chunks: chunks() };
}

/** One pass over a file, which gives its content, gunzipped if need be, and the digest of its stored bytes. */
export class Unpacker {
  /** Known once the content has begun. */
  isGzipped = false;
  private readonly hash = createHash("sha256");
  private readonly file: InputFile;
  private readonly log: SourceLog;

  constructor(file: InputFile, log: SourceLog) {
    this.file = file;
    this.log = log;
  }

  async *content(): AsyncGenerator<Buffer, void> {
    const stored = this.limited(this.stored());
    try {
      const { start, chunks } = await peek(stored, 2);
      this.isGzipped = start[0] === 0x1f && start[1] === 0x8b;
      yield* this.isGzipped ? this.limited(this.gunzipped(chunks)) : chunks;
      // Gzip stops at padding, which the digest must still cover.
      while (!(await stored.next()).done);
    } finally {
      await stored.return();
    }
  }

  /** Once the content has been read to its end. */
  sha256(): string {
    return this.hash.digest("hex");
  }

  private async *stored(): AsyncGenerator<Buffer, void> {
    for await (const chunk of this.file.open()) {
      this.hash.update(chunk);
      yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    }
  }

  private async *limited(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > LIMITS.bytes) {
        const problem = `it holds more than the limit of ${inBytes(LIMITS.bytes)} after decompression.`;
        throw this.log.error("too-large", `${problem} Leave out unused columns, or merge nodes.`);
      }
      yield chunk;
    }
  }

  private async *gunzipped(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
    const { createGunzip } = await import("node:zlib");
    try {
      // A failure on either side reaches us through the stream that we read.
      yield* pipeline(chunks, createGunzip({ chunkSize: 1 << 18 }), () => {});
    } catch (error) {
      if (!String((error as NodeJS.ErrnoException | undefined)?.code).startsWith("Z_")) throw error;
      const problem = `the gzip file is truncated or damaged (${(error as Error).message}).`;
      throw this.log.error("truncated-file", `${problem} Compress or upload it again.`);
    }
  }
}
