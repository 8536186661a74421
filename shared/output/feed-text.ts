import type { Periods, PlanInForce } from "../schema/result.ts";
import type { Findings } from "./answer.ts";
import { formatCount, formatNumber, formatPercent, shorten, VERDICT_NAMES } from "./format.ts";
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
  const narrowest = plannedFor === null && enoughIn === list.length ? leastToSpare(list) : "";
  const spell = longestGrowth(list);
  const rebound = spell > 1 ? `, though ${formatCount(spell, "period")} in a row would each sustain it alone` : "";
  const inTurn =
    growthRateInOrder === null || !endsInfection
      ? ""
      : growthRateInOrder < 0
        ? `. If they follow each other in order, the infection ends${rebound}`
        : `. If they follow each other in order, the infection grows, at a rate of ${formatNumber(growthRateInOrder, 2)}`;
  const verdict =
    enoughIn === 0 && !recommendation && !planInForce
      ? "Each of them alone would need treatment"
      : `${subject} in ${count} of them${narrowest}`;
  return `That is for ${basis}. ${verdict}${inTurn}.`;
}

/** The headroom of the mean network promises more than the hardest period allows. */
function leastToSpare(list: Periods["list"]): string {
  const rises = list.map(({ headroom }) => headroom ?? Infinity);
  const least = rises.reduce((a, b) => Math.min(a, b));
  if (rises.every((rise) => rise === least)) return "";
  return `, with least to spare in ${periodName(list[rises.indexOf(least)].period)}: a rise of ${formatPercent(least, 2)}`;
}

/**
 * The most periods in a row with a treated growth rate above zero. The infection need not grow through them, as each
 * may have its hot spot elsewhere.
 */
function longestGrowth(list: Periods["list"]): number {
  let [spell, longest] = [0, 0];
  for (const { treatedGrowthRate } of list) {
    spell = treatedGrowthRate > 0 ? spell + 1 : 0;
    longest = Math.max(longest, spell);
  }
  return longest;
}
