import { isAscii, isUtf8 } from "node:buffer";
import { InputError } from "../input-error.ts";
import { LIMITS } from "../limits.ts";
import type { SourceLog } from "../source-log.ts";
import { quote } from "../wording.ts";
import { refuseBinaryFormats } from "./foreign-formats.ts";
import { peek } from "./unpack.ts";

type Chunks = AsyncIterable<Buffer>;

export interface Decoding {
  readonly log: SourceLog;
  /** The user's setting. */
  readonly encoding?: string;
  /** The line that the reader has reached. A fault is thrown only once all text before it has been handed over. */
  currentLine(): number;
}

const BYTE_ORDER_MARKS = [
  ["efbbbf", "UTF-8"],
  ["fffe0000", "UTF-32LE"],
  ["0000feff", "UTF-32BE"],
  ["fffe", "UTF-16LE"],
  ["feff", "UTF-16BE"],
] as const;

/** Western text has no long runs of accented letters, nor the five bytes that Windows-1252 leaves undefined. */
const NOT_WESTERN = /.{5}|[\x81\x8d\x8f\x90\x9d]/;

/** Any text as UTF-8, without a byte-order mark. */
export async function* toUtf8(content: AsyncGenerator<Buffer, void>, decoding: Decoding): AsyncGenerator<Buffer, void> {
  try {
    const { start, chunks } = await peek(content);
    refuseBinaryFormats(start, decoding.log);
    const mark = BYTE_ORDER_MARKS.find(([hex]) => start.toString("hex", 0, 4).startsWith(hex));
    const body = skipping(chunks, (mark?.[0].length ?? 0) / 2);
    const encoding = mark?.[1] ?? unmarkedEncoding(start, decoding.encoding);
    const text =
      encoding === undefined || /^utf-?8(-sig)?$/i.test(encoding)
        ? utf8OrWestern(body, encoding !== undefined, decoding)
        : transcoded(body, encoding, decoding);
    for await (const chunk of text) {
      const nul = chunk.indexOf(0);
      yield nul < 0 ? chunk : chunk.subarray(0, nul);
      if (nul < 0) continue;
      const problem = "it holds a NUL byte, so the file is binary or damaged. Export it again as CSV text.";
      throw decoding.log.error("unsupported-format", problem, decoding.currentLine());
    }
  } finally {
    await content.return();
  }
}

/** One setting serves two files, so it gives way where a file is plainly in another encoding. */
function unmarkedEncoding(start: Buffer, setting: string | undefined): string | undefined {
  const zeros = [0, 0];
  const length = Math.min(start.length, 1000);
  for (let i = 0; i < length; i++) if (start[i] === 0) zeros[i % 2]++;
  if (setting !== undefined && /^(utf|ucs)-?(16|32|2|4)/i.test(setting)) return start.includes(0) ? setting : undefined;
  if (zeros[1] > length / 5 && zeros[0] < zeros[1] / 4) return "UTF-16LE";
  if (zeros[0] > length / 5 && zeros[1] < zeros[0] / 4) return "UTF-16BE";
  if (setting === undefined) return undefined;
  const whole = start.subarray(0, afterLastAscii(start));
  return !isAscii(whole) && isUtf8(whole) ? "UTF-8" : setting;
}

function afterLastAscii(bytes: Buffer): number {
  return bytes.findLastIndex((byte) => byte < 0x80) + 1;
}

async function* skipping(chunks: AsyncIterable<Buffer>, count: number): AsyncGenerator<Buffer> {
  let left = count;
  for await (const chunk of chunks) {
    yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}

/** The same bytes, cut where no character is split. */
async function* wholeCharacters(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    const cut = held.length > LIMITS.lineBytes ? bytes.length : afterLastAscii(bytes);
    yield bytes.subarray(0, cut);
    held = bytes.subarray(cut);
  }
  yield held;
}

/** The first accent, however far down, tells UTF-8 from Windows-1252, and every later one must agree. */
async function* utf8OrWestern(chunks: Chunks, declaredUtf8: boolean, { log, currentLine }: Decoding): Chunks {
  let western = declaredUtf8 ? false : undefined;
  for await (const chunk of wholeCharacters(chunks)) {
    if (isAscii(chunk)) yield chunk;
    else if (western !== true && isUtf8(chunk)) {
      western = false;
      yield chunk;
    } else {
      const text = chunk.toString("latin1");
      for (const { 0: run, index } of text.matchAll(/[\x80-\xff]+/g)) {
        const legacy = run.length === 1 || !isUtf8(Buffer.from(run, "latin1"));
        western ??= legacy;
        if (legacy === western && !(legacy && NOT_WESTERN.test(run))) continue;
        yield chunk.subarray(0, index);
        const bytes = `the bytes 0x${Buffer.from(run.slice(0, 6), "latin1").toString("hex")}`;
        const problem =
          legacy === western
            ? `${bytes} are neither UTF-8 nor Western text.`
            : `${bytes} ${legacy ? "are not UTF-8, unlike" : "are UTF-8, unlike"} the rest of the file, so it mixes encodings.`;
        const remedy = 'Save it as UTF-8, or set "encoding", such as "windows-1251" or "shift_jis".';
        throw log.error("wrong-encoding", `${problem} ${remedy}`, currentLine());
      }
      yield Buffer.from((await loadIconv()).decode(chunk, "windows-1252"));
    }
  }
  if (western) log.note("encoding", 'not UTF-8, so read as Windows-1252. If names look wrong, set "encoding".');
}

async function* transcoded(chunks: Chunks, encoding: string, decoding: Decoding): Chunks {
  const iconv = await loadIconv();
  const name = quote(encoding);
  if (!iconv.encodingExists(encoding)) {
    const remedy = 'Use a name such as "utf-8", "utf-16le", "windows-1252" or "shift_jis".';
    throw new InputError("invalid-setting", `The setting "encoding" is ${name}, which is unknown. ${remedy}`);
  }
  const decoder = iconv.getDecoder(encoding);
  function* checked(text: string): Generator<Buffer> {
    const fault = text.indexOf("\ufffd");
    yield Buffer.from(fault < 0 ? text : text.slice(0, fault));
    if (fault < 0) return;
    const problem = `the text is not valid in the encoding ${name}. Save it as UTF-8, or correct "encoding".`;
    throw decoding.log.error("wrong-encoding", problem, decoding.currentLine());
  }
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    yield* checked(decoder.write(chunk));
  }
  yield* checked(decoder.end() ?? "");
  if (size % 2 === 1 && /^utf-?16/i.test(encoding)) {
    const problem = "the file ends within a character, so it is truncated. Export or upload it again.";
    throw decoding.log.error("truncated-file", problem, decoding.currentLine());
  }
  decoding.log.note("encoding", `read as ${encoding}.`);
}

async function loadIconv(): Promise<typeof import("iconv-lite")> {
  return (await import("iconv-lite")).default;
}
