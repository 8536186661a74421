import { EXPORT_LINKS } from "../bytes/foreign-formats.ts";
import { areDistinct } from "../cell-text.ts";
import { PLAIN, type TableSource } from "../sources/table-source.ts";
import { columnOf } from "./heading-row.ts";

/** Rows of many lengths, each a node of its own and then other nodes, are no table, whatever they seem in part. */
export function refuseAdjacencyList({ head, log, headIsAll }: TableSource): void {
  const rows = head.filter(({ mark }) => mark === PLAIN).map(({ cells }) => cells);
  const nodes = columnOf(rows, 0).map((cell) => cell.replace(/:$/, ""));
  const lengths = rows.map(({ length }) => length);
  if (new Set(lengths).size === 1) return;
  const neighbours = rows.flatMap((cells) => cells.slice(1, 50)).filter(Boolean);
  const changes = lengths.filter((length, k) => k > 0 && length !== lengths[k - 1]).length;
  const isTriangle = lengths.every((length, k) => length === lengths[0] + k);
  const share =
    neighbours.filter((cell) => (headIsAll ? nodes.includes(cell) : /^\w+$/.test(cell))).length / neighbours.length;
  const isUneven = new Set(lengths).size > 2 && changes >= rows.length / 3 && share > 0.5;
  const endsInLoneNode = headIsAll && lengths.at(-1) === 1 && share === 1;
  if (!(isUneven || endsInLoneNode) || isTriangle || !areDistinct(nodes) || !rows.every(areDistinct)) return;
  const problem = "this is an adjacency list, with a node and its neighbours on each line, which cannot be read.";
  throw log.error("unsupported-format", `${problem} ${EXPORT_LINKS}`);
}
