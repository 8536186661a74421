import { areDistinct, isCounter, isWord } from "../cell-text.ts";
import { type Table, withFirstRowAsHeadings } from "../detect/find-table.ts";
import type { Cells } from "../detect/heading-row.ts";
import { quantityOf } from "../detect/node-headings.ts";
import type { IdTable } from "../ids/id-table.ts";
import type { Flows } from "../network/flows.ts";
import { type NodeRows, nodesByPosition } from "../network/node-rows.ts";
import { readDataRows } from "./data-rows.ts";
import { NumberColumn } from "./number-column.ts";

/** A curing file whose rates lie side by side. */
export interface RateRow {
  readonly table: Table;
  /** The column of the first rate: 1 if the row has a name. */
  readonly from: number;
  readonly hasIds: boolean;
}

/** The file's one row of rates, bare or under the ids, if that is its layout. */
export function rateRowOf(found: Table, ids: IdTable): RateRow | undefined {
  const { width } = found;
  if (!found.sampleIsAll || width < 2) return undefined;
  const namesNodes = (cells: Cells): boolean =>
    areDistinct(cells) && cells.filter((cell) => ids.find(cell) >= 0).length > width / 2;
  const isUnderNumbers = !found.headings && found.sample.length === 2 && width > 2 && namesNodes(found.sample[0]);
  const table = isUnderNumbers ? withFirstRowAsHeadings(found) : found;
  if (table.sample.length !== 1) return undefined;
  const {
    headings,
    sample: [cells],
  } = table;
  if (headings && namesNodes(headings)) {
    return { table, hasIds: true, from: Number(ids.find(headings[0]) < 0 && (headings[0] === "" || isWord(cells[0]))) };
  }
  if (headings && !isCounter(headings.map((heading) => heading.replace(/^[VX]/, "")))) return undefined;
  const from = Number(quantityOf(cells[0]) === "curingRate");
  // Two numbers may as well be an id and its rate.
  const isRates = !cells.slice(from).some(isWord) && (width - from === ids.size || width > 2);
  return isRates ? { table, hasIds: false, from } : undefined;
}

export async function readRateRow({ table, from, hasIds }: RateRow, flows: Flows): Promise<NodeRows> {
  const { log } = table.file;
  const curingRate = new Float64Array(table.width - from);
  const rates = new NumberColumn(table.file, "curing rate");
  const { rows: count } = await readDataRows(table, { keys: [], value: from }, (rows) => {
    for (let k = 0; k < curingRate.length && rows.count > 0; k++) rates.read(rows, 0, from + k, curingRate, k);
  });
  if (count > 1)
    throw log.error("ragged-row", "rates that lie in a row must be the only row. Remove the others.", table.firstLine);
  rates.settle(curingRate);
  log.note("layout", "took the curing rates from its one row of numbers.");
  const node = hasIds
    ? Int32Array.from(table.headings?.slice(from) ?? [], (id) => flows.ids.add(id, log, table.headingLine))
    : nodesByPosition(flows, curingRate.length, log);
  return { log, node, position: new Int32Array(node.length).fill(table.sampleLines[0]), values: { curingRate } };
}
