import type { Settings } from "../../schema/settings.ts";
import { summingNodes, wholeSums } from "../checks/totals.ts";
import { allColumns, ignoredColumns, type Table } from "../detect/find-table.ts";
import { endOf, orderOfEnds } from "../detect/link-headings.ts";
import type { MatrixShape } from "../detect/matrix-shape.ts";
import { isTotal, mayBeTotal, soundsLikeTotal } from "../detect/total-words.ts";
import { cutId, joinedId } from "../ids/compose-id.ts";
import { IdTable } from "../ids/id-table.ts";
import { LIMITS } from "../limits.ts";
import { type Flows, LinkList } from "../network/flows.ts";
import { namesColumns } from "../select/link-columns.ts";
import type { SourceLog } from "../source-log.ts";
import type { Batch, TableReader } from "../sources/table-source.ts";
import { counted, grouped, quote } from "../wording.ts";
import { checkSizeLine, DataRows } from "./data-rows.ts";
import { type Axis, matchLabels, notSquare } from "./matrix-labels.ts";
import { NumberColumn } from "./number-column.ts";

/** A matrix, with labels on both sides, on one or on none. Its links first join row and column numbers. */
export function matrixReader(table: Table, shape: MatrixShape, settings: Settings): TableReader<Flows> {
  const { log } = table.file;
  const { labelColumn, firstValue, endOfValues = table.width } = shape;
  const width = endOfValues - firstValue;
  const tooLarge = `the matrix has more than the limit of ${grouped(LIMITS.matrixRows)} columns or rows. Write it as an edge list.`;
  if (width > LIMITS.matrixRows) throw log.error("too-large", tooLarge);
  const headings = table.headings?.slice(firstValue, endOfValues);
  const mayBeOblong = settings.format === "labelled-matrix" && headings !== undefined && labelColumn !== undefined;
  const known = new Set(headings);
  const keys = labelColumn === undefined ? [] : [labelColumn];
  const dataRows = new DataRows(table, { keys, value: firstValue, isId: (text) => known.has(text) });
  const links = new LinkList(log);
  const weights = new NumberColumn(table, "weight");
  const [labels, lines]: [string[], number[]] = [[], []];
  const empty = { count: 0, line: 0 };

  function readRow(batch: Batch, row: number): void {
    // A few rows too many may be totals, or tell which label has no column.
    if (lines.length > width + 100 && !mayBeOblong) throw notSquare(`more than ${lines.length} rows`, width, log);
    if (lines.length > LIMITS.matrixRows + 100) throw log.error("too-large", tooLarge);
    links.reserve(width);
    const { source, target, weight } = links;
    let { count } = links;
    for (let column = 0; column < width; column++) {
      weights.read(batch, row, firstValue + column, weight, count);
      if (weight[count] > 0) {
        source[count] = lines.length;
        target[count++] = column;
      } else if (weight[count] !== 0 && empty.count++ === 0) empty.line = batch.line[row];
    }
    links.count = count;
    lines.push(batch.line[row]);
    if (labelColumn !== undefined) labels.push(batch.text(row, labelColumn).slice(0, 2000));
  }

  function finish(): Flows {
    dataRows.finish();
    weights.settle(links.weight.subarray(0, links.count));
    if (empty.count > 0)
      log.note(
        "empty-cells",
        `took ${counted(empty.count, "empty or NA cell")} for no link, the first on ${log.unit} ${empty.line}.`,
      );
    const [rows, columns] = withoutTotals(links, log, mayBeOblong, [
      { size: lines.length, labels: labelColumn === undefined ? undefined : labels, lineOf: (row) => lines[row] },
      { size: width, labels: headings, lineOf: () => table.headingLine },
    ]);
    const { ids, nodeOfColumn } = matchLabels(rows, columns, log, mayBeOblong);
    checkSizeLine(table, ids.size, ids.size);
    const isSquare = ids.size === rows.size && ids.size === columns.size;
    let triangular = isSquare && links.isTriangular();
    if (nodeOfColumn.some((node, column) => node !== column)) {
      const columnOfNode = new Int32Array(ids.size);
      for (const [column, node] of nodeOfColumn.entries()) columnOfNode[node] = column;
      for (let link = 0; link < links.count; link++) links.target[link] = nodeOfColumn[links.target[link]];
      triangular = isSquare && (links.isTriangular() || links.isTriangular(columnOfNode));
      log.note("columns-matched", "the columns are in another order than the rows, and were matched to them by id.");
    }
    const size = `${rows.size} × ${columns.size} matrix`;
    const layout =
      rows.labels || columns.labels ? `a labelled ${size}` : `a bare ${size}, so its nodes are 1 to ${ids.size}`;
    const unused = allColumns(table).filter((k) => k !== labelColumn && (k < firstValue || k >= endOfValues));
    log.note("layout", `read as ${layout}.${ignoredColumns(table, unused)}`);
    const corner = table.headings?.[labelColumn ?? -1] ?? "";
    if (!settings.transpose) checkCorner(table, corner);
    if (
      !rows.labels &&
      !columns.labels &&
      !settings.format &&
      table.sample.length > 2 &&
      table.sample.every(([first]) => first === "")
    ) {
      const problem =
        "took the empty first column for a node that nothing infects, but it could be labels that were lost.";
      log.doubt(["layout"], "first-row", `${problem} Fill in the labels, or set "format" to "matrix".`);
    }
    const order = orderOfEnds(corner.split(/[\\/|]/), [0, 1]);
    return { log, ids, links, kind: "matrix", triangular, order, positionOf: (link) => lines[links.source[link]] };
  }

  if (labelColumn !== undefined)
    log.choose("row labels", {
      ground: "only reading",
      reading: `column ${table.margin + labelColumn + 1}`,
      columns: keys,
    });
  return {
    columns: allColumns(table),
    read(batch): void {
      dataRows.keep(batch);
      for (let row = 0; row < batch.count; row++) readRow(batch, row);
    },
    finish,
  };
}

/** A matrix has no columns to name or rows to choose, but it can be unweighted, and its ids can be padded and merged. */
export function withSettingsForMatrix(flows: Flows, { columns = {}, where = {}, ids: rule }: Settings): Flows {
  const { links, log } = flows;
  if (Object.keys(where).length > 0)
    throw log.error("invalid-setting", '"where" chooses among the rows of a list, but this is a matrix. Remove it.');
  if (namesColumns(columns))
    log.note(
      "columns-not-used",
      'it is a matrix, so the names in "columns" were not used. To turn it, set "transpose".',
    );
  if (columns.weight === null) {
    for (let link = 0; link < links.count; link++) links.weight[link] = Math.sign(links.weight[link]);
    log.note("unweighted", 'counted each entry above zero as 1, as "columns" says.');
  }
  if (!rule) return flows;
  const ids = new IdTable();
  const nodes = flows.ids.first(flows.ids.size).map((id) => ids.add(cutId(joinedId([id], rule), rule), log));
  for (const ends of [links.source, links.target])
    for (let link = 0; link < links.count; link++) ends[link] = nodes[ends[link]];
  return { ...flows, ids, positionOf: undefined };
}

/** A corner such as "destination" or "to\from" says that the rows are the targets. */
function checkCorner({ file }: Table, corner: string): void {
  if (endOf(corner.split(/[\\/|]/)[0]) !== "target") return;
  const doubt = `the corner, ${quote(corner)}, suggests that the rows are the targets, but they were taken for the sources.`;
  file.log.note("reversed-direction", `${doubt} If they are the targets, set "transpose".`);
}

/** Drops a last row and a last column of totals. */
function withoutTotals(
  links: LinkList,
  log: SourceLog,
  mayBeOblong: boolean,
  axes: readonly [Axis, Axis],
): readonly Axis[] {
  const [rows, columns] = axes;
  const last = axes.map(({ labels }) => labels?.at(-1) ?? "");
  // Under any other name than Total, All or Sum, the weights must show it.
  const isSuspect = last.map(
    (label, k) =>
      soundsLikeTotal(label || last[1 - k]) ||
      (label !== "" && axes[1 - k].labels?.includes(label) === false && (!mayBeOblong || axes[k].size > 2)),
  );
  const summing = isSuspect.includes(true) ? summingNodes(links, Math.max(rows.size, columns.size)) : undefined;
  const addsUp = [summing?.source, summing?.target].map((node, k) => isSuspect[k] && node === axes[k].size - 1);
  const sizes = axes.map(({ size }, k) => size - Number(mayBeTotal(last[k]) || addsUp[k]));
  const dropped = ["row", "column"].filter((_, k) => sizes[k] < axes[k].size);
  if (dropped.length === 0) return axes;
  const isDoubtful = !last.some(isTotal) && rows.size === columns.size;
  const bothAddUp = (): boolean => addsUp.every(Boolean) || wholeSums(links, sizes[0]).every(Boolean);
  if (isDoubtful && (sizes[0] !== sizes[1] || !bothAddUp())) {
    if (last.every(mayBeTotal) && last[0] !== last[0].toUpperCase()) {
      log.note(
        "possible-totals",
        `took the last row and column, ${quote(last[0])}, for a node, as they are not the sums of the others. If they are totals, remove them.`,
      );
    }
    return axes;
  }
  links.keep((link) => links.source[link] < sizes[0] && links.target[link] < sizes[1]);
  // Where the matrix need not be square, a node may add up by chance.
  const code = mayBeOblong && dropped.length === 1 && !last.some(soundsLikeTotal) ? "possible-totals" : "skipped-rows";
  log.note(code, `skipped the last ${dropped.join(" and ")}, of totals.`);
  return sizes.map((size, k) => ({ ...axes[k], size, labels: axes[k].labels?.slice(0, size) }));
}
