import { sum } from "../../numerics/vector.ts";
import type { Notice } from "../../schema/notice.ts";
import type { Settings, SettingsInput } from "../../schema/settings.ts";
import { isNumeric } from "../detect/heading-row.ts";
import { applyRules } from "../doubts/rules.ts";
import type { IdTable } from "../ids/id-table.ts";
import { likelyCause } from "../ids/likely-cause.ts";
import { InputError } from "../input-error.ts";
import { flowsToRates } from "../model/flows-to-rates.ts";
import { checkPrevalence, warnOfUnusedColumns } from "../model/node-data.ts";
import { periodNetworks } from "../model/period-networks.ts";
import { settingFor } from "../select/role-choices.ts";
import type { LoadedNetwork, NodeDirectory } from "../types.ts";
import { nodesHave, quote } from "../wording.ts";
import { type Flows, type PeriodFlows, unlinkedNodes } from "./flows.ts";
import { joinNodes, type NodeValues } from "./join-nodes.ts";
import type { NodeRows } from "./node-rows.ts";

/** Rows without links that have less than this share of the people hardly move the mean level, whatever they are. */
const LEAST_UNLINKED_SHARE = 0.01;

export interface Parts {
  readonly flows: Flows;
  readonly periods?: PeriodFlows;
  /** How many nodes the flows had before the rows added theirs. */
  readonly linked: number;
  readonly rows?: NodeRows;
  /** The list to which the logs of both write. */
  readonly notices: readonly Notice[];
  /** The settings before their defaults were filled in. */
  readonly given: SettingsInput;
}

/** The last two steps, the same for files and for data in memory: join by id, and turn flows into rates. */
export function assemble({ flows, periods, linked, rows, notices, given }: Parts, settings: Settings): LoadedNetwork {
  const values = joinNodes(flows, linked, rows, settings);
  if (rows) applyRules("nodes", { flows, settings, rows, values, linked }, rows.log);
  checkRecordedNodes(flows.ids, settings);
  const input = { flows, values, rows, settings };
  checkPrevalence(input);
  warnOfUnusedColumns(input);
  const { transmission, ...rates } = flowsToRates(input);
  const { curingRate, cost, population, maxBudget, outside, prevalence, stay } = values;
  const startsAtSurvey = settings.calibrate && (given.simulation || undefined)?.initial === undefined;
  const initial = startsAtSurvey ? prevalence?.map((level, i) => givenOr(values.initial?.[i], level)) : values.initial;
  const nodeData = { curingRate, cost, population, initial, maxBudget, outside, prevalence };
  const { log, ids, kind, declared } = flows;
  const isLight = population && sum(population.subarray(linked)) < LEAST_UNLINKED_SHARE * sum(population);
  const unlinked = settings.unlinked || isLight ? [] : unlinkedNodes(ids, linked);
  return {
    network: { ...rates, ...nodeData },
    periods:
      periods && periodNetworks(periods, { ...input, flows: { log, ids, kind, declared }, transmission, nodeData }),
    transmission,
    stay,
    nodes: directory(flows.ids, values),
    notices,
    curing: rows && unexplainedIn(rows, values, unlinked.length > 0 ? nodesHave(ids, unlinked) : undefined),
  };
}

function unexplainedIn(
  { log, columns, isEarlierOutput }: NodeRows,
  { population }: NodeValues,
  unlinked?: string,
): LoadedNetwork["curing"] {
  if (!columns || isEarlierOutput) return undefined;
  const { table, rate, unused } = columns;
  const spare = population || log.isDeclared("population") ? [] : unused.filter(({ cells }) => isNumeric(cells));
  const guessedRate = rate && !log.isDeclared("curing rate") ? settingFor(table, rate.index) : undefined;
  const spareNumbers = spare.map(({ index }) => settingFor(table, index));
  return { name: log.name, guessedRate, spareNumbers, unlinked };
}

function givenOr(value: number | undefined, otherwise: number): number {
  return value === undefined || Number.isNaN(value) ? otherwise : value;
}

/** A function of its own, so that the closures do not keep the list of links alive. */
function directory(ids: IdTable, { labels, lat, lon }: NodeValues): NodeDirectory {
  return {
    id: (node) => ids.id(node),
    find: (id) => ids.find(id),
    label: (node) => labels?.[node] || undefined,
    hasLabels: labels !== undefined,
    position: lat && lon && { lat, lon },
  };
}

function checkRecordedNodes(ids: IdTable, { simulation }: Settings): void {
  const unknown = (simulation || undefined)?.nodes?.find((id) => ids.find(id) < 0);
  if (unknown === undefined) return;
  const known = ids.first(50_000);
  const remedy =
    likelyCause([unknown], known)?.sentence ?? `Use ids as the network has them, such as ${quote(known[0])}.`;
  throw new InputError("unmatched-id", `"simulation.nodes" names ${quote(unknown)}, which is no node. ${remedy}`);
}
