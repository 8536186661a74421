import type { Notice } from "../schema/notice.ts";
import type { Settings, SettingsInput } from "../schema/settings.ts";
import { applyRules } from "./doubts/rules.ts";
import { weighed } from "./doubts/totals.ts";
import { curingIdRule, joinedId } from "./ids/compose-id.ts";
import { IdTable } from "./ids/id-table.ts";
import { InputError } from "./input-error.ts";
import { assemble } from "./network/assemble.ts";
import { type Flows, LinkList } from "./network/flows.ts";
import { type NodeRows, nodesByPosition, QUANTITIES } from "./network/node-rows.ts";
import { checkPeriodSettings, type Feed, feedSteps } from "./periods/feed.ts";
import type { Reading } from "./periods/period-store.ts";
import { withPlanInForce } from "./plan/join-plan.ts";
import type { PlanRows } from "./plan/plan-table.ts";
import type { Inputs } from "./read-inputs.ts";
import { adjacencyReader } from "./readers/adjacency.ts";
import { curingReader } from "./readers/curing-table.ts";
import { withSettingsForMatrix } from "./readers/matrix.ts";
import type { RowSplitter } from "./readers/row-splitter.ts";
import { parseSettings } from "./settings/check-settings.ts";
import { refuseWarningsIfStrict, SourceLog } from "./source-log.ts";
import { copyOf, type Item, itemsOf, readItems } from "./sources/memory-source.ts";
import type { TableReader, TableSource } from "./sources/table-source.ts";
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
  /** Weighs the node in mean levels; needed unless the weights are rates. */
  readonly population?: number;
  /** The infected share at time zero. @default the setting `simulation.initial` */
  readonly initial?: number;
  /** Unless the weights are rates, the rate of infection at this node. @default 1 */
  readonly transmission?: number;
  /** The observed infected share, from 0 to 1; needed with `calibrate`, and for a node in `outside`. */
  readonly prevalence?: number;
  /** With `weights: "transfers"`, the mean length of a stay. @default as long as the transfers allow */
  readonly stay?: number;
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

/** One node's budget in the plan in force. Other keys are passed over, so a recommendation's treatments serve as they are. */
export type BudgetData = ({ readonly node: string | number } | { readonly id: string | number }) &
  ({ readonly budget: number } | { readonly totalBudget: number });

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
  /** The budgets that are being spent already. `totalBudget` wins over `budget`. */
  readonly planInForce?: Iterable<BudgetData>;
}

/** A network in memory: a matrix or a list of links, and the data of its nodes. */
export type NetworkData = (MatrixData | { readonly links: Iterable<LinkData> }) & PerNodeData;

/** The same, where links or nodes have keys of their own, which `columns`, `nodeColumns` or `periods` name. */
export type OwnKeysData = (MatrixData | { readonly links: Iterable<LinkData | object> }) &
  Omit<PerNodeData, "nodes"> & { readonly nodes?: Iterable<NodeData | object> };

const NODE_KEYS = ["id", "label", ...Object.keys(QUANTITIES)];

/** Checks data in memory as files are checked, and gives it the same meaning. Items count from 0 in messages. */
export function inputsFromMemory(data: NetworkData, input: SettingsInput = {}): Inputs {
  const { settings, given } = parseSettings(input);
  const notices: Notice[] = [];
  function logOf(name: string): SourceLog {
    const log = new SourceLog(name, notices, "item");
    // A program means every id that it passes, so what is refused in a file is only warned of.
    log.choose("nodes", { ground: "declared", reading: "" });
    return log;
  }
  if (typeof data !== "object" || data === null) throw new InputError("invalid-data", "The network must be an object.");
  checkKeys(data, ["matrix", "ids", "links", "nodes", "curingRates", "planInForce"], logOf("The network"));
  const { matrix, ids, links, nodes, curingRates }: Partial<MatrixData & { links: Iterable<LinkData> }> & PerNodeData =
    data;
  if (!matrix === !links || (links && ids) || (nodes && curingRates)) {
    const choices = "either matrix (with ids, if any) or links, and at most one of nodes and curingRates";
    throw new InputError("invalid-data", `The network must have ${choices}.`);
  }
  if (matrix && settings.periods) throw new InputError("invalid-setting", '"periods" needs links, not a matrix.');
  const { flows, periods }: Feed = matrix
    ? { flows: matrixFlows({ matrix, ids }, logOf) }
    : listFeed(links ?? [], settings, logOf("links"));
  if (matrix) applyRules("links", weighed(flows, settings), flows.log);
  const merged = matrix ? withSettingsForMatrix(flows, settings) : flows;
  const linked = merged.ids.size;
  const rows = nodes
    ? nodeRows(nodes, merged, settings, logOf("nodes"))
    : curingRates && rateRows(curingRates, merged, logOf("curingRates"));
  if (merged.ids.size === 0) throw flows.log.error("invalid-data", "the network has no nodes. Give at least one.");
  const untreated = assemble({ flows: merged, periods, linked, rows, notices, given }, settings);
  const plan = data.planInForce && planRows(data.planInForce, settings, logOf("planInForce"));
  const loaded = plan ? withPlanInForce(untreated, plan, settings) : untreated;
  refuseWarningsIfStrict(notices, settings);
  return { loaded, settings, digests: [] };
}

function matrixFlows({ matrix, ids: names }: MatrixData, logOf: (name: string) => SourceLog): Flows {
  const [log, idLog] = [logOf("matrix"), logOf("ids")];
  if (!Array.isArray(matrix)) throw log.error("invalid-data", "it must be an array of rows.");
  const size = matrix.length;
  if (names && (!Array.isArray(names) || names.length !== size)) {
    throw idLog.error("wrong-count", `it must be an array of ${counted(size, "id")}, one for each row of the matrix.`);
  }
  const ids = names ? new IdTable() : IdTable.counting(size, log);
  for (const [item, name] of (names ?? []).entries()) {
    if (typeof name !== "string" && !Number.isFinite(name))
      throw idLog.error("missing-id", "an id must be text or a number.", item);
    if (ids.add(String(name), idLog, item) < item)
      throw idLog.error("duplicate-node", `${quote(String(name))} is there twice. Keep one.`, item);
  }
  const links = new LinkList(log);
  for (let row = 0; row < size; row++) {
    if (matrix[row]?.length !== size)
      throw log.error("not-square", `each row must have ${counted(size, "number")}, as many as there are rows.`, row);
    for (let column = 0; column < size; column++) {
      const weight = checkedNumber(matrix[row][column], "weight", log, row);
      if (weight < 0) throw log.error("negative-value", `the weight ${weight} is negative. It must be 0 or more.`, row);
      if (weight > 0) links.add(row, column, weight);
    }
  }
  const triangular = links.isTriangular();
  return { log, ids, links, kind: "matrix", triangular, positionOf: (link) => links.source[link] };
}

function listFeed(list: Iterable<object>, settings: Settings, log: SourceLog): Feed {
  const { periods } = settings;
  if (!periods) return { flows: listFlows(list, settings, log) };
  checkPeriodSettings(periods, false);
  // They may be read more than once, which a generator does not allow.
  const links = Array.from(itemsOf(list, log), copyOf);
  const read = (reading: Reading): Flows => listFlows(links, settings, reading.log, reading.splitter);
  const steps = feedSteps({ log, settings: { ...settings, periods }, read, allowance: Infinity });
  let step = steps.next();
  while (!step.done) step = steps.next(read(step.value));
  return step.value;
}

/**
 * A link's keys serve as headings. If it has `source` and `target`, any other key that holds text is passed over,
 * unless a setting names it.
 */
function listFlows(list: Iterable<object>, settings: Settings, log: SourceLog, splitter?: RowSplitter): Flows {
  let { columns } = settings;
  function headingsOf(first: readonly Item[]): string[] {
    const has = (key: string): boolean => first.some((link) => link[key] !== undefined);
    const keys = [...new Set(first.flatMap(Object.keys))];
    if (!has("source") && !has("target")) return keys;
    columns = { ...columns, source: columns?.source ?? "source", target: columns?.target ?? "target" };
    const named = [
      ...Object.values(columns),
      ...Object.keys(settings.where ?? {}),
      settings.periods?.column ?? [],
      "weight",
    ]
      .flat()
      .map(String);
    const numeric = keys.filter((key) => first.some((link) => typeof link[key] === "number"));
    return [...new Set(["source", "target", ...named.filter(has), ...numeric])];
  }
  function check(link: Item, item: number, headings: readonly string[]): void {
    if (link.weight === undefined || columns?.weight !== undefined || headings.includes("weight")) return;
    throw log.error("missing-weight", "some links have a weight and others none. Give one to all, or to none.", item);
  }
  const noLinks: Flows = { log, ids: new IdTable(), links: new LinkList(log), kind: "list" };
  const readerOf = (source: TableSource): TableReader<Flows> =>
    source.head.length > 0
      ? adjacencyReader(source, { ...settings, columns, format: "edge-list" }, splitter)
      : { columns: [], read() {}, finish: () => noLinks };
  return readItems(list, { log, headingsOf, check, readerOf });
}

function nodeRows(list: Iterable<NodeData>, flows: Flows, settings: Settings, log: SourceLog): NodeRows {
  const nodes = [...itemsOf(list, log)];
  const named = [...Object.values(settings.nodeColumns ?? {}).flat(), ...Object.keys(settings.nodeWhere ?? {})];
  // A key that is not known is probably misspelt, unless the settings name the keys.
  if (!settings.nodeColumns)
    for (const [item, node] of nodes.entries()) checkKeys(node, [...NODE_KEYS, ...named.map(String)], log, item);
  const isGiven = (key: string): boolean => key === "id" || nodes.some((node) => node[key] !== undefined);
  const keys = [...new Set([...NODE_KEYS, ...named.map(String)])].filter(isGiven);
  const byKey = Object.fromEntries(NODE_KEYS.map((key) => [key, keys.includes(key) ? key : null]));
  const all = { ...settings, nodeColumns: { ...byKey, ...settings.nodeColumns } };
  const unfilled = NODE_KEYS.filter((key) => !keys.includes(key) && !(key in (settings.nodeColumns ?? {})));
  if (settings.nodeColumns) warnOfMisspeltKeys(nodes, { used: keys, unfilled }, log);
  return readItems(nodes, { log, headingsOf: () => keys, readerOf: (source) => curingReader(source, flows, all) });
}

/** Nodes may have keys of the caller's own, but one such as max_budget was surely meant for the role that it resembles. */
function warnOfMisspeltKeys(
  nodes: readonly Item[],
  { used, unfilled }: { readonly used: readonly string[]; readonly unfilled: readonly string[] },
  log: SourceLog,
): void {
  const others = new Set<string>();
  for (const node of nodes) for (const key in node) if (!used.includes(key)) others.add(key);
  for (const key of others) {
    const role = NODE_KEYS.includes(key) ? undefined : closestWord(key, unfilled);
    if (role) log.note("ignored-key", `ignored the key ${quote(key)}. Give it, or null, as "nodeColumns.${role}".`);
  }
}

function rateRows(rates: ArrayLike<number>, flows: Flows, log: SourceLog): NodeRows {
  if (typeof rates !== "object" || !Number.isInteger(rates.length))
    throw log.error("invalid-data", "it must be an array of numbers.");
  const node = nodesByPosition(flows, rates.length, log);
  const curingRate = Float64Array.from(node, (_, item) => checkedNumber(rates[item], "curing rate", log, item));
  return { log, node, position: node.map((_, item) => item), values: { curingRate } };
}

function planRows(list: Iterable<BudgetData>, settings: Settings, log: SourceLog): PlanRows {
  const [ids, budgets]: [string[], number[]] = [[], []];
  for (const { id, node = id, budget, totalBudget } of itemsOf(list, log)) {
    const item = ids.length;
    if (node === "" || (typeof node !== "string" && !Number.isFinite(node)))
      throw log.error("missing-id", "it needs a node or an id, as text or a number.", item);
    ids.push(joinedId([String(node)], curingIdRule(settings.ids)));
    budgets.push(checkedNumber(totalBudget ?? budget, "budget", log, item));
    if (budgets[item] < 0)
      throw log.error("negative-value", `the budget ${budgets[item]} is negative. It must be 0 or more.`, item);
  }
  return { log, ids, budgets, positions: [...ids.keys()] };
}

/** The paths that a program passes. A file under a misspelt key would otherwise be left out in silence. */
export function checkPaths(paths: unknown): void {
  const log = new SourceLog("The paths", [], "item");
  if (typeof paths !== "object" || paths === null)
    throw log.error("invalid-data", 'they must be an object, such as { adjacency: "links.csv" }.');
  checkKeys(paths, ["adjacency", "curing", "config", "plan"], log);
  for (const [key, path] of Object.entries({ adjacency: undefined, ...paths })) {
    if (typeof path !== "string" && (path !== undefined || key === "adjacency"))
      throw log.error("invalid-data", `${key} must be a path, as text. Settings go in the second argument.`);
  }
}

function checkKeys(object: object, keys: readonly string[], log: SourceLog, item?: number): void {
  const key = Object.keys(object).find((each) => !keys.includes(each));
  if (key === undefined) return;
  const guess = closestWord(key, keys);
  const remedy = guess ? `Did you mean ${guess}?` : `The keys are ${listed(keys, keys.length, 20)}.`;
  throw log.error("invalid-data", `the key ${quote(key)} is unknown. ${remedy}`, item);
}

function checkedNumber(value: unknown, noun: string, log: SourceLog, item: number): number {
  if (typeof value === "number" && Number.isFinite(value)) return value + 0;
  const shown = typeof value === "string" ? quote(value) : value === Object(value) ? "(an object)" : String(value);
  const code = typeof value === "number" ? "not-finite" : "not-a-number";
  throw log.error(code, `the ${noun} ${shown} is not a finite number.`, item);
}
