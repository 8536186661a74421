import type { Settings, SettingsInput } from "../../schema/settings.ts";
import { columnName } from "../detect/find-table.ts";
import { type Cells, columnOf } from "../detect/heading-row.ts";
import type { Flows } from "../network/flows.ts";
import { repeatedRows, weightsOf } from "../readers/watchers.ts";
import { settingFor } from "../select/role-choices.ts";
import type { Found } from "../source-log.ts";
import { asWritten, counted, listed, quote } from "../wording.ts";
import { DEFAULT_HEADING, PEER_ENDINGS, wordsOf } from "../words.ts";
import type { PairFacts } from "./facts.ts";
import { leavingOut } from "./remedies.ts";

/** Offices round each figure by itself, often to 5, so a total may miss the sum of its parts by this share. */
const ROUNDED_PARTS = 0.1;

export function mirroredList({ flows: { kind, order, list }, mirroredAs }: PairFacts): Found {
  const [first = "", second = ""] = list?.ends.map(([column]) => list.table.headings?.[column]) ?? [];
  const isMovement = order === "movement";
  if (!mirroredAs || (!isMovement && (kind !== "list" || haveNoOrder(first, second)))) return;
  const problem = `${isMovement ? "the headings describe a movement, but " : ""}${mirroredAs}, and each link was taken to run both ways.`;
  const remedy = 'If links are one-way, set "direction" to "directed"; if not, to "undirected".';
  return {
    code: isMovement ? "guessed-direction" : "assumed-direction",
    about: ["direction"],
    message: `${problem} ${remedy}`,
    settle: isMovement ? { direction: "directed" } : undefined,
  };
}

/** Whether two headings name equals, as node1 and node2 do. V1 and V2 do not, as R calls any two columns so. */
function haveNoOrder(first: string, second: string): boolean {
  const [one, other] = [first, second].map((heading) => wordsOf(heading).filter((word) => word !== "id"));
  const differing = one.flatMap((word, k) => (word === other[k] ? [] : `${word},${other[k]}`));
  return one.length === other.length && PEER_ENDINGS.has(differing.join()) && !DEFAULT_HEADING.test(first);
}

/** Contacts are logged again and again, with the two in either order; so are pairs once their ids are merged. */
export function eitherOrder({ flows, repeats, isTwoWay, settings }: PairFacts): Found {
  const { kind, order = "peers", isUnweighted, rows = 0 } = flows;
  const isLog = (isUnweighted && 2 * repeats > rows) || settings.ids?.prefix;
  if (!isTwoWay || kind !== "list" || order !== "peers" || !(isLog || repeats > 0)) return;
  const problem =
    "pairs come again and again in either order, and each was taken for a link from the first to the second.";
  const remedy = 'If they are contacts, set "direction" to "sum"; if they are movements, to "directed".';
  return {
    code: isLog ? "guessed-direction" : "assumed-direction",
    about: ["direction"],
    message: `${problem} ${remedy}`,
  };
}

/** The rows of one pair may be dates, categories, totals or a double upload, and only some of those add up. */
export function repeatedPairs({ flows, repeats, settings }: PairFacts): Found {
  const { list, isUnweighted } = flows;
  if (repeats === 0 || !list || isUnweighted || settings.repeats) return;
  const { table, sample, unused } = list;
  const isSeen = repeatedRows(sample).length > 0;
  if (settings.ids?.prefix && !isSeen) return;
  const unseen = unused
    .filter((column) => !isSeen || !sample?.columns.includes(column))
    .map((column) => columnName(table, column));
  const unexplained =
    unseen.length > 0
      ? `${listed(unseen)} may tell them apart.`
      : "No other column tells them apart, as after a double upload.";
  const { description = unexplained, withoutTotal, column } = categoryOf(flows, settings) ?? {};
  const added = settings.periods ? `at least ${counted(repeats, "row")}` : counted(repeats, "row");
  const problem = `added ${added} to an earlier one for the same pair${settings.periods ? " and period" : ""}. ${description}`;
  const mayBeFiles = table.file.width !== undefined && 4 * repeats > (flows.rows ?? 0);
  const periods = column === undefined ? mayBeFiles && { files: true } : { column: settingFor(table, column) };
  const ifPeriods =
    periods && !withoutTotal && !settings.periods ? ` If they are periods, set ${asWritten({ periods })}.` : "";
  const toKeep = withoutTotal ? ` One looks like the total of the others: if so, set ${asWritten(withoutTotal)}.` : "";
  const remedy = `If they are meant to add up, set "repeats": "sum"${unused.length > 0 && !withoutTotal ? '; to keep some, use "where"' : ""}.`;
  return {
    code: "summed-repeats",
    settle: withoutTotal ?? { repeats: "sum" },
    message: `${problem}${toKeep}${ifPeriods} ${remedy}`,
  };
}

/** The unused column that tells repeated pairs apart, and the setting that leaves out its total if it has one. */
export function categoryOf(
  { list }: Flows,
  { where }: Settings,
): { column: number; description: string; withoutTotal?: SettingsInput } | undefined {
  if (!list?.sample) return;
  const { table, sample } = list;
  const groups = repeatedRows(sample);
  // The sample's first column is the weight.
  const columns = sample.columns.map((column, k) => ({
    column,
    k,
    parted: k && groups.reduce((sum, rows) => sum + new Set(columnOf(rows, k)).size - 1, 0),
    values: [...new Set(sample.rows.map(({ cells }) => cells[k]))],
  }));
  // A second measure parts the rows too, but has far more values than a category.
  const most = Math.max(1, ...columns.map(({ parted }) => parted));
  const [best] = columns.filter(({ parted }) => parted > most / 2).sort((a, b) => a.values.length - b.values.length);
  if (!best) return;
  const { column, k, values } = best;
  const count = `${sample.mask ? "at least " : ""}${counted(values.length, "value")}`;
  const description = `${columnName(table, column)} tells them apart, and has ${count}: ${listed(values.map(quote), values.length, 3)}.`;
  const total = totalAmong(groups, k);
  return {
    column,
    description,
    withoutTotal: total === undefined ? total : { where: leavingOut(table, where, [[column, [total]]]) },
  };
}

/** The value of that column whose row weighs about as much as the two or more others, in most pairs. */
function totalAmong(groups: readonly (readonly Cells[])[], column: number): string | undefined {
  const totals = groups.map((rows) => {
    const weights = weightsOf(rows);
    const [sum, largest] = [weights.reduce((a, b) => a + b), Math.max(...weights)];
    const fits = rows.length > 2 && Math.abs(sum - 2 * largest) < ROUNDED_PARTS * largest;
    return fits ? rows[weights.indexOf(largest)][column] : undefined;
  });
  const total = totals.find((each) => each !== undefined);
  return totals.filter((each) => each === total).length > Math.max(1, groups.length / 2) ? total : undefined;
}
