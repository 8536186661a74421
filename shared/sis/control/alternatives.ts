import { dot } from "../../numerics/vector.ts";
import { withinShare, withinWork } from "../../numerics/work.ts";
import type { Alternatives } from "../analysis.ts";
import { EndemicModel } from "./endemic/endemic-model.ts";
import { type HelpfulNode, mostHelpfulNodes } from "./endemic/most-helpful-nodes.ts";
import { minimumBudgets } from "./margin.ts";
import { alternativesIncomplete } from "./notices.ts";
import type { NetworkPlan } from "./plan/network-plan.ts";
import type { ControlProblem, Solution } from "./problem.ts";
import type { Requirement } from "./requirement.ts";
import { CheapestSet } from "./subset/cheapest-set.ts";
import { fewestNodes } from "./subset/fewest-nodes.ts";
import { treatedBy } from "./treated-nodes.ts";
import { alternativesWork, PROOF_WORK } from "./work-limits.ts";

/** The most numbers of nodes that are priced between the fewest and the cheapest plan's. */
const POINTS_BETWEEN = 4;

export interface FoundAlternatives extends Pick<Alternatives, "costByNodes"> {
  readonly bestSingleNodes: readonly HelpfulNode[];
  readonly fewest?: { readonly plan: NetworkPlan; readonly atLeast: number };
}

/**
 * What else could be done where no single node is enough. `level` is the untreated endemic state. The parts come in
 * order of importance, and each gets a share of the work that is left.
 */
export function alternativesTo(problem: ControlProblem, solution: Solution, level: Float64Array): FoundAlternatives {
  const { requirement, asGiven, population, top } = problem;
  const cheapest = solution.cheapestPlan();
  const most = cheapest ? treatedBy(cheapest.need).length : 0;
  const needsSeveral = !solution.ranking.hasOverflowed;
  const searches: CheapestSet[] = [];

  const { fewest, helpful, isCurveWhole } = withinWork(alternativesWork(asGiven.network.links), () => {
    const fewest = cheapest && withinShare(0.4, () => fewestNodes(requirement, { plan: cheapest, needsSeveral }));
    const counts = fewest ? countsBetween(fewest.nodes.length, most) : [];
    const price = (upTo: number): true => {
      while (cheapest && fewest && searches.length < Math.min(upTo, counts.length)) {
        const search = new CheapestSet(requirement, cheapest, counts[searches.length]);
        search.startFrom(fewest.nodes);
        searches.push(search);
      }
      return true;
    };
    withinShare(0.5, () => price(1));
    const search = { top, level, work: Infinity, workForTheRest: PROOF_WORK / 2 };
    const helpful = withinShare(counts.length > 1 ? 0.7 : 1, () =>
      mostHelpfulNodes(new EndemicModel(asGiven, population), requirement.cap, search),
    );
    // Each number of nodes is priced once before any is improved, so that a large network gets a whole curve.
    const isCurveWhole = withinShare(1, () => price(Infinity));
    for (const [k, each] of searches.entries()) withinShare(1 / (searches.length - k), () => each.improve());
    withinWork(PROOF_WORK / 2, () => searches[0]?.prove());
    return { fewest, helpful, isCurveWhole };
  }) ?? { fewest: undefined };

  const plans = [...searches.map(({ plan }) => plan), cheapest].filter((plan) => plan !== undefined);
  const plan = fewest && (fewest.nodes.length < most ? searches[0]?.plan : cheapest);
  const missing = [
    ...(!helpful || helpful.tried === "some" ? ["making sure of the nodes that help most alone"] : []),
    ...(cheapest && !plan ? ["the fewest nodes"] : []),
    ...(cheapest && !(plan && isCurveWhole) ? ["every point of the cost by nodes"] : []),
  ];
  if (missing.length > 0) solution.notices.push(alternativesIncomplete(missing));
  return {
    bestSingleNodes: helpful?.nodes ?? [],
    fewest: fewest && plan && { plan, atLeast: Math.min(fewest.atLeast, treatedBy(plan.need).length) },
    costByNodes: frontier(requirement, plans),
  };
}

/** From `least` up to, but without, `most`, in about equal ratios. */
function countsBetween(least: number, most: number): number[] {
  const steps = POINTS_BETWEEN + 1;
  const counts = Array.from({ length: steps }, (_, k) =>
    Math.max(least + k, Math.round(least * (most / least) ** ((k / steps) ** 1.5))),
  );
  return counts.filter((count) => count < most);
}

/** The plans that cost less than any with fewer nodes. */
function frontier(requirement: Requirement, plans: readonly NetworkPlan[]): Alternatives["costByNodes"] {
  const points = plans.map(({ need }) => ({
    treatedNodes: treatedBy(need).length,
    minimumCost: dot(requirement.spectrum.network.cost, minimumBudgets(requirement, need)),
  }));
  const last = points.at(-1);
  const isBeaten = (point: (typeof points)[number], k: number): boolean =>
    points.some(
      (other, j) =>
        other.treatedNodes <= point.treatedNodes &&
        other.minimumCost <= point.minimumCost &&
        (j < k || other.minimumCost < point.minimumCost),
    );
  return points
    .filter((point, k) => point === last || !isBeaten(point, k))
    .sort((a, b) => a.treatedNodes - b.treatedNodes);
}
