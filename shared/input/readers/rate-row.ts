import { areDistinct, isCounter, isWord } from "../cell-text.ts";
import { allColumns, type Table, withFirstRowAsHeadings } from "../detect/find-table.ts";
import type { Cells } from "../detect/heading-row.ts";
import { quantityOf } from "../detect/node-headings.ts";
import type { Flows } from "../network/flows.ts";
import { type NodeRows, nodesByPosition } from "../network/node-rows.ts";
import type { TableReader } from "../sources/table-source.ts";
import { dataRows } from "./data-rows.ts";
import { NumberColumn } from "./number-column.ts";

/** The reader for a curing file whose rates lie in one row, bare or under the ids, if that is its layout. */
export function rateRowReader(found: Table, flows: Flows): TableReader<NodeRows> | undefined {
  const { width } = found;
  const { ids } = flows;
  if (!found.sampleIsAll || width < 2) return undefined;
  const namesNodes = (cells: Cells): boolean =>
    areDistinct(cells) && cells.filter((cell) => ids.find(cell) >= 0).length > width / 2;
  const isUnderNumbers = !found.headings && found.sample.length === 2 && width > 2 && namesNodes(found.sample[0]);
  const table = isUnderNumbers ? withFirstRowAsHeadings(found) : found;
  if (table.sample.length !== 1) return undefined;
  const { headings } = table;
  const [cells] = table.sample;
  if (headings && namesNodes(headings)) {
    const from = Number(ids.find(headings[0]) < 0 && (headings[0] === "" || isWord(cells[0])));
    return rowReader(table, flows, from, headings.slice(from));
  }
  if (headings && !isCounter(headings.map((heading) => heading.replace(/^[VX]/, "")))) return undefined;
  const from = Number(quantityOf(cells[0]) === "curingRate");
  // Two numbers may as well be an id and its rate.
  return !cells.slice(from).some(isWord) && (width - from === ids.size || width > 2)
    ? rowReader(table, flows, from)
    : undefined;
}

/** `from` is the column of the first rate: 1 if the row has a name. */
function rowReader(table: Table, flows: Flows, from: number, names?: Cells): TableReader<NodeRows> {
  const { log } = table.file;
  const curingRate = new Float64Array(table.width - from);
  const rates = new NumberColumn(table, "curing rate");
  const rows = dataRows(table, { keys: [], value: from });
  log.choose("layout", { ground: "only reading", reading: "one row of curing rates" });
  return {
    columns: allColumns(table),
    read(batch): void {
      if (rows.keep(batch).count > 0) for (const k of curingRate.keys()) rates.read(batch, 0, from + k, curingRate, k);
    },
    finish(): NodeRows {
      const problem = "rates that lie in a row must be the only row. Remove the others.";
      if (rows.finish().rows > 1) throw log.error("ragged-row", problem, table.firstLine);
      rates.settle(curingRate);
      log.note("layout", "took the curing rates from its one row of numbers.");
      const node = names
        ? Int32Array.from(names, (id) => flows.ids.add(id, log, table.headingLine))
        : nodesByPosition(flows, curingRate.length, log);
      return { log, node, position: new Int32Array(node.length).fill(table.sampleLines[0]), values: { curingRate } };
    },
  };
}
