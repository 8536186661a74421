import type { Settings } from "../../schema/settings.ts";
import { isNumber, isRemark } from "../cell-text.ts";
import { checkOrder, orderOfEnds } from "../checks/direction.ts";
import { CodeWatch, checkEnds } from "../checks/ends.ts";
import { checkLinkIds } from "../checks/link-ids.ts";
import { checkOddIds } from "../checks/odd-ids.ts";
import { checkWeights } from "../checks/weights.ts";
import { allColumns, columnName, ignoredColumns, type Table } from "../detect/find-table.ts";
import { IdTable } from "../ids/id-table.ts";
import type { Flows } from "../network/flows.ts";
import { chooseLinkColumns } from "../select/link-columns.ts";
import { RowSelection } from "../select/where.ts";
import { PLAIN, type TableReader } from "../sources/table-source.ts";
import { counted } from "../wording.ts";
import { checkSizeLine, dataRows } from "./data-rows.ts";
import { doubtfulFirstRow } from "./first-row.ts";
import { linkReader } from "./link-reader.ts";

/** One link a row. */
export function edgeListReader(whole: Table, settings: Settings): TableReader<Flows> {
  const selection = new RowSelection(whole, settings.where);
  const { table, isSelected } = selection.sampled();
  const tested = selection.tests.map(({ column }) => column);
  const columns = chooseLinkColumns(table, settings, selection.categories);
  const { source, target, weight, type, watched, codes } = columns;
  const ids = new IdTable();
  const reader = linkReader(table, columns, ids, settings.ids);
  const codeWatch = codes && new CodeWatch(table, columns, ids);
  const doubt = tested.length === 0 && !settings.ids ? doubtfulFirstRow(table, columns) : undefined;
  const keys = [source[0], target[0]];
  const sampled = new Set(table.sample.flatMap((cells) => keys.map((key) => cells[key])));
  // Where ids such as "Ward: East" look like remarks, a row with both is no footnote.
  const areLikeRemarks = table.sample.some((cells) => isRemark(cells[keys[1]] ?? "") && isRemark(cells[keys[0]]));
  const data = dataRows(doubt ? { ...table, firstLine: table.sampleLines[0] + 1 } : table, {
    keys,
    value: weight ?? (table.sample.every((cells) => isNumber(cells[keys[1]])) ? keys[1] : undefined),
    isLink: (ends) => ends.some((id) => sampled.has(id) || ids.find(id) >= 0 || areLikeRemarks),
    selection,
  });
  const used = [...source, ...target, weight ?? [], type ?? []].flat();

  function finish(): Flows {
    const { rows, marked } = data.finish();
    const read = reader.finish();
    const { headings = [] } = table;
    const order = orderOfEnds([headings[keys[0]], headings[keys[1]]], headings[weight ?? -1]);
    const flows = { declared: declaredAbove(table), ...read, order, rows, isUnweighted: weight === undefined };
    doubt?.settle(flows);
    checkSizeLine(table, rows + selection.leftOut, ids.size);
    const ignored = allColumns(table).filter((column) => !used.includes(column));
    noteColumns(table, rows, ignored);
    // A sample of rows that were all left out says nothing of the columns that left them out.
    const unused = ignored.filter((column) => isSelected || !tested.includes(column));
    const reading = { flows, table, columns, settings, unused, marked, rises: reader.rises() };
    for (const check of [checkLinkIds, checkEnds, checkOrder, checkWeights]) check(reading);
    checkOddIds(flows);
    codeWatch?.finish();
    // Whoever sees the target first may set "transpose", unaware that the headings have already put that right.
    if (settings.transpose && settings.columns?.source === undefined && keys[0] > keys[1]) {
      const problem = `${columnName(table, keys[0])} was the source by its heading, and "transpose" made it the target.`;
      flows.log.note("reversed-direction", `${problem} If that is not meant, remove "transpose".`);
    }
    return flows;
  }

  const needed = [...used, ...watched, ...tested, ...(codes?.columns.map(({ index }) => index) ?? [])];
  return { columns: needed, read: (batch) => reader.read(data.keep(batch), codeWatch?.inspect), finish };
}

/** KONECT and SNAP state the direction in a comment. */
function declaredAbove({ above }: Table): "directed" | "undirected" | undefined {
  const comments = above.filter(({ mark }) => mark !== PLAIN).map(({ cells }) => cells.join(" "));
  if (comments.some((text) => /^(% *sym\b|# *undirected graph\b)/i.test(text))) return "undirected";
  return comments.some((text) => /^(% *asym\b|# *directed graph\b)/i.test(text)) ? "directed" : undefined;
}

function noteColumns(table: Table, rows: number, ignored: readonly number[]): void {
  const { log } = table.file;
  const [source, target, weight] = ["source", "target", "weight"].map((role) => log.choices.get(role));
  const order = source?.ground === "only reading" && table.headings ? "going by their values and their order, " : "";
  const roles = `${order}the source is ${source?.reading}, the target is ${target?.reading}, and the weight is ${weight?.reading}`;
  log.note("layout", `read as an edge list of ${counted(rows, "row")}: ${roles}.${ignoredColumns(table, ignored)}`);
}
