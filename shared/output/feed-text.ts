import type { Periods, PlanInForce } from "../schema/result.ts";
import type { Findings } from "./answer.ts";
import { formatCount, formatNumber, shorten, VERDICT_NAMES } from "./format.ts";
import { whatRemains } from "./shortfall-text.ts";

// The sentences on a plan in force and on periods, which the summary and the report share.

/** A few words that can follow "The plan in force is not enough:". */
export function whyNotEnough(findings: Findings, planInForce: PlanInForce): string {
  return whatRemains(findings, { ...planInForce, endsInfection: !findings.network.open && planInForce.growthRate < 0 });
}

/** With a plan in force, the verdict is about what to add. */
export function verdictName({ verdict, planInForce }: Findings): string {
  if (!planInForce) return VERDICT_NAMES[verdict];
  return {
    stable: "Nothing to add",
    "single-node": "Add one node",
    "multi-node": "Add at several nodes",
    insufficient: "Not enough",
  }[verdict];
}

export function periodName(label: string): string {
  return shorten(label, 40);
}

/** Which network was planned for, and how the plan does in each period. */
export function aboutPeriods({ recommendation, planInForce, endsInfection }: Findings, periods: Periods): string {
  const { plannedFor, list, enoughIn, growthRateInOrder } = periods;
  if (list.length === 1) return `That is for the period ${periodName(list[0].period)}.`;
  const basis =
    plannedFor === null
      ? `the mean of ${formatCount(list.length, "period")}`
      : `the worst of ${formatCount(list.length, "period")}, ${periodName(plannedFor)}`;
  const holds = recommendation && planInForce ? "With the addition, the plan is enough" : "The plan is enough";
  const subject = recommendation || planInForce ? holds : "No treatment is needed";
  const count = enoughIn === list.length ? "each" : enoughIn === 0 ? "none" : formatCount(enoughIn);
  // The figures before this sentence are for the mean, and promise more than the hardest period allows.
  const hardest = list.reduce((worst, period) => (period.treatedGrowthRate > worst.treatedGrowthRate ? period : worst));
  const varies = list.some(({ treatedGrowthRate }) => treatedGrowthRate < hardest.treatedGrowthRate);
  const isNarrower = plannedFor === null && endsInfection && enoughIn === list.length && varies;
  const narrowest = isNarrower ? `, with least to spare in ${periodName(hardest.period)}` : "";
  const inTurn =
    growthRateInOrder === null || !endsInfection
      ? ""
      : growthRateInOrder < 0
        ? ". If they follow each other in order, the infection ends"
        : `. If they follow each other in order, the infection grows, at a rate of ${formatNumber(growthRateInOrder, 2)}`;
  const verdict =
    enoughIn === 0 && !recommendation && !planInForce
      ? "Each of them alone would need treatment"
      : `${subject} in ${count} of them${narrowest}`;
  return `That is for ${basis}. ${verdict}${inTurn}.`;
}
