import type { IdTable } from "../ids/id-table.ts";
import type { SourceLog } from "../source-log.ts";
import { counted, quote } from "../wording.ts";

/**
 * By column, its node, where a labelled matrix need not be square: a node with no row or no column has no links that way.
 * `ids` are those of the rows, and gain the others.
 */
export function nodesOfOblongColumns(ids: IdTable, labels: readonly string[], log: SourceLog): Int32Array {
  const rows = ids.size;
  const nodes = Int32Array.from(labels, (label) => ids.add(label, log));
  if (nodes.every((node) => node >= rows)) {
    log.note("missing-rows", "no row has the label of a column. Check that both name the same kind of node.");
  } else if (labels.length > rows && nodes.every((node, column) => node === column)) {
    const problem = `the rows end before ${quote(labels[rows])}, as in a truncated file.`;
    log.note("missing-rows", `${problem} If it is whole, add rows of zeros.`);
  } else {
    const lacking = `${counted(ids.size - rows, "node")} without a row, and ${ids.size - labels.length} without a column`;
    log.note("columns-matched", `it has ${lacking}, which have no links that way.`);
  }
  return nodes;
}
