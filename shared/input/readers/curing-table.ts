import type { Settings } from "../../schema/settings.ts";
import { isNumber, isRemark, mayBeTotal } from "../cell-text.ts";
import { findTable, type Table } from "../detect/find-table.ts";
import { hasWord, ID_WORDS } from "../detect/heading-words.ts";
import { endPairs } from "../detect/link-headings.ts";
import { quantityOf } from "../detect/node-headings.ts";
import type { HeadingTest } from "../detect/table-search.ts";
import type { IdTable } from "../ids/id-table.ts";
import { inMebibytes, LIMITS } from "../limits.ts";
import type { Flows } from "../network/flows.ts";
import { type NodeRows, nodesByPosition, QUANTITIES, type Quantity } from "../network/node-rows.ts";
import { chooseNodeColumns, type NodeColumns } from "../select/node-columns.ts";
import type { TableFile } from "../sources/csv/csv-source.ts";
import { MARKED, type Rows } from "../sources/csv/rows.ts";
import { withRoom } from "../with-room.ts";
import { counted, grouped, listed, quote } from "../wording.ts";
import { checkSizeLine, readDataRows } from "./data-rows.ts";
import { NumberColumn } from "./number-column.ts";
import { rateRowOf, readRateRow } from "./rate-row.ts";

/** Reads the per-node data. The ids that the network lacks are added to it. */
export async function readCuring(file: TableFile, flows: Flows, settings: Settings): Promise<NodeRows> {
  const { ids } = flows;
  const table = findTable(file, nodeHeadingTest(ids));
  const row = rateRowOf(table, ids);
  if (row) return readRateRow(row, flows);
  const columns = chooseNodeColumns(table, ids, settings);
  const reader = new NodeReader(table, columns, ids);
  const shape = {
    keys: columns.id === undefined ? [] : [columns.id],
    value: [...columns.quantities.values()][0],
    isId: (text: string): boolean => ids.find(text) >= 0,
  };
  await readDataRows(table, shape, (rows) => reader.read(rows));
  const rows = reader.finish();
  checkSizeLine(table, rows.node.length, 0);
  if (columns.id === undefined) return { ...rows, node: nodesByPosition(flows, rows.node.length, file.log) };
  const heading = table.headings?.[columns.id] ?? "";
  if (ids.find(heading) >= 0 && !rows.node.includes(ids.find(heading))) {
    const problem = `the row ${quote(table.headings?.join(" ") ?? "")} is of a node, but has text where a number belongs.`;
    throw file.log.error("not-a-number", `${problem} Correct it.`, table.headingLine);
  }
  return rows;
}

function nodeHeadingTest(ids: IdTable): HeadingTest {
  return (cells) => {
    if (cells.length > 500 || cells.some(isNumber)) return undefined;
    const namesQuantity = cells.some((cell) => quantityOf(cell) !== undefined);
    if (namesQuantity && cells.some((cell) => hasWord(cell, ID_WORDS))) return "sure";
    if (cells.some((cell) => ids.find(cell) >= 0)) return undefined;
    return namesQuantity || cells.some((cell) => /^(node|id)$/i.test(cell)) || endPairs(cells).length > 0
      ? "likely"
      : undefined;
  };
}

interface QuantityReader {
  readonly quantity: Quantity;
  readonly column: number;
  readonly numbers: NumberColumn;
  values: Float64Array<ArrayBuffer>;
}

/** Turns batches of rows into nodes and their quantities. */
class NodeReader {
  private readonly table: Table;
  private readonly columns: NodeColumns;
  private readonly ids: IdTable;
  private readonly readers: QuantityReader[];
  private readonly labels: string[] = [];
  private labelBytes = 0;
  private readonly skipped: number[] = [];
  private node = new Int32Array(0);
  private line = new Int32Array(0);
  private count = 0;

  constructor(table: Table, columns: NodeColumns, ids: IdTable) {
    this.table = table;
    this.columns = columns;
    this.ids = ids;
    this.readers = [...columns.quantities].map(([quantity, column]) => {
      const { noun, least } = QUANTITIES[quantity];
      return { quantity, column, numbers: new NumberColumn(table.file, noun, least < 0), values: new Float64Array(0) };
    });
  }

  read(rows: Rows): void {
    const { id, label } = this.columns;
    const room = this.count + rows.count;
    this.node = withRoom(this.node, room);
    this.line = withRoom(this.line, room);
    for (const reader of this.readers) reader.values = withRoom(reader.values, room);
    const offset = this.count;
    if (id !== undefined) this.ids.findColumn(rows, id, this.node, offset);
    for (let row = 0; row < rows.count; row++) {
      const known = this.node[offset + row];
      const node = id === undefined || known >= 0 ? known : this.newNode(rows, row, id);
      if (node < 0) continue;
      for (const { numbers, column, values } of this.readers) numbers.read(rows, row, column, values, this.count);
      if (label !== undefined) {
        this.labels.push(rows.text(row, label));
        this.labelBytes += this.labels[this.count].length;
      }
      this.node[this.count] = node;
      this.line[this.count++] = rows.line[row];
    }
    if (this.count + this.skipped.length > LIMITS.nodes || this.labelBytes > LIMITS.nameBytes) {
      const limit = `${grouped(LIMITS.nodes)} nodes, or ${inMebibytes(LIMITS.nameBytes)} of labels`;
      throw this.table.file.log.error(
        "too-large",
        `it has more than the limit of ${limit}. Give each node one short row.`,
      );
    }
  }

  finish(): NodeRows {
    const { count, readers, skipped } = this;
    const { log } = this.table.file;
    const marks = new Set(readers.flatMap(({ numbers }) => numbers.mark ?? []));
    const values: Partial<Record<Quantity, Float64Array>> = {};
    for (const reader of readers) {
      const column = reader.values.subarray(0, count);
      reader.numbers.settle(column, marks.size === 1 ? [...marks][0] : undefined);
      values[reader.quantity] = column;
    }
    if (skipped.length > 0) {
      const lines = listed(skipped.slice(0, 3).map(String), skipped.length);
      log.note("skipped-rows", `skipped ${counted(skipped.length, "row")} of totals or remarks, on line ${lines}.`);
    }
    const labels = this.columns.label === undefined ? undefined : this.labels;
    return { log, node: this.node.subarray(0, count), position: this.line, values, labels };
  }

  /** −1 for a total or a remark: what looks like one, and is no node of the network, is one. */
  private newNode(rows: Rows, row: number, column: number): number {
    const id = rows.text(row, column);
    if (
      (rows.mark[row] === MARKED || mayBeTotal(id) || /^(mean|average)$/i.test(id) || isRemark(id)) &&
      this.ids.find(id) < 0
    ) {
      this.skipped.push(rows.line[row]);
      return -1;
    }
    return this.ids.addCell(rows, row, column, this.table.file.log);
  }
}
