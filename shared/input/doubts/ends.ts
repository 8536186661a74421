import { columnName } from "../detect/find-table.ts";
import { columnOf } from "../detect/heading-row.ts";
import type { Flows } from "../network/flows.ts";
import { sharesMany } from "../select/evidence.ts";
import { ENDS } from "../select/link-columns.ts";
import { NAME_THE_ENDS } from "../select/link-ends.ts";
import { columnNames, settingFor } from "../select/role-choices.ts";
import type { Doubt, Found } from "../source-log.ts";
import { asWritten, quote } from "../wording.ts";
import { FINISHES, hasWord, ID_WORDS, STARTS } from "../words.ts";
import { JOINED, type ListFacts, SOURCE } from "./facts.ts";

/** Less than this share of the ids comes into both columns by chance, as between times and numbered people. */
const CHANCE_SHARE = 0.05;
/** With fewer nodes, or under unknown headings fewer links, a made-up network may well have two kinds of node. */
const SMALL = { nodes: 50, links: 10 };

function aboutEnds(message: string, isSure: boolean, position?: number): Doubt {
  return {
    code: "guessed-columns",
    about: ENDS,
    message,
    position: isSure ? position : undefined,
    refusal: isSure && "ambiguous-columns",
  };
}

/** Two columns of codes were taken for the ends, in preference to two that give each code a name or a role. */
export function describedEnds({ table, columns: { source, target, instead } }: ListFacts): Found {
  const problem = `took ${columnNames(table, [...source, ...target])} for the ends; ${columnNames(table, instead ?? [])} could be too, but only describe them.`;
  return instead && aboutEnds(`${problem} ${NAME_THE_ENDS}`, false);
}

/** Source and target draw on one set of ids, which only the whole file can show. */
export function unsharedIds({ flows, table, columns, unused, roles, both, settings: { direction } }: ListFacts): Found {
  const { ids, links, log, order, rows = 0 } = flows;
  const { rival } = columns;
  const enough = !order && !log.isDeclared("source") && ids.size >= SMALL.nodes ? CHANCE_SHARE * ids.size : 1;
  const ends = columnNames(table, [...columns.source, ...columns.target]);
  if (rival && (both / ids.size < rival.share / 2 || ids.size < rival.shared / 2)) {
    const [source, target] = rival.columns.map(({ index }) => JSON.stringify(settingFor(table, index)));
    const problem = `${columnNames(table, rival.columns)} share more ids than ${ends}, which were taken for the ends.`;
    // Unless this holds, the rival columns may be only parts of the ids, so the message offers no setting to copy.
    const isSure = both === 0 && rival.columns.some(({ index }) => index === columns.weight);
    const example = `If they are the ends, set "columns": {"source": ${source}, "target": ${target}}; if not, name those that are.`;
    return aboutEnds(`${problem} ${isSure ? example : `${NAME_THE_ENDS} An id may be a list of columns.`}`, isSure);
  }
  if (both >= enough || links.count < 3) return;
  const sources = roles.reduce((sum, role) => sum + Number((role & ~JOINED) === SOURCE), 0);
  const example = `${quote(ids.id(links.source[0]))} and ${quote(ids.id(links.target[0]))}`;
  // A star has no node in both columns, and nor has a small network of two kinds of node.
  const isStar = Math.min(sources, ids.size - sources) === 1;
  const isOneToOne = 2 * sources === ids.size;
  const repeats = rows > Math.max(sources, ids.size - sources);
  if (!isStar && repeats && (isOneToOne || (!order && unused.length > 0)) && isFunction(flows)) {
    const problem = `${ends} are like a code and its label, not two ends: one follows from the other, as with ${example}. ${NAME_THE_ENDS}`;
    return aboutEnds(problem, isOneToOne && !order && unused.length > 0 && sources > 2);
  }
  const isDoubtful = order
    ? !isStar && (ids.size >= SMALL.nodes || differInForm(flows, roles))
    : unused.length > 0 || (!isStar && links.count >= SMALL.links);
  if (!isDoubtful || direction === "undirected" || direction === "sum") return;
  const remedy =
    'If they are not the two ends, name those in "columns". If they are two kinds of node, set "direction" to "undirected".';
  const message = `${ends} share ${both > 0 ? "hardly any ids" : "no id"}: they hold the likes of ${example}. ${remedy}`;
  return { ...aboutEnds(message, false), settle: both === 0 ? { direction: "undirected" } : undefined };
}

/** Numbered times share ids with numbered people, so ends that only their order chose are in doubt if a third column has ids too. */
export function thirdIds({ flows: { ids, log, order }, table, columns: { source, target }, unused }: ListFacts): Found {
  if (order || log.choices.get("source")?.ground !== "only reading") return;
  const valuesIn = (column: number): string[] => [...new Set(columnOf(table.sample, column))];
  const sourceCount = valuesIn(source[0]).length;
  const third = unused.find((column) => {
    const values = valuesIn(column);
    const shared = values.filter((id) => ids.find(id) >= 0).length;
    return values.length > sourceCount && sharesMany({ shared, share: shared / values.length });
  });
  if (third === undefined) return;
  const problem = `took ${columnNames(table, [...source, ...target])} for the ends, though ${columnName(table, third)} names nodes too.`;
  return { code: "assumed-ends", about: ENDS, message: `${problem} ${NAME_THE_ENDS}` };
}

/** Whether each source has one target, or each target one source. */
function isFunction({ ids, links }: Flows): boolean {
  const ends = [links.source, links.target].map((nodes) => nodes.subarray(0, links.count));
  return [ends, ends.toReversed()].some(([from, to]) => {
    const image = new Int32Array(ids.size);
    for (let link = 0; link < from.length; link++) image[from[link]] = to[link];
    return to.every((node, link) => image[from[link]] === node);
  });
}

/** Whether sources and targets are written in different patterns, as codes and names are, or tracts' and counties' codes. */
function differInForm({ ids }: Flows, roles: Uint8Array): boolean {
  const forms = ids.first(SMALL.nodes).map((id) =>
    id
      .replace(/\d/g, "9")
      .replace(/\p{Lu}+/gu, "A")
      .replace(/\p{Ll}+.*/u, "a"),
  );
  return forms.every((form, node) => (roles[forms.indexOf(form)] | JOINED) === (roles[node] | JOINED));
}

/** A name that stands beside two codes is no id: two places would be merged. */
export function nameOfTwoCodes({ flows: { log }, table, columns, conflict }: ListFacts): Found {
  const { codes } = columns;
  // A user who names a coarser column as an end, such as the state beside the county, means to merge its places.
  const isGrouping = codes?.areParts === true || (codes?.perName ?? 1) >= 2;
  if (!conflict || !codes || (isGrouping && log.isDeclared(...ENDS))) return;
  const [source, target] = codes.columns.map(({ index }, end) =>
    codes.areParts ? [settingFor(table, columns[ENDS[end]][0]), settingFor(table, index)] : settingFor(table, index),
  );
  const settle = { columns: { source, target } };
  const problem = `${conflict.problem} in ${columnNames(table, codes.columns)}, so one name would merge two nodes.`;
  const isSure = !isGrouping && codes.columns.every(({ heading }) => hasWord(heading, ID_WORDS));
  return {
    ...aboutEnds(`${problem} If they are different nodes, set ${asWritten(settle)}.`, isSure, conflict.position),
    settle,
  };
}

/** Ends that were found by their order under headings that suggest the other, or that were turned twice. */
export function reversedEnds({ flows: { log }, table, columns, settings }: ListFacts): Found {
  const [source = "", target = ""] = ENDS.map((end) => table.headings?.[columns[end][0]]);
  // Whoever sees the target first may set "transpose", unaware that the headings have already put that right.
  if (settings.transpose && settings.columns?.source === undefined && columns.source[0] > columns.target[0]) {
    const problem = `${columnNames(table, columns.source)} was the source by its heading, and "transpose" made it the target.`;
    return { code: "reversed-direction", message: `${problem} If that is not meant, remove "transpose".` };
  }
  if (settings.transpose || log.choices.get("source")?.ground !== "only reading") return;
  if (!hasWord(source, FINISHES) && !hasWord(target, STARTS)) return;
  const problem = `took ${quote(source)} for the source and ${quote(target)} for the target by their order, but the links may run the other way.`;
  return { code: "reversed-direction", about: ENDS, message: `${problem} ${NAME_THE_ENDS}` };
}
