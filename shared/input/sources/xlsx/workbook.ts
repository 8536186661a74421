import { posix } from "node:path";
import type { Zip } from "../../bytes/zip.ts";
import { inBytes, LIMITS } from "../../limits.ts";
import type { SourceLog } from "../../source-log.ts";
import { parseXml, type XmlListener } from "./xml.ts";

/** The built-in number formats that show a day, those of East Asia included (ECMA-376, 18.8.30). */
const DATE_FORMATS = [14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58];

export interface Sheet {
  readonly name: string;
  readonly member: string;
  readonly isHidden: boolean;
}

/** What is needed to read any sheet of an .xlsx file. */
export interface Workbook {
  readonly zip: Zip;
  readonly sheets: Sheet[];
  readonly sharedTexts: string[];
  /** By cell style, whether its number is a date. */
  readonly isDateStyle: boolean[];
  /** Whether days count from 1904, as on old Macs. */
  from1904: boolean;
  /** Whether the program that wrote it left its formulas to be calculated on opening. */
  isUncalculated: boolean;
}

export async function openWorkbook(zip: Zip, log: SourceLog): Promise<Workbook> {
  zip.limit = LIMITS.workbookBytes;
  const book: Workbook = { zip, sheets: [], sharedTexts: [], isDateStyle: [], from1904: false, isUncalculated: false };
  async function read(
    member: string | undefined,
    listener: XmlListener,
    limit: number = LIMITS.lineBytes,
  ): Promise<void> {
    if (member === undefined) return;
    for await (const size of parseXml(zip, member, listener)) {
      if (size > limit)
        throw log.error("too-large", `its ${member} passes the limit of ${inBytes(limit)}. Export the table as CSV.`);
    }
  }

  // By relationship, and by kind for those of which there is only one.
  const members = new Map<string | undefined, string>();
  await read(
    "xl/_rels/workbook.xml.rels",
    {
      open(name, attributes) {
        const { Id, Type = "", Target = "" } = attributes();
        if (name !== "Relationship" || Type.endsWith("chartsheet")) return;
        const member = posix.resolve("/xl", Target).slice(1);
        members.set(Id, member).set(posix.basename(Type), member);
      },
    },
    LIMITS.heldBytes / 16,
  );
  await read(
    "xl/workbook.xml",
    {
      open(tag, attributes, decode) {
        const { name = "", state = "visible", date1904, fullCalcOnLoad, ...others } = attributes();
        const member = members.get(Object.entries(others).find(([key]) => key.endsWith(":id"))?.[1]);
        if (tag === "sheet" && member) book.sheets.push({ name: decode(name), member, isHidden: state !== "visible" });
        book.from1904 ||= isTrue(date1904);
        book.isUncalculated ||= isTrue(fullCalcOnLoad);
      },
    },
    LIMITS.heldBytes / 16,
  );
  await read(members.get("styles"), dateStyleListener(book.isDateStyle), LIMITS.heldBytes / 4);
  await read(
    members.get("sharedStrings"),
    textListener("si", (text) => book.sharedTexts.push(text)),
    LIMITS.heldBytes,
  );
  return book;
}

function isTrue(value: string | undefined): boolean {
  return value === "1" || value === "true";
}

function dateStyleListener(isDateStyle: boolean[]): XmlListener {
  const isDateFormat = new Map(DATE_FORMATS.map((id) => [id, true]));
  let inCellStyles = false;
  return {
    open(name, attributes, decode) {
      const { numFmtId, formatCode = "" } = attributes();
      // Quoted, escaped and bracketed text is no part of the pattern.
      if (name === "numFmt")
        isDateFormat.set(
          Number(numFmtId),
          /[yd]/i.test(decode(formatCode).replace(/"[^"]*"|[\\_*].|\[[^[\]]*\]/g, "")),
        );
      if (name === "xf" && inCellStyles) isDateStyle.push(isDateFormat.get(Number(numFmtId)) === true);
      inCellStyles ||= name === "cellXfs";
    },
    close(name) {
      inCellStyles &&= name !== "cellXfs";
    },
  };
}

/** Hands over the value or text within each such element, without the phonetic guides of Japanese text. */
export function textListener(element: string, take: (text: string) => void): Required<XmlListener> {
  let [text, inText, inGuide] = ["", false, false];
  return {
    open(name) {
      inGuide ||= name === "rPh";
      inText = (name === "t" || name === "v") && !inGuide;
    },
    text(part) {
      if (inText) text += part;
      if (text.length > LIMITS.lineBytes) throw new Error("a cell has no end");
    },
    close(name) {
      inText = false;
      inGuide &&= name !== "rPh";
      if (name !== element) return;
      // Characters that XML cannot hold are written as _x000D_.
      take(
        text.includes("_x")
          ? text.replace(/_x([\dA-F]{4})_/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
          : text,
      );
      text = "";
    },
  };
}
