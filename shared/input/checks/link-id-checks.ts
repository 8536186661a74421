import { isRemark, isWord, looseId, SPREADSHEET_ERRORS } from "../cell-text.ts";
import type { Table } from "../detect/find-table.ts";
import { columnOf } from "../detect/heading-row.ts";
import { endPairs } from "../detect/link-headings.ts";
import { type Flows, firstLink, lineOfNode } from "../network/flows.ts";
import type { LinkColumns } from "../select/link-columns.ts";
import { quote } from "../wording.ts";

/** Ids that are spelt two ways come from hand-made files, which are small. */
const MOST_IDS_COMPARED = 5000;

interface Reading {
  readonly columns: LinkColumns;
  /** How many rows began with # or %. */
  readonly marked: number;
}

/** Once all ids are known, looks for signs that some of them are no nodes, or that a column was mistaken. */
export function checkLinkIds(flows: Flows, table: Table, { columns, marked }: Reading): void {
  checkFirstRow(flows, table, columns);
  checkReversedHeadings(flows, table, columns);
  checkSpreadsheetErrors(flows);
  checkFootnotes(flows, columns);
  if (marked > 0) checkMarkedIds(flows, columns);
  checkSpellings(flows);
  if (columns.foundBy === "position" && !table.headings) checkTimesFirst(flows, table, columns);
}

function checkFirstRow(flows: Flows, { headings, headingLine, firstLine, sample }: Table, columns: LinkColumns): void {
  const { ids, links, log } = flows;
  if (headings && (columns.foundBy === "heading" || endPairs(headings).length > 0)) return;
  const cells = headings ?? sample[0] ?? [];
  if (headings) {
    const id = [cells[columns.source], cells[columns.target]].find(
      (heading) => !/^\d$/.test(heading) && ids.find(heading) >= 0,
    );
    if (id === undefined) return;
    const value = columns.weight === undefined ? "" : ` and its weight ${quote(cells[columns.weight])} is not a number`;
    const problem = `the row looks like headings, but ${quote(id)} is also a node${value}.`;
    throw log.error(
      "not-a-number",
      `${problem} Correct the row, or put the headings source, target and weight above it.`,
      headingLine,
    );
  }
  if (columns.weight !== undefined || links.count < 2 || cells.every((cell) => /\d/.test(cell))) return;
  for (let link = 1; link < links.count; link++) if (links.source[link] < 2 || links.target[link] < 2) return;
  const remedy = 'If it holds headings, name them in "columns".';
  log.note(
    "first-row",
    `took line ${firstLine}, ${quote(cells.join(" "))}, for a link, though no other names its nodes. ${remedy}`,
  );
}

/** Where files with their columns in different orders were joined, the later headings pass for a link without weight. */
function checkReversedHeadings(
  { ids, links, log, positionOf }: Flows,
  { headings }: Table,
  columns: LinkColumns,
): void {
  if (!headings || columns.weight !== undefined) return;
  const [from, to] = [ids.find(headings[columns.target]), ids.find(headings[columns.source])];
  if (from < 0 || to !== from + 1 || !isWord(ids.id(from))) return;
  const link = firstLink(links, from);
  if (links.source[link] !== from || links.target[link] !== to || ids.id(from).length < 2) return;
  throw log.error(
    "ragged-row",
    "the headings come again, in another order. Put all rows in one order.",
    positionOf?.(link),
  );
}

function checkSpreadsheetErrors(flows: Flows): void {
  const id = SPREADSHEET_ERRORS.find((text) => flows.ids.find(text) >= 0);
  if (id === undefined) return;
  const problem = `the id ${quote(id)} is a spreadsheet error. Mend the formula and export the sheet again.`;
  throw flows.log.error("missing-id", problem, lineOfNode(flows, flows.ids.find(id)));
}

/** Without weights, a footnote with a comma in it has the shape of a link. */
function checkFootnotes(flows: Flows, columns: LinkColumns): void {
  const { ids, links, log } = flows;
  const id = ids.id(Math.max(0, ids.size - 2));
  const isLast = Math.min(links.source[links.count - 1], links.target[links.count - 1]) === ids.size - 2;
  if (columns.weight !== undefined || !isLast || !isRemark(id) || isRemark(ids.id(0))) return;
  throw log.error(
    "ragged-row",
    `${quote(id)} looks like a footnote. Remove it, or start it with "# ".`,
    lineOfNode(flows, ids.size - 2),
  );
}

/**
 * "#a" is an id, unless it only ever begins a line and either "a" is a node too, so that the row may be commented out,
 * or the row has no weight and shares no id with any other, so that it may be a comment of two words.
 */
function checkMarkedIds(flows: Flows, { source, target, weight }: LinkColumns): void {
  const { ids, links, log } = flows;
  const [earlier, later] = source < target ? [links.source, links.target] : [links.target, links.source];
  const [asEarlier, asLater] = [earlier, later].map((nodes) => {
    const counts = new Int32Array(ids.size);
    for (let link = 0; link < links.count; link++) counts[nodes[link]]++;
    return counts;
  });
  let example: string | undefined;
  for (let link = 0; link < links.count; link++) {
    const id = ids.id(earlier[link]);
    if (!/^[#%]/.test(id)) continue;
    example ??= id;
    const standsAlone = asEarlier[earlier[link]] + asEarlier[later[link]] + asLater[later[link]] === 2;
    if (asLater[earlier[link]] > 0 || (ids.find(id.slice(1)) < 0 && !(standsAlone && weight === undefined))) continue;
    const problem = `${quote(id)} could be an id, or the start of a comment.`;
    const remedy = `Put a space after the ${id[0]} for a comment, or quotes around an id.`;
    throw log.error("ambiguous-comment", `${problem} ${remedy}`, flows.positionOf?.(link));
  }
  if (example)
    log.note("marked-ids", `took ${quote(example)} and its like for ids. A comment needs a space after its # or %.`);
}

function sharesNodes({ ids, links }: Flows): boolean {
  const isSource = new Uint8Array(ids.size);
  for (const node of links.source.subarray(0, links.count)) isSource[node] = 1;
  return links.target.subarray(0, links.count).some((node) => isSource[node] === 1);
}

/** Ids are text, so 0700 and 700 are two nodes. That is a mistake if sources are spelt one way and targets the other. */
function checkSpellings(flows: Flows): void {
  const { ids, log } = flows;
  const seen = new Map<string, string>();
  for (let node = 0; node < Math.min(ids.size, MOST_IDS_COMPARED); node++) {
    const id = ids.id(node);
    const key = /^[a-z]*[1-9]\d*$/.test(id) && id[0] !== "x" ? id : looseId(id);
    const twin = seen.get(key);
    seen.set(key, id);
    if (twin === undefined || key === "") continue;
    const pair = `${quote(twin)} and ${quote(id)}`;
    if (ids.size > 2 && !sharesNodes(flows)) {
      const problem = `no source is also a target, and ids such as ${pair} differ only in spelling. Write both columns the same way.`;
      throw log.error("unmatched-id", problem, lineOfNode(flows, node));
    }
    log.note("similar-ids", `ids are text, so ${pair} are different nodes. If they are one, spell them the same.`);
    return;
  }
}

/** Contact logs put the time first: then the supposed weights are ids, and the supposed sources are not. */
function checkTimesFirst(flows: Flows, { sample, firstLine }: Table, { weight }: LinkColumns): void {
  if (weight === undefined) return;
  const { ids, links, log } = flows;
  const nodes = [...new Set(columnOf(sample, weight))].map((cell) => ids.find(cell));
  if (nodes.length < 5 || nodes.filter((node) => node >= 0).length < 0.5 * nodes.length) return;
  const sources = links.source.subarray(0, links.count);
  if (
    sharesNodes(flows) ||
    nodes.some((node) => sources.includes(node)) ||
    sources.every((node) => node === sources[0])
  )
    return;
  const remedy = 'Name the columns, as in "columns": {"source": 2, "target": 3, "weight": null}.';
  throw log.error(
    "ambiguous-columns",
    `the last two columns share ids, and the first two do not. ${remedy}`,
    firstLine,
  );
}
