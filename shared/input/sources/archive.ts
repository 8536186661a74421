import { SAVE_AS_CSV } from "../bytes/foreign-formats.ts";
import type { RandomAccess } from "../bytes/random-access.ts";
import { peek } from "../bytes/unpack.ts";
import { Zip } from "../bytes/zip.ts";
import { isCuringHeading } from "../detect/node-headings.ts";
import { InputError } from "../input-error.ts";
import { SourceLog } from "../source-log.ts";
import { closestWord } from "../spelling.ts";
import { listed, quote } from "../wording.ts";
import { CsvSource } from "./csv/csv-source.ts";
import { type Opening, openTable, packedKind } from "./open-table.ts";
import type { TableSource } from "./table-source.ts";

/** What archivers and publishers put beside the data. */
const NOT_DATA =
  /(^|\/)(__MACOSX\/|\.[^./]|~\$|(read[ _-]?me|licen[cs]e|copying|citation)[^/]*$|(thumbs\.db|desktop\.ini)$)|\.(md|pdf|docx?|rtf|odt|pptx?|html?|png|jpe?g|py|r)$/i;
/** With more than this, a name is asked for without looking into each. */
const MOST_PROBED = 100;

/** A sheet of a workbook, or a member of a zip file. */
interface Part {
  readonly name: string;
  /** Whether it is read only if it is named. */
  readonly isAside: boolean;
  /** Whether it is a table by its format. */
  isPacked?(): Promise<boolean>;
  open<Content>(opening: Opening<Content>): Promise<Content>;
}

/** Reads the one table of a workbook or a zip file: that which "table" names, or the only one. */
export async function openArchive<Content>(bytes: RandomAccess, opening: Opening<Content>): Promise<Content> {
  const { log, settings } = opening;
  const zip = await Zip.open(bytes, log);
  const isWorkbook = zip.members.has("xl/workbook.xml");
  if (zip.members.has("xl/workbook.bin") || (zip.members.has("mimetype") && zip.members.has("content.xml"))) {
    const kind = zip.members.has("mimetype") ? "an OpenDocument file (.ods)" : "a binary Excel workbook (.xlsb)";
    throw log.error("unsupported-format", `this is ${kind}, which cannot be read. ${SAVE_AS_CSV}`);
  }
  if (opening.isMember && !isWorkbook) {
    const message = "this is a zip file within a zip file. Unpack it, and give the table itself.";
    throw log.error("unsupported-format", message);
  }
  const noun = isWorkbook ? "sheet" : "member";
  const parts = isWorkbook ? await sheetsOf(zip, log) : membersOf(zip);
  const named = settings.table === undefined ? undefined : namedPart(parts, settings.table);
  const tables = named ? [named] : await tablesAmong(parts, opening);
  // In a zip file that holds one workbook, the name is that of a sheet.
  const passesOn = !named && tables.length === 1 && /\.xls[xm]$/i.test(tables[0].name) && !isWorkbook;
  const names = tables.map(({ name }) => name);
  const choices = listed(names.map(quote), names.length, 20);
  if (tables.length === 0) throw log.error("empty-file", `no ${noun} holds a table. Export it again.`);
  if (settings.table !== undefined && !named && !passesOn) {
    const guess = closestWord(settings.table, names);
    const remedy = `Tables are in ${choices}.${guess ? ` Did you mean ${quote(guess)}?` : ""}`;
    throw log.error("unknown-table", `"table" is ${quote(settings.table)}, which names no single ${noun}. ${remedy}`);
  }
  if (tables.length > 1) {
    const remedy =
      settings.role === "adjacency" ? 'Name one in the setting "table".' : "Head the rates curing_rate in just one.";
    throw log.error("ambiguous-table", `the ${noun}s ${choices} each hold a table. ${remedy}`);
  }
  const [{ name }] = tables;
  const pin = settings.role === "adjacency" ? { table: name } : undefined;
  log.choose(noun, { ground: named ? "declared" : "only reading", reading: quote(name), pin });
  log.name += `, ${noun} ${quote(name)}`;
  return tables[0].open({ ...opening, settings: { ...settings, table: passesOn ? settings.table : undefined } });
}

/** By its exact name, else in any case, else without its folder. */
function namedPart(parts: readonly Part[], name: string): Part | undefined {
  const spellings = [String, (text: string) => text.trim().toLowerCase(), (text: string) => text.replace(/.*\//, "")];
  const matches = spellings.map((spell) => parts.filter((part) => spell(part.name) === spell(name.normalize())));
  return matches.find((found) => found.length === 1)?.[0];
}

function membersOf(zip: Zip): Part[] {
  return [...zip.members.keys()].map((name) => ({
    name,
    isAside: NOT_DATA.test(name),
    async isPacked(): Promise<boolean> {
      const content = zip.content(name);
      const { start } = await peek(content, 5).finally(() => content.return());
      return packedKind(start) !== undefined;
    },
    open: async (opening) =>
      (await openTable({ name, open: () => zip.content(name) }, { ...opening, isMember: true })).content,
  }));
}

async function sheetsOf(zip: Zip, log: SourceLog): Promise<Part[]> {
  const [{ openWorkbook }, { sheetText }] = await Promise.all([
    import("./xlsx/workbook.ts"),
    import("./xlsx/sheet-text.ts"),
  ]);
  const book = await openWorkbook(zip, log);
  return book.sheets.map((sheet) => ({
    name: sheet.name,
    isAside: sheet.isHidden,
    async open({ log, settings, use }) {
      log.unit = "row";
      const text = sheetText(book, sheet, log);
      try {
        return await use(await new CsvSource(() => text, log, { ...settings, isSheet: true }).readHead());
      } finally {
        await text.return();
      }
    },
  }));
}

/** The parts that hold a table. For a curing file, those with a heading for the rate come first. */
async function tablesAmong(parts: readonly Part[], { settings }: Opening<unknown>): Promise<Part[]> {
  const candidates = parts.filter(({ isAside }) => !isAside);
  if (candidates.length < 2 || candidates.length > MOST_PROBED) return candidates;
  const ranks: number[] = [];
  for (const part of candidates) {
    const probe = {
      log: new SourceLog(part.name, []),
      settings,
      use: async (source: TableSource) => rankOf(source, settings.role),
    };
    const rank = (await part.isPacked?.()) ? TABLE : part.open(probe);
    ranks.push(await Promise.resolve(rank).catch(rankOfRefused));
  }
  const best = Math.max(TEXT, ...ranks);
  return candidates.filter((_, k) => ranks[k] === best);
}

const [NOTHING, TEXT, TABLE, CURING_TABLE] = [0, 1, 2, 3];

/** Notes have one cell a row, or the few sentences that happen to hold a delimiter. */
function rankOf({ head, delimiter }: TableSource, role: string): number {
  const rows = head.map(({ cells }) => cells.filter(Boolean));
  const isHeading = (cell: string): boolean => cell.length < 40 && isCuringHeading(cell);
  const hasNumbers = rows.some((cells) => cells.some((cell) => /^[\d.,]+$/.test(cell)));
  if (role === "curing" && hasNumbers && rows.slice(0, 40).some((cells) => cells.some(isHeading))) return CURING_TABLE;
  const wide = rows.filter((cells) => cells.length > 1 && (delimiter !== " " || cells.length === rows.at(-1)?.length));
  return wide.length >= Math.max(delimiter === " " ? rows.length / 2 : 0, 2) ? TABLE : TEXT;
}

/** A table with a fault still counts, or another would be read in its place. */
function rankOfRefused(error: unknown): number {
  if (!(error instanceof InputError)) throw error;
  return error.code === "empty-file" || error.code === "unsupported-format" ? NOTHING : TABLE;
}
