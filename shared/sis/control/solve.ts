import { ConvergenceError } from "../../numerics/convergence-error.ts";
import { dot, filled, newVector } from "../../numerics/vector.ts";
import type { AnalysisStage, Notice, Shortfall } from "../analysis.ts";
import { certify } from "./certificate.ts";
import { EndemicModel } from "./endemic/endemic-model.ts";
import { leastInfection } from "./endemic/least-infection.ts";
import { type Certified, certifyPlan, certifySingle, minimumBudgets, withMargin } from "./margin.ts";
import * as notice from "./notices.ts";
import { isProvedCheapest, type NetworkPlan, networkPlan, singleNodePlan } from "./plan/network-plan.ts";
import type { Allocation, ControlProblem, Limits, Solution } from "./problem.ts";
import { type Requirement, requirementOf, restrictedTo, treatedBy } from "./requirement.ts";
import { type Ranking, singleNodes } from "./single/candidates.ts";
import { cheapestWithin, fastestDecayWithin } from "./subset/within-nodes.ts";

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

interface Context {
  /** The cheapest plan within the caps. */
  readonly relaxed?: NetworkPlan;
  readonly ranking?: Ranking;
  readonly margin: number;
  readonly notices: Notice[];
  readonly onStage?: (stage: AnalysisStage) => void;
}

/** The limit that rules out every plan, and the cheapest one that it rules out, if the caps allow any. */
interface Obstacle extends Pick<Shortfall, "limit" | "isProved"> {
  readonly plan?: NetworkPlan;
}

/** The best allocation that meets the requirement, or what stands in its way. */
function allocateEnough(requirement: Requirement, limits: Limits, context: Context): Allocation | Obstacle {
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
  // A sum that is enough only to within rounding leaves no certificate, and is not enough.
  const certificate = fastest && certify(spectrum, { budget: fastest.budget, decayRate });
  if (!fastest || !certificate)
    return { limit: "maxCost", isProved: plan.dualBound >= maxCost || isProvedCheapest(plan), plan };
  const { budget, bound, isProvedBest } = fastest;
  return { goal: "fastest-decay", budget, certificate, shortfall: null, minimumCost, bound: -bound, isProvedBest };
}

/** The best that can be done when no plan is enough. */
function mitigate(problem: ControlProblem, obstacle: Obstacle, notices: Notice[]): Allocation {
  const { requirement, asGiven, margin, maxNodes } = problem;
  const { cap } = requirement;
  const { cost } = asGiven.network;
  const uncapped = { ...requirement, cap: filled(cap.length, Infinity) };
  const isUnlimited = obstacle.limit === "maxNodes" && cap.every((most) => most === Infinity);
  const unlimited =
    obstacle.plan && (isUnlimited || problem.maxCost < Infinity) ? obstacle.plan : networkPlan(uncapped);
  const need = (obstacle.plan ?? unlimited)?.need ?? newVector(cap.length);
  const shortfall = {
    limit: obstacle.limit,
    minimumCost: dot(cost, minimumBudgets(requirement, need)),
    treatedNodes: treatedBy(need).length,
    isProved: obstacle.isProved,
  };
  const maxCost =
    problem.maxCost < Infinity ? problem.maxCost : dot(cost, withMargin(uncapped, unlimited?.need ?? need, margin));
  const caveats = [
    ...(shortfall.isProved ? [] : [notice.SHORTFALL_NOT_PROVEN]),
    ...(problem.maxCost < Infinity ? [] : [notice.defaultSum(maxCost)]),
  ];

  // Every plan that ends the infection leaves none, so if only the decay rate or the headroom is out of reach, speed decides.
  const bare =
    asGiven === requirement.spectrum && requirement.decayRate === 0 ? requirement : requirementOf(asGiven, 0, cap);
  if (bare !== requirement) {
    const ending = allocateEnough(bare, { maxNodes, maxCost }, { relaxed: networkPlan(bare), margin, notices });
    if ("goal" in ending) {
      notices.push(...caveats);
      return { ...ending, shortfall, minimumCost: null };
    }
  }
  const { budget, isProvedBest } = leastInfection(
    new EndemicModel(asGiven, problem.population),
    { cap, cost, maxCost },
    maxNodes,
    need,
  );
  const least = { goal: "least-infection", budget, bound: 0, isProvedBest } as const;
  // A search for a set that gave up may have missed this one.
  const mayEnd =
    (bare !== requirement || !shortfall.isProved) && asGiven.growthRateUnder(budget, filled(cap.length, 1), 1e-6) < 0;
  const enough = mayEnd && certify(requirement.spectrum, { budget, decayRate: requirement.decayRate });
  if (enough) return { ...least, certificate: enough, shortfall: null, minimumCost: dot(cost, budget) };
  notices.push(...caveats);
  return {
    ...least,
    certificate: mayEnd ? certify(asGiven, { budget, decayRate: 0 }) : undefined,
    shortfall,
    minimumCost: null,
  };
}

function proved(certified: Certified | undefined, notices: Notice[]): Certified {
  if (!certified) {
    throw new ConvergenceError(
      'No stability certificate could be verified, so no answer is given. Raise "margin", or merge nodes along long one-way paths.',
    );
  }
  if (certified.isRaised) notices.push(notice.MARGIN_RAISED);
  return certified;
}
