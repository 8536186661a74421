import { dot } from "../../numerics/vector.ts";
import type { AnalysisStage, Notice, Shortfall } from "../analysis.ts";
import { certify } from "./certificate.ts";
import { certifyPlan, minimumBudgets, noCertificate, proved } from "./margin.ts";
import { isProvedCheapest, type NetworkPlan, singleNodePlan } from "./plan/network-plan.ts";
import type { Allocation, Limits } from "./problem.ts";
import type { Requirement } from "./requirement.ts";
import type { Ranking } from "./single/candidates.ts";
import { cheapestWithin, fastestDecayWithin } from "./subset/within-nodes.ts";
import { restrictedTo, treatedBy } from "./treated-nodes.ts";

/** A sum that passes the least cost by less than this share counts as equal to it. */
const BARELY = 1e-7;

interface Context {
  /** The cheapest plan within the caps. */
  readonly relaxed?: NetworkPlan;
  readonly ranking?: Ranking;
  readonly margin: number;
  readonly notices: Notice[];
  readonly onStage?: (stage: AnalysisStage) => void;
}

/** The limit that rules out every plan, and the cheapest one that it rules out, if the caps allow any. */
export interface Blocked extends Pick<Shortfall, "limit" | "isProved"> {
  readonly plan?: NetworkPlan;
}

/** The best allocation that meets the requirement, or what stands in its way. */
export function allocateEnough(requirement: Requirement, limits: Limits, context: Context): Allocation | Blocked {
  const { spectrum, decayRate } = requirement;
  const { maxNodes, maxCost } = limits;
  const { relaxed, ranking, margin, notices, onStage } = context;
  if (!relaxed) return { limit: "maxBudget", isProved: true };
  const single = ranking?.candidates[0];
  const needsSeveral = Boolean(ranking && !single && !ranking.hasOverflowed);
  const within = cheapestWithin(requirement, relaxed, maxNodes, { needsSeveral, start: single && [single.node] });
  if (!within.plan) return { limit: "maxNodes", isProved: within.isProved, plan: relaxed };
  const plan =
    single && single.cost < within.plan.cost
      ? { ...singleNodePlan(requirement, single), dualBound: within.plan.dualBound }
      : within.plan;
  const minimumCost = dot(spectrum.network.cost, minimumBudgets(requirement, plan.need));

  if (maxCost === Infinity) {
    onStage?.("certificate");
    const allowed = maxNodes < Infinity ? restrictedTo(requirement, treatedBy(plan.need)) : requirement;
    const certified = proved(certifyPlan(allowed, plan.need, margin), notices);
    return {
      goal: "cheapest-plan",
      ...certified,
      shortfall: null,
      minimumCost,
      bound: plan.dualBound,
      isProvedBest: isProvedCheapest(plan),
    };
  }
  const fastest = minimumCost < maxCost && fastestDecayWithin(requirement, { relaxed, enough: plan }, limits);
  const certificate = fastest && certify(spectrum, { budget: fastest.budget, decayRate });
  if (!fastest || !certificate) {
    // Only a sum that is enough by no more than rounding may fail to leave a certificate.
    if (maxCost > (1 + BARELY) * minimumCost) throw noCertificate();
    return { limit: "maxCost", isProved: (1 + BARELY) * plan.dualBound >= maxCost, plan };
  }
  const { budget, bound, isProvedBest } = fastest;
  return { goal: "fastest-decay", budget, certificate, shortfall: null, minimumCost, bound: -bound, isProvedBest };
}
