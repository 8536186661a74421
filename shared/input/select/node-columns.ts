import type { Settings } from "../../schema/settings.ts";
import { areDistinct, isCounter, isFraction, isIncreasing, isWord } from "../cell-text.ts";
import { columnName, ignoredColumns, type Table } from "../detect/find-table.ts";
import { columnOf, isNumeric } from "../detect/heading-row.ts";
import { hasWord, ID_WORDS, isRowNumberHeading, NAME_WORDS, wordsOf } from "../detect/heading-words.ts";
import { endPairs } from "../detect/link-headings.ts";
import {
  isCuringHeading,
  isDurationHeading,
  isNeutralHeading,
  quantityMentioned,
  quantityOf,
  rulesOutRate,
} from "../detect/node-headings.ts";
import type { IdTable } from "../ids/id-table.ts";
import { likelyCause } from "../ids/likely-cause.ts";
import { QUANTITIES, type Quantity } from "../network/node-rows.ts";
import { closestWord } from "../spelling.ts";
import { listed, quote } from "../wording.ts";
import { SWAPPED_FILES } from "./link-columns.ts";

export interface NodeColumns {
  /** Undefined if the rows have no ids, and so go by position. */
  readonly id?: number;
  readonly label?: number;
  readonly quantities: ReadonlyMap<Quantity, number>;
}

/** Which columns of a curing table hold the id, the label and each quantity. */
export function chooseNodeColumns(table: Table, ids: IdTable, settings: Settings): NodeColumns {
  const { headings = [], width, file } = table;
  if (endPairs(headings)[0]?.strength === "plain" && !headings.some(isCuringHeading)) {
    const problem = `the headings ${listed(headings.map(quote))} are those of an edge list, so the files seem swapped.`;
    throw file.log.error("swapped-files", `${problem} ${SWAPPED_FILES}`, table.headingLine);
  }
  const quantities = headedQuantities(table);
  const taken = [...quantities.values()];
  const free = Array.from({ length: Math.min(width, 500) }, (_, column) => column).filter(
    (column) => !taken.includes(column),
  );
  const id = chooseId(table, free, ids);
  const rest = free.filter((column) => column !== id && !isRowNumbers(table, column));
  const named = rest.filter((column) => hasWord(headings[column] ?? "", NAME_WORDS));
  const label = named.find((column) => /^label$/i.test(headings[column])) ?? named[0];
  const unused = rest.filter((column) => column !== label);
  if (!quantities.has("curingRate")) {
    const rate = unheadedRate(table, unused, {
      hasOthers: quantities.size > 0,
      hasDefault: settings.curingRate !== undefined,
    });
    if (rate !== undefined) quantities.set("curingRate", rate);
  }
  if (id === undefined && label === undefined && quantities.size === 0) {
    const problem = "no column holds ids or numbers. Give it the columns node and curing_rate.";
    throw file.log.error("unknown-layout", problem, table.headingLine ?? table.firstLine);
  }
  const columns = { id, label, quantities };
  refusePercentages(table, columns);
  noteColumns(
    table,
    columns,
    unused.filter((column) => column !== quantities.get("curingRate")),
  );
  return columns;
}

function headedQuantities(table: Table): Map<Quantity, number> {
  const { headings = [], file } = table;
  const found = headings.slice(0, 500).map(quantityOf);
  const quantities = new Map<Quantity, number>();
  for (const [quantity, { heading }] of Object.entries(QUANTITIES) as [Quantity, { heading: string }][]) {
    const all = found.flatMap((each, column) => (each === quantity ? [column] : []));
    const exact = all.filter((column) => wordsOf(headings[column]).join("_") === heading);
    const explicit = all.filter((column) => isCuringHeading(headings[column]));
    const best = [exact, explicit, all].find((columns) => columns.length > 0) ?? [];
    if (best.length > 1) {
      const names = listed(best.map((column) => columnName(table, column)));
      throw file.log.error(
        "ambiguous-columns",
        `${names} could each be the ${heading}. Give that heading to just one.`,
        table.headingLine,
      );
    }
    if (best.length === 1) quantities.set(quantity, best[0]);
  }
  return quantities;
}

function isRowNumbers({ headings, sample, width }: Table, column: number): boolean {
  const cells = columnOf(sample, column);
  if (!headings) return column === 0 && width > 2 && isCounter(cells);
  return column < 2 && width > 1 && isRowNumberHeading(headings[column]) && isIncreasing(cells);
}

interface IdCandidate {
  readonly column: number;
  readonly heading: string;
  readonly cells: readonly string[];
  /** How many nodes of the network it names. */
  readonly matches: number;
  /** How surely its heading says that it holds ids: 2 for node, 1 for the likes of id and code. */
  readonly claim: number;
}

/**
 * The column that names the most nodes. Row numbers name nodes only by accident, so they come last.
 * Where nothing matches, the likeliest column is still taken, so that the join can say what is wrong with its ids.
 */
function chooseId(table: Table, free: readonly number[], ids: IdTable): number | undefined {
  const { headings = [], sample, width } = table;
  if (width === 1 && !hasWord(headings[0] ?? "", ID_WORDS)) return undefined;
  const all = free.map((column): IdCandidate => {
    const heading = headings[column] ?? "";
    const cells = columnOf(sample, column);
    const matches = new Set(cells.map((cell) => ids.find(cell)).filter((node) => node >= 0)).size;
    const claim = /^node[ _]?(id)?$/i.test(heading) ? 2 : Number(hasWord(heading, ID_WORDS));
    return { column, heading, cells, matches, claim };
  });
  const numbering = all.find(({ column }) => isRowNumbers(table, column));
  const keys = all.filter(
    (each) => !isRowNumbers(table, each.column) && !holdsRates(table, each, numbering !== undefined),
  );

  const [best] = keys
    .filter((each) => each.matches > 0 && (each.claim > 0 || each === keys[0] || areDistinct(each.cells)))
    .sort((a, b) => Number(b.claim === 2) - Number(a.claim === 2) || b.matches - a.matches || b.claim - a.claim);
  const someIds = Array.from({ length: Math.min(ids.size, 1000) }, (_, node) => ids.id(node));
  const meant = best ?? keys.find(({ claim }) => claim > 0) ?? keys.find(({ cells }) => likelyCause(cells, someIds));
  if (meant) return meant.column;
  if (numbering?.matches === sample.length) return numbering.column;
  const names = keys.find(
    ({ heading, cells, column }) => !/^label$/i.test(heading) && (column === 0 || cells.some(isWord)),
  );
  return names?.column ?? (numbering && !isCounter(numbering.cells) ? numbering.column : undefined);
}

/** Rates can happen to equal numeric ids. Unless a heading names the rate, a last column of numbers holds it. */
function holdsRates(
  { headings, width }: Table,
  { column, cells, matches, claim }: IdCandidate,
  isNumbered: boolean,
): boolean {
  if (matches === 0 && cells.some(isFraction)) return true;
  const isRateHeaded = headings?.some((heading) => quantityOf(heading) === "curingRate");
  return column === width - 1 && isNumeric(cells) && claim === 0 && !isRateHeaded && (isNumbered || !headings);
}

/** The only column of numbers is the rate, under any heading that does not say otherwise. */
function unheadedRate(
  table: Table,
  unused: readonly number[],
  context: { hasOthers: boolean; hasDefault: boolean },
): number | undefined {
  const { headings = [], sample, file } = table;
  const line = table.headingLine ?? table.firstLine;
  const duration = unused.find((column) => isDurationHeading(headings[column] ?? ""));
  if (duration !== undefined) {
    const problem = `${columnName(table, duration)} sounds like a duration, but a rate is needed.`;
    throw file.log.error("duration-not-rate", `${problem} Give 1 / duration, in a column headed curing_rate.`, line);
  }
  const numeric = unused.filter(
    (column) =>
      isNumeric(columnOf(sample, column)) || (unused.length === 1 && !context.hasOthers && !context.hasDefault),
  );
  const possible = numeric.filter((column) => !rulesOutRate(headings[column] ?? ""));
  if (context.hasDefault && (context.hasOthers || possible.length === 0)) return undefined;
  if (possible.length === 1) {
    if (!isNeutralHeading(headings[possible[0]] ?? "")) {
      const doubt = `took ${columnName(table, possible[0])} for the curing rate, though its heading does not say so.`;
      file.log.note("unknown-rate-heading", `${doubt} If it is one, head it curing_rate; if not, remove it.`);
    }
    return possible[0];
  }
  if (possible.length === 0) {
    throw file.log.error(
      "missing-rate",
      'no column holds curing rates. Add one headed curing_rate, or set "curingRate".',
      line,
    );
  }
  const names = listed(possible.map((column) => columnName(table, column)));
  const swapped =
    sample.length + 1 >= table.width && !table.headings ? ` If this is the network: ${SWAPPED_FILES}` : "";
  throw file.log.error(
    "ambiguous-columns",
    `the curing rate could be any of ${names}. Head one of them curing_rate.${swapped}`,
    line,
  );
}

function refusePercentages(table: Table, { quantities }: NodeColumns): void {
  const column = [...quantities.values()].find((each) => /%|percent|pct/i.test(table.headings?.[each] ?? ""));
  if (column === undefined) return;
  const problem = `${columnName(table, column)} is in percent. Divide it by 100, and take the percent out of its heading.`;
  throw table.file.log.error("percent-not-share", problem, table.headingLine);
}

function noteColumns(table: Table, { id, label, quantities }: NodeColumns, unused: readonly number[]): void {
  const used: [string, number | undefined][] = [
    ["id", id],
    ["label", label],
  ];
  for (const [quantity, column] of quantities) used.push([QUANTITIES[quantity].noun, column]);
  const roles = used.flatMap(([noun, column]) =>
    column === undefined ? [] : [`the ${noun} from ${columnName(table, column)}`],
  );
  table.file.log.note("layout", `took ${listed(roles, roles.length, 10)}.${ignoredColumns(table, unused)}`);
  const lacking = (Object.keys(QUANTITIES) as Quantity[]).filter((quantity) => !quantities.has(quantity));
  const headings = lacking.map((quantity) => QUANTITIES[quantity].heading);
  for (const column of unused) {
    const heading = table.headings?.[column] ?? "";
    const guess = closestWord(heading, headings) ?? lacking.find((quantity) => quantity === quantityMentioned(heading));
    if (guess) table.file.log.note("ignored-column", `ignored ${columnName(table, column)}. Did you mean ${guess}?`);
  }
}
