import type { DataReader, Encoding, SchemaElement } from "hyparquet";
import { alpDecode } from "hyparquet/src/alp.js";
import { convert, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { deltaBinaryUnpack } from "hyparquet/src/delta.js";
import { byteStreamSplit, readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { readPlain } from "hyparquet/src/plain.js";
import { isoDate } from "../../cell-text.ts";
import { SLACK } from "../../ids/hashed-ids.ts";
import type { Texts } from "../value-batch.ts";

const PARSERS = {
  ...DEFAULT_PARSERS,
  dateFromDays: (days: number): string => isoDate(days * 86_400_000),
  timestampFromMilliseconds: (time: bigint): string => isoDate(Number(time)),
  timestampFromMicroseconds: (time: bigint): string => isoDate(Number(time / 1000n)),
  timestampFromNanoseconds: (time: bigint): string => isoDate(Number(time / 1_000_000n)),
};

export interface Encoded {
  readonly reader: DataReader;
  readonly encoding: Encoding;
  /** Without the nulls. */
  readonly count: number;
  /** To be told of memory before it is taken, as a few bytes can stand for very many. */
  reserve(bytes: number): void;
}

function isDecimal({ converted_type, logical_type }: SchemaElement): boolean {
  return converted_type === "DECIMAL" || logical_type?.type === "DECIMAL";
}

export function holdsNumbers(element: SchemaElement): boolean {
  const annotation = `${element.converted_type} ${element.logical_type?.type}`;
  if (isDecimal(element) || annotation.includes("FLOAT16")) return true;
  return /^(INT32|INT64|FLOAT|DOUBLE)$/.test(element.type ?? "") && !/DATE|TIME/.test(annotation);
}

/** The values of a page. Text stays as bytes, whole numbers stay exact, and dates become ISO text. */
export function decodeValues(encoded: Encoded, element: SchemaElement): ArrayLike<unknown> | Texts {
  const isText = element.type === "BYTE_ARRAY" && !isDecimal(element);
  // What is neither text nor a plain number becomes an object on the heap.
  const isPlainNumber = holdsNumbers(element) && !isDecimal(element) && element.type !== "FIXED_LEN_BYTE_ARRAY";
  encoded.reserve(encoded.count * (isText || isPlainNumber ? 24 : 160));
  if (isText) return decodeTexts(encoded);
  const physical = decodePhysical(encoded, element);
  const scale = element.scale ?? (element.logical_type?.type === "DECIMAL" ? element.logical_type.scale : 0);
  if (isDecimal(element)) {
    return Array.from(physical as ArrayLike<Uint8Array | number | bigint>, (value) => {
      const digits =
        value instanceof Uint8Array
          ? BigInt.asIntN(8 * value.length, BigInt(`0x0${Buffer.from(value).toString("hex")}`))
          : value;
      return scale ? Number(`${digits}e-${scale}`) : digits;
    });
  }
  const unit =
    element.logical_type?.type === "TIME"
      ? element.logical_type.unit
      : /^TIME_(.*)/.exec(element.converted_type ?? "")?.[1];
  if (unit) {
    const perMillisecond = unit === "NANOS" ? 1e6 : unit === "MICROS" ? 1e3 : 1;
    return Array.from(physical as ArrayLike<number | bigint>, (time) =>
      new Date(Number(time) / perMillisecond).toJSON()?.slice(11, -1).replace(".000", ""),
    );
  }
  if (element.type === "FIXED_LEN_BYTE_ARRAY" && !element.logical_type) {
    return Array.from(physical as ArrayLike<Uint8Array>, (value) => Buffer.from(value).toString("hex"));
  }
  return convert(physical, { element, parsers: PARSERS } as Parameters<typeof convert>[1]);
}

function decodePhysical(
  encoded: Encoded,
  { type = "BYTE_ARRAY", type_length }: SchemaElement,
): ReturnType<typeof readPlain> {
  const { reader, encoding, count } = encoded;
  if (count === 0) return [];
  if (encoding === "PLAIN") return readPlain(reader, type, count, type_length);
  if (encoding === "BYTE_STREAM_SPLIT") return byteStreamSplit(reader, count, type, type_length);
  if (encoding === "ALP") return alpDecode(reader, count, type);
  if (encoding === "DELTA_BINARY_PACKED") {
    const whole = type === "INT32" ? new Int32Array(count) : new BigInt64Array(count);
    deltaBinaryUnpack(reader, count, whole);
    return whole;
  }
  if (encoding === "RLE") {
    const flags = new Uint8Array(count);
    readRleBitPackedHybrid(reader, 1, flags);
    return Array.from(flags, Boolean);
  }
  const { bytes, start, end } = decodeTexts(encoded);
  return Array.from({ length: count }, (_, k) => bytes.subarray(start[k], end[k]));
}

/** hyparquet makes an object of each text, which would take most of the time and could take any amount of memory. */
function decodeTexts({ reader, encoding, count, reserve }: Encoded): Texts {
  const { view } = reader;
  const [start, end] = [new Int32Array(count + 1), new Int32Array(count + 1)];
  const page = Buffer.from(view.buffer, view.byteOffset, view.byteLength);
  if (encoding === "PLAIN" || count === 0) {
    for (let k = 0, at = reader.offset; k < count; k++) {
      start[k] = at + 4;
      at += 4 + view.getUint32(at, true);
      if (at > page.length) throw new Error("a text runs past its page");
      end[k] = at;
    }
    return { bytes: Buffer.concat([page], page.length + SLACK), start, end };
  }
  if (!/^DELTA_(LENGTH_)?BYTE_ARRAY$/.test(encoding)) throw new Error(`text has the encoding ${encoding}`);
  // Each text is a prefix of the one before, and a suffix of its own.
  const [prefixes, suffixes] = [new Int32Array(count), new Int32Array(count)];
  if (encoding === "DELTA_BYTE_ARRAY") deltaBinaryUnpack(reader, count, prefixes);
  deltaBinaryUnpack(reader, count, suffixes);
  const size = prefixes.reduce((sum, prefix, k) => sum + (prefix >>> 0) + (suffixes[k] >>> 0), 0);
  reserve(size);
  const bytes = Buffer.alloc(size + SLACK);
  for (let k = 0, at = 0, from = reader.offset; k < count; k++) {
    const before = k > 0 ? start[k - 1] : 0;
    if (before + prefixes[k] > at || from + suffixes[k] > page.length) throw new Error("a text runs past its page");
    start[k] = at;
    bytes.copyWithin(at, before, before + prefixes[k]);
    at += prefixes[k];
    for (const stop = from + suffixes[k]; from < stop; ) bytes[at++] = page[from++];
    end[k] = at;
  }
  return { bytes, start, end };
}
