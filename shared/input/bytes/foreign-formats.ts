import type { SourceLog } from "../source-log.ts";

type Format = readonly [signature: RegExp, what: string, remedy: string];

const SAVE_AS_CSV = 'In the spreadsheet, export the sheet with File > Save As > "CSV UTF-8".';
const UNPACK = "Unpack it and give the CSV file inside, plain or gzipped.";
const EXPORT_LINKS = "Export it as a CSV file with the columns source, target and weight.";

/** Matched against the first bytes in hexadecimal. */
const BINARY_FORMATS: readonly Format[] = [
  [/^504b0(304|506)/, "an Excel or OpenDocument workbook, or a ZIP archive", `${SAVE_AS_CSV} Unpack an archive first.`],
  [/^d0cf11e0/, "an Excel 97-2003 workbook", SAVE_AS_CSV],
  [/^255044462d/, "a PDF document", "Export the table as CSV from the program that made it."],
  [/^5041523115/, "a Parquet file", "Export it as CSV, for example with pandas' to_csv."],
  [/^4152524f573100/, "an Arrow or Feather file", "Export it as CSV, for example with pandas' to_csv."],
  [/^934e554d5059/, "a NumPy array", 'Export it as CSV with numpy.savetxt(path, array, delimiter=",").'],
  [/^(4d41544c414220.{6}204d4154|89484446)/, "a MATLAB or HDF5 file", "Export the matrix as CSV."],
  [/^(524458|580a0000)/, "an R data file", "Export it as CSV with write.csv."],
  [/^53514c69746520666f726d6174/, "an SQLite database", "Export the table as CSV."],
  [/^(425a683.314159|fd377a585a|28b52ffd|377abcaf|526172211a)/, "a bzip2, xz, Zstandard, 7z or RAR archive", UNPACK],
  [/^.{514}7573746172(00|202000)/, "a tar archive", UNPACK],
  [/^1f8b/, "gzipped twice", UNPACK],
  [/^(89504e47|ffd8ff)/, "a picture", "Export the data as CSV."],
];

const TEXT_FORMATS: readonly Format[] = [
  [/^\s*<(!doctype html|html|table)[\s>]/i, "a web page", `Download the raw file again. Or: ${SAVE_AS_CSV}`],
  [/^\s*<(\?xml|graphml|gexf)[\s>]/i, "XML, such as GraphML or GEXF", EXPORT_LINKS],
  [/^\s*(\{\s*["}]|\[\s*[[{])/, "JSON", "Export the table as CSV, and give settings as config.json."],
  [
    /^\s*(\*(vertices|network)\s|graph\s*\[|(strict )?(di)?graph\b.{0,80}\{)/i,
    "a Pajek, GML or DOT file",
    EXPORT_LINKS,
  ],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer", "Fetch the real file with git lfs pull."],
];

function refuse(formats: readonly Format[], start: string, log: SourceLog): void {
  const format = formats.find(([signature]) => signature.test(start));
  if (format) throw log.error("unsupported-format", `this is ${format[1]}, which cannot be read. ${format[2]}`);
}

export function refuseBinaryFormats(start: Buffer, log: SourceLog): void {
  refuse(BINARY_FORMATS, start.toString("hex", 0, 300), log);
}

/** Text that is no table, and whose lines could pass for one. */
export function refuseOtherText(start: Buffer, log: SourceLog): void {
  refuse(TEXT_FORMATS, start.toString("utf8", 0, 300), log);
}
