import { execFileSync } from "node:child_process";
import { closeSync, existsSync, mkdirSync, openSync, renameSync, statSync, writeSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { fileWriter, ParquetWriter, schemaFromColumnData } from "hyparquet-writer";
import { common } from "../scripts/bundle.ts";
import { measureNode, median } from "./measure.ts";
import type { BenchOptions } from "./options.ts";
import { printTable } from "./table.ts";
import { FOLDER } from "./workloads.ts";

/** The commit of version 1.1.0, whose reader is the one to beat. */
const RELEASED = "282f379";
const READING_FOLDER = join(FOLDER, "reading");
/** Rows to a row group, as pyarrow writes by default. */
const GROUP_ROWS = 2 ** 20;

interface LinkFile {
  readonly name: string;
  readonly nodes: number;
  readonly links: number;
  /** How many times each link is listed. */
  readonly repeats: number;
  id(node: number): string | number;
}

const tract = (node: number): string => String(1_000_000_000 + node * 7919).padStart(11, "0");
const FILES: readonly LinkFile[] = [
  { name: "numbered", nodes: 500_000, links: 4_000_000, repeats: 1, id: (node) => node },
  { name: "tracts", nodes: 70_000, links: 1_000_000, repeats: 1, id: tract },
  { name: "tracts-tenfold", nodes: 70_000, links: 1_000_000, repeats: 10, id: tract },
];

/** Reads a file and prints the processor time that this took, with figures by which readings are compared. */
const SCRIPT = `
  import { diskFile } from "./shared/input/disk-file.ts";
  import { readInputs } from "./shared/input/read-inputs.ts";
  const before = process.cpuUsage();
  const { loaded } = await readInputs({ adjacency: diskFile(process.argv[2]), overrides: { curingRate: 1 } });
  const { user, system } = process.cpuUsage(before);
  const { size, value } = loaded.network.links;
  console.log(JSON.stringify({ seconds: (user + system) / 1e6, network: [size, value.length, value.reduce((a, b) => a + b)].join() }));`;

/** Times the reader alone, each run in a new process: CSV against version 1.1.0, Parquet against CSV, and repeated rows. */
export async function timeReading({ repeats }: BenchOptions): Promise<void> {
  mkdirSync(READING_FOLDER, { recursive: true });
  const [released, current] = [await bundleReader(releasedSources(), "released"), await bundleReader(".", "current")];
  const rows: Record<string, string>[] = [];
  for (const file of FILES) {
    const [csv, parquet] = [written(file, "csv", writeCsv), written(file, "parquet", writeParquet)];
    const contenders = [
      [released, csv],
      [current, csv],
      [current, parquet],
    ];
    const runs = contenders.map((): { seconds: number; network: string; peakMegabytes: number }[] => []);
    for (let repeat = 0; repeat < repeats; repeat++) {
      // Each turn starts with the next contender, so that none always follows the same other.
      for (const k of contenders.map((_, place) => (place + repeat) % contenders.length)) {
        const { stdout, peakMegabytes } = await measureNode(contenders[k]);
        runs[k].push({ ...JSON.parse(stdout), peakMegabytes });
      }
    }
    if (new Set(runs.flat().map(({ network }) => network)).size > 1)
      throw new Error(`The readings of ${file.name} differ.`);
    const [before, text, columns] = runs.map(median);
    // The machine's speed drifts, so each run is compared with its rival in the same turn.
    const ratio = (own: number, rival: number): string =>
      median(runs[own].map(({ seconds }, turn) => ({ seconds: seconds / runs[rival][turn].seconds }))).seconds.toFixed(
        2,
      );
    rows.push({
      File: `\`${file.name}\``,
      Rows: `${(file.links * file.repeats) / 1e6}M`,
      "CSV, MB": (statSync(csv).size / 1e6).toFixed(0),
      "CSV, s": text.seconds.toFixed(2),
      "÷ 1.1.0": ratio(1, 0),
      "Parquet ÷ CSV": ratio(2, 1),
      "Peak MB: 1.1.0": before.peakMegabytes.toFixed(0),
      CSV: text.peakMegabytes.toFixed(0),
      Parquet: columns.peakMegabytes.toFixed(0),
    });
  }
  printTable(rows);
}

function releasedSources(): string {
  const folder = join(READING_FOLDER, RELEASED);
  mkdirSync(folder, { recursive: true });
  const archive = execFileSync("git", ["archive", RELEASED, "shared"], { maxBuffer: 1 << 26 });
  execFileSync("tar", ["-x", "-C", folder], { input: archive });
  return folder;
}

async function bundleReader(root: string, name: string): Promise<string> {
  const outdir = join(READING_FOLDER, name);
  const stdin = { contents: SCRIPT, resolveDir: resolve(root) };
  await build({ ...common, stdin, splitting: true, outdir: resolve(outdir) });
  return join(outdir, "stdin.js");
}

/** The path of the file, which is written on first use. */
function written(file: LinkFile, extension: string, write: (file: LinkFile, path: string) => void): string {
  const path = join(READING_FOLDER, `${file.name}.${extension}`);
  if (!existsSync(path)) {
    write(file, `${path}.part`);
    renameSync(`${path}.part`, path);
  }
  return path;
}

/** Groups of rows. Each pass over the links is a day of a feed: sorted by source, with targets all over the network. */
function* rowGroups({ nodes, links, repeats, id }: LinkFile): Generator<(string | number)[][]> {
  for (let first = 0; first < links * repeats; first += GROUP_ROWS) {
    yield Array.from({ length: Math.min(GROUP_ROWS, links * repeats - first) }, (_, k) => {
      const link = (first + k) % links;
      const scattered = Math.imul(link ^ (link >>> 7), 0x9e3779b1) >>> 0;
      return [id(Math.floor((link * nodes) / links)), id(scattered % nodes), 1 + ((scattered + first + k) % 400) / 4];
    });
  }
}

function writeCsv(file: LinkFile, path: string): void {
  const descriptor = openSync(path, "w");
  writeSync(descriptor, "source,target,weight\n");
  for (const rows of rowGroups(file)) writeSync(descriptor, `${rows.join("\n")}\n`);
  closeSync(descriptor);
}

/** As pyarrow would: with dictionaries, except where the values are too many for one. */
function writeParquet(file: LinkFile, path: string): void {
  const idType = typeof file.id(0) === "number" ? "INT32" : "STRING";
  const columnsOf = (rows: (string | number)[][]): Parameters<ParquetWriter["write"]>[0]["columnData"] =>
    ["source", "target", "weight"].map((name, k) => ({
      name,
      data: rows.map((row) => row[k]),
      type: k < 2 ? idType : "DOUBLE",
      encoding: k === 2 || idType === "STRING" ? "RLE_DICTIONARY" : "PLAIN",
    }));
  const writer = new ParquetWriter({
    writer: fileWriter(path),
    schema: schemaFromColumnData({ columnData: columnsOf([]) }),
  });
  for (const rows of rowGroups(file)) writer.write({ columnData: columnsOf(rows), rowGroupSize: GROUP_ROWS });
  writer.finish();
}
