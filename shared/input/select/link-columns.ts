import type { Settings } from "../../schema/settings.ts";
import { areDistinct, isCounter, isDate, isFraction, isIncreasing, isMissing, isWhole, isWord } from "../cell-text.ts";
import { type Column, columnName, sampleColumns, type Table } from "../detect/find-table.ts";
import { isNumeric } from "../detect/heading-row.ts";
import { hasWord, isRowNumberHeading, wordsOf } from "../detect/heading-words.ts";
import { endOf, endPairs, rulesOutWeight, WEIGHT_WORDS } from "../detect/link-headings.ts";
import type { InputError } from "../input-error.ts";
import { closestWord } from "../spelling.ts";
import { counted, listed, quote } from "../wording.ts";
import { chooseWeight, refuseTruthValues, type WeightColumn } from "./weight-column.ts";

export interface LinkColumns extends WeightColumn {
  readonly source: number;
  readonly target: number;

  /** Gephi's Type. */
  readonly type?: number;

  /** What the source and target were found by: their headings, the user's numbers, or only where they stand. */
  readonly foundBy: "heading" | "number" | "position";
}

const NAME_THE_ENDS = 'Name them, as in "columns": {"source": 1, "target": 2}.';

export const SWAPPED_FILES = "Give the adjacency file first and the curing file second.";

/** Which columns of an edge list hold the source, the target and the weight. */
export function chooseLinkColumns(table: Table, setting: Settings["columns"] = {}): LinkColumns {
  const all = sampleColumns(table);
  const [source, target, weight] = (["source", "target", "weight"] as const).map((role) =>
    namedColumn(table, role, setting[role]),
  );
  const named = [source, target, weight].filter((column) => column !== undefined);
  if (new Set(named).size < named.length) {
    throw table.file.log.error(
      "invalid-setting",
      'the setting "columns" gives one column two roles. Name different columns.',
    );
  }
  if (setting.weight === undefined) refuseTruthValues(table, all);
  const type = all.find(
    ({ heading, cells }) => /^type$/i.test(heading) && cells.some((cell) => directionOf(cell)),
  )?.index;
  const free = all.filter((column) => !named.includes(column.index) && column.index !== type);
  const numbering = named.length < 3 ? rowNumbers(table, free) : [];
  const usable = free.filter((column) => !numbering.includes(column));
  const ends = chooseEnds(table, usable, { source, target });
  const others = usable.filter(({ index }) => index !== ends.source && index !== ends.target);
  const isNumbered = typeof setting.source === "number" && typeof setting.target === "number";
  const foundBy = isNumbered ? "number" : ends.foundBy;
  return {
    ...ends,
    foundBy,
    type,
    ...(setting.weight === undefined ? chooseWeight(table, others) : { weight, watched: [] }),
  };
}

/** Whether the setting names any column. A null weight names none. */
export function namesColumns(setting: Settings["columns"] = {}): boolean {
  return Object.values(setting).some((name) => name !== undefined && name !== null);
}

/** The meaning of a cell of Gephi's Type. */
export function directionOf(cell: string): "directed" | "undirected" | undefined {
  if (/^(undirected|mutual)$/i.test(cell)) return "undirected";
  return /^directed$/i.test(cell) ? "directed" : undefined;
}

/** Where in the headings a column that the user named may be: its exact spelling, else any case and spacing. */
export function columnsHeaded(headings: readonly string[], name: string): number[] {
  const where = (test: (heading: string) => boolean): number[] =>
    headings.flatMap((heading, k) => (test(heading) ? [k] : []));
  const exact = where((heading) => heading === name.trim().normalize());
  const words = wordsOf(name).join("");
  return exact.length > 0 || words === "" ? exact : where((heading) => wordsOf(heading).join("") === words);
}

function namedColumn(table: Table, role: string, name: string | number | null | undefined): number | undefined {
  if (name === undefined || name === null) return undefined;
  const { headings = [], margin, width, file } = table;
  const headed = typeof name === "string" ? columnsHeaded(headings, name) : [];
  if (headed.length === 1) return headed[0];
  const byNumber = Number(name) - 1 - margin;
  if (headed.length === 0 && isWhole(String(name)) && byNumber >= 0 && byNumber < width) return byNumber;
  const guess = closestWord(String(name), headings.slice(0, 200));
  const found =
    headings.length > 0 ? `The headings are ${listed(headings.map(quote), width, 20)}.` : "The table has no headings.";
  const remedy =
    guess && headed.length === 0 ? `Did you mean ${quote(guess)}?` : `Give its number, up to ${margin + width}.`;
  const problem = `"columns.${role}" is ${quote(String(name))}, which names ${headed.length > 1 ? "several columns" : "no column"}.`;
  throw file.log.error("unknown-column", `${problem} ${found} ${remedy}`, table.headingLine);
}

/** The row numbers of pandas and R, and Gephi's edge ids. */
function rowNumbers(table: Table, columns: readonly Column[]): Column[] {
  if (table.width < 3) return [];
  const hasEnds = endPairs(table.headings ?? []).length > 0;
  return columns.filter(({ index, heading, cells }) => {
    // Joined frames repeat their row numbers. Other repeats, and names, may be the sources.
    if (index === 0 && table.headings && heading === "") return hasEnds || (cells.every(isWhole) && areDistinct(cells));
    if (!table.headings) {
      const beforeNames = columns.slice(1, 3).every((next) => !isNumeric(next.cells));
      return index === 0 && cells.length > 2 && isCounter(cells) && beforeNames;
    }
    if (/^(edge[ _]?)?id$/i.test(heading)) return hasEnds;
    return index < 2 && isRowNumberHeading(heading) && isIncreasing(cells) && (heading !== "x" || table.width > 3);
  });
}

type Ends = Pick<LinkColumns, "source" | "target" | "foundBy">;

function chooseEnds(table: Table, columns: readonly Column[], named: { source?: number; target?: number }): Ends {
  const { log } = table.file;
  if (named.source !== undefined && named.target !== undefined)
    return { source: named.source, target: named.target, foundBy: "heading" };
  const eligible = (index: number): boolean =>
    [named.source, named.target, ...columns.map((each) => each.index)].includes(index);
  const headed = endPairs(table.headings?.map((heading, index) => (eligible(index) ? heading : "")) ?? []).filter(
    ({ source, target }) => (named.source ?? source) === source && (named.target ?? target) === target,
  );
  if (headed.length === 1) return { source: headed[0].source, target: headed[0].target, foundBy: "heading" };
  if (headed.length > 1) {
    const names = [...new Set(headed.flatMap(({ source, target }) => [source, target]))].map((k) =>
      columnName(table, k),
    );
    throw log.error(
      "ambiguous-columns",
      `the source and target could be any of ${listed(names)}. ${NAME_THE_ENDS}`,
      table.headingLine,
    );
  }

  const candidates = idColumns(columns);
  if (named.source !== undefined || named.target !== undefined) {
    const other = candidates.length === 1 ? candidates[0] : onlyTextColumn(candidates);
    if (!other) throw noEnds(table, candidates);
    return { source: named.source ?? other.index, target: named.target ?? other.index, foundBy: "heading" };
  }
  const [first, second] = likeliestPair(table, candidates);
  const reversed = endOf(first.heading) === "target" || endOf(second.heading) === "source";
  const [source, target] = reversed ? [second, first] : [first, second];
  return { source: source.index, target: target.index, foundBy: "position" };
}

function idColumns(columns: readonly Column[]): Column[] {
  return columns.filter(({ heading, cells }) => {
    if (cells.length === 0 || cells.every(isDate)) return false;
    if (isNumeric(cells) && cells.some(isFraction)) return false;
    const isCalendar = rulesOutWeight(heading) && /date|time|year|month|week|day|hour|^t$/i.test(heading);
    return !hasWord(heading, WEIGHT_WORDS) && (!isCalendar || columns.length <= 2);
  });
}

function onlyTextColumn(columns: readonly Column[]): Column | undefined {
  const text = columns.filter(({ cells }) => !isNumeric(cells));
  return text.length === 1 ? text[0] : undefined;
}

/** Text before numbers. Among more than two columns of text, the two that share ids. */
function likeliestPair(table: Table, candidates: readonly Column[]): readonly Column[] {
  if (candidates.length < 2) throw noEnds(table, candidates);
  const text = candidates.filter(({ cells }) => cells.filter(isWord).length > cells.length / 2).slice(0, 50);
  if (text.length === 2) return text;
  const share = (a: Column, b: Column): boolean => a.cells.some((cell) => !isMissing(cell) && b.cells.includes(cell));
  if (text.length < 2) {
    // One remark, the same in every row, before two columns of numeric ids is not their source.
    const [first, second, third] = candidates;
    const isRemark = first === text[0] && new Set(first.cells).size === 1;
    if (isRemark && third && share(second, third)) throw noEnds(table, candidates);
    return [first, second];
  }
  const sharing = text.flatMap((a, k) => text.slice(k + 1).flatMap((b) => (share(a, b) ? [[a, b]] : [])));
  if (sharing.length !== 1) throw noEnds(table, text);
  return sharing[0];
}

function noEnds(table: Table, candidates: readonly Column[]): InputError {
  const { log } = table.file;
  const line = table.headingLine ?? table.firstLine;
  if (candidates.length >= 2) {
    const names = listed(candidates.map(({ index }) => columnName(table, index)));
    return log.error(
      "ambiguous-columns",
      `nothing tells which of ${names} are the source and the target. ${NAME_THE_ENDS}`,
      line,
    );
  }
  const shape = `${table.file.headIsAll ? `${counted(table.sample.length, "row")} of ` : ""}${counted(table.width, "column")}`;
  const problem = `the table has ${shape}, so it is not a square matrix, and it has no two columns of ids to be an edge list.`;
  const remedy =
    table.width <= 2
      ? `Does it hold curing rates? ${SWAPPED_FILES}`
      : 'Check that it is not truncated, or set "columns".';
  return log.error("unknown-layout", `${problem} ${remedy}${table.width === 1 ? ' Or set "delimiter".' : ""}`, line);
}
