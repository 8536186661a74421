import { dot, filled, sum } from "../../../numerics/vector.ts";
import { SPENDABLE } from "../allocation.ts";
import { certify } from "../certificate.ts";
import { type Requirement, requirementOf } from "../requirement.ts";
import { isProvedCheapest, type NetworkPlan, networkPlan } from "./network-plan.ts";

export interface DecayPlan {
  /** It costs at most the sum, and has no margin. */
  readonly budget: Float64Array;
  /** The infection dies out at least this fast under it. */
  readonly decayRate: number;
  /** No plan that treats the same nodes, or any if all were allowed, makes it die out faster than this. */
  readonly bound: number;
  readonly isProvedBest: boolean;
}

/** The share of the sum that may be left when the search stops. Spending it in proportion errs only by its square. */
const LEFT_OVER = 1e-4;
/** Where caps bound the decay, the search stays this share short of their bound, as there the cost has no finite slope. */
const SHORT_OF_CEILING = 2e-5;
/** The most by which the last plan is scaled up. More would only spend on components that do not set the rate. */
const MAX_SCALING = 1.001;
const MAX_STEPS = 60;

/**
 * The plan of at most `maxCost` under which the infection dies out fastest. The cheapest cost is convex and rising in
 * the decay rate, so this is a bracketed Newton's method on cost(rate) = maxCost. `start` is the requirement's own
 * cheapest plan, which must cost less than that.
 */
export function fastestDecay(requirement: Requirement, start: NetworkPlan, maxCost: number): DecayPlan {
  const { spectrum, cap } = requirement;
  const { cost } = spectrum.network;
  const growthRate = spectrum.growthRate();
  const target = (1 - LEFT_OVER / 2) * maxCost;
  const slopeOf = (plan: NetworkPlan): number => sum(plan.shadowPrice) || sum(cost);
  let low = { rate: Math.max(requirement.decayRate, -growthRate), plan: start };
  let last = low;
  let lastStep = Infinity;
  let high = Infinity;
  let ceiling: number | undefined;

  for (let step = 0; step < MAX_STEPS && low.plan.cost < (1 - LEFT_OVER) * maxCost; step++) {
    if (high - low.rate <= 1e-7 * (low.rate + Math.max(0, growthRate))) break;
    const spent = last.plan.cost;
    // From above, a step in the logarithm is longer, which suits a cost that rises to a pole.
    const newton =
      last.rate + (spent > target ? spent * Math.log(target / spent) : target - spent) / slopeOf(last.plan);
    // Steps that cross the root each time can cycle, so they must shrink.
    const isShrinking = high === Infinity || Math.abs(newton - last.rate) < lastStep / 2;
    let rate = newton > low.rate && newton < high && isShrinking ? newton : (low.rate + high) / 2;
    if (ceiling !== undefined) rate = Math.min(rate, ceiling);
    if (!(rate > low.rate && rate < Infinity)) break;
    lastStep = Math.abs(rate - last.rate);
    const plan = networkPlan(requirementOf(spectrum, rate, cap));
    if (plan) last = { rate, plan };
    if (plan && plan.cost <= maxCost) low = last;
    else high = rate;
    if (!plan && ceiling === undefined) {
      const most = cap.map((limit, i) => Math.min(limit, maxCost / cost[i]));
      // A certificate shows how the eigenvector is spread, without which a long one-way path would overflow.
      const near = certify(spectrum, { budget: most, decayRate: 0 })?.y ?? filled(cap.length, 1);
      const fastest = -spectrum.growthRateUnder(most, near, 1e-9);
      ceiling = fastest - SHORT_OF_CEILING * Math.max(Math.abs(fastest), 0.01 * Math.abs(growthRate));
      high = Math.min(high, fastest);
    }
  }

  const { rate, plan } = low;
  const factor = Math.min(MAX_SCALING, (SPENDABLE * maxCost) / dot(cost, plan.minimumBudget));
  const isAtCeiling = ceiling !== undefined && rate >= ceiling;
  // The tangent at the last plan lies below the cost.
  const tangent = sum(plan.shadowPrice) > 0 ? rate + (maxCost - plan.dualBound) / slopeOf(plan) : Infinity;
  return {
    budget: plan.minimumBudget.map((budget, i) => Math.min(cap[i], factor * budget)),
    decayRate: rate,
    bound: isAtCeiling ? high : isProvedCheapest(plan) ? Math.min(high, tangent) : Infinity,
    isProvedBest: isAtCeiling || (isProvedCheapest(plan) && (factor < MAX_SCALING || high - rate <= 1e-4 * rate)),
  };
}
