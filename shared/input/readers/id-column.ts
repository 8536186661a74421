import { isWhole } from "../cell-text.ts";
import { columnName, type Table } from "../detect/find-table.ts";
import { CellMemo } from "../ids/cell-memo.ts";
import { cutId, type IdRule, joinedId, padded } from "../ids/compose-id.ts";
import { SLACK, type Spans } from "../ids/hashed-ids.ts";
import { canonicalId, IdTable } from "../ids/id-table.ts";
import type { Flows } from "../network/flows.ts";
import type { Batch } from "../sources/table-source.ts";
import { inOrder } from "../sources/value-batch.ts";
import { withRoom } from "../with-room.ts";
import { counted, quote } from "../wording.ts";

/** For the joined ids that hold a hyphen of their own, the cells that made each. Both ends of a link share it. */
const cellsById = new WeakMap<IdTable, Map<string, string>>();

/** Reads the ids of one role, from one column or several, and spells them as the setting "ids" says. */
export class IdColumn {
  private readonly table: Table;
  private readonly columns: readonly number[];
  private readonly ids: IdTable;
  private readonly rule: IdRule;
  /** From cells to nodes, where the two are not spelt the same. */
  private readonly composed: CellMemo | undefined;
  /** Of the batch last searched, unless its ids are numbers. */
  private spans: Spans | undefined;
  /** By entry of the present dictionary, its node or −1. */
  private dictionary = { of: new Int32Array(0) as Int32Array, nodes: new Int32Array(0) };
  private joined = new Uint8Array(0);
  /** Before `prefix` cuts them, one id of digits for each length. */
  private readonly byLength = new Map<number, string>();

  constructor(table: Table, columns: readonly number[], ids: IdTable, rule: IdRule = {}) {
    this.table = table;
    this.columns = columns;
    this.ids = ids;
    this.rule = rule;
    this.composed = columns.length > 1 || rule.widths || rule.prefix ? new CellMemo() : undefined;
    if (rule.widths && columns.length > 1 && rule.widths.length !== columns.length) {
      const problem = `"ids.widths" has ${counted(rule.widths.length, "width")}, but an id has ${columns.length} columns.`;
      throw table.file.log.error("invalid-setting", `${problem} Give one width for each.`);
    }
  }

  /** Fills `nodes` with the node of each row, or −1 where `add` must be asked. */
  find(batch: Batch, nodes: Int32Array): void {
    const numbered = this.composed ? undefined : batch.numbers?.(this.columns[0]);
    if (numbered) {
      this.spans = undefined;
      this.ids.findNumbers(numbered.numbers, numbered.entry, nodes);
      return;
    }
    const spans = this.columns.length > 1 ? this.join(batch) : batch.spans(this.columns[0]);
    this.spans = spans;
    if (spans.isDictionary) {
      if (this.dictionary.of !== spans.start) {
        this.dictionary = { of: spans.start, nodes: new Int32Array(spans.start.length).fill(-1) };
        if (!this.composed)
          this.ids.findColumn({ ...spans, entry: inOrder(spans.start.length) }, this.dictionary.nodes);
      }
      const [known, { entry }] = [this.dictionary.nodes, spans];
      for (let row = 0; row < nodes.length; row++) nodes[row] = known[entry[row]];
    } else if (this.composed) for (let row = 0; row < nodes.length; row++) nodes[row] = this.composed.get(spans, row);
    else this.ids.findColumn(spans, nodes);
  }

  /** The node of a row of the batch last searched, which is added if new. */
  add(batch: Batch, row: number): number {
    const { spans, composed, ids } = this;
    const { log } = this.table.file;
    if (!spans) {
      const number = batch.storedNumber(row, this.columns[0]) ?? -1;
      return number >= 0 && Number.isSafeInteger(number)
        ? ids.addNumber(number, log)
        : ids.add(this.checkedPart(batch, row, 0), log, batch.line[row]);
    }
    const cell = spans.entry[row] + spans.offset;
    if (spans.start[cell] === spans.end[cell] || Number.isNaN(batch.storedNumber(row, this.columns[0])))
      this.checkedPart(batch, row, 0);
    let node = composed ? composed.get(spans, row) : ids.addCell(spans, row, log, batch.line[row]);
    if (composed && node < 0) node = composed.set(spans, row, ids.add(this.compose(batch, row), log, batch.line[row]));
    if (spans.isDictionary) this.dictionary.nodes[cell] = node;
    return node;
  }

  /** Codes that lost their leading zeros would be cut at the wrong digit. */
  checkLengths(other: IdColumn): void {
    const [one, another] = new Map([...this.byLength, ...other.byLength]).values();
    if (another === undefined) return;
    const problem = `"ids.prefix" cuts codes of different lengths, such as ${quote(one)} and ${quote(another)}.`;
    this.table.file.log.note("odd-id", `${problem} If leading zeros were lost, set "ids.widths" to the full length.`);
  }

  private compose(batch: Batch, row: number): string {
    const parts = this.columns.map((_, part) => this.checkedPart(batch, row, part));
    const id = joinedId(parts, this.rule);
    if (!this.rule.widths && parts.some((part) => part.includes("-"))) this.checkJoin(id, parts, batch.line[row]);
    if (this.rule.prefix && isWhole(id) && !this.byLength.has(id.length)) this.byLength.set(id.length, id);
    return cutId(id, this.rule);
  }

  /** The cells "x-y" and "z" join to the same id as "x" and "y-z". */
  private checkJoin(id: string, parts: readonly string[], line: number): void {
    if (parts.length === 1) return;
    const seen = cellsById.get(this.ids) ?? new Map<string, string>();
    const cells = parts.map(quote).join(" and ");
    const other = seen.get(id) ?? cells;
    cellsById.set(this.ids, seen.set(id, cells));
    if (other === cells) return;
    const problem = `${cells} join to the id ${quote(id)}, as ${other} do. Replace the hyphens in those cells.`;
    throw this.table.file.log.error("duplicate-node", problem, line);
  }

  private checkedPart(batch: Batch, row: number, part: number): string {
    const { log } = this.table.file;
    const text = Number.isNaN(batch.storedNumber(row, this.columns[part]))
      ? ""
      : canonicalId(batch.text(row, this.columns[part]));
    const width = this.columns.length > 1 ? this.rule.widths?.[part] : undefined;
    if (text !== "" && (width === undefined || padded(text, width) !== undefined)) return text;
    const name = columnName(this.table, this.columns[part]);
    const problem =
      text === ""
        ? `there is no id in ${name}. Fill it in`
        : `${quote(text)} in ${name} is no whole number of up to ${counted(width ?? 0, "digit")}. Correct "ids.widths"`;
    throw log.error("missing-id", `${problem}, or leave such rows out with "where".`, batch.line[row]);
  }

  /** The cells of each row end to end, with a NUL after each, as a key for the memo. */
  private join(batch: Batch): Spans {
    const parts = this.columns.map((column) => batch.spans(column));
    const bounds = new Int32Array(batch.count + 1);
    const entry = new Int32Array(batch.count);
    let length = 0;
    for (let row = 0; row < batch.count; row++) {
      for (const { view, start, end, entry: cells, offset } of parts) {
        const cell = cells[row] + offset;
        // Anything longer is refused as an id.
        const stop = Math.min(end[cell], start[cell] + 4096);
        this.joined = withRoom(this.joined, length + stop - start[cell] + SLACK);
        for (let at = start[cell]; at < stop; at++) this.joined[length++] = view.getUint8(at);
        this.joined[length++] = 0;
      }
      entry[row] = row;
      bounds[row + 1] = length;
    }
    return { view: new DataView(this.joined.buffer), start: bounds, end: bounds.subarray(1), entry, offset: 0 };
  }
}

/** The same rule for the labels of a matrix, once it is read. */
export function withComposedIds(flows: Flows, rule: IdRule): Flows {
  const { links, log } = flows;
  const ids = new IdTable();
  const nodes = flows.ids.first(flows.ids.size).map((id) => ids.add(cutId(joinedId([id], rule), rule), log));
  for (const ends of [links.source, links.target]) {
    for (let link = 0; link < links.count; link++) ends[link] = nodes[ends[link]];
  }
  return { ...flows, ids, positionOf: undefined };
}
