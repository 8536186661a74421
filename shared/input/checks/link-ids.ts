import { isRemark, isWhole, isWord, looseId, SPREADSHEET_ERRORS } from "../cell-text.ts";
import type { Table } from "../detect/find-table.ts";
import { type Flows, firstLink, lineOfNode } from "../network/flows.ts";
import type { LinkColumns } from "../select/link-columns.ts";
import { quote } from "../wording.ts";
import { rolesOf } from "./ends.ts";

/** Ids that are spelt two ways come from hand-made files, which are small. */
const MOST_IDS_COMPARED = 5000;
/** What programs write for a missing value, and what stands for one only among numbers, as NA is also Namibia. */
const NO_VALUE = ["NULL", "null", "\\N", "NaN", "nan", "None", "N/A", "n/a", "<NA>", "(blank)", "undefined"];
const NO_NUMBER = [
  "NA",
  "na",
  "Null",
  "none",
  "Unknown",
  "unknown",
  "UNKNOWN",
  "missing",
  "-",
  "?",
  ".",
  "-1",
  "-9",
  "-99",
  "-999",
];

/** Once all ids are known, looks for signs that some of them are no nodes. `marked` rows began with # or %. */
export function checkLinkIds(
  flows: Flows,
  table: Table,
  { columns, marked }: { columns: LinkColumns; marked: number },
): void {
  if (!table.file.headings) {
    checkFirstRows(flows, table, columns);
    if (columns.weight === undefined) checkTextAsLinks(flows, table, columns);
  }
  if (marked > 0) checkMarkedIds(flows, columns);
  checkOddIds(flows);
  checkSpellings(flows);
}

/** Headings that are nodes are a link, and so may be a title; a link whose nodes never come again may be headings. */
function checkFirstRows(
  flows: Flows,
  { headings, headingLine, firstLine, sample, above }: Table,
  columns: LinkColumns,
): void {
  const { ids, links, log } = flows;
  const title = above.find(
    ({ cells }) => cells.filter(isWord).length > 1 && cells.every((cell) => !cell || ids.find(cell) >= 0),
  );
  if (title)
    log.doubt(
      ["headings"],
      "guessed-headings",
      `took line ${title.line} for a title, though it names nodes. If it is data, complete it.`,
    );
  if (headings && log.choices.get("headings")?.ground !== "only reading") return;
  const id = [columns.source[0], columns.target[0]]
    .map((column) => headings?.[column])
    .find((heading) => heading && !/^\d$/.test(heading) && ids.find(heading) >= 0);
  if (headings && id !== undefined && !flows.order) {
    const value =
      columns.weight === undefined ? "" : ` and its weight ${quote(headings[columns.weight])} is not a number`;
    const remedy = "Correct the row, or put the headings source, target and weight above it.";
    throw log.error(
      "not-a-number",
      `the row looks like headings, but ${quote(id)} is also a node${value}. ${remedy}`,
      headingLine,
    );
  }
  const [cells = []] = sample;
  if (headings || columns.weight !== undefined || links.count < 2 || cells.every((cell) => /\d/.test(cell))) return;
  for (let link = 1; link < links.count; link++) if (links.source[link] < 2 || links.target[link] < 2) return;
  const problem = `took line ${firstLine}, ${quote(cells.join(" "))}, for a link, though no other names its nodes.`;
  log.doubt(
    ["headings"],
    "first-row",
    `${problem} If it holds headings, name them in "columns"; if not, put headings above it.`,
  );
}

/** Without weights, a footnote with a comma has the shape of a link, and so have headings that come again in another order. */
function checkTextAsLinks(flows: Flows, { headings }: Table, { source, target }: LinkColumns): void {
  const { ids, links, log } = flows;
  const [from, to] = [target, source].map(([column]) => (headings ? ids.find(headings[column]) : -1));
  if (
    from >= 0 &&
    to === from + 1 &&
    isWord(ids.id(from)) &&
    ids.id(from).length > 1 &&
    links.target[firstLink(links, from)] === to
  ) {
    throw log.error(
      "ragged-row",
      "the headings come again, in another order. Put all rows in one order.",
      lineOfNode(flows, from),
    );
  }
  const node = ids.size - 2;
  const isLast = Math.min(links.source[links.count - 1], links.target[links.count - 1]) === node;
  if (!isLast || !isRemark(ids.id(node)) || isRemark(ids.id(0))) return;
  throw log.error(
    "ragged-row",
    `${quote(ids.id(node))} looks like a footnote. Remove it, or start it with "# ".`,
    lineOfNode(flows, node),
  );
}

/**
 * "#a" is an id, unless it only ever begins a line and either "a" is a node too, so that the row may be commented out,
 * or the row has no weight and shares no id with any other, so that it may be a comment of two words.
 */
function checkMarkedIds({ ids, links, log, positionOf }: Flows, { source, target, weight }: LinkColumns): void {
  const [earlier, later] = source[0] < target[0] ? [links.source, links.target] : [links.target, links.source];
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
    const remedy = `Put a space after the ${id[0]} for a comment, or quotes around an id.`;
    throw log.error(
      "ambiguous-comment",
      `${quote(id)} could be an id, or the start of a comment. ${remedy}`,
      positionOf?.(link),
    );
  }
  if (example)
    log.note("marked-ids", `took ${quote(example)} and its like for ids. A comment needs a space after its # or %.`);
}

function checkOddIds(flows: Flows): void {
  const { ids, log } = flows;
  const nodeAmong = (texts: readonly string[]): number | undefined =>
    texts.map((text) => ids.find(text)).find((node) => node >= 0);
  const failed = nodeAmong(SPREADSHEET_ERRORS);
  if (failed !== undefined) {
    const problem = `the id ${quote(ids.id(failed))} is a spreadsheet error. Mend the formula and export the sheet again.`;
    log.contradict(["nodes"], { codes: ["missing-id", "odd-id"], problem, position: lineOfNode(flows, failed) });
  }
  const others = ids.first(200).filter((id) => !NO_NUMBER.includes(id) && !NO_VALUE.includes(id));
  const areCodes = others.filter((id) => /^[A-Z]{0,3}\d[\d.eE+]*$/.test(id)).length > 0.9 * others.length;
  // Censuses write 999999 for abroad or unknown, which stands out only among codes that are no plain numbers.
  const fillers =
    others.filter(isWhole).length < others.length / 2 ? others.filter((id) => /^(9{4,}|8{4,})$/.test(id)) : [];
  const missing = nodeAmong([...NO_VALUE, ...fillers, ...(areCodes && ids.find("-2") < 0 ? NO_NUMBER : [])]);
  if (missing !== undefined) {
    const problem = `${quote(ids.id(missing))} was taken for a node, but may stand for a missing id, or for no place. If so, leave its rows out with "where".`;
    log.note("odd-id", problem, lineOfNode(flows, missing));
  }
  const rounded = ["e+", "E+"]
    .map((text) => ids.findHolding(text))
    .find((node) => node >= 0 && /^[\d.,]+e\+\d+$/i.test(ids.id(node)));
  if (rounded === undefined) return;
  const problem = `the id ${quote(ids.id(rounded))} is a number in scientific notation, as R and spreadsheets write large ones.`;
  log.note(
    "odd-id",
    `${problem} Ids are text, so it may split or merge nodes. Write it in full.`,
    lineOfNode(flows, rounded),
  );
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
    if (ids.size > 2 && rolesOf(flows).both === 0) {
      const problem = `no source is also a target, and ids such as ${pair} differ only in spelling. Write both columns the same way, or set "ids.widths".`;
      log.contradict(["nodes"], { codes: ["unmatched-id", "similar-ids"], problem, position: lineOfNode(flows, node) });
    } else
      log.note("similar-ids", `ids are text, so ${pair} are different nodes. If they are one, spell them the same.`);
    return;
  }
}
