import { sortByWholeNumber } from "../numerics/counting-sort.ts";
import { dot, indicesWhere, tabulate } from "../numerics/vector.ts";
import type { Alternatives, Analysis, Candidate, Plan } from "./analysis.ts";
import type { FoundAlternatives } from "./control/alternatives.ts";
import { minimumBudgets, withMargin } from "./control/margin.ts";
import type { NetworkPlan } from "./control/plan/network-plan.ts";
import type { ControlProblem } from "./control/problem.ts";
import { type SingleInput, TIE } from "./control/single/single-input.ts";
import { type PermutedNetwork, reordered } from "./model/components.ts";
import type { Network } from "./model/network.ts";
import { meanWeights, withHeldLevels } from "./model/outside.ts";
import { meanOver } from "./simulate/simulation.ts";

// The control problem numbers nodes by component. These turn its answers back into the input's numbers.

/** The logarithm of every finite number above zero is smaller than this in size. */
const WIDEST_LOG = 750;

export function endemicOf(
  network: Network,
  { position }: PermutedNetwork,
  level: Float64Array,
): Pick<Analysis, "endemicLevel" | "endemicMean"> {
  const endemicLevel = withHeldLevels(network, reordered(level, position));
  return { endemicLevel, endemicMean: meanOver(meanWeights(network))(endemicLevel) };
}

/** The recommendation and any plan in force together. */
export function totalBudget({ endemicLevel, recommendation, planInForce }: Analysis): Float64Array {
  return tabulate(
    endemicLevel.length,
    (node) => (planInForce?.budget[node] ?? 0) + (recommendation?.budget[node] ?? 0),
  );
}

/** The long-run levels under the recommendation and any plan in force. */
export function treatedLevel(analysis: Analysis): Float64Array {
  return (analysis.recommendation ?? analysis.planInForce ?? analysis).endemicLevel;
}

/** The paper's test passes exactly the working nodes whose budget is below Σ_j β_ij − δ_i. */
export function candidateOf({ goal, decayRate }: ControlProblem, single: SingleInput): Candidate {
  const { spectrum, atThreshold } = goal;
  const { network, innerPressure } = spectrum;
  const { node } = single;
  const { minimumBudget, cost } = atThreshold.size > 0 ? { minimumBudget: 0, cost: 0 } : single;
  const gain = innerPressure[node] + network.selfRate[node] + decayRate;
  const passes = minimumBudget + network.curingRate[node] < gain * (1 - TIE);
  return {
    node: network.inputNode[node],
    minimumBudget,
    cost,
    laplacianCondition: network.directed || goal.level > 0 ? null : passes,
  };
}

export function planOf({ goal, margin }: ControlProblem, plan: NetworkPlan): Plan {
  const { position, cost: permutedCost } = goal.spectrum.network;
  const cost = reordered(permutedCost, position);
  const minimumBudget = reordered(minimumBudgets(goal, plan.minimumBudget), position);
  // Only at the threshold does the margin change the order, as there the minimum is zero.
  const budget =
    goal.atThreshold.size > 0 ? reordered(withMargin(goal, plan.minimumBudget, margin), position) : minimumBudget;
  return { minimumCost: dot(cost, minimumBudget), nodes: dearestFirst(budget, cost), minimumBudget };
}

export function alternativesOf(
  problem: ControlProblem,
  { bestSingleNodes, fewest, costByNodes }: FoundAlternatives,
): Alternatives {
  const { inputNode } = problem.asGiven.network;
  return {
    bestSingleNodes: bestSingleNodes.map(({ node, endemicMean }) => ({ node: inputNode[node], endemicMean })),
    fewestNodes: fewest ? { ...planOf(problem, fewest.plan), atLeast: fewest.atLeast } : null,
    costByNodes,
  };
}

export function dearestFirst(budget: Float64Array, cost: Float64Array): Int32Array {
  const nodes = indicesWhere(budget.length, (node) => budget[node] > 0);
  // The logarithms are rounded, so that treatments equal but for rounding keep their input order.
  const cheapness = tabulate(nodes.length, (k) => {
    const logPrice = Math.log(budget[nodes[k]] * cost[nodes[k]]);
    return Math.round((WIDEST_LOG - Math.max(-WIDEST_LOG, Math.min(WIDEST_LOG, logPrice))) / TIE);
  });
  const order = sortByWholeNumber(cheapness, (2 * WIDEST_LOG) / TIE);
  for (let k = 0; k < order.length; k++) order[k] = nodes[order[k]];
  return order;
}
