import type { Recommendation, Result } from "../schema/result.ts";
import { formatAmount, formatBudget, formatCount, formatPercent, formatPercentBeside } from "./format.ts";
import { nodePhrase } from "./node-name.ts";
import { obstacle, remedy, whatRemains } from "./shortfall-text.ts";
import { halvingTime } from "./time-unit.ts";

type Findings = Omit<Result, "schemaVersion" | "summary" | "inputs" | "engineVersion">;

/** A program or a person may copy a budget from the summary, so it has more digits than the report. */
const DIGITS = 5;

/** The answer on one line, safe to print. */
export function summarize(findings: Findings, hasCaps: boolean): string {
  const { baseline, recommendation, shortfall, settings } = findings;
  const { timeUnit, headroom, maxNodes, maxCost } = settings;
  const spare = headroom ? ` It still ends if infection rates rise by ${formatPercent(headroom)}.` : "";
  if (!recommendation) {
    const halving = halvingTime(baseline.growthRate, timeUnit);
    return `No treatment is needed: the infection dies out by itself, and halves every ${halving}.${spare}`;
  }
  if (shortfall)
    return notEnough(
      findings,
      recommendation,
      `${obstacle(findings, shortfall, hasCaps)} ${remedy(findings, shortfall, DIGITS)}`,
    );
  const outcome = `The infection then halves every ${halvingTime(recommendation.growthRate, timeUnit)}.${spare}`;
  const isLimited = hasCaps || maxNodes !== undefined || maxCost !== undefined;
  const doubt = isLimited && !recommendation.provedBest ? " This is the best plan found, but not proved best." : "";
  const isStableAsGiven = headroom && baseline.growthRate < -settings.decayRate;
  const premise = isStableAsGiven ? "The network is stable as given, but not with the headroom asked for. " : "";
  return `${premise}${action(findings, recommendation, hasCaps)} ${outcome}${doubt}`;
}

function action(findings: Findings, recommendation: Recommendation, hasCaps: boolean): string {
  const { singleInput, notices, settings } = findings;
  const { goal, treatments, cost } = recommendation;
  const show = (value: number): string => formatBudget(value, settings.margin);
  if (goal === "cheapest-node") {
    const [budget, minimum] = [treatments[0].budget, singleInput.candidates[0].minimumBudget].map(show);
    return `Treat ${nodePhrase(treatments[0])}: raise its curing rate by ${budget} (the minimum is ${minimum}).`;
  }
  const plan = `treat ${whom(recommendation)}, at a total cost of ${show(cost)}.`;
  if (goal === "fastest-decay") return `The sum is enough. To end the infection fastest, ${plan}`;
  if (singleNodeOverflows(notices)) return `One node alone would need too large a budget to state: ${plan}`;
  return `No single node is enough${hasCaps ? " within its cap" : ""}: ${plan}`;
}

function notEnough(findings: Findings, recommendation: Recommendation, why: string): string {
  const { treatedNodes, cost, provedBest, endemicMean = 0 } = recommendation;
  const before = findings.baseline.endemicMean;
  const untreated =
    treatedNodes > 0 && endemicMean > 0 ? ` (${formatPercentBeside(before, endemicMean)} if untreated)` : "";
  const plan =
    treatedNodes > 0
      ? `The best plan ${provedBest ? "" : "found "}within the limits treats ${whom(recommendation)}, at a total cost of ${formatAmount(cost, DIGITS)}.`
      : "No treatment within the limits helps.";

  return `Not enough: ${whatRemains(findings, recommendation)}${untreated}. ${why} ${plan}`;
}

function whom({ treatedNodes, treatments: [first] }: Recommendation): string {
  return treatedNodes === 1 ? nodePhrase(first) : `${formatCount(treatedNodes, "node")}, led by ${nodePhrase(first)}`;
}

/** Whether no node is ranked only because its budget is beyond floating point, and not because none works. */
export function singleNodeOverflows(notices: Result["notices"]): boolean {
  return notices.some(({ code }) => code === "single-node-overflow");
}
