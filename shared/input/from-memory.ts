import type { Notice } from "../schema/notice.ts";
import type { Settings, SettingsInput } from "../schema/settings.ts";
import { IdTable } from "./ids/id-table.ts";
import { InputError } from "./input-error.ts";
import { assemble } from "./network/assemble.ts";
import { type Flows, LinkList } from "./network/flows.ts";
import { type NodeRows, nodesByPosition, QUANTITIES, type Quantity } from "./network/node-rows.ts";
import type { Inputs } from "./read-inputs.ts";
import { checkSettings } from "./settings/check-settings.ts";
import { SourceLog } from "./source-log.ts";
import { closestWord } from "./spelling.ts";
import { counted, listed, quote } from "./wording.ts";

/** What is known of one node. Ids are text, so the number 7 is the id "7". */
export interface NodeData {
  readonly id: string | number;
  /** @default the setting `curingRate` */
  readonly curingRate?: number;
  readonly label?: string;
  /** The price of one unit of budget. @default 1 */
  readonly cost?: number;
  /** Weighs the node in mean levels; needed with `weights: "commuters"`. */
  readonly population?: number;
  /** The infected share at time zero. @default the setting `simulation.initial` */
  readonly initial?: number;
  /** With `weights: "commuters"`, the rate of infection at this node. @default 1 */
  readonly transmission?: number;
  /** The most budget that this node can take; 0 if it cannot be treated. @default the setting `maxBudget` */
  readonly maxBudget?: number;
  readonly lat?: number;
  readonly lon?: number;
}

/** The source infects the target. */
export interface LinkData {
  readonly source: string | number;
  readonly target: string | number;
  /** @default 1, if no link has a weight */
  readonly weight?: number;
}

interface MatrixData {
  /** Square. The row infects the column. */
  readonly matrix: readonly ArrayLike<number>[];
  /** @default "1" to "n" */
  readonly ids?: readonly (string | number)[];
}

interface PerNodeData {
  /** Matched to the network by id. */
  readonly nodes?: Iterable<NodeData>;
  /** Instead of `nodes`: one rate for each row of the matrix. */
  readonly curingRates?: ArrayLike<number>;
}

/** A network in memory: a matrix or a list of links, and the data of its nodes. */
export type NetworkData = (MatrixData | { readonly links: Iterable<LinkData> }) & PerNodeData;

const NODE_KEYS = ["id", "label", ...Object.keys(QUANTITIES)];

/** Checks data in memory as files are checked, and gives it the same meaning. Items count from 0 in messages. */
export function inputsFromMemory(data: NetworkData, input: SettingsInput = {}): Inputs {
  const settings = checkSettings(input);
  const notices: Notice[] = [];
  const logOf = (name: string): SourceLog => new SourceLog(name, notices, "item");
  checkKeys(data, ["matrix", "ids", "links", "nodes", "curingRates"], logOf("The network"));
  const { matrix, ids, links, nodes, curingRates }: Partial<MatrixData & { links: Iterable<LinkData> }> & PerNodeData =
    data;
  if (!matrix === !links || (links && ids) || (nodes && curingRates)) {
    const choices = "either matrix (with ids, if any) or links, and at most one of nodes and curingRates";
    throw new InputError("invalid-data", `The network must have ${choices}.`);
  }
  const flows = matrix ? matrixFlows(matrix, ids, logOf) : listFlows(links ?? [], settings, logOf("links"));
  const linked = flows.ids.size;
  const rows = nodes
    ? nodeRows(nodes, flows.ids, logOf("nodes"))
    : curingRates && rateRows(curingRates, flows, logOf("curingRates"));
  if (flows.ids.size === 0) throw flows.log.error("invalid-data", "the network has no nodes. Give at least one.");
  return { loaded: assemble({ flows, linked, rows, notices }, settings), settings, digests: [] };
}

function matrixFlows(
  matrix: MatrixData["matrix"],
  names: MatrixData["ids"],
  logOf: (name: string) => SourceLog,
): Flows {
  const [log, idLog] = [logOf("matrix"), logOf("ids")];
  if (!Array.isArray(matrix)) throw log.error("invalid-data", "it must be an array of rows.");
  const size = matrix.length;
  if (names && (!Array.isArray(names) || names.length !== size)) {
    throw idLog.error("wrong-count", `it must be an array of ${counted(size, "id")}, one for each row of the matrix.`);
  }
  const ids = names ? new IdTable() : IdTable.counting(size, log);
  for (const [item, name] of (names ?? []).entries()) {
    if (addId(ids, name, idLog, item) < item)
      throw idLog.error("duplicate-node", `${shown(name)} is there twice. Keep one.`, item);
  }
  const links = new LinkList(log);
  for (let row = 0; row < size; row++) {
    if (matrix[row]?.length !== size) {
      throw log.error("not-square", `each row must have ${counted(size, "number")}, as many as there are rows.`, row);
    }
    for (let column = 0; column < size; column++) {
      const weight = checkedWeight(matrix[row][column], log, row);
      if (weight > 0) links.add(row, column, weight);
    }
  }
  return {
    log,
    ids,
    links,
    kind: "matrix",
    triangular: links.isTriangular(),
    positionOf: (link) => links.source[link],
  };
}

/** The setting "columns" names the keys of a link, as it does the headings of a file. */
function listFlows(list: Iterable<object>, { columns = {} }: Settings, log: SourceLog): Flows {
  const keys = (["source", "target", "weight"] as const).map((role) => String(columns[role] ?? role));
  const ids = new IdTable();
  const links = new LinkList(log);
  let weighted: boolean | undefined;
  for (const link of iterable(list, log) as Iterable<Record<string, unknown>>) {
    const item = links.count;
    const weight = columns.weight === null ? 1 : link?.[keys[2]];
    const unknown = item === 0 ? Object.values(columns).find((key) => key && link?.[key] === undefined) : undefined;
    if (unknown)
      throw log.error("unknown-column", `"columns" names ${shown(unknown)}, which is no key of the link.`, item);
    // Other keys are the caller's own, unless one of them may be the missing weight.
    if (weight === undefined) checkKeys(link, keys, log, item, "number");
    weighted ??= weight !== undefined;
    if (weighted !== (weight !== undefined)) {
      throw log.error("missing-weight", "some links have a weight and others none. Give one to all, or to none.", item);
    }
    const source = addId(ids, link?.[keys[0]], log, item);
    links.add(source, addId(ids, link[keys[1]], log, item), weighted ? checkedWeight(weight, log, item) : 1);
  }
  return { log, ids, links, kind: "list", positionOf: (link) => link };
}

function nodeRows(list: Iterable<NodeData>, ids: IdTable, log: SourceLog): NodeRows {
  const nodes = [...iterable(list, log)];
  const node = Int32Array.from(nodes, (each, item) => {
    checkKeys(each, NODE_KEYS, log, item);
    if (typeof (each.label ?? "") !== "string")
      throw log.error("invalid-data", `the label ${shown(each.label)} is not text.`, item);
    return addId(ids, each.id, log, item);
  });
  const values: NodeRows["values"] = {};
  for (const quantity of Object.keys(QUANTITIES) as Quantity[]) {
    if (nodes.every((each) => each[quantity] === undefined)) continue;
    values[quantity] = Float64Array.from(nodes, ({ [quantity]: value }, item) =>
      value === undefined ? Number.NaN : checkedNumber(value, quantity, log, item),
    );
  }
  return { log, node, position: node.map((_, item) => item), values, labels: nodes.map(({ label = "" }) => label) };
}

function rateRows(rates: ArrayLike<number>, flows: Flows, log: SourceLog): NodeRows {
  if (typeof rates !== "object" || !Number.isInteger(rates.length))
    throw log.error("invalid-data", "it must be an array of numbers.");
  const node = nodesByPosition(flows, rates.length, log);
  const curingRate = Float64Array.from(node, (_, item) => checkedNumber(rates[item], "curing rate", log, item));
  return { log, node, position: node.map((_, item) => item), values: { curingRate } };
}

function iterable<T>(list: Iterable<T>, log: SourceLog): Iterable<T> {
  if (typeof list === "object" && Symbol.iterator in list) return list;
  throw log.error("invalid-data", "it must be an array, or another iterable, of objects.");
}

/** Refuses what is no object, and any other key (or only those with values of that type), as it may be misspelt. */
function checkKeys(object: unknown, keys: readonly string[], log: SourceLog, item?: number, type?: string): void {
  if (typeof object !== "object" || object === null || Array.isArray(object)) {
    throw log.error("invalid-data", `it must be an object with keys among ${listed(keys, keys.length, 20)}.`, item);
  }
  for (const [key, value] of Object.entries(object)) {
    if (keys.includes(key) || (type !== undefined && typeof value !== type)) continue;
    const guess = closestWord(key, keys);
    const remedy = guess ? `Did you mean ${guess}?` : `The keys are ${listed(keys, keys.length, 20)}.`;
    throw log.error("invalid-data", `the key ${quote(key)} is unknown. ${remedy}`, item);
  }
}

function addId(ids: IdTable, id: unknown, log: SourceLog, item: number): number {
  if (typeof id === "string" || Number.isFinite(id)) return ids.add(String(id), log, item);
  throw log.error("missing-id", `an id is ${shown(id)}. It must be text or a number.`, item);
}

function checkedNumber(value: unknown, noun: string, log: SourceLog, item: number): number {
  if (typeof value === "number" && Number.isFinite(value)) return value + 0;
  throw log.error(
    typeof value === "number" ? "not-finite" : "not-a-number",
    `the ${noun} ${shown(value)} is not a finite number.`,
    item,
  );
}

function checkedWeight(value: unknown, log: SourceLog, item: number): number {
  const weight = checkedNumber(value, "weight", log, item);
  if (weight < 0) throw log.error("negative-value", `the weight ${weight} is negative. It must be 0 or more.`, item);
  return weight;
}

function shown(value: unknown): string {
  if (typeof value === "string") return quote(value);
  return typeof value === "object" && value !== null ? "(an object)" : String(value).slice(0, 60);
}
