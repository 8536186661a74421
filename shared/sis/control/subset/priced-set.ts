import { indicesOfLargest, tabulate } from "../../../numerics/vector.ts";

export interface Marginal {
  readonly node: number;
  readonly budget: number;
  /** An estimate of what the objective loses without a treated node, or gains with an untreated one. */
  readonly worth: number;
}

/** The best plan on a given set of nodes, by some objective that is to be minimized. */
export interface PricedSet {
  readonly value: number;
  /** No plan on the same set has a lower value. */
  readonly bound: number;
  /** The nodes that it treats, which may be fewer than it was offered, and some of the others; greatest worth first. */
  readonly members: readonly Marginal[];
  readonly outsiders: readonly Marginal[];
}

/** Undefined if no plan on those nodes will do. */
export type Pricer = (nodes: readonly number[]) => PricedSet | undefined;

/** Per node, at an optimal plan. */
export interface Sensitivities {
  readonly budget: Float64Array;
  readonly cap: Float64Array;
  /** What one more unit of budget gains, and what it costs, both in the unit of the objective. */
  readonly benefit: Float64Array;
  readonly price: Float64Array;
  /** The rate at which infection leaves the node untreated. A budget u divides the benefit by (1 + u / removal)². */
  readonly removal: Float64Array;
}

const MIN_OUTSIDERS = 64;

export function marginalsOf(
  { budget, cap, benefit, price, removal }: Sensitivities,
  nodeAt: (index: number) => number = (index) => index,
): Pick<PricedSet, "members" | "outsiders"> {
  const members: Marginal[] = [];
  const gain = tabulate(budget.length, (i) => {
    if (budget[i] > 0) {
      const loss = removal[i] > 0 ? budget[i] * (benefit[i] * (1 + budget[i] / removal[i]) - price[i]) : Infinity;
      members.push({ node: nodeAt(i), budget: budget[i], worth: loss || 0 });
      return 0;
    }
    const best = Math.min(cap[i], removal[i] * (Math.sqrt(benefit[i] / price[i]) - 1));
    if (best === Infinity) return benefit[i] * removal[i];
    return best > 0 ? best * (benefit[i] / (1 + best / removal[i]) - price[i]) : 0;
  });
  const outsiders = indicesOfLargest(gain, Math.max(MIN_OUTSIDERS, members.length))
    .filter((i) => gain[i] > 0)
    .map((i) => ({ node: nodeAt(i), budget: 0, worth: gain[i] }));
  return { members: byWorth(members), outsiders };
}

export function byWorth(marginals: Marginal[]): Marginal[] {
  return marginals.sort((a, b) => b.worth - a.worth || a.node - b.node);
}

export function nodesOf(marginals: readonly Marginal[]): number[] {
  return marginals.map(({ node }) => node);
}

export function budgetsOf({ members }: PricedSet, size: number): Float64Array {
  const budgets = new Float64Array(size);
  for (const { node, budget } of members) budgets[node] = budget;
  return budgets;
}
