import type { Result } from "../../../schema/result.ts";
import { headroomAt } from "../../../sis/control/evaluate.ts";
import { formatCount, formatNumber, formatPercent } from "../../format.ts";
import { hidesHotSpot, worstLevel } from "../../inside-levels.ts";
import { aboutImports } from "../../level-text.ts";
import { halvingTime } from "../../time-unit.ts";
import type { ReportData } from "../report-data.ts";

/** Whether infection stays though R0 is below 1. That happens at a node that never recovers and lies on no cycle. */
export function hasDeadEnd({ r0, endemicMean }: Result["baseline"]): boolean {
  return r0 !== null && r0 < 1 && endemicMean > 0;
}

/** Why the network needs treatment. */
export function untreatedOutlook(data: ReportData): string {
  const { baseline } = data.result;
  const { decayRate, headroom, timeUnit } = data.settings;
  const { target, importedShare } = data.answer;
  const worst = worstLevel(data);
  const hotSpot = hidesHotSpot(baseline.endemicMean, worst)
    ? ` overall, and ${formatPercent(worst)} at the worst-hit node`
    : "";
  if (target !== undefined || (data.result.planInForce && worst > 0)) {
    const isMet = headroom && target !== undefined && baseline.endemicMean <= target;
    const lapse = isMet
      ? `, which meets the target today, but not if infection rates rise by ${formatPercent(headroom)}`
      : "";
    const imports = importedShare === undefined ? "" : ` ${aboutImports(importedShare)}`;
    return `Without treatment ${formatPercent(baseline.endemicMean)} stay infected${hotSpot}${lapse}.${imports}`;
  }
  if (worst > 0) {
    if (hasDeadEnd(baseline)) return "Without treatment it never ends where the curing rate is zero.";
    return `Without treatment it never ends: ${formatPercent(baseline.endemicMean)} stay infected${hotSpot}.`;
  }
  const spare = headroomAt(baseline.r0) ?? Number.POSITIVE_INFINITY;
  if (baseline.growthRate >= 0 || spare < 1e-9) {
    return "Without treatment the network is right at the threshold, where the infection lingers.";
  }
  if (-baseline.growthRate < decayRate * (1 - 1e-9)) {
    return `Without treatment it dies out too, but halves only every ${halvingTime(baseline.growthRate, timeUnit)}, which falls short of the required decay rate of ${formatNumber(decayRate)}.`;
  }
  if (!headroom) return "Without treatment it dies out at only just the required rate, with nothing to spare.";
  return spare <= headroom || decayRate === 0
    ? `Without treatment it dies out at today’s rates, but returns if they rise by more than ${formatPercent(spare)}.`
    : `Without treatment it dies out fast enough at today’s rates, but not if they rise by ${formatPercent(headroom)}.`;
}

/** Why the list of nodes that work alone is empty. */
export function whyNoSingleNode({ analysis, answer, settings: { decayRate, headroom } }: ReportData): string {
  const ending = decayRate > 0 ? "holds it back from the required decay rate" : "keeps the infection going";
  const effect = answer.target === undefined ? ending : "keeps the level above the target";
  const trouble = `${effect}${headroom ? " at the higher rates" : ""}`;
  if (analysis.unstableComponents > 1) {
    return `Each of ${formatCount(analysis.unstableComponents, "separate part")} of the network ${trouble} by itself, and no node lies in more than one.`;
  }
  if (answer.singleNodeOverflows)
    return "One node may be enough in theory, but its budget is too large to write as a number.";
  if (answer.hasUntriedNodes) return "None of the nodes that were tried is enough alone.";
  return analysis.maxBudget
    ? "No node is enough alone within its cap."
    : `Whichever one node is treated, and however hard, the rest of the network ${trouble}.`;
}
