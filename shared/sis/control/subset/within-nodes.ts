import { withinShare, withinWork } from "../../../numerics/work.ts";
import { type DecayPlan, fastestDecay } from "../plan/fastest-decay.ts";
import { isProvedCheapest, type NetworkPlan, networkPlan, singleNodePlan } from "../plan/network-plan.ts";
import type { Limits } from "../problem.ts";
import { type Requirement, requirementOf } from "../requirement.ts";
import { singleNodes } from "../single/candidates.ts";
import { restrictedTo, treatedBy } from "../treated-nodes.ts";
import { searchWork } from "../work-limits.ts";
import { CheapestSet } from "./cheapest-set.ts";
import { areCountable } from "./enumeration.ts";
import { fewestNodes } from "./fewest-nodes.ts";

/** A set must make the infection die out faster by this share to replace another. */
const FASTER = 1e-4;

function workFor({ spectrum, cap }: Requirement, count: number): number {
  return searchWork(spectrum.network.links, areCountable(treatedBy(cap).length, count));
}

export type SetOutcome =
  /** Its dual bound holds for every set of that many nodes. */
  | { readonly plan: NetworkPlan }
  /** No set that is enough was found. */
  | { readonly plan?: undefined; readonly isProved: boolean };

interface SetHints {
  /** True if the ranking has shown that no single node is enough. */
  readonly needsSeveral: boolean;
  /** A set that may well be enough. */
  readonly start?: readonly number[];
}

/** The cheapest plan on at most `count` nodes, given `relaxed`, the cheapest on any number. */
export function cheapestWithin(
  requirement: Requirement,
  relaxed: NetworkPlan,
  count: number,
  hints: SetHints,
): SetOutcome {
  if (treatedBy(relaxed.need).length <= count) return { plan: relaxed };
  if (requirement.unstable.length > count || (count === 1 && hints.needsSeveral)) return { isProved: true };
  if (count === 1) {
    const { candidates, hasOverflowed } = singleNodes(requirement, 1);
    return candidates[0] ? { plan: singleNodePlan(requirement, candidates[0]) } : { isProved: !hasOverflowed };
  }
  const work = workFor(requirement, count);
  const search = new CheapestSet(requirement, relaxed, count);
  if (hints.start) search.startFrom(hints.start);
  if (!search.plan) {
    const fewest = withinWork(work, () => fewestNodes(requirement, { ...hints, plan: relaxed, target: count }));
    if (fewest && fewest.atLeast > count) return { isProved: true };
    if (fewest && fewest.nodes.length <= count) search.startFrom(fewest.nodes);
  }
  withinWork(work, () => {
    withinShare(0.9, () => search.improve());
    search.prove();
  });
  const { plan } = search;
  return plan ? { plan } : { isProved: search.bound === Infinity };
}

/**
 * The fastest decay on at most `maxNodes` nodes. A set beats the best so far exactly when it reaches a slightly higher
 * rate for less than the sum, so this alternates between choosing the cheapest set and spending the sum on it.
 * `relaxed` is the cheapest plan on any number of nodes, and `enough` one within both limits.
 */
export function fastestDecayWithin(
  requirement: Requirement,
  { relaxed, enough }: { readonly relaxed: NetworkPlan; readonly enough: NetworkPlan },
  { maxCost, maxNodes }: Limits,
): DecayPlan {
  const { spectrum, cap } = requirement;
  const free = fastestDecay(requirement, relaxed.cost <= enough.cost ? relaxed : enough, maxCost);
  const favoured = treatedBy(free.budget);
  if (favoured.length <= maxNodes) return free;
  const { cost } = spectrum.network;
  favoured.sort((a, b) => cost[b] * free.budget[b] - cost[a] * free.budget[a]);
  const spendOn = (plan: NetworkPlan, met: Requirement): DecayPlan => {
    const nodes = [...new Set([...treatedBy(plan.need), ...favoured])].slice(0, maxNodes);
    return fastestDecay(restrictedTo(met, nodes), plan, maxCost);
  };

  const fasterThan = ({ decayRate }: DecayPlan): number =>
    decayRate + FASTER * Math.max(decayRate, 0.01 * Math.abs(spectrum.growthRate()));

  let best = spendOn(enough, requirement);
  const isProvedBest = withinWork(2 * workFor(requirement, maxNodes), () => {
    for (let before = -Infinity; best.decayRate > before; ) {
      before = best.decayRate;
      const harder = requirementOf(spectrum, fasterThan(best), cap);
      const relaxedThere = networkPlan(harder);
      if (!relaxedThere) return true;
      const found = cheapestWithin(harder, relaxedThere, maxNodes, {
        needsSeveral: false,
        start: treatedBy(best.budget),
      });
      if (!found.plan) return found.isProved;
      if (found.plan.cost >= maxCost) return found.plan.dualBound >= maxCost || isProvedCheapest(found.plan);
      best = spendOn(found.plan, harder);
    }
    return false;
  });
  return { ...best, bound: isProvedBest ? fasterThan(best) : free.bound, isProvedBest: isProvedBest ?? false };
}
