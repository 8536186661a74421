import { largest } from "../../numerics/vector.ts";
import type { SettingsInput } from "../../schema/settings.ts";
import { isCounter, isYear } from "../cell-text.ts";
import { columnName } from "../detect/find-table.ts";
import { type Cells, columnOf } from "../detect/heading-row.ts";
import { curingClaim, PLAIN_CLAIM, quantityMentioned, quantityOf } from "../detect/node-headings.ts";
import { isSameSum, nodesFor, unlinkedNodes } from "../network/flows.ts";
import { QUANTITIES } from "../network/node-rows.ts";
import { settingFor } from "../select/role-choices.ts";
import type { Doubt, Found } from "../source-log.ts";
import { closestWord } from "../spelling.ts";
import { asWritten, counted, grouped, nodesHave, quote } from "../wording.ts";
import { hasWord, ID_WORDS, RATE_WORDS } from "../words.ts";
import type { NodeFacts } from "./facts.ts";
import { fillersIn, nodesOfNoPlace } from "./ids.ts";
import { aboutNodes, inQuestion, leavingOut } from "./remedies.ts";
import { mergedNumbers } from "./weights.ts";

/** A curing file that lacks no more than this share of the nodes, or one of five or more, was meant to list them all. */
const NEARLY_ALL = { share: 0.1, nodes: 5 };
/** A country's own figure may count territories, or come from another estimate, and so miss the sum by this share. */
const TOTAL_POPULATION = 0.03;

function rowlessNodes({ rows, linked }: NodeFacts): number[] {
  const hasRow = new Uint8Array(linked);
  for (const node of rows.node) hasRow[node] = 1;
  return hasRow.includes(0) ? nodesFor(linked, (node) => !hasRow[node]) : [];
}

export function misspeltHeading({ rows: { columns } }: NodeFacts): Found {
  const { unused = [], unfilled = [] } = columns ?? {};
  const known = unfilled.map((quantity) => QUANTITIES[quantity].heading);
  const questions = unused.flatMap(({ heading }) => {
    const guess = closestWord(heading, known) ?? unfilled.find((quantity) => quantity === quantityMentioned(heading));
    return guess ? `${quote(heading)}. Did you mean ${guess}?` : [];
  });
  const message = `ignored ${questions.join(" Also ignored ")} Give that role this column, or null, in "nodeColumns".`;
  return questions.length > 0 ? { code: "ignored-column", message } : undefined;
}

/** To keep the nodes that only the curing file names is a guess if they are the most, or if linked ones lack a row. */
export function unlinkedRows(facts: NodeFacts): Found {
  const { flows, settings, linked } = facts;
  const { ids, log } = flows;
  const count = ids.size - linked;
  if (count === 0) return;
  const [about, rowless] = [["nodes without links"], rowlessNodes(facts)];
  const description = `${nodesHave(ids, unlinkedNodes(ids, linked))} no links in ${log.name}`;
  if (!settings.unlinked && count > linked && linked > 0) {
    const effect = `That is ${grouped(count)} of ${counted(ids.size, "node")}, and they count in every mean level.`;
    return {
      code: "mostly-unlinked",
      about,
      message: `${description}. ${effect} Set "unlinked" to "drop" or to "keep".`,
    };
  }
  const remedy = 'Check their spelling or, if it is right, set "unlinked" to "keep" or to "drop".';
  if (!settings.unlinked && rowless.length > 0)
    return {
      code: "unmatched-rows",
      about,
      message: `${description}, while ${nodesHave(ids, rowless)} no row here. ${remedy}`,
    };
  return { code: "isolated-nodes", message: `${description}, and so ${count === 1 ? "stands" : "stand"} alone.` };
}

/** A row without links may be the whole country, or those of no known place, and then counts in every mean level. */
export function rowOfNoPlace(facts: NodeFacts): Found {
  const { rows, linked, settings } = facts;
  const [{ ids }, { population }] = [facts.flows, facts.values];
  if (settings.unlinked || ids.size === linked || rows.isEarlierOutput) return;
  const sumTo = (end: number): number =>
    population?.subarray(0, end).reduce((sum, people) => sum + (people || 0), 0) ?? 0;
  const [ofLinked, ofAll] = [sumTo(linked), sumTo(ids.size)];
  const unlinked = unlinkedNodes(ids, linked);
  // Where most rows have links, so has the largest place. Several rows without may be regions, at one level or more.
  const most = population ? largest(population.subarray(0, linked).filter(Boolean)) : 0;
  const areFew = unlinked.length <= linked;
  const isTotal = (people: number = 0): boolean =>
    [ofLinked, ofAll - people].some((sum) => isSameSum(sum, people, TOTAL_POPULATION)) || (areFew && people > most);
  const areRegions = areFew && [2, 3, 4].some((levels) => isSameSum(levels * ofLinked, ofAll));
  const totals = unlinked.filter((node) => linked > 1 && (areRegions || isTotal(population?.[node])));
  const nodes =
    totals.length > 0 ? totals : [...nodesOfNoPlace(ids, linked), ...fillersIn(ids).filter((node) => node >= linked)];
  if (nodes.length === 0) return;
  const size = areRegions || !areFew ? "as many people as the others together" : "more people than any node with links";
  const sign = totals.length > 0 ? size : "an id that may stand for no place";
  return aboutRows(facts, nodes, sign);
}

/** Headings such as "geo,2020", or a row that numbers the columns, pass for a first node that has no links. */
export function headingAsNode(facts: NodeFacts): Found {
  const { flows, rows, linked, settings } = facts;
  const { table } = rows.columns ?? {};
  if (!table || settings.unlinked || !(rows.node[0] >= linked) || rows.position[0] !== table.sampleLines[0]) return;
  const [first] = table.sample;
  const mayBeHeadings = table.headings ? isCounter(first) : flows.ids.size === linked + 1 || first.some(isYear);
  return mayBeHeadings ? aboutRows(facts, [rows.node[0]], "its row may be headings") : undefined;
}

function aboutRows({ flows: { ids }, rows, settings }: NodeFacts, nodes: readonly number[], sign: string): Doubt {
  const { table, id = [] } = rows.columns ?? {};
  const settle: SettingsInput =
    table && id.length === 1 && !settings.ids
      ? { nodeWhere: leavingOut(table, settings.nodeWhere, [[id[0], nodes.map((node) => ids.id(node))]]) }
      : { unlinked: "drop" };
  const message = `${nodesHave(ids, nodes)} no links, and ${sign}. To leave that out of the mean level, set ${asWritten(settle)}; if it is a place, "unlinked": "keep".`;
  return { code: "no-place-row", message, settle, nodes, position: rows.position[rows.node.indexOf(nodes[0])] };
}

/** The few nodes that a table of all places lacks may be none, whatever their ids are. */
export function unlistedNodes(facts: NodeFacts): Found {
  const { flows, values, linked } = facts;
  const nodes = rowlessNodes(facts).filter((node) => !values.outside?.[node]);
  if (nodes.length === 0 || linked < NEARLY_ALL.nodes || nodes.length > Math.max(1, NEARLY_ALL.share * linked)) return;
  const open = nodes.filter(inQuestion(facts)).filter((node) => !flows.log.doubted.has(node));
  if (open.length === 0) return;
  const problem = `it lists nearly every node, but ${nodesHave(flows.ids, open)} no row. If that stands for no place,`;
  return { ...aboutNodes(facts, open, { code: "unlisted-nodes", problem, isWeak: true }), position: undefined };
}

/** An empty cost is 1, which may attract the plan, and one empty population makes all nodes weigh the same. */
export function emptyCells({ flows: { ids, log }, rows, values, linked, settings }: NodeFacts): Found {
  for (const [role, effect] of [
    ["cost", "so it is 1 there, which may attract the plan"],
    ["population", "so all nodes weigh the same in the mean level"],
  ] as const) {
    const nodes = (values.lacking[role] ?? []).filter((node) => !log.doubted.has(node) && !rows.log.doubted.has(node));
    if (nodes.length === 0) continue;
    // Rows without links, such as a country's, are no reason to give up the values of all the others.
    const areUnlinked = nodes[0] >= linked && !settings.unlinked;
    const settle: SettingsInput = areUnlinked ? { unlinked: "drop" } : { nodeColumns: { [role]: null } };
    const message = `${nodesHave(ids, nodes)} no ${areUnlinked ? "links and no " : ""}${role}, ${effect}. Fill it in, or set ${asWritten(settle)}.`;
    return {
      code: "empty-values",
      about: areUnlinked ? [] : [role],
      message,
      settle,
      position: rows.position[rows.node.indexOf(nodes[0])],
    };
  }
}

/** Merged cells may hold the population of each of their places, or of all together. */
export function mergedPopulation({ rows: { columns, log } }: NodeFacts): Found {
  const [column] = log.choices.get("population")?.columns ?? [];
  return columns && column !== undefined ? mergedNumbers(columns.table, "population", column) : undefined;
}

/** Only a heading that says so plainly, and alone, names the curing rate; and only such a one overrules "curingRate". */
export function unexplainedRate({ rows: { columns, log, isEarlierOutput }, values, settings }: NodeFacts): Found {
  const { table, rate, unused = [] } = columns ?? {};
  if (!table || !rate || log.isDeclared("curing rate") || isEarlierOutput) return;
  const claim = curingClaim(rate.heading);
  const rival = unused.find(
    ({ heading }) => quantityOf(heading) === "curingRate" || (claim < PLAIN_CLAIM && hasWord(heading, RATE_WORDS)),
  );
  const overrules = settings.curingRate !== undefined && !values.lacking.curingRate?.length && claim < PLAIN_CLAIM;
  if (!rival && !overrules && !(claim === 0 && hasWord(rate.heading, RATE_WORDS))) return;
  const alone = overrules ? 'so "curingRate" has no effect' : "though it may be another rate";
  const reason = rival ? `though ${columnName(table, rival.index)} could be it too` : alone;
  const remedy = `If that is right, set ${asWritten({ nodeColumns: { curingRate: settingFor(table, rate.index) } })}; if not, name another column, or null.`;
  return {
    code: "assumed-rate",
    about: ["curing rate"],
    message: `took ${columnName(table, rate.index)} for the curing rate, ${reason}. ${remedy}`,
  };
}

/** A rank or a row number may name as many nodes as the ids do, and give each the values of another. */
export function rivalIds({ flows: { ids }, rows: { columns, log, isEarlierOutput } }: NodeFacts): Found {
  const { table, id = [], unused = [] } = columns ?? {};
  if (!table || id.length !== 1 || log.isDeclared("id") || isEarlierOutput) return;
  const [heading = "", chosen] = [table.headings?.[id[0]], columnOf(table.sample, id[0])];
  const named = (cells: Cells): number => new Set(cells.map((cell) => ids.find(cell)).filter((node) => node >= 0)).size;
  const rival = unused.find(
    ({ cells, heading: other }) =>
      (hasWord(other, ID_WORDS) || !hasWord(heading, ID_WORDS)) &&
      named(cells) >= Math.max(2, (1 - NEARLY_ALL.share) * named(chosen)) &&
      cells.join() !== chosen.join(),
  );
  if (!rival) return;
  const problem = `took ${columnName(table, id[0])} for the id, though ${columnName(table, rival.index)} names the network's nodes too, in other rows.`;
  return {
    code: "assumed-id",
    about: ["id"],
    message: `${problem} Set ${asWritten({ nodeColumns: { id: settingFor(table, id[0]) } })}, or name the other.`,
  };
}
