import type { Settings } from "../../schema/settings.ts";
import { RandomAccess } from "../bytes/random-access.ts";
import { toUtf8 } from "../bytes/to-utf8.ts";
import { peek, Unpacker } from "../bytes/unpack.ts";
import type { SourceLog } from "../source-log.ts";
import type { InputFile } from "../types.ts";
import { CsvSource, type TextSettings } from "./csv/csv-source.ts";
import { withNetworkxWeights } from "./csv/networkx.ts";
import type { StreamedSource } from "./table-source.ts";

export interface Opening<Content> {
  readonly log: SourceLog;
  readonly settings: TextSettings & Partial<Pick<Settings, "encoding" | "table" | "columns">>;
  /** Whether the file is a member of a zip file. */
  readonly isMember?: boolean;
  use(source: StreamedSource): Promise<Content>;
}

/** Opens a file as its content calls for, hands the table to `use`, and closes the file whatever happens. */
export async function openTable<Content>(
  file: InputFile,
  opening: Opening<Content>,
): Promise<{ content: Content; sha256: string }> {
  const { log, settings } = opening;
  const unpacker = new Unpacker(file, log);
  const unpacked = unpacker.content();
  try {
    const { start, chunks } = await peek(unpacked, 5);
    const kind = packedKind(start);
    const bytes = kind && (await RandomAccess.of(chunks, unpacker.isGzipped ? undefined : file.slice?.bind(file), log));
    if (bytes && kind === "zip") {
      const { openArchive } = await import("./archive.ts");
      return { content: await openArchive(bytes, opening), sha256: unpacker.sha256() };
    }
    for (const key of bytes ? (["table", "skipLines"] as const) : (["table"] as const)) {
      if (settings[key]) log.note("unused-setting", `"${key}" does not apply to a file of this format.`);
    }
    const source = bytes
      ? await (await import("./parquet/parquet-source.ts")).ParquetSource.open(bytes, log, settings.decimal)
      : await openText(chunks, opening);
    return { content: await opening.use(source), sha256: unpacker.sha256() };
  } finally {
    await unpacked.return();
  }
}

/** By a file's first five bytes. A workbook is a zip file too. */
export function packedKind(start: Buffer): "zip" | "parquet" | undefined {
  const hex = start.toString("hex", 0, 5);
  return /^504b0(304|506)/.test(hex) ? "zip" : hex === "5041523115" ? "parquet" : undefined;
}

async function openText(chunks: AsyncGenerator<Buffer, void>, { log, settings }: Opening<unknown>): Promise<CsvSource> {
  const decode = (currentLine: () => number): AsyncGenerator<Buffer, void> => {
    const text = toUtf8(chunks, { log, encoding: settings.encoding, currentLine });
    return settings.role === "curing" ? text : withNetworkxWeights(text, () => source, settings.columns?.weight);
  };
  const source: CsvSource = new CsvSource(decode, log, settings);
  await source.readHead();
  const delimiter = ([",", ";", "\t", "|", " "] as const).find((each) => each === source.delimiter);
  if (delimiter) {
    const ground = settings.delimiter === delimiter ? "declared" : "only reading";
    log.choose("delimiter", { ground, reading: JSON.stringify(delimiter), pin: { delimiter } });
  }
  return source;
}
