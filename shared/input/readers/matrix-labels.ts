import { isCounter } from "../cell-text.ts";
import { isTotal } from "../detect/total-words.ts";
import { canonicalId, IdTable } from "../ids/id-table.ts";
import { likelyCause } from "../ids/likely-cause.ts";
import type { InputError } from "../input-error.ts";
import type { SourceLog } from "../source-log.ts";
import { counted, quote } from "../wording.ts";

/** The rows or the columns of a matrix. */
export interface Axis {
  readonly size: number;
  readonly labels?: readonly string[];
  lineOf(index: number): number | undefined;
}

export interface MatchedLabels {
  /** In the order of the rows. */
  readonly ids: IdTable;
  readonly nodeOfColumn: Int32Array;
}

export function notSquare(rows: string, columns: number, log: SourceLog): InputError {
  const remedy =
    'Check that the file is not truncated. If it is an edge list, or its labels are numbers, set "format".';
  const message = `the matrix is not square: it has ${rows} and ${counted(columns, "column")}. ${remedy}`;
  return log.error("not-square", message);
}

/** How much the labels of one side say, from nothing at all to real names. */
const Naming = { none: 0, likeV1: 1, fromZero: 2, fromOne: 3, names: 4 } as const;

/** Matches columns to rows by id, and by position only where one side has no ids of its own. */
export function matchLabels(rows: Axis, columns: Axis, log: SourceLog, mayBeOblong: boolean): MatchedLabels {
  const rowIds = idsOf(rows, "row", log);
  const columnIds = idsOf(columns, "column", log);
  const unmatched = (): MatchedLabels =>
    joinUnmatched({ ...rows, ids: rowIds }, { ...columns, ids: columnIds }, log, mayBeOblong);
  if (rows.size !== columns.size) return unmatched();

  const exact = Int32Array.from(columns.labels ?? [], (label) => rowIds.find(label));
  if (columns.labels && !exact.includes(-1)) return { ids: rowIds, nodeOfColumn: exact };
  const restyled = matchRestyled(rows, columns);
  if (restyled) {
    log.note("columns-matched", "matched the columns to the rows though their case or punctuation differs.");
    return { ids: rowIds, nodeOfColumn: restyled };
  }

  const [ofRows, ofColumns] = [namingOf(rows), namingOf(columns)];
  const [less, more] = [Math.min(ofRows, ofColumns), Math.max(ofRows, ofColumns)];
  const sharesIds = more === Naming.names && exact.some((node) => node >= 0);
  if (less === Naming.names || sharesIds) return unmatched();
  if (less > Naming.none) {
    const message = `the ${ofRows < ofColumns ? "rows" : "columns"} are only numbered, and were matched by position.`;
    log.note("columns-matched", message);
  }
  const named = ofRows === more ? rowIds : columnIds;
  return {
    ids: more < Naming.fromZero ? IdTable.counting(rows.size, log) : named,
    nodeOfColumn: Int32Array.from({ length: rows.size }, (_, k) => k),
  };
}

/** Headings are often in capitals, and R writes "X07" for "07" and "New.York" for "New York". */
function matchRestyled(rows: Axis, columns: Axis): Int32Array | undefined {
  if (!rows.labels || !columns.labels || namingOf(columns) === Naming.likeV1) return undefined;
  const plain = (label: string): string =>
    canonicalId(label)
      .replace(/^X(?=\d)/, "")
      .toUpperCase()
      .replace(/[^\p{L}\p{N}]/gu, ".");
  const rowOf = new Map(rows.labels.map((label, row) => [plain(label), row]));
  const nodes = Int32Array.from(columns.labels, (label) => rowOf.get(plain(label)) ?? -1);
  return !nodes.includes(-1) && new Set(nodes).size === rows.size ? nodes : undefined;
}

/** With "format", a node that has no row or no column has no links that way, unless it is a misspelling of another. */
function joinUnmatched(
  rows: Axis & { ids: IdTable },
  columns: Axis & { ids: IdTable },
  log: SourceLog,
  mayBeOblong: boolean,
): MatchedLabels {
  if (!rows.labels || !columns.labels) throw notSquare(counted(rows.size, "row"), columns.size, log);
  const lonelyRows = rows.labels.filter((label) => columns.ids.find(label) < 0);
  const lonelyColumns = columns.labels.filter((label) => rows.ids.find(label) < 0);
  const [lonely] = [...lonelyRows, ...lonelyColumns];
  const problem =
    lonelyRows.length > 0 ? `the row ${quote(lonely)} has no column` : `the column ${quote(lonely)} has no row`;
  const line = lonelyRows.length > 0 ? rows.lineOf(rows.ids.find(lonely)) : columns.lineOf(0);
  const cause = likelyCause(lonelyRows, lonelyColumns)?.sentence;
  if (mayBeOblong && !cause) {
    const isCutShort = rows.labels.every((label, k) => label === columns.labels?.[k]);
    if (lonelyRows.length === rows.size)
      log.note("missing-rows", "no row has the label of a column. Check that both name the same kind of node.");
    else if (isCutShort)
      log.note(
        "missing-rows",
        `the rows end before ${quote(lonely)}, as in a truncated file. If it is whole, add rows of zeros.`,
      );
    else log.note("columns-matched", `${problem}; such a node has no links that way.`);
    return { ids: rows.ids, nodeOfColumn: Int32Array.from(columns.labels, (label) => rows.ids.add(label, log)) };
  }
  const remedy =
    cause ??
    'Check that the file is not truncated. If such a node has no links that way, set "format" to "labelled-matrix".';
  if (rows.size === columns.size)
    throw log.error("unmatched-id", `${problem}, and the column ${quote(lonelyColumns[0])} no row. ${remedy}`, line);
  const size = `${counted(rows.size, "row")} and ${counted(columns.size, "column")}`;
  throw log.error("not-square", `the matrix is not square: it has ${size}, and ${problem}. ${remedy}`, line);
}

function namingOf({ labels }: Axis): number {
  if (!labels) return Naming.none;
  if (isCounter(labels)) return labels[0] === "0" ? Naming.fromZero : Naming.fromOne;
  const numbers = labels.map((label) => /^(?:V|X|Var|Column ?|\[,?)(\d+),?\]?$/.exec(label)?.[1] ?? "");
  return isCounter(numbers) ? Naming.likeV1 : Naming.names;
}

function idsOf({ labels = [], lineOf }: Axis, side: string, log: SourceLog): IdTable {
  const ids = new IdTable();
  for (const [index, label] of labels.entries()) {
    const line = lineOf(index);
    if (canonicalId(label) === "")
      throw log.error("missing-id", `${side} ${index + 1} of the matrix has no label. Fill it in.`, line);
    if (isTotal(label))
      throw log.error("total-row", `the ${side} ${quote(label)} looks like a total. Remove it, or put it last.`, line);
    const node = ids.add(label, log, line);
    if (node === index) continue;
    const first = side === "row" ? `, first on line ${lineOf(node)}` : "";
    const message = `the ${side} ${quote(label)} appears twice${first}. Keep one, or rename it.`;
    throw log.error("duplicate-node", message, line);
  }
  return ids;
}
