import type { Recommendation, Result, Shortfall } from "../../../schema/result.ts";
import { formatCount, formatLimit, formatPercent, formatPercentBeside, formatR0 } from "../../format.ts";
import type { Tile } from "../../html/parts.ts";
import { unitPlural } from "../../time-unit.ts";
import { hasCosts, type ReportData } from "../report-data.ts";
import { DIGITS, rounded, roundedBudget } from "../rounding.ts";
import { hasDeadEnd } from "./reasons.ts";

/** The row of figures under the opening. */
export function keyFigures(data: ReportData): Tile[] {
  const { baseline, planInForce, recommendation, shortfall } = data.result;
  const untreated = {
    name: "Infected if untreated",
    value: formatPercentBeside(baseline.endemicMean, recommendation?.endemicMean ?? 0),
    note: `in the long run${ofMean(data)}`,
  };
  const { outcome, importedShare } = data.answer;
  const r0 = {
    name: "R0, untreated",
    value: formatR0(baseline.r0, DIGITS),
    note: `${importedShare === undefined ? explainR0(baseline) : "of local spread alone"}${ofMean(data)}`,
  };
  const imported =
    importedShare === undefined
      ? []
      : [{ name: "Sustained by imports", value: formatPercent(importedShare, 2), note: "of the untreated level" }];
  if (!recommendation) {
    const budget = planInForce
      ? { name: "To add", value: "0", note: `to a cost of ${rounded(planInForce.cost)} in force` }
      : { name: "Budget", value: "0", note: "no node needs any" };
    const pace = outcome.endsInfection ? [halving(data, "Halving time", outcome.growthRate)] : imported;
    return [budget, ...pace, headroom(data), untreated, r0];
  }
  const effect = outcome.endsInfection
    ? halving(data, "Halving time, treated", outcome.growthRate)
    : stillInfected(baseline, recommendation);
  if (!shortfall) {
    const context = imported.length > 0 ? imported : targeting(data, recommendation);
    return [spending(data, recommendation), effect, headroom(data), ...context, untreated, r0];
  }
  if (recommendation.treatedNodes === 0) return [untreated, needed(data, shortfall), r0];
  const spare = outcome.endsInfection ? [headroom(data)] : imported;
  return [effect, ...spare, untreated, spending(data, recommendation), needed(data, shortfall), r0];
}

function halving({ settings: { timeUnit } }: ReportData, name: string, growthRate: number): Tile {
  return {
    name,
    value: rounded(Math.LN2 / -growthRate),
    note: timeUnit ? unitPlural(timeUnit) : "in the time unit of the rates",
  };
}

/** What a figure's note must add where single periods may be worse than it says. */
function ofMean({ result: { periods } }: ReportData): string {
  return periods?.plannedFor === null && periods.list.length > 1 ? ", for the mean of the periods" : "";
}

function headroom(data: ReportData): Tile {
  const { answer, settings } = data;
  const share = answer.outcome.headroom;
  return share === null
    ? {
        name: "Headroom",
        value: "any",
        note: `no rise in infection rates ${answer.target === undefined ? "brings it back" : "passes the target"}`,
      }
    : {
        name: "Headroom",
        value: formatPercentBeside(share, settings.headroom ?? 0, 2),
        note: `how far infection rates may rise${ofMean(data)}`,
      };
}

function stillInfected(baseline: Result["baseline"], { endemicMean = 0 }: Recommendation): Tile {
  return {
    name: "Still infected",
    value: formatPercentBeside(endemicMean, baseline.endemicMean),
    note: "under this plan",
  };
}

function spending(data: ReportData, { treatments, treatedNodes, cost, minimumCost }: Recommendation): Tile {
  const [name, value, minimum] =
    data.answer.kind === "one-node"
      ? ["Recommended budget", treatments[0].budget, data.analysis.candidates[0].minimumBudget]
      : [hasCosts(data) ? "Total cost" : "Total budget", cost, minimumCost ?? 0];
  const { maxCost } = data.settings;
  const notes = {
    margin:
      minimum > 0
        ? `the minimum, ${roundedBudget(data, minimum)}, plus ${formatPercent(value / minimum - 1, 2)}`
        : "any amount above zero works",
    sum: `${maxCost ? `of ${formatLimit(maxCost)} allowed, ` : ""}at ${formatCount(treatedNodes, "node")}`,
  };
  const hasMargin = data.answer.kind === "one-node" || data.answer.kind === "shared-plan";
  return {
    name: data.result.planInForce ? `${name}, to add` : name,
    value: roundedBudget(data, value),
    note: hasMargin ? notes.margin : notes.sum,
  };
}

function needed({ result }: ReportData, { minimumCost, treatedNodes, limit }: Shortfall): Tile {
  const fewest = result.alternatives?.fewestNodes;
  if (limit === "maxNodes" && fewest) {
    return {
      name: "Nodes it would take",
      value: formatCount(fewest.treatedNodes),
      note: `at a cost of ${rounded(fewest.minimumCost)}`,
    };
  }
  const note = `at ${formatCount(treatedNodes, "node")}${limit === "maxBudget" ? ", without the caps" : ""}`;
  return { name: "Cost it would take", value: rounded(minimumCost), note };
}

/**
 * The tile of what targeting saves against treating every node alike. It compares two minimum costs, without margins.
 */
function targeting({ analysis: { evenCost } }: ReportData, { minimumCost }: Recommendation): Tile[] {
  if (!evenCost || !minimumCost) return [];
  const saving = 1 - minimumCost / evenCost;
  const value = saving < 1e-3 ? "nothing" : saving > 0.999 ? "over 99.9%" : formatPercentBeside(saving, 1, 2);
  return [{ name: "Targeting saves", value, note: `treating every node alike takes ${rounded(evenCost)}` }];
}

function explainR0(baseline: Result["baseline"]): string {
  const { r0 } = baseline;
  if (r0 === null) return "a node never recovers";
  if (hasDeadEnd(baseline)) return "below 1, but a node never recovers";
  if (formatR0(r0) === "1") return "at the threshold";
  return r0 > 1 ? "above 1, so it persists" : "below the threshold of 1";
}
