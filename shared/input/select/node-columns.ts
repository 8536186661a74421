import type { Settings } from "../../schema/settings.ts";
import { areDistinct, isCounter, isFraction, isIncreasing, isWord } from "../cell-text.ts";
import {
  allColumns,
  columnName,
  ignoredColumns,
  listedColumns,
  sampleColumns,
  type Table,
} from "../detect/find-table.ts";
import { columnOf, isNumeric } from "../detect/heading-row.ts";
import { hasWord, ID_WORDS, isRowNumberHeading, NAME_WORDS, wordsOf } from "../detect/heading-words.ts";
import { endPairs } from "../detect/link-headings.ts";
import {
  curingClaim,
  isCuringHeading,
  isDurationHeading,
  isNeutralHeading,
  quantityMentioned,
  quantityOf,
  rulesOutRate,
} from "../detect/node-headings.ts";
import { likelyCause } from "../ids/likely-cause.ts";
import { QUANTITIES, type Quantity } from "../network/node-rows.ts";
import type { Ground } from "../source-log.ts";
import { closestWord } from "../spelling.ts";
import { listed, quote } from "../wording.ts";
import { pairName, SWAPPED_FILES } from "./link-ends.ts";
import { namedColumn, namedColumns, settingForAll } from "./named-columns.ts";

export interface NodeColumns {
  /** Undefined if the rows have no ids, and so go by position. */
  readonly id?: readonly number[];
  readonly label?: number;
  readonly quantities: ReadonlyMap<Quantity, number>;
}

/** The network's nodes, and the ids of some. */
interface Nodes {
  find(text: string): number;
  readonly some: readonly string[];
}

type Role = "id" | "label" | Quantity;

const ALL_QUANTITIES = Object.keys(QUANTITIES) as Quantity[];
const ROLES: readonly Role[] = ["id", "label", ...ALL_QUANTITIES];
const nounOf = (role: Role): string => (role === "id" || role === "label" ? role : QUANTITIES[role].noun);

/** Which columns of a curing table hold the id, the label and each quantity. */
export function chooseNodeColumns(
  table: Table,
  nodes: Nodes,
  { nodeColumns: given = {}, curingRate }: Settings,
): NodeColumns {
  const { headings = [] } = table;
  const { log } = table.file;
  const line = table.headingLine ?? table.firstLine;
  if (given.id === undefined && endPairs(headings)[0]?.strength === "plain" && !headings.some(isCuringHeading)) {
    const problem = `the headings ${listed(headings.map(quote))} are those of an edge list, so the files seem swapped.`;
    throw log.error("swapped-files", `${problem} ${SWAPPED_FILES}`, line);
  }
  const roles = new Map<Role, number[]>();
  const free = (): number[] =>
    allColumns(table)
      .slice(0, 500)
      .filter((column) => ![...roles.values()].flat().includes(column));
  function choose(role: Role, ground: Ground, column: number | readonly number[] | undefined): void {
    const columns = [column ?? []].flat();
    const pin = { nodeColumns: { [role]: columns.length > 0 ? settingForAll(table, columns) : null } };
    log.choose(nounOf(role), { ground, columns, reading: pairName(table, columns), pin });
    if (columns.length > 0) roles.set(role, columns);
  }

  for (const role of ROLES) log.choose(nounOf(role), { ground: "only reading", reading: "" });
  for (const [role, name] of Object.entries(given) as [Role, string | number | null | undefined][]) {
    const named = role === "id" ? namedColumns : namedColumn;
    if (name !== undefined)
      choose(role, "declared", name === null ? undefined : named(table, `nodeColumns.${role}`, name));
  }
  // A column may serve twice, as the population does when it is also the price.
  const unnamed = allColumns(table)
    .slice(0, 500)
    .filter((column) => free().includes(column) || roles.get("cost")?.includes(column));
  for (const quantity of ALL_QUANTITIES)
    if (given[quantity] === undefined) choose(quantity, "named", headedColumn(table, quantity, unnamed));
  if (given.id === undefined) {
    const id = chooseId(table, free(), nodes);
    choose("id", hasWord(headings[id ?? -1] ?? "", ID_WORDS) ? "named" : "only reading", id);
  }
  const unused = (): number[] => free().filter((column) => !isRowNumbers(table, column));
  const names = unused().filter((column) => hasWord(headings[column] ?? "", NAME_WORDS));
  if (given.label === undefined)
    choose("label", "named", names.find((column) => /^label$/i.test(headings[column])) ?? names[0]);
  if (given.curingRate === undefined) {
    const hasOthers = ALL_QUANTITIES.some((quantity) => roles.has(quantity));
    if (!roles.has("curingRate"))
      choose(
        "curingRate",
        "only reading",
        unheadedRate(table, unused(), { hasOthers, hasDefault: curingRate !== undefined }),
      );
    if (roles.has("curingRate")) checkRateHeading(table, roles.get("curingRate")?.[0] ?? 0, unused());
  }
  if (roles.size === 0)
    throw log.error(
      "unknown-layout",
      "no column holds ids or numbers. Give it the columns node and curing_rate.",
      line,
    );

  const quantities = new Map(
    ALL_QUANTITIES.flatMap((quantity) => (roles.get(quantity) ?? []).map((column) => [quantity, column] as const)),
  );
  const percent = [...quantities].find(
    ([role, column]) => !(role === "cost" && given.cost) && /%|percent|pct/i.test(headings[column] ?? ""),
  );
  if (percent) {
    const problem = `${columnName(table, percent[1])} is in percent. Divide it by 100, and take the percent out of its heading.`;
    throw log.error("percent-not-share", problem, line);
  }
  const taken = ROLES.flatMap((role) =>
    roles.has(role) ? `the ${nounOf(role)} from ${log.choices.get(nounOf(role))?.reading}` : [],
  );
  log.note("layout", `took ${listed(taken, taken.length, 10)}.${ignoredColumns(table, unused())}`);
  noteNearMisses(
    table,
    unused(),
    ALL_QUANTITIES.filter((quantity) => !roles.has(quantity) && given[quantity] === undefined),
  );
  return { id: roles.get("id"), label: roles.get("label")?.[0], quantities };
}

/** The column whose heading names the quantity best. */
function headedColumn(table: Table, quantity: Quantity, columns: readonly number[]): number | undefined {
  const { headings = [], file } = table;
  const { heading } = QUANTITIES[quantity];
  const all = columns.filter((column) => quantityOf(headings[column] ?? "") === quantity);
  const claims = all.map((column) =>
    wordsOf(headings[column]).join("_") === heading ? 9 : curingClaim(headings[column]),
  );
  const best = all.filter((_, k) => claims[k] === Math.max(...claims));
  if (best.length < 2) return best[0];
  const names = listedColumns(
    table,
    sampleColumns(table).filter(({ index }) => best.includes(index)),
  );
  throw file.log.error(
    "ambiguous-columns",
    `${names} could each be the ${heading}. Name one in "nodeColumns.${quantity}".`,
    table.headingLine,
  );
}

/** A heading that only mentions a word for the rate, or none at all, makes it a guess; so does a rival that mentions one. */
function checkRateHeading(table: Table, rate: number, unused: readonly number[]): void {
  const { headings = [], file } = table;
  const heading = headings[rate] ?? "";
  const claim = curingClaim(heading);
  const rival = unused.find((column) => claim < 3 && isCuringHeading(headings[column] ?? ""));
  if (rival === undefined && (claim > 1 || (claim === 0 && isNeutralHeading(heading)))) return;
  const reason =
    rival === undefined ? "its heading does not plainly say so" : `${columnName(table, rival)} could be it too`;
  const remedy = 'Set "nodeColumns.curingRate" to the column of the rate, or to null for none.';
  file.log.doubt(
    ["curing rate"],
    "unknown-rate-heading",
    `took ${columnName(table, rate)} for the curing rate, though ${reason}. ${remedy}`,
  );
}

function isRowNumbers({ headings, sample, width }: Table, column: number): boolean {
  const cells = columnOf(sample, column);
  if (!headings) return column === 0 && width > 2 && isCounter(cells);
  const isPlaced = column < 2 || headings[column].startsWith("__index_level_");
  return isPlaced && width > 1 && isRowNumberHeading(headings[column]) && isIncreasing(cells);
}

/**
 * The column that names the most nodes. Row numbers name nodes only by accident, so they come last.
 * Where nothing matches, the likeliest column is still taken, so that the join can say what is wrong with its ids.
 */
function chooseId(table: Table, free: readonly number[], nodes: Nodes): number | undefined {
  const { headings, sample, width } = table;
  if (width === 1 && !hasWord(headings?.[0] ?? "", ID_WORDS)) return undefined;
  const all = free.map((column) => {
    const heading = headings?.[column] ?? "";
    const cells = columnOf(sample, column);
    const matches = new Set(cells.map(nodes.find).filter((node) => node >= 0)).size;
    // How surely its heading says that it holds ids: 2 for node, 1 for the likes of id and code.
    const claim = /^node[ _]?(id)?$/i.test(heading) ? 2 : Number(hasWord(heading, ID_WORDS));
    return { column, heading, cells, matches, claim };
  });
  const numbering = all.find(({ column }) => isRowNumbers(table, column));
  // Rates can happen to equal numeric ids. Unless a heading names the rate, a last column of numbers holds it.
  const isRateLast =
    !headings || (numbering !== undefined && !headings.some((heading) => quantityOf(heading) === "curingRate"));
  const holdsRates = ({ column, cells, matches, claim }: (typeof all)[number]): boolean =>
    (matches === 0 && cells.some(isFraction)) ||
    (isRateLast && column === width - 1 && isNumeric(cells) && claim === 0);
  const keys = all.filter((each) => !isRowNumbers(table, each.column) && !holdsRates(each));

  const [best] = keys
    .filter((each) => each.matches > 0 && (each.claim > 0 || each === keys[0] || areDistinct(each.cells)))
    .sort((a, b) => Number(b.claim === 2) - Number(a.claim === 2) || b.matches - a.matches || b.claim - a.claim);
  const meant = best ?? keys.find(({ claim }) => claim > 0) ?? keys.find(({ cells }) => likelyCause(cells, nodes.some));
  if (meant) return meant.column;
  if (numbering?.matches === sample.length) return numbering.column;
  const names = keys.find(
    ({ heading, cells, column }) => !/^label$/i.test(heading) && (column === 0 || cells.some(isWord)),
  );
  return names?.column ?? (numbering && !isCounter(numbering.cells) ? numbering.column : undefined);
}

/** The only column of numbers is the rate, under any heading that does not say otherwise. */
function unheadedRate(
  table: Table,
  unused: readonly number[],
  { hasOthers, hasDefault }: Record<string, boolean>,
): number | undefined {
  const { headings = [], sample } = table;
  const { log } = table.file;
  const line = table.headingLine ?? table.firstLine;
  const duration = unused.find((column) => isDurationHeading(headings[column] ?? ""));
  if (duration !== undefined) {
    const problem = `${columnName(table, duration)} sounds like a duration, but a rate is needed.`;
    const remedy =
      'Give 1 / duration, in a column headed curing_rate, or set "nodeColumns.curingRate" to null for none.';
    throw log.error("duration-not-rate", `${problem} ${remedy}`, line);
  }
  const isAlone = unused.length === 1 && !hasOthers && !hasDefault;
  const possible = unused.filter(
    (column) => (isAlone || isNumeric(columnOf(sample, column))) && !rulesOutRate(headings[column] ?? ""),
  );
  if (hasDefault && (hasOthers || possible.length === 0)) return undefined;
  if (possible.length === 1) return possible[0];
  if (possible.length === 0)
    throw log.error(
      "missing-rate",
      'no column holds curing rates. Add one headed curing_rate, or set "curingRate".',
      line,
    );
  const names = listedColumns(
    table,
    sampleColumns(table).filter(({ index }) => possible.includes(index)),
  );
  const swapped =
    sample.length + 1 >= table.width && !table.headings ? ` If this is the network: ${SWAPPED_FILES}` : "";
  throw log.error(
    "ambiguous-columns",
    `the curing rate could be any of ${names}. Name one in "nodeColumns.curingRate".${swapped}`,
    line,
  );
}

function noteNearMisses(table: Table, unused: readonly number[], lacking: readonly Quantity[]): void {
  const headings = lacking.map((quantity) => QUANTITIES[quantity].heading);
  for (const column of unused) {
    const heading = table.headings?.[column] ?? "";
    const guess = closestWord(heading, headings) ?? lacking.find((quantity) => quantity === quantityMentioned(heading));
    const remedy = 'Give that role this column, or null, in "nodeColumns".';
    if (guess)
      table.file.log.note("ignored-column", `ignored ${columnName(table, column)}. Did you mean ${guess}? ${remedy}`);
  }
}
