import type { Analysis, Notice } from "../analysis.ts";
import type { DefaultSum } from "./allocation.ts";
import type { Requirement } from "./requirement.ts";

export function atThreshold({ atThreshold, spectrum }: Requirement): Notice {
  return {
    code: "at-threshold",
    message:
      `${atThreshold.size === spectrum.componentCount ? "The network" : "Part of the network"} is at the threshold to within rounding. ` +
      "Its minimum budget is zero, but it needs a positive one: the recommendation adds the margin's share of the " +
      "curing rate where that does the most.",
  };
}

export const SINGLE_NODE_OVERFLOW: Notice = {
  code: "single-node-overflow",
  message:
    "Long one-way paths amplify the infection by more than 1e308, the largest number there is, so no single " +
    "node's budget can be stated or proved. None is ranked.",
};

export const SINGLE_NODES_INCOMPLETE: Notice = {
  code: "single-nodes-incomplete",
  message:
    "The search for single nodes stopped before it had tried them all. Those listed hold the target alone, but one " +
    'that was not tried may do so for less. A lower "top" leaves more work for each.',
};

export function defaultTarget(target: number): Notice {
  return {
    code: "default-target-level",
    message:
      "Outside nodes keep infecting the network, so no plan can end the infection. The target is " +
      `${Number(target.toPrecision(4))}, which is half the untreated level. Set "targetLevel" to aim for another.`,
  };
}

export const PLAN_NOT_PROVEN: Notice = {
  code: "plan-not-proven-cheapest",
  message: "The many-node plan is safe, but it may not be the cheapest: its search did not converge.",
};

export const SEARCH_NOT_CONVERGED: Notice = {
  code: "search-not-converged",
  message:
    "A search for a better plan, list or bound ended early, because a solve on its way did not converge. What is " +
    "stated holds, but what is not proved best may be far from it, and more work would not help.",
};

export const MARGIN_RAISED: Notice = {
  code: "margin-raised",
  message: "The margin alone was too thin to prove stability beyond rounding, so the recommendation is larger.",
};

export const CERTIFICATE_PER_COMPONENT: Notice = {
  code: "certificate-per-component",
  message:
    "One-way paths amplify the infection by more than 1e308, so the certificate holds within each strongly " +
    "connected component and leaves out the links between them. That proves stability all the same.",
};

export const SHORTFALL_NOT_PROVEN: Notice = {
  code: "insufficient-not-proven",
  message:
    "No plan that is enough was found within the limits, but the search did not rule one out. " +
    "There are too many plans to try them all, and a better one may exist.",
};

export function defaultSum({ sum, endsInfection }: DefaultSum): Notice {
  const plan = endsInfection ? "within the limits that ends the infection" : "without limits";
  return {
    code: "default-max-cost",
    message:
      `"maxCost" is not set, so the recommendation may spend ${Number(sum.toPrecision(5))}: what the cheapest plan ` +
      `${plan} costs, with its margin. Set "maxCost" to spend more or less.`,
  };
}

export function alternativesIncomplete(parts: readonly string[]): Notice {
  return {
    code: "alternatives-incomplete",
    message:
      `The alternatives get a fixed amount of work, which on this network did not suffice for ${parts.join(", nor for ")}. ` +
      'Set "maxNodes" for a longer search for a given number of nodes.',
  };
}

export const SMALL_ADDITION: Notice = {
  code: "small-addition",
  message:
    "The margin is on the addition alone, which is smaller than the plan in force, so the total is only just enough. " +
    'Set "headroom" to leave room for the next change in the network.',
};

export function growsInOrder(growthRate: number, isForMean: boolean): Notice {
  const remedy = isForMean ? 'Set "periods.plan" to "worst", or ask' : "Ask";
  return {
    code: "grows-in-order",
    message:
      "The infection ends on the network that was planned for, but not through the periods in turn: " +
      `growthRateInOrder is ${Number(growthRate.toPrecision(3))}. ${remedy} for "headroom".`,
  };
}

export function orderUnknown(growing: number, periods: number): Notice {
  return {
    code: "order-unknown",
    message:
      `The infection ends on the network that was planned for, but grows in ${growing} of the ${periods} periods. ` +
      'Set "countedOver" to the length of one period, to learn whether it ends if they follow each other in order.',
  };
}

export const ORDER_NOT_SETTLED: Notice = {
  code: "order-not-settled",
  message: "The growth rate through the periods in turn did not settle. The true one is at most the one given.",
};

/** A plan was made for an R0 above 1. Travel seldom falls by so much, but a week's counts under a year's scale do. */
const LEAST_R0_UNDER_PLAN = 0.1;

/** A plan in force is tested only on the scale that it was made for. */
export function scaleUnderPlan({ planInForce, r0, isOpen }: Analysis, isRescaled: boolean): Notice[] {
  if (!planInForce) return [];
  if (isRescaled) return [RESCALED_UNDER_PLAN];
  if (isOpen || !(r0 < LEAST_R0_UNDER_PLAN)) return [];
  const message =
    `Even without the plan in force, R0 is only ${Number(r0.toPrecision(2))}. Check that the weights count the same thing, over ` +
    'the same time, as in the run that made the plan, and that "infectionScale" is that run\'s.';
  return [{ code: "idle-plan", message }];
}

const RESCALED_UNDER_PLAN: Notice = {
  code: "rescaled-under-plan",
  message:
    '"r0" rescales this network to that R0, so the plan in force is not tested against any overall change in the ' +
    'weights. For that, set "infectionScale" to network.infectionScale of the run that made the plan.',
};

export function missesOtherPeriods(missed: number): Notice {
  return {
    code: "missed-in-period",
    message:
      "The worst period is the one with the highest growth rate, but another can need more, or other nodes: " +
      `the plan is not enough in ${missed} of the periods. Ask for more "headroom", or analyse such a period by itself.`,
  };
}
