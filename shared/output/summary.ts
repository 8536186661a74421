import type { Recommendation, Result } from "../schema/result.ts";
import { hasCutMargin, hasImpliedSum, hasLeader, leavesSumUnspent, singleNodeOverflows } from "./findings.ts";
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
  const isLimited = hasCaps || maxNodes !== undefined || maxCost !== undefined;
  // Without limits the summary keeps its released wording, which always names the first node.
  const treated = whom(recommendation, !isLimited || hasLeader(recommendation));
  if (shortfall) {
    const why = `${obstacle(findings, shortfall, hasCaps)} ${remedy(findings, shortfall, DIGITS)}`;
    return `Not enough: ${whatIsLeft(findings, recommendation)}. ${why} ${bestEffort(findings, recommendation, treated)}`;
  }
  const outcome = `The infection then halves every ${halvingTime(recommendation.growthRate, timeUnit)}.${spare}`;
  const cut = hasCutMargin(findings, recommendation) ? " The caps leave room for only part of the margin." : "";
  const doubt = isLimited && !recommendation.provedBest ? " This is the best plan found, but not proved best." : "";
  const isStableAsGiven = headroom && baseline.growthRate < -settings.decayRate;
  const premise = isStableAsGiven ? "The network is stable as given, but not with the headroom asked for. " : "";
  return `${premise}${action(findings, recommendation, { treated, hasCaps })} ${outcome}${cut}${doubt}`;
}

function action(
  findings: Findings,
  recommendation: Recommendation,
  { treated, hasCaps }: { treated: string; hasCaps: boolean },
): string {
  const { singleInput, settings } = findings;
  const { goal, treatments, cost } = recommendation;
  const show = (value: number): string => formatBudget(value, settings.margin);
  if (goal === "cheapest-node") {
    const [budget, minimum] = [treatments[0].budget, singleInput.candidates[0].minimumBudget].map(show);
    return `Treat ${nodePhrase(treatments[0])}: raise its curing rate by ${budget} (the minimum is ${minimum}).`;
  }
  const plan = `treat ${treated}, at a total cost of ${show(cost)}.`;
  if (goal === "fastest-decay") {
    const rest = leavesSumUnspent(findings, cost) ? " The rest of the sum would not make it faster." : "";
    return `The sum is enough. To end the infection fastest, ${plan}${rest}`;
  }
  if (singleNodeOverflows(findings)) return `One node alone would need too large a budget to state: ${plan}`;
  return `No single node is enough${hasCaps ? " within its cap" : ""}: ${plan}`;
}

function whatIsLeft(findings: Findings, recommendation: Recommendation): string {
  const { treatedNodes, endemicMean = 0 } = recommendation;
  const before = formatPercentBeside(findings.baseline.endemicMean, endemicMean);
  const contrast = treatedNodes > 0 && endemicMean > 0 ? ` (${before} if untreated)` : "";
  return `${whatRemains(findings, recommendation)}${contrast}`;
}

/** The plan that is recommended although it is not enough. */
function bestEffort(findings: Findings, recommendation: Recommendation, treated: string): string {
  const { goal, treatedNodes, cost, provedBest } = recommendation;
  if (treatedNodes === 0) return "No treatment within the limits helps.";
  const best = `${goal === "fastest-decay" ? "fastest" : "best"} plan${provedBest ? "" : " found"}`;
  const plan = `treats ${treated}, at a total cost of ${formatAmount(cost, DIGITS)}.`;
  return hasImpliedSum(findings)
    ? `Spending no more than a plan without limits would, the ${best} ${plan} Set "maxCost" to spend more or less.`
    : `The ${best} within the limits ${plan}`;
}

function whom({ treatedNodes, treatments: [first] }: Recommendation, namesLeader: boolean): string {
  if (treatedNodes === 1) return nodePhrase(first);
  return `${formatCount(treatedNodes, "node")}${namesLeader && first ? `, led by ${nodePhrase(first)}` : ""}`;
}
