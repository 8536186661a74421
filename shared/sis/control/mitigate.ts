import { dot, filled } from "../../numerics/vector.ts";
import type { Notice } from "../analysis.ts";
import { certify } from "./certificate.ts";
import { EndemicModel } from "./endemic/endemic-model.ts";
import { leastInfection } from "./endemic/least-infection.ts";
import { allocateEnough, type Blocked } from "./enough.ts";
import { minimumBudgets, withMargin } from "./margin.ts";
import * as notice from "./notices.ts";
import { type NetworkPlan, networkPlan } from "./plan/network-plan.ts";
import type { Allocation, ControlProblem } from "./problem.ts";
import { requirementOf } from "./requirement.ts";
import { treatedBy } from "./treated-nodes.ts";

/** Of a growth rate of which only the sign matters, as a certificate follows. */
const SIGN_TOLERANCE = 1e-6;

/** The best that can be done when no plan was found that is enough. */
export function mitigate(problem: ControlProblem, blocked: Blocked, notices: Notice[]): Allocation {
  const { requirement, margin } = problem;
  const { spectrum, decayRate, cap } = requirement;
  const { cost } = spectrum.network;
  const uncapped = { ...requirement, cap: filled(cap.length, Infinity) };
  let unlimited =
    blocked.limit === "maxNodes" && cap.every((most) => most === Infinity) ? blocked.plan?.need : undefined;
  const withoutLimits = (): Float64Array => {
    // Without caps there is always a plan.
    unlimited ??= (networkPlan(uncapped) as NetworkPlan).need;
    return unlimited;
  };
  const need = blocked.plan?.need ?? withoutLimits();
  const maxCost =
    problem.maxCost < Infinity ? problem.maxCost : dot(cost, withMargin(uncapped, withoutLimits(), margin));
  const allocation = secondBest({ ...problem, maxCost }, need, blocked.isProved);

  // A search that gave up may have missed a plan that is enough, and this may be one.
  const certificate =
    !blocked.isProved && allocation.certificate && certify(spectrum, { budget: allocation.budget, decayRate });
  if (certificate) {
    const goal = problem.maxCost < Infinity ? "fastest-decay" : "cheapest-plan";
    const { budget } = allocation;
    return {
      goal,
      budget,
      certificate,
      shortfall: null,
      minimumCost: dot(cost, budget),
      bound: -Infinity,
      isProvedBest: false,
    };
  }
  if (!blocked.isProved) notices.push(notice.SHORTFALL_NOT_PROVEN);
  if (problem.maxCost === Infinity) notices.push(notice.defaultSum(maxCost));
  const { limit, isProved } = blocked;
  const minimumCost = dot(cost, minimumBudgets(requirement, need));
  return {
    ...allocation,
    shortfall: { limit, isProved, minimumCost, treatedNodes: treatedBy(need).length },
    minimumCost: null,
  };
}

/** The least infection at the rates as given. `need` is a plan that is enough but passes a limit. */
function secondBest(
  problem: ControlProblem,
  need: Float64Array,
  isProved: boolean,
): Omit<Allocation, "shortfall" | "minimumCost"> {
  const { requirement, asGiven, margin, maxNodes, maxCost } = problem;
  const { cap } = requirement;
  const asksForMore = asGiven !== requirement.spectrum || requirement.decayRate > 0;
  if (asksForMore) {
    // All plans that end the infection leave none, so where only the decay rate or the headroom is out of reach, speed decides.
    const ending = requirementOf(asGiven, 0, cap);
    const found = allocateEnough(ending, problem, { relaxed: networkPlan(ending), margin, notices: [] });
    if ("goal" in found) return found;
    isProved = found.isProved;
  }
  const model = new EndemicModel(asGiven, problem.population);
  const { budget, isProvedBest } = leastInfection(model, { cap, cost: asGiven.network.cost, maxCost }, maxNodes, need);
  const mayEnd = !isProved && asGiven.growthRateUnder(budget, filled(cap.length, 1), SIGN_TOLERANCE) < 0;
  const certificate = mayEnd ? certify(asGiven, { budget, decayRate: 0 }) : undefined;
  return { goal: "least-infection", budget, certificate, bound: 0, isProvedBest };
}
