import { isRemark, isWord, looseId, SPREADSHEET_ERRORS } from "../cell-text.ts";
import { type Flows, lineOfNode } from "../network/flows.ts";
import { quote } from "../wording.ts";
import { rolesOf } from "./ends.ts";
import type { Reading } from "./reading.ts";

/** Ids that are spelt two ways come from hand-made files, which are small. */
const MOST_IDS_COMPARED = 5000;

/** Once all ids are known, looks for rows that were mistaken for links or for headings, and for ids spelt two ways. */
export function checkLinkIds(reading: Reading): void {
  const { flows, table, columns, marked } = reading;
  if (!table.file.headings) checkHeadings(reading);
  if (!table.file.headings && columns.weight === undefined) checkTextAsLinks(reading);
  if (marked > 0) checkMarkedIds(reading);
  const failed = SPREADSHEET_ERRORS.map((text) => flows.ids.find(text)).find((node) => node >= 0);
  if (failed !== undefined) {
    const problem = `the id ${quote(flows.ids.id(failed))} is a spreadsheet error. Mend the formula and export the sheet again.`;
    flows.log.contradict(["nodes"], { codes: ["missing-id", "odd-id"], problem, position: lineOfNode(flows, failed) });
  }
  checkSpellings(flows);
}

/** A row of headings, or a title, names no nodes. */
function checkHeadings({ flows: { ids, log, order }, table, columns }: Reading): void {
  const { headings = [], above } = table;
  const isNode = (cell: string = ""): boolean => !/^\d$/.test(cell) && ids.find(cell) >= 0;
  const title = above.find(({ cells }) => cells.filter(isWord).length > 1 && cells.filter(Boolean).every(isNode));
  const doubt = `took line ${title?.line} for a title, though it names nodes. If it is data, complete it.`;
  if (title) log.doubt(["headings"], "guessed-headings", doubt);
  const id = [headings[columns.source[0]], headings[columns.target[0]]].find(isNode);
  if (id === undefined || order || log.choices.get("headings")?.ground !== "only reading") return;
  const weight = columns.weight === undefined ? "" : ` and its weight ${quote(headings[columns.weight])} is no number`;
  const problem = `the row looks like headings, but ${quote(id)} is also a node${weight}. Correct it, or put headings above it.`;
  throw log.error("not-a-number", problem, table.headingLine);
}

/** Without weights, any two words pass for a link: unknown headings, headings in another order, or a footnote. */
function checkTextAsLinks({ flows, table: { headings, sample, firstLine }, columns }: Reading): void {
  const { ids, links, log } = flows;
  const { source, target, count } = links;
  const [from, to] = [columns.target, columns.source].map(([column]) => ids.find(headings?.[column] ?? ""));
  const isWordPair = from >= 0 && to === from + 1 && isWord(ids.id(from)) && ids.id(from).length > 1;
  const reordered = "the headings come again, in another order. Put all rows in one order.";
  if (isWordPair && target[source.indexOf(from)] === to)
    throw log.error("ragged-row", reordered, lineOfNode(flows, from));
  const last = Math.min(source[count - 1], target[count - 1]);
  if (last === ids.size - 2 && isRemark(ids.id(last)) && !isRemark(ids.id(0))) {
    const problem = `${quote(ids.id(last))} looks like a footnote. Remove it, or start it with "# ".`;
    throw log.error("ragged-row", problem, lineOfNode(flows, last));
  }
  if (headings || count < 2 || (sample[0] ?? []).every((cell) => /\d/.test(cell))) return;
  for (let link = 1; link < count; link++) if (source[link] < 2 || target[link] < 2) return;
  const problem = `took line ${firstLine}, ${quote(sample[0].join(" "))}, for a link, though no other names its nodes.`;
  log.doubt(["headings"], "first-row", `${problem} If it is one, put headings above it; if not, set "skipLines".`);
}

/**
 * "#a" is an id, unless it only ever begins a line and either "a" is a node too, so that the row may be commented out,
 * or the row has no weight and shares no id with any other, so that it may be a comment of two words.
 */
function checkMarkedIds({ flows: { ids, links, log, positionOf }, columns }: Reading): void {
  const ends = [links.source, links.target].map((nodes) => nodes.subarray(0, links.count));
  const [earlier, later] = columns.source[0] < columns.target[0] ? ends : ends.reverse();
  const [asEarlier, asLater] = [new Int32Array(ids.size), new Int32Array(ids.size)];
  for (const node of earlier) asEarlier[node]++;
  for (const node of later) asLater[node]++;
  const isMarked = (node: number): boolean => /^[#%]/.test(ids.id(node));
  const link = earlier.findIndex((node, k) => {
    const standsAlone = columns.weight === undefined && asEarlier[node] + asEarlier[later[k]] + asLater[later[k]] === 2;
    return isMarked(node) && asLater[node] === 0 && (standsAlone || ids.find(ids.id(node).slice(1)) >= 0);
  });
  const id = quote(ids.id(link >= 0 ? earlier[link] : (earlier.find(isMarked) ?? 0)));
  const problem = `${id} could be an id, or the start of a comment. Put quotes around an id, or a space after the ${id[1]}.`;
  if (link >= 0) throw log.error("ambiguous-comment", problem, positionOf?.(link));
  if (earlier.some(isMarked))
    log.note("marked-ids", `took ${id} and its like for ids. A comment needs a space after its ${id[1]}.`);
}

/** Ids are text, so 0700 and 700 are two nodes. That is a mistake if sources are spelt one way and targets the other. */
function checkSpellings(flows: Flows): void {
  const { ids, log } = flows;
  const seen = new Map<string, string>();
  for (const [node, id] of ids.first(MOST_IDS_COMPARED).entries()) {
    const key = /^[a-z]*[1-9]\d*$/.test(id) && id[0] !== "x" ? id : looseId(id);
    const twin = seen.get(key);
    seen.set(key, id);
    if (twin === undefined || key === "") continue;
    const pair = `${quote(twin)} and ${quote(id)}`;
    const problem = `no source is also a target, and ids such as ${pair} differ only in spelling. Write both the same way, or set "ids.widths".`;
    if (ids.size > 2 && rolesOf(flows).both === 0) {
      log.contradict(["nodes"], { codes: ["unmatched-id", "similar-ids"], problem, position: lineOfNode(flows, node) });
    } else log.note("similar-ids", `ids are text, so ${pair} are different nodes. If they are one, spell them alike.`);
    return;
  }
}
