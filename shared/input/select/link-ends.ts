import { isDate, isFraction, isNumber } from "../cell-text.ts";
import { type Column, listedColumns, type Table } from "../detect/find-table.ts";
import { isNumeric, labelsMatch } from "../detect/heading-row.ts";
import { endOf, endPairs, rulesOutWeight } from "../detect/link-headings.ts";
import type { InputError } from "../input-error.ts";
import type { Ground } from "../source-log.ts";
import { counted } from "../wording.ts";
import { CALENDAR_WORDS, hasWord, ID_WORDS, WEIGHT_WORDS } from "../words.ts";
import { codesBeside, holdsText, type Overlap, overlap, overlaps, sharesMany } from "./evidence.ts";
import { columnNames } from "./role-choices.ts";

export const SWAPPED_FILES = "Give the adjacency file first and the curing file second.";
export const NAME_THE_ENDS = 'Name them in "columns", as "source" and "target".';

export interface Ends {
  readonly source: number;
  readonly target: number;
  readonly ground: Ground;
  /** The columns that lost to these, if that is a guess. */
  readonly instead?: readonly Column[];
  /** Other columns that share many values, against which these must hold up in the whole file. */
  readonly rival?: Overlap;
  /** A column that proved to be a time. */
  readonly time?: number;
}

/** The source and the target among these columns, of which the user may have named one. */
export function chooseEnds(table: Table, columns: readonly Column[], named: Partial<Ends>): Ends {
  const eligible = [named.source, named.target, ...columns.map(({ index }) => index)];
  const headed = endPairs(table.headings?.map((heading, k) => (eligible.includes(k) ? heading : "")) ?? []).filter(
    ({ source, target }) => (named.source ?? source) === source && (named.target ?? target) === target,
  );
  if (headed.length === 1) return { ...headed[0], ground: "named" };
  const tied = columns.filter(({ index }) => headed.some(({ source, target }) => index === source || index === target));
  if (headed.length > 1) throw undecided(table, tied);

  const candidates = columns.filter((column) => couldHoldIds(column, columns.length));
  if (named.source === undefined && named.target === undefined) return endsByValues(table, candidates);
  const texts = candidates.length === 1 ? candidates : candidates.filter(({ cells }) => !isNumeric(cells));
  if (texts.length !== 1) throw undecided(table, candidates);
  return { source: named.source ?? texts[0].index, target: named.target ?? texts[0].index, ground: "only reading" };
}

function couldHoldIds({ heading, cells }: Column, among: number): boolean {
  if (cells.length === 0 || cells.every(isDate) || (isNumeric(cells) && cells.some(isFraction))) return false;
  const isCalendar = rulesOutWeight(heading) && hasWord(heading, CALENDAR_WORDS);
  return !hasWord(heading, WEIGHT_WORDS) && (!isCalendar || among <= 2);
}

/** The sample of a sorted file may share nothing by chance, so the order of the columns stands until it is contradicted. */
function endsByValues(table: Table, candidates: readonly Column[]): Ends {
  if (candidates.length < 2) throw undecided(table, candidates);
  const texts = candidates.filter(holdsText);
  const [first, second, third] = candidates;
  if (texts.length < 2 && third) {
    const later = overlap(second, third);
    // One remark, the same in every row, is not a source.
    if (first === texts[0] && new Set(first.cells).size === 1 && later.shared > 0) throw undecided(table, candidates);
    const isTimeFirst = isRising(first.cells) && sharesMany(later) && overlap(first, second).share < later.share / 10;
    if (isTimeFirst) return { ...inOrder(later.columns), ground: "only reading", time: first.index };
  }
  const pair = texts.length > 2 ? sharingPair(table, candidates) : texts.length === 2 ? texts : [first, second];
  const codes = texts.length >= 2 ? codesBeside(table, pair, candidates) : undefined;
  if (codes && codes.perName > 1) {
    const isTime = candidates.length > 4 && !codes.columns.includes(first) && isRising(first.cells);
    return { ...inOrder(codes.columns), ground: "guessed", instead: pair, time: isTime ? first.index : undefined };
  }
  const rival = overlaps(candidates).find(
    (each) => sharesMany(each) && !each.columns.every((one) => pair.includes(one) || codes?.columns.includes(one)),
  );
  return { ...inOrder(pair), ground: "only reading", rival };
}

/** Among more than two columns of text, the two that share ids, or that hold the codes for the others that do. */
function sharingPair(table: Table, candidates: readonly Column[]): readonly Column[] {
  const sharing = overlaps(candidates.filter(holdsText)).map(({ columns }) => columns);
  const identifying = sharing.filter((pair) =>
    sharing.every((other) => other === pair || codesBeside(table, other, pair)),
  );
  const looksLikeCodes = ({ heading, cells }: Column): boolean =>
    hasWord(heading, ID_WORDS) || cells.every((cell) => /\d/.test(cell));
  const best = identifying.length > 1 ? identifying.filter((pair) => pair.every(looksLikeCodes)) : identifying;
  if (best.length !== 1) throw undecided(table, candidates);
  return best[0];
}

function isRising(cells: readonly string[]): boolean {
  return new Set(cells).size >= 5 && cells.every((cell, k) => isNumber(cell) && !(Number(cell) < Number(cells[k - 1])));
}

function inOrder([first, second]: readonly Column[]): Pick<Ends, "source" | "target"> {
  const isReversed = endOf(first.heading) === "target" || endOf(second.heading) === "source";
  return isReversed ? { source: second.index, target: first.index } : { source: first.index, target: second.index };
}

function undecided(table: Table, candidates: readonly Column[]): InputError {
  const { log, headIsAll } = table.file;
  const line = table.headingLine ?? table.sampleLines[0];
  if ((table.file.head.length === 1 && candidates.length > 2) || table.file.head.at(-1)?.line === table.headingLine) {
    return log.error("empty-file", "the table has no rows of data. Export it again.", line);
  }
  const end = candidates.length === 1 && endOf(candidates[0].heading);
  const alone = `no column of ids goes with the ${end}, ${columnNames(table, candidates)}. Add one.`;
  if (end) return log.error("unknown-layout", alone, line);
  const labels = candidates.find(
    ({ cells }) => labelsMatch([...new Set(cells)], table.headings ?? []) && new Set(cells).size > 1,
  );
  if (labels) {
    const problem = `the values of ${columnNames(table, [labels])} are headings too, as in several matrices, one below the other.`;
    return log.error("ambiguous-columns", `${problem} Keep one of them, or their sum.`, line);
  }
  if (candidates.length >= 2) {
    const problem = `nothing tells which of ${listedColumns(table, candidates)} are the source and the target.`;
    const several = candidates.length > 3 ? " An id may be a list of columns." : "";
    return log.error("ambiguous-columns", `${problem} ${NAME_THE_ENDS}${several}`, line);
  }
  const shape = `${headIsAll ? `${counted(table.sample.length, "row")} of ` : ""}${counted(table.width, "column")}`;
  const problem = `the table has ${shape}, so it is not a square matrix, and it has no two columns of ids to be an edge list.`;
  const ifNarrow = `Does it hold curing rates? ${SWAPPED_FILES}${table.width === 1 ? ' Or set "delimiter".' : ""}`;
  const remedy = table.width <= 2 ? ifNarrow : 'Check that it is not truncated, or set "columns".';
  return log.error("unknown-layout", `${problem} ${remedy}`, line);
}
