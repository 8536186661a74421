// Writes tables in each format. A table is an array of rows, the first of which holds the headings.
import { zipSync } from "fflate";
import { parquetWriteBuffer } from "hyparquet-writer";
import Papa from "papaparse";

export const csv = (rows) => `${Papa.unparse(rows, { newline: "\n" })}\n`;

/** `columns` gives more options by heading, such as a type or an encoding. */
export function parquet([headings, ...rows], { columns = {}, ...options } = {}) {
  const columnData = headings.map((name, k) => ({ name, data: rows.map((row) => row[k]), ...columns[name] }));
  return Buffer.from(parquetWriteBuffer({ columnData, ...options }));
}

export function zip(members, level = 6) {
  const entries = Object.entries(members).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level, mtime: "2024-01-01" }));
}

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");
const letters = (column) =>
  (column < 26 ? "" : letters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));

/**
 * The members of a workbook. A sheet is a table, or the XML of its rows; one whose name starts with a point is hidden.
 * A cell is a number, text, a Date, null, or `{ xml }` for the rest of its tag.
 */
export function workbookParts(sheets) {
  const texts = [];
  function cell(value, address) {
    if (value === null || value === "") return "";
    if (value.xml) return `<c r="${address}"${value.xml}</c>`;
    if (value instanceof Date) return `<c r="${address}" s="1"><v>${value.getTime() / 86_400_000 + 25_569}</v></c>`;
    if (typeof value === "number") return `<c r="${address}" s="2"><v>${value}</v></c>`;
    return `<c r="${address}" t="s"><v>${texts.push(`<si><t>${escaped(value)}</t></si>`) - 1}</v></c>`;
  }
  const row = (cells, k) =>
    `<row r="${k + 1}">${cells.map((value, column) => cell(value, letters(column) + (k + 1))).join("")}</row>`;
  const names = Object.keys(sheets);
  const relationship = (id, type, target) =>
    `<Relationship Id="${id}" Type="http://example.org/${type}" Target="${target}"/>`;
  const sheet = (name, k) => `<sheet name="${escaped(name)}" r:id="r${k}"${name[0] === "." ? ' state="hidden"' : ""}/>`;
  const bodies = Object.values(sheets).map((rows) => (typeof rows === "string" ? rows : rows.map(row).join("")));
  return {
    "xl/workbook.xml": `<?xml version="1.0"?><workbook><sheets>${names.map(sheet).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${[
      ...names.map((_, k) => relationship(`r${k}`, "worksheet", `worksheets/${k}.xml`)),
      relationship("texts", "sharedStrings", "/xl/sharedStrings.xml"),
      relationship("styles", "styles", "styles.xml"),
    ].join("")}</Relationships>`,
    // Numbers are displayed rounded and with a unit, which must not matter.
    "xl/styles.xml":
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="#,##0 &quot;a day&quot;;[Red]0"/></numFmts>' +
      '<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    "xl/sharedStrings.xml": `<sst>${texts.join("")}</sst>`,
    ...Object.fromEntries(
      bodies.map((body, k) => [`xl/worksheets/${k}.xml`, `<worksheet><sheetData>${body}</sheetData></worksheet>`]),
    ),
  };
}

export const xlsx = (sheets) => zip(workbookParts(sheets));
