import { brotliDecompressSync, gunzipSync } from "node:zlib";
import crc32 from "crc-32";
import type { ColumnMetaData, Compressors, DataReader, PageHeader, SchemaElement } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { decompressLz4, decompressLz4Raw, decompressZstd } from "hyparquet-compressors";
import { snappyUncompressor } from "hysnappy";
import type { RandomAccess } from "../../bytes/random-access.ts";
import { inOrder, type ValueColumn, Values } from "../value-batch.ts";
import { decodeValues } from "./page-values.ts";

/** A page's header holds its least and greatest value, which writers keep short. */
const HEADER_BYTES = 1 << 15;

/** None of these gives more than the size that the page declares, which is checked first. */
const DECOMPRESSORS: Compressors = {
  SNAPPY: snappyUncompressor(),
  LZ4: decompressLz4,
  LZ4_RAW: decompressLz4Raw,
  GZIP: (input, size) => gunzipSync(input, { maxOutputLength: Math.max(1, size) }),
  BROTLI: (input, size) => brotliDecompressSync(input, { maxOutputLength: Math.max(1, size) }),
  ZSTD: (input, size) => decompressZstd(input, new Uint8Array(size)),
};

export interface ColumnChunk {
  readonly bytes: RandomAccess;
  readonly element: SchemaElement;
  readonly metadata: ColumnMetaData;
  /** How many bytes to fetch at a time. */
  readonly readAhead: number;
  /** Told of memory before it is taken, and with a negative number when it is given back. */
  reserve(bytes: number): void;
}

/**
 * One column of a row group, a page at a time. hyparquet's own reader holds the whole chunk as an array of values;
 * going by its pages keeps the dictionary's numbers, which are faster than ids, and lets each size be checked.
 */
export async function* columnPages(chunk: ColumnChunk): AsyncGenerator<ValueColumn, void> {
  const { metadata, element } = chunk;
  let at = Number(metadata.dictionary_page_offset || metadata.data_page_offset);
  const end = at + Number(metadata.total_compressed_size);
  const read = chunk.bytes.buffered(chunk.readAhead, end);
  let dictionary: Values | undefined;
  let [held, heldByDictionary] = [0, 0];
  const reserve = (bytes: number): void => {
    if (!(bytes >= 0)) throw new Error("a page has a negative size");
    held += bytes;
    chunk.reserve(bytes);
  };
  try {
    while (at < end) {
      const headerReader = readerOf(await read(at, Math.min(at + HEADER_BYTES, end)));
      const header = parquetHeader(headerReader);
      reserve(header.compressed_page_size);
      reserve(header.uncompressed_page_size);
      at += headerReader.offset + header.compressed_page_size;
      const stored = await read(at - header.compressed_page_size, at);
      if (header.crc !== undefined && crc32.buf(stored) !== header.crc) throw new Error("a checksum is wrong");
      const count = (header.dictionary_page_header ?? header.data_page_header ?? header.data_page_header_v2)
        ?.num_values;
      if (!count && header.type !== "DICTIONARY_PAGE") continue;
      reserve(9 * (count ?? -1));
      const { reader, isPresent } = unpack(stored, header, chunk);
      if (header.dictionary_page_header) {
        dictionary = new Values(decodeValues({ reader, encoding: "PLAIN", count: count ?? 0, reserve }, element), true);
        heldByDictionary = held;
        continue;
      }
      const encoding = (header.data_page_header ?? header.data_page_header_v2)?.encoding ?? "PLAIN";
      const present = isPresent ? isPresent.reduce((sum, flag) => sum + flag, 0) : (count ?? 0);
      const { values, entry } = encoding.endsWith("_DICTIONARY")
        ? indexInto(dictionary, reader, present)
        : {
            values: new Values(decodeValues({ reader, encoding, count: present, reserve }, element)),
            entry: inOrder(present),
          };
      yield { values, entry: isPresent ? withNulls(entry, isPresent, values.length) : entry };
      chunk.reserve(heldByDictionary - held);
      held = heldByDictionary;
    }
  } finally {
    chunk.reserve(-held);
  }
}

function readerOf(bytes: Uint8Array): DataReader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

/** The bytes of a page's values and, if any row is null, a flag by row. Version 2 leaves the flags uncompressed. */
function unpack(
  stored: Uint8Array,
  header: PageHeader,
  { metadata, element }: ColumnChunk,
): { reader: DataReader; isPresent?: Uint8Array } {
  const second = header.data_page_header_v2;
  const levelBytes = second ? second.definition_levels_byte_length + second.repetition_levels_byte_length : 0;
  const size = header.uncompressed_page_size - levelBytes;
  const codec = second?.is_compressed === false || size === 0 ? "UNCOMPRESSED" : metadata.codec;
  const reader = readerOf(
    size === 0 ? new Uint8Array(0) : decompressPage(stored.subarray(levelBytes), size, codec, DECOMPRESSORS),
  );
  const rows = (header.data_page_header ?? second)?.num_values;
  if (rows === undefined || element.repetition_type === "REQUIRED") return { reader };
  const isPresent = new Uint8Array(rows);
  if (!second) readRleBitPackedHybrid(reader, 1, isPresent);
  else
    readRleBitPackedHybrid(readerOf(stored.subarray(second.repetition_levels_byte_length)), 1, isPresent, levelBytes);
  return { reader, isPresent: isPresent.includes(0) ? isPresent : undefined };
}

/** Runs of one index, and groups of eight packed ones. They are read a word at a time, where hyparquet goes by bytes. */
function indexInto(dictionary: Values | undefined, { view, offset }: DataReader, count: number): ValueColumn {
  const entry = new Int32Array(count);
  const bits = count > 0 ? view.getUint8(offset) : 0;
  if (!dictionary || bits > 24) throw new Error("a page does not fit its dictionary");
  const reader = readerOf(
    Buffer.concat([new Uint8Array(view.buffer, view.byteOffset, view.byteLength)], view.byteLength + 4),
  );
  reader.offset = offset + 1;
  let largest = count > 0 ? 0 : -1;
  for (let row = 0; row < count && bits > 0; ) {
    const header = readVarInt(reader) >>> 0;
    const [isPacked, length] = [header & 1, header >>> 1];
    const end = Math.min(count, row + (isPacked ? 8 * length : length));
    largest = Math.max(largest, unpackBits(reader, { bits, step: isPacked * bits }, entry.subarray(row, end)));
    reader.offset += isPacked ? bits * length : (bits + 7) >> 3;
    row = end;
  }
  if (largest >= dictionary.length) throw new Error("a page does not fit its dictionary");
  return { values: dictionary, entry };
}

/** Returns the largest. With a step of 0, all get the same value. */
function unpackBits(
  { view, offset }: DataReader,
  { bits, step }: { bits: number; step: number },
  out: Int32Array,
): number {
  const mask = (1 << bits) - 1;
  let largest = 0;
  for (let k = 0, bit = 0; k < out.length; k++, bit += step) {
    const value = (view.getInt32(offset + (bit >>> 3), true) >>> (bit & 7)) & mask;
    out[k] = value;
    if (value > largest) largest = value;
  }
  return largest;
}

function withNulls(entry: Int32Array, isPresent: Uint8Array, nullEntry: number): Int32Array {
  const spread = new Int32Array(isPresent.length);
  for (let row = 0, next = 0; row < spread.length; row++)
    spread[row] = isPresent[row] ? (entry[next++] ?? nullEntry) : nullEntry;
  return spread;
}
