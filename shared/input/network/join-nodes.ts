import type { Settings } from "../../schema/settings.ts";
import type { Column } from "../detect/find-table.ts";
import { likelyCause, shiftedByOne } from "../ids/likely-cause.ts";
import { mixesWithOutside } from "../model/column-use.ts";
import { outsideNodes } from "../model/outside.ts";
import { settingFor } from "../select/role-choices.ts";
import { warningsText } from "../source-log.ts";
import { asWritten, counted, grouped, nodesHave, quote } from "../wording.ts";
import { type Flows, nodesFor, unlinkedNodes } from "./flows.ts";
import { type NodeRows, QUANTITIES, type Quantity } from "./node-rows.ts";

/** How many unmatched ids of each side are searched for look-alikes. */
export const MOST_COMPARED = 50_000;

/** By node. The optional arrays hold NaN where nothing was given, as do the others where an outside node needs nothing. */
export interface NodeValues extends Partial<Record<Quantity, Float64Array>> {
  readonly curingRate: Float64Array;
  readonly cost: Float64Array;
  readonly labels?: readonly string[];
  /** 1 at each node that "outside" names. */
  readonly outside?: Uint8Array;
  /** The nodes that need a value and have none, in the columns that give one to others. */
  readonly lacking: Partial<Record<Quantity, readonly number[]>>;
}

/** Gives every node its values. The first `linked` nodes are those of the network; the rest came with the rows. */
export function joinNodes(flows: Flows, linked: number, rows: NodeRows | undefined, settings: Settings): NodeValues {
  const { ids } = flows;
  const log = rows?.log ?? flows.log;
  const rowOf = rows ? matchRows(flows, linked, rows, settings) : new Int32Array(0);
  const outside = outsideNodes(ids, settings);
  const values: Partial<Record<Quantity, Float64Array>> = {};
  for (const quantity of Object.keys(rows?.values ?? {}) as Quantity[]) {
    // The rows of dropped nodes were not read, so their values mean nothing.
    if (rows?.values[quantity]?.some((value, row) => rows.node[row] < ids.size && !Number.isNaN(value)))
      values[quantity] = byNode(flows, rows, quantity, outside);
    // An earlier output has every column, and a program may pass null for a key that it does not use.
    else if (!rows?.isEarlierOutput && log.unit !== "item")
      log.note(
        "unused-column",
        `the column of the ${QUANTITIES[quantity].noun} is empty for every node, so it counts as absent.`,
      );
  }
  const lacking = (given: Float64Array | undefined, isNeededOutside: boolean): number[] =>
    given?.includes(Number.NaN) === false
      ? []
      : nodesFor(ids.size, (node) => (!given || Number.isNaN(given[node])) && (isNeededOutside || !outside?.[node]));
  // A refusal shows no warnings, though one may have said that such a node is misspelt, a total or no place.
  const hint = (nodes: readonly number[]): string => {
    if (nodes.some((node) => flows.log.doubted.has(node))) return warningsText(flows.log.notices);
    if (ids.size === linked) return "";
    return ` Check the spelling too: ${nodesHave(ids, unlinkedNodes(ids, linked))} no links in ${flows.log.name}.`;
  };

  const { curingRate: fallback, weights } = settings;
  const needsRateOutside = fallback !== undefined || (settings.calibrate === true && mixesWithOutside(settings));
  const unrated = !rows && fallback !== undefined ? undefined : lacking(values.curingRate, needsRateOutside);
  if (unrated?.length && fallback === undefined) {
    const remedy = `${rows ? "Add the rate" : "Give the curing rates too"}, or set "curingRate" for all such nodes.`;
    throw log.error(
      "missing-rate",
      `${nodesHave(ids, unrated)} no curing rate. ${remedy}${hint(unrated)}`,
      rows?.position[rowOf[unrated[0]]],
    );
  }
  if (unrated?.length)
    log.note("default-rate", `${nodesHave(ids, unrated)} no curing rate here, so "curingRate", ${fallback}, applies.`);
  else if (unrated && fallback !== undefined)
    log.note("unused-setting", 'it gives every node a rate, so "curingRate" was not used.');

  const unpeopled =
    values.population || weights !== "rates" ? lacking(values.population, mixesWithOutside(settings)) : undefined;
  if (
    unpeopled &&
    (unpeopled.length > 0 || !values.population?.some((people, node) => people > 0 && !outside?.[node]))
  ) {
    const problem = unpeopled.length > 0 ? `${nodesHave(ids, unpeopled)} no population` : "every population is 0";
    const refusal = `${problem}. With "weights": "${weights}", the curing file must give each node its residents, headed population.${hint(unpeopled)}`;
    if (weights !== "rates") throw log.error("missing-population", refusal, rows?.position[rowOf[unpeopled[0]]]);
    log.note("unused-column", `${problem}, so all nodes weigh the same in the mean level.`);
    values.population = undefined;
  }
  const unpriced = values.cost ? lacking(values.cost, false) : [];
  if (unpriced.length > 0)
    log.note("default-value", `took 1 for the cost of ${counted(unpriced.length, "node")} without one.`);
  // The notices of the two older models are part of their released results.
  if (weights !== "rates" && weights !== "commuters" && rows?.columns?.unfilled.includes("cost")) {
    const remedy = 'If treatment is paid by the head, set "nodeColumns.cost" to the column of the population.';
    log.note("default-value", `took 1 for the cost of every node, large or small. ${remedy}`);
  }
  const filled = (given: Float64Array | undefined, value: number): Float64Array =>
    given?.map((each) => (Number.isNaN(each) ? value : each)) ?? new Float64Array(ids.size).fill(value);
  return {
    ...values,
    outside,
    lacking: { curingRate: unrated, population: unpeopled, cost: unpriced },
    curingRate:
      unrated?.length === 0 && values.curingRate ? values.curingRate : filled(values.curingRate, fallback ?? 0),
    cost: filled(values.cost, 1),
    labels: rows?.labels?.some(Boolean) ? Array.from(rowOf, (row) => rows.labels?.[row] ?? "") : undefined,
  };
}

/** By node, its row or −1. A row that matches no node is a node without links, unless it was plainly meant for one with. */
function matchRows(flows: Flows, linked: number, rows: NodeRows, settings: Settings): Int32Array {
  const { node: nodeOf, position, log } = rows;
  const { ids, kind, log: network } = flows;
  const rowOf = new Int32Array(ids.size).fill(-1);
  for (let row = nodeOf.length - 1; row >= 0; row--) rowOf[nodeOf[row]] = row;
  if (ids.size > linked) {
    const nodes = [unlinkedNodes(ids, linked), nodesFor(ids.size, (node) => rowOf[node] < 0)];
    const [strangers, rowless] = nodes.map((some) => some.slice(0, MOST_COMPARED).map((node) => ids.id(node)));
    const cause = likelyCause(strangers, rowless) ?? shiftedByOne(strangers, rowless, linked);
    if (cause || (nodes[1].length === linked && linked > 0)) {
      const problem = `${quote(strangers[cause?.index ?? 0])} is no node of ${network.name}, while ${nodesHave(ids, nodes[1])} no row here.`;
      const ifNone =
        kind === "matrix" && ids.id(0) === "1"
          ? 'Use the ids from 1 on, or label the matrix. To match rows by position, set "nodeColumns.id" to null.'
          : 'No id matches at all: check that the two belong together, and name the column of ids in "nodeColumns.id".';
      const remedy = cause ? `${cause.sentence} Write the ids the same way in both.` : ifNone;
      throw log.error("unmatched-id", `${problem} ${remedy}`, position[rowOf[linked + (cause?.index ?? 0)]]);
    }
    const { unlinked } = settings;
    const reading = `${grouped(ids.size - linked)} ${unlinked === "drop" ? "dropped" : "kept"}`;
    log.choose("nodes without links", {
      ground: unlinked ? "declared" : "only reading",
      reading,
      pin: { unlinked: unlinked ?? "keep" },
    });
    if (unlinked === "drop") {
      if (linked === 0)
        throw log.error("invalid-setting", 'no node has links, so "unlinked": "drop" would leave none.');
      ids.size = linked;
      log.note(
        "unlinked-dropped",
        `${nodesHave(ids, nodes[0])} no links in ${network.name}: dropped, as "unlinked" says.`,
      );
    }
  }
  const again = nodeOf.findIndex((node, row) => node < ids.size && rowOf[node] !== row);
  if (again < 0) return rowOf.subarray(0, ids.size);
  const problem = `node ${quote(ids.id(nodeOf[again]))} is a duplicate of ${log.unit} ${position[rowOf[nodeOf[again]]]}.`;
  throw log.error("duplicate-node", `${problem} Give each node once${toPickOne(rows)}.`, position[again]);
}

/** A table with a row for each place and year has a column with few values: one that is the same for many places. */
function toPickOne({ columns }: NodeRows): string {
  const valuesOf = ({ cells }: Column): number => new Set(cells).size;
  const isConstant = (column: Column): number => Number(valuesOf(column) === 1 && columns?.table.sampleIsAll);
  const [column] = (columns?.unused ?? [])
    .filter((each) => each.cells.length > 0 && !isConstant(each) && valuesOf(each) < each.cells.length)
    .sort((a, b) => Number(valuesOf(a) === 1) - Number(valuesOf(b) === 1) || valuesOf(a) - valuesOf(b));
  if (!column || !columns) return "";
  return `, or keep one row of each, as with ${asWritten({ nodeWhere: { [settingFor(columns.table, column.index)]: column.cells[0] } })}`;
}

/** The quantity by node, checked against its range. */
function byNode(
  { ids }: Flows,
  { node, position, log, values }: NodeRows,
  quantity: Quantity,
  outside?: Uint8Array,
): Float64Array {
  const { noun, least, most, range } = QUANTITIES[quantity];
  const byNodes = new Float64Array(ids.size).fill(Number.NaN);
  values[quantity]?.forEach((value, row) => {
    if (Number.isNaN(value) || node[row] >= ids.size) return;
    // An outside node cannot be treated, so its cost plays no part.
    if (quantity === "cost" && outside?.[node[row]] && value < least) return;
    if (value < least || value > most) {
      const problem = `the ${noun} of ${quote(ids.id(node[row]))} is ${value}. It must be ${range}.`;
      throw log.error("out-of-range", problem, position[row]);
    }
    byNodes[node[row]] = value;
  });
  return byNodes;
}
