import { dot, newVector } from "../../numerics/vector.ts";
import type { AnalysisStage, Notice } from "../analysis.ts";
import { allocateEnough } from "./enough.ts";
import { type Certified, certifyPlan, certifySingle, proved } from "./margin.ts";
import { mitigate } from "./mitigate.ts";
import * as notice from "./notices.ts";
import { isProvedCheapest, type NetworkPlan, networkPlan, singleNodePlan } from "./plan/network-plan.ts";
import type { Allocation, ControlProblem, Solution } from "./problem.ts";
import { singleNodes } from "./single/candidates.ts";

/** A budget beyond this is so near the largest number that its certificate, or the margin, may overflow. */
const HUGE_BUDGET = 1e250;

/**
 * The best allocation within the limits. With no limit that is the cheapest single node, or else the cheapest plan.
 * A sum buys the fastest decay, and where no plan is enough the goal becomes the least infection.
 */
export function solveControlProblem(problem: ControlProblem, onStage: (stage: AnalysisStage) => void): Solution {
  const { requirement, margin, maxCost } = problem;
  const notices = requirement.atThreshold.size > 0 ? [notice.atThreshold(requirement)] : [];

  if (requirement.unstable.length === 0) return untreated(problem, onStage);

  onStage("single-node");
  let ranking = singleNodes(requirement, problem.top);
  let alone: Certified | undefined;
  if (ranking.candidates.length > 0 && maxCost === Infinity) {
    onStage("certificate");
    const [best] = ranking.candidates;
    alone = certifySingle(requirement, best, margin);
    const isStated = alone && dot(requirement.spectrum.network.cost, alone.budget) < Infinity;
    if (!isStated && best.minimumBudget > HUGE_BUDGET)
      [ranking, alone] = [{ candidates: [], hasOverflowed: true }, undefined];
    else alone = proved(alone, notices);
  }
  if (ranking.hasOverflowed) notices.push(notice.SINGLE_NODE_OVERFLOW);

  let known: { plan?: NetworkPlan } | undefined;
  const cheapestPlan = (): NetworkPlan | undefined => {
    if (known) return known.plan;
    onStage("many-node");
    const [best] = ranking.candidates;
    const single = best && singleNodePlan(requirement, best);
    known = { plan: alone && best.extras?.isCheapestPlan ? single : (networkPlan(requirement) ?? single) };
    if (known.plan && !isProvedCheapest(known.plan)) notices.push(notice.PLAN_NOT_PROVEN);
    return known.plan;
  };

  let allocation: Allocation;
  if (alone) {
    const { cost } = singleNodePlan(requirement, ranking.candidates[0]);
    allocation = {
      goal: "cheapest-node",
      ...alone,
      shortfall: null,
      minimumCost: cost,
      bound: cost,
      isProvedBest: true,
    };
  } else {
    const found = allocateEnough(requirement, problem, { relaxed: cheapestPlan(), ranking, margin, notices, onStage });
    allocation = "goal" in found ? found : mitigate(problem, found, notices);
  }
  if (allocation.certificate?.isPerComponent) notices.push(notice.CERTIFICATE_PER_COMPONENT);
  return { ranking, allocation, cheapestPlan, notices };
}

/** A network that needs no treatment gets none, and a certificate of that. */
function untreated({ requirement, margin }: ControlProblem, onStage: (stage: AnalysisStage) => void): Solution {
  onStage("certificate");
  const notices: Notice[] = [];
  const certified = proved(certifyPlan(requirement, newVector(requirement.cap.length), margin), notices);
  if (certified.certificate.isPerComponent) notices.push(notice.CERTIFICATE_PER_COMPONENT);
  return {
    ranking: { candidates: [], hasOverflowed: false },
    allocation: { goal: "cheapest-plan", ...certified, shortfall: null, minimumCost: 0, bound: 0, isProvedBest: true },
    cheapestPlan: () => undefined,
    notices,
  };
}
