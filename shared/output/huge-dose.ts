import { largest, tabulate } from "../numerics/vector.ts";
import type { KnownNotice } from "../schema/notice.ts";
import { exitRateOf } from "../sis/model/network.ts";
import type { FinishedJob } from "./finished-job.ts";
import { formatNumber } from "./format.ts";
import { nodeName, nodePhrase } from "./node-name.ts";
import { formatDuration } from "./time-unit.ts";

/** A budget above this multiple of the network's fastest exit rate is more than any real programme can give. */
const MOST_PLAUSIBLE_DOSE = 20;

/** Warns if the largest recommended budget among the nodes without a cap is implausibly large. */
export function hugeDoseWarnings({
  loaded,
  settings,
  analysis,
}: Omit<FinishedJob, "digests" | "notices">): KnownNotice[] {
  const { recommendation, maxBudget } = analysis;
  if (!recommendation) return [];
  const { network, nodes } = loaded;
  const { budget } = recommendation;
  const uncapped = maxBudget
    ? recommendation.nodes.filter((node) => maxBudget[node] === Infinity)
    : recommendation.nodes;
  const node = uncapped.reduce((most, each) => (budget[each] > budget[most] ? each : most), uncapped[0]);
  const fastest = largest(tabulate(budget.length, (i) => (network.outside?.[i] ? 0 : exitRateOf(network, i))));
  // Where nothing recovers without treatment, there is no rate to compare with.
  if (!(fastest > 0 && budget[node] > MOST_PLAUSIBLE_DOSE * fastest)) return [];
  const lasts = formatDuration(1 / (exitRateOf(network, node) + budget[node]), settings.timeUnit, 2);
  const message =
    `The budget of ${nodePhrase(nodeName(nodes, node))} is ${formatNumber(budget[node] / fastest, 2)} times the largest curing rate, ` +
    `so that an infection there would last ${lasts}. Set "maxBudget" to the most that can be given, to get a plan within it.`;
  return [{ code: "huge-dose", message }];
}
