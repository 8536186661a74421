import { isDeepStrictEqual } from "node:util";
import type { Inspection, settleDoubts } from "../shared/input/inspect.ts";
import type { SourceLog } from "../shared/input/source-log.ts";
import { asWritten, counted, grouped } from "../shared/input/wording.ts";
import { countLinks } from "../shared/output/result-document.ts";
import { terminalSafe } from "../shared/output/terminal-text.ts";
import { isWarning } from "../shared/schema/notice.ts";
import type { Paint } from "./colour.ts";

const SHOWN = { rows: 5, rawRows: 12, columns: 30, cellWidth: 24, lineWidth: 110, settingWidth: 400 };
/** The notices with these codes are not printed, as the list of choices already says the same. */
const SAID_BY_CHOICES = ["layout", "mirrored", "orders-summed", "rows-left-out", "skipped-rows", "decimal-comma"];

export function inspectionText(inspection: Inspection, paint: Paint): string {
  const { logs, notices } = inspection;
  const files = [logs.adjacency, logs.curing, logs.plan].flatMap((log) =>
    log ? [[paint("bold", terminalSafe(log.name)), ...firstRows(log, paint), ...choices(log, paint)]] : [],
  );
  const list = (title: string, messages: readonly { message: string }[]): string[] =>
    messages.length > 0 ? [title, ...messages.map(({ message }) => `  - ${terminalSafe(message)}`)] : [];
  const notes = notices.filter((notice) => !isWarning(notice) && !SAID_BY_CHOICES.includes(notice.code));
  const parts = [
    ...files,
    counts(inspection, paint),
    list(paint("bold", "Notes"), notes),
    list(paint("yellow", "Warnings"), notices.filter(isWarning)),
  ];
  return parts.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
}

/** Says what --config-out wrote. Settings that settle a doubt may be wrong, and may leave rows out, so each is shown. */
export function writtenText(
  path: string,
  { logs, loaded, pinned }: Inspection,
  { settings, unsettled }: Awaited<ReturnType<typeof settleDoubts>>,
): string {
  const guessed = Object.values(logs).flatMap(({ choices }) =>
    [...choices].flatMap(([subject, { ground, pin }]) => (pin && ground === "guessed" ? subject : [])),
  );
  const added = changes(pinned, settings);
  const caution = guessed.length > 0 ? ` It pins the guesses too, so check: ${guessed.join(", ")}.` : "";
  const lines = [
    `Wrote the settings for ${loaded ? "these choices" : "the choices made before the refusal"} to ${path}.${caution}`,
    ...added.map((change) => `Check what settles a doubt: ${asWritten(change).slice(0, SHOWN.settingWidth)}`),
    ...unsettled.map(({ message }) => `No setting settles this: ${message}`),
  ];
  return `\n${lines.map(terminalSafe).join("\n")}\n`;
}

/** Lists each setting that is new or differs as an object of its own. Nested settings are compared key by key. */
function changes(before: object, after: object): object[] {
  return Object.entries(after).flatMap(([key, value]) => {
    const old: unknown = Reflect.get(before, key);
    if (isDeepStrictEqual(old, value)) return [];
    const areGroups = [old, value].every((each) => each?.constructor === Object);
    return areGroups ? changes(old as object, value).map((change) => ({ [key]: change })) : { [key]: value };
  });
}

/**
 * Lays out a file's first rows under each column's number and role. If no table was found, the rows are shown as they
 * stand, titles and all.
 */
function firstRows({ table, head, choices, unit, locate }: SourceLog, paint: Paint): string[] {
  const rows = table
    ? [
        ...(table.headings ? [{ line: table.headingLine, cells: table.headings }] : []),
        ...table.sample.slice(0, SHOWN.rows).map((cells, row) => ({ line: table.sampleLines[row], cells })),
      ]
    : head.slice(0, SHOWN.rawRows);
  const width = Math.max(0, ...rows.map(({ cells }) => cells.length));
  const columns = Array.from({ length: Math.min(width, SHOWN.columns) }, (_, column) => [
    String((table?.margin ?? 0) + column + 1),
    [...choices].flatMap(([role, choice]) => (choice.columns?.includes(column) ? role : [])).join(", ") || "-",
    ...rows.map(({ cells }) => shortened(terminalSafe(cells[column] ?? ""))),
  ]);
  const placeOf = (line: number): string => `${locate?.(line)?.unit ?? unit} ${locate?.(line)?.line ?? line}`;
  const labels = ["column", "role", ...rows.map(({ line }) => (line === undefined ? "heading" : placeOf(line)))];
  const blocks: string[][] = [];
  for (const cells of columns.map(padded)) {
    if (!((blocks.at(-1)?.[0].length ?? Number.NaN) + cells[0].length < SHOWN.lineWidth)) blocks.push(padded(labels));
    blocks.push((blocks.pop() ?? []).map((line, row) => `${line}  ${cells[row]}`));
  }
  const lines = blocks.flatMap((block) => [
    "",
    ...block.map((line, row) => `  ${row < 2 ? paint(row ? "blue" : "dim", line.trimEnd()) : line.trimEnd()}`),
  ]);
  return width > SHOWN.columns ? [...lines, `  and ${counted(width - SHOWN.columns, "more column")}`] : lines;
}

function choices(log: SourceLog, paint: Paint): string[] {
  const made = [...log.choices].filter(([, { reading }]) => reading !== "");
  const [subjects, grounds] = [made.map(([subject]) => subject), made.map(([, { ground }]) => ground)].map(padded);
  const lines = made.map(([, { ground, reading }], k) => {
    const colour = ground === "guessed" ? "yellow" : ground === "contradicted" ? "red" : "dim";
    return `  ${subjects[k]}  ${paint(colour, grounds[k])}  ${terminalSafe(reading)}`;
  });
  return lines.length > 0 ? ["", ...lines] : [];
}

function counts({ flows, loaded, logs }: Inspection, paint: Paint): string[] {
  if (!flows) return [];
  const total = flows.links.weight.subarray(0, flows.links.count).reduce((sum, weight) => sum + weight, 0);
  const weight = `a total weight of ${Number.isSafeInteger(total) ? grouped(total) : Number(total.toPrecision(9))}`;
  const isMean = logs.adjacency?.choices.has("periods");
  const rows = `${isMean ? " a period" : ""}${flows.rows === undefined ? "" : ` ${isMean ? "from" : "in"} ${counted(flows.rows, "row")}`}`;
  const links =
    loaded && counted(countLinks(loaded.network), `${loaded.network.directed ? "directed" : "undirected"} link`);
  return [
    paint("bold", "Network"),
    `  ${counted(flows.ids.size, "node")}${links ? `, ${links},` : ""} and ${weight}${rows}`,
  ];
}

function shortened(text: string): string {
  return text.length > SHOWN.cellWidth ? `${[...text.slice(0, 99)].slice(0, SHOWN.cellWidth - 1).join("")}…` : text;
}

function padded(cells: readonly string[]): string[] {
  const width = Math.max(...cells.map(({ length }) => length));
  return cells.map((cell) => cell.padEnd(width));
}
