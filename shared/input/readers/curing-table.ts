import type { Settings } from "../../schema/settings.ts";
import { isNumber, isRemark } from "../cell-text.ts";
import { findTable, type Table } from "../detect/find-table.ts";
import { hasWord, ID_WORDS } from "../detect/heading-words.ts";
import { endPairs } from "../detect/link-headings.ts";
import { quantityOf } from "../detect/node-headings.ts";
import { holdsNames } from "../detect/recognise.ts";
import type { HeadingTest } from "../detect/table-search.ts";
import { mayBeTotal } from "../detect/total-words.ts";
import { curingIdRule, joinedId } from "../ids/compose-id.ts";
import { inBytes, LIMITS } from "../limits.ts";
import type { Flows } from "../network/flows.ts";
import { type NodeRows, nodesByPosition, QUANTITIES } from "../network/node-rows.ts";
import { chooseNodeColumns, type NodeColumns } from "../select/node-columns.ts";
import { type Batch, MARKED, type TableReader, type TableSource } from "../sources/table-source.ts";
import { withRoom } from "../with-room.ts";
import { counted, grouped, listed, quote } from "../wording.ts";
import { checkSizeLine, DataRows } from "./data-rows.ts";
import { IdColumn } from "./id-column.ts";
import { NumberColumn } from "./number-column.ts";
import { rateRowReader } from "./rate-row.ts";

type FindNode = (text: string) => number;

/** The reader for the per-node data. The ids that the network lacks are added to it. */
export function curingReader(file: TableSource, flows: Flows, settings: Settings): TableReader<NodeRows> {
  const rule = curingIdRule(settings.ids);
  const find: FindNode = (text) => flows.ids.find(joinedId([text], rule));
  const table = findTable(file, nodeHeadingTest(find, settings));
  const inRow = settings.nodeColumns ? undefined : rateRowReader(table, flows);
  return (
    inRow ??
    new NodeReader(table, chooseNodeColumns(table, { find, some: flows.ids.first(1000) }, settings), {
      flows,
      find,
      settings,
    })
  );
}

function nodeHeadingTest(find: FindNode, { nodeColumns = {} }: Settings): HeadingTest {
  return (cells) => {
    if (holdsNames(cells, Object.values(nodeColumns))) return "sure";
    if (cells.length > 500 || cells.some(isNumber)) return undefined;
    const namesQuantity = cells.some((cell) => quantityOf(cell) !== undefined);
    if (namesQuantity && cells.some((cell) => hasWord(cell, ID_WORDS))) return "sure";
    if (cells.some((cell) => find(cell) >= 0)) return undefined;
    return namesQuantity || cells.some((cell) => /^(node|id)$/i.test(cell)) || endPairs(cells).length > 0
      ? "likely"
      : undefined;
  };
}

/** Turns batches of rows into nodes and their quantities. */
class NodeReader implements TableReader<NodeRows> {
  readonly columns: readonly number[];
  private readonly table: Table;
  private readonly roles: NodeColumns;
  private readonly flows: Flows;
  private readonly rows: DataRows;
  private readonly idColumn: IdColumn | undefined;
  private readonly readers;
  /** The nodes from this one on have no links, and their rows are dropped unread. */
  private readonly firstDropped: number;
  private readonly labels: string[] = [];
  private labelBytes = 0;
  private readonly skipped: number[] = [];
  private node = new Int32Array(0);
  private line = new Int32Array(0);
  private count = 0;

  constructor(
    table: Table,
    roles: NodeColumns,
    { flows, find, settings }: { flows: Flows; find: FindNode; settings: Settings },
  ) {
    const { id, label, quantities } = roles;
    this.table = table;
    this.roles = roles;
    this.flows = flows;
    this.columns = [...(id ?? []), label ?? [], ...quantities.values()].flat();
    const isId = (text: string): boolean => find(text) >= 0;
    this.rows = new DataRows(table, {
      keys: id?.slice(0, 1) ?? [],
      value: [...quantities.values()][0],
      isId,
      mayBeEmpty: table.file.log.unit === "item",
    });
    this.idColumn = id && new IdColumn(table, id, flows.ids, curingIdRule(settings.ids, id.length));
    this.firstDropped = settings.unlinked === "drop" ? flows.ids.size : LIMITS.nodes;
    this.readers = [...quantities].map(([quantity, column]) => {
      const { noun, least } = QUANTITIES[quantity];
      return {
        quantity,
        column,
        numbers: new NumberColumn(table, noun, least < 0 || table.file.log.unit === "item"),
        values: new Float64Array(0),
      };
    });
  }

  read(batch: Batch): void {
    const { label } = this.roles;
    const room = this.count + this.rows.keep(batch).count;
    this.node = withRoom(this.node, room);
    this.line = withRoom(this.line, room);
    for (const reader of this.readers) reader.values = withRoom(reader.values, room);
    const known = this.node.subarray(this.count, room);
    this.idColumn?.find(batch, known);
    for (let row = 0; row < batch.count; row++) {
      const node = known[row] >= 0 ? known[row] : this.newNode(batch, row);
      if (node < 0) continue;
      for (const { numbers, column, values } of this.readers) {
        if (node < this.firstDropped) numbers.read(batch, row, column, values, this.count);
        else values[this.count] = Number.NaN;
      }
      if (label !== undefined) this.labelBytes += this.labels[this.labels.push(batch.text(row, label)) - 1].length;
      this.node[this.count] = node;
      this.line[this.count++] = batch.line[row];
    }
    if (this.count + this.skipped.length > LIMITS.nodes || this.labelBytes > LIMITS.nameBytes) {
      const limit = `${grouped(LIMITS.nodes)} nodes, or ${inBytes(LIMITS.nameBytes)} of labels`;
      throw this.table.file.log.error(
        "too-large",
        `it has more than the limit of ${limit}. Give each node one short row.`,
      );
    }
  }

  finish(): NodeRows {
    const { count, readers, skipped, flows, roles, table } = this;
    const { log } = table.file;
    this.rows.finish();
    const marks = new Set(readers.flatMap(({ numbers }) => numbers.mark ?? []));
    const values: NodeRows["values"] = {};
    for (const reader of readers) {
      values[reader.quantity] = reader.values.subarray(0, count);
      reader.numbers.settle(reader.values.subarray(0, count), marks.size === 1 ? [...marks][0] : undefined);
    }
    const lines = listed(skipped.slice(0, 3).map(String), skipped.length);
    if (skipped.length > 0)
      log.note(
        "skipped-rows",
        `skipped ${counted(skipped.length, "row")} of totals or remarks, on ${log.unit} ${lines}.`,
      );
    checkSizeLine(table, count, 0);
    const node = roles.id ? this.node.subarray(0, count) : nodesByPosition(flows, count, log);
    const headed = roles.id && !table.file.headings ? flows.ids.find(table.headings?.[roles.id[0]] ?? "") : -1;
    if (headed >= 0 && !node.includes(headed)) {
      const problem = `the row ${quote(table.headings?.join(" ") ?? "")} is of a node, but has text where a number belongs.`;
      throw log.error("not-a-number", `${problem} Correct it.`, table.headingLine);
    }
    return { log, node, position: this.line, values, labels: roles.label === undefined ? undefined : this.labels };
  }

  /** −1 for a total or a remark: what looks like one in a file, and is no node of the network, is one. */
  private newNode(batch: Batch, row: number): number {
    const id = batch.text(row, this.roles.id?.[0] ?? 0);
    const isAside = mayBeTotal(id) || /^(mean|average)$/i.test(id) || isRemark(id) || batch.mark?.[row] === MARKED;
    if (!isAside || this.flows.ids.find(id) >= 0 || this.table.file.log.unit === "item")
      return this.idColumn?.add(batch, row) ?? 0;
    this.skipped.push(batch.line[row]);
    return -1;
  }
}
