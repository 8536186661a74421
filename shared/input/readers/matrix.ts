import type { Settings } from "../../schema/settings.ts";
import { isTotal, mayBeTotal } from "../cell-text.ts";
import { soundsLikeTotal, summingNodes, wholeSums } from "../checks/totals.ts";
import { ignoredColumns, type Table } from "../detect/find-table.ts";
import { endOf } from "../detect/link-headings.ts";
import type { MatrixShape } from "../detect/matrix-shape.ts";
import { IdTable } from "../ids/id-table.ts";
import { LIMITS } from "../limits.ts";
import { type Flows, LinkList } from "../network/flows.ts";
import type { SourceLog } from "../source-log.ts";
import type { Rows } from "../sources/csv/rows.ts";
import { counted, grouped, quote } from "../wording.ts";
import { checkSizeLine, readDataRows } from "./data-rows.ts";
import { type Axis, inOrder, matchLabels, NOT_SQUARE_REMEDY } from "./matrix-labels.ts";
import { NumberColumn } from "./number-column.ts";

/** A matrix, with labels on both sides, on one or on none. */
export async function readMatrix(table: Table, shape: MatrixShape, { transpose }: Settings): Promise<Flows> {
  const { log } = table.file;
  const { labelColumn, firstValue, endOfValues = table.width } = shape;
  if (endOfValues - firstValue > LIMITS.matrixRows) {
    const problem = `the matrix has more than the limit of ${grouped(LIMITS.matrixRows)} columns. Write it as an edge list.`;
    throw log.error("too-large", problem);
  }
  const reader = new MatrixReader(table, shape);
  const headings = table.headings?.slice(firstValue, endOfValues);
  const known = new Set(headings);
  const keys = labelColumn === undefined ? [] : [labelColumn];
  await readDataRows(table, { keys, value: firstValue, isId: (text) => known.has(text) }, (rows) => reader.read(rows));
  const { links, lines } = reader;
  reader.finish();

  const [rows, columns] = withoutTotals(links, log, [
    { size: lines.length, labels: labelColumn === undefined ? undefined : reader.labels, lineOf: (row) => lines[row] },
    { size: endOfValues - firstValue, labels: headings, lineOf: () => table.headingLine },
  ]);
  const { ids, nodeOfColumn } =
    rows.labels || columns.labels ? matchLabels(rows, columns, log) : bareIds(rows, columns, log);
  checkSizeLine(table, ids.size, ids.size);
  let triangular: boolean;
  if (nodeOfColumn.every((node, column) => node === column)) triangular = links.isTriangular();
  else {
    const columnOfNode = new Int32Array(ids.size);
    for (const [column, node] of nodeOfColumn.entries()) columnOfNode[node] = column;
    for (let link = 0; link < links.count; link++) links.target[link] = nodeOfColumn[links.target[link]];
    triangular = links.isTriangular() || links.isTriangular(columnOfNode);
    log.note("columns-matched", "the columns are in another order than the rows, and were matched to them by id.");
  }
  const shown = `${ids.size} × ${ids.size}`;
  const layout =
    rows.labels || columns.labels
      ? `a labelled ${shown} matrix`
      : `a bare ${shown} matrix, so its nodes are 1 to ${ids.size}`;
  const unused = Array.from({ length: table.width }, (_, k) => k).filter(
    (k) => k !== labelColumn && (k < firstValue || k >= endOfValues),
  );
  log.note("layout", `read as ${layout}.${ignoredColumns(table, unused)}`);
  if (labelColumn !== undefined && !transpose) checkCorner(table, table.headings?.[labelColumn] ?? "");
  return { log, ids, links, kind: "matrix", triangular, positionOf: (link) => lines[links.source[link]] };
}

/** A corner such as "destination" or "to\from" says that the rows are the targets. */
function checkCorner({ file }: Table, corner: string): void {
  if (endOf(corner.split(/[\\/|]/)[0]) !== "target") return;
  const doubt = `the corner, ${quote(corner)}, suggests that the rows are the targets, but they were taken for the sources.`;
  file.log.note("reversed-direction", `${doubt} If they are the targets, set "transpose".`);
}

/** Turns batches of rows into links between row and column numbers. */
class MatrixReader {
  readonly links: LinkList;
  readonly labels: string[] = [];
  readonly lines: number[] = [];
  private readonly table: Table;
  private readonly shape: MatrixShape;
  private readonly weights: NumberColumn;
  private empty = 0;
  private firstEmptyLine = 0;

  constructor(table: Table, shape: MatrixShape) {
    this.table = table;
    this.shape = shape;
    this.links = new LinkList(table.file.log);
    this.weights = new NumberColumn(table.file, "weight");
  }

  read(rows: Rows): void {
    const { labelColumn, firstValue, endOfValues = this.table.width } = this.shape;
    const columns = endOfValues - firstValue;
    for (let row = 0; row < rows.count; row++) {
      // A few rows too many may be totals, or tell which label has no column.
      if (this.lines.length > columns + 100)
        throw notSquare(`more than ${this.lines.length} rows`, columns, this.table.file.log);
      this.readRow(rows, row, columns);
      this.lines.push(rows.line[row]);
      if (labelColumn !== undefined) this.labels.push(rows.text(row, labelColumn).slice(0, 2000));
    }
  }

  finish(): void {
    this.weights.settle(this.links.weight.subarray(0, this.links.count));
    if (this.empty === 0) return;
    const message = `took ${counted(this.empty, "empty or NA cell")} for no link, the first on line ${this.firstEmptyLine}.`;
    this.table.file.log.note("empty-cells", message);
  }

  private readRow(rows: Rows, row: number, columns: number): void {
    const { links, weights } = this;
    links.reserve(columns);
    const { source, target, weight } = links;
    const { firstValue } = this.shape;
    let { count } = links;
    for (let column = 0; column < columns; column++) {
      weights.read(rows, row, firstValue + column, weight, count);
      if (weight[count] > 0) {
        source[count] = this.lines.length;
        target[count++] = column;
      } else if (weight[count] !== 0 && this.empty++ === 0) this.firstEmptyLine = rows.line[row];
    }
    links.count = count;
  }
}

function notSquare(rows: string, columns: number, log: SourceLog): Error {
  return log.error(
    "not-square",
    `the matrix is not square: it has ${rows} and ${counted(columns, "column")}. ${NOT_SQUARE_REMEDY}`,
  );
}

function bareIds(rows: Axis, columns: Axis, log: SourceLog): { ids: IdTable; nodeOfColumn: Int32Array } {
  if (rows.size !== columns.size) throw notSquare(counted(rows.size, "row"), columns.size, log);
  return { ids: IdTable.counting(rows.size, log), nodeOfColumn: inOrder(rows.size) };
}

/** Drops a last row and a last column of totals. */
function withoutTotals(links: LinkList, log: SourceLog, axes: readonly [Axis, Axis]): readonly Axis[] {
  const [rows, columns] = axes;
  const last = axes.map(({ labels }) => labels?.at(-1) ?? "");
  // Under any other name than Total, All or Sum, the weights must show it.
  const isSuspect = last.map(
    (label, k) =>
      soundsLikeTotal(label || last[1 - k]) || (label !== "" && axes[1 - k].labels?.includes(label) === false),
  );
  const summing = isSuspect.includes(true) ? summingNodes(links, Math.max(rows.size, columns.size)) : undefined;
  const addsUp = [summing?.source, summing?.target].map((node, k) => isSuspect[k] && node === axes[k].size - 1);
  const sizes = axes.map(({ size }, k) => size - Number(mayBeTotal(last[k]) || addsUp[k]));
  const dropped = ["row", "column"].filter((_, k) => sizes[k] < axes[k].size);
  if (dropped.length === 0) return axes;
  const isDoubtful = !last.some(isTotal) && rows.size === columns.size;
  const bothAddUp = (): boolean => addsUp.every(Boolean) || wholeSums(links, sizes[0]).every(Boolean);
  if (isDoubtful && (sizes[0] !== sizes[1] || !bothAddUp())) return axes;
  links.keep((link) => links.source[link] < sizes[0] && links.target[link] < sizes[1]);
  log.note("skipped-rows", `skipped the last ${dropped.join(" and ")}, of totals.`);
  return sizes.map((size, k) => ({ ...axes[k], size, labels: axes[k].labels?.slice(0, size) }));
}
