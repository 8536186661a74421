import { dot } from "../../numerics/vector.ts";
import { withinShare, withinWork } from "../../numerics/work.ts";
import type { Alternatives } from "../analysis.ts";
import { EndemicModel } from "./endemic/endemic-model.ts";
import { type HelpfulNode, mostHelpfulNodes } from "./endemic/most-helpful-nodes.ts";
import { minimumBudgets } from "./margin.ts";
import { alternativesIncomplete } from "./notices.ts";
import type { NetworkPlan } from "./plan/network-plan.ts";
import type { ControlProblem, Solution } from "./problem.ts";
import { type Requirement, treatedBy } from "./requirement.ts";
import { CheapestSet } from "./subset/cheapest-set.ts";
import { fewestNodes } from "./subset/fewest-nodes.ts";
import { alternativesWork, PROOF_WORK } from "./work-limits.ts";

/** The most numbers of nodes that are priced between the fewest and the cheapest plan's. */
const POINTS_BETWEEN = 4;

export interface FoundAlternatives extends Pick<Alternatives, "costByNodes"> {
  readonly bestSingleNodes: readonly HelpfulNode[];
  readonly fewest?: { readonly plan: NetworkPlan; readonly atLeast: number };
}

/** What else could be done where no single node is enough. `level` is the untreated endemic state. */
export function alternativesTo(problem: ControlProblem, solution: Solution, level: Float64Array): FoundAlternatives {
  const { requirement, asGiven, population, top } = problem;
  const cheapest = solution.cheapestPlan();
  const needsSeveral = !solution.ranking.hasOverflowed;
  const missing = new Set([
    "making sure of the nodes that help most alone",
    ...(cheapest ? ["the fewest nodes", "every point of the cost by nodes"] : []),
  ]);
  const [helpful, smallest, curve] = missing;
  let bestSingleNodes: readonly HelpfulNode[] = [];
  let fewest: FoundAlternatives["fewest"];
  const plans = cheapest ? [cheapest] : [];

  withinWork(alternativesWork(asGiven.network.links), () => {
    withinShare(cheapest ? 0.4 : 1, () => {
      const search = { top, level, work: Infinity, workForTheRest: PROOF_WORK / 2 };
      const { nodes, tried } = mostHelpfulNodes(new EndemicModel(asGiven, population), requirement.cap, search);
      bestSingleNodes = nodes;
      if (tried !== "some") missing.delete(helpful);
    });
    const found = cheapest && withinShare(0.6, () => fewestNodes(requirement, { plan: cheapest, needsSeveral }));
    if (!cheapest || !found) return;
    const searches: CheapestSet[] = [];
    // Each number of nodes is priced once before any is improved, so that a large network gets a whole curve.
    try {
      for (const count of countsBetween(found.nodes.length, treatedBy(cheapest.need).length)) {
        const search = new CheapestSet(requirement, cheapest, count);
        search.startFrom(found.nodes);
        searches.push(search);
      }
      missing.delete(curve);
      for (const [k, search] of searches.entries()) withinShare(1 / (searches.length - k), () => search.improve());
      withinWork(PROOF_WORK / 2, () => searches[0]?.prove());
    } finally {
      plans.unshift(...searches.flatMap(({ plan }) => plan ?? []));
      const plan = found.nodes.length < treatedBy(cheapest.need).length ? searches[0]?.plan : cheapest;
      if (plan) fewest = { plan, atLeast: Math.min(found.atLeast, treatedBy(plan.need).length) };
      if (plan) missing.delete(smallest);
    }
  });
  if (missing.size > 0) solution.notices.push(alternativesIncomplete([...missing]));
  return { bestSingleNodes, fewest, costByNodes: frontier(requirement, plans) };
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
