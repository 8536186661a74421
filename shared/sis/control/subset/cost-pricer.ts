import { failed } from "../../../numerics/failure.ts";
import { spend } from "../../../numerics/work.ts";
import { cheapestPlan } from "../plan/cheapest-plan.ts";
import type { PlanProblem } from "../plan/plan-problem.ts";
import { schurComplement } from "../plan/schur-complement.ts";
import type { Requirement } from "../requirement.ts";
import { restrictedTo } from "../treated-nodes.ts";
import { unstableComponents } from "../unstable-component.ts";
import { SOLVE_OVERHEAD } from "../work-limits.ts";
import { type Pool, type Pools, placesIn } from "./pool.ts";
import { byWorth, marginalsOf, type PricedSet } from "./priced-set.ts";
import type { SetPricer } from "./set-problem.ts";
import { isEnough } from "./stabilizing-set.ts";

/** One unstable component, or its Schur complement on some of its nodes. */
interface Part {
  readonly problem: PlanProblem;
  /** The number in the whole network of each of its nodes. */
  readonly nodes: Int32Array;
  /** It answers in the part's place for the sets that it holds. */
  readonly pool?: Pool;
  /** By the nodes offered. An exchange changes one or two components, and the others are not solved again. */
  readonly priced: Map<string, PricedSet | undefined>;
}

/** Pricing a set takes about this many multiplications for each node of the network, besides its solves. */
const WORK_PER_NODE = 100;

/** Prices the sets of nodes that end the infection, one unstable component at a time. */
export class CostPricer implements SetPricer {
  readonly #parts: readonly Part[];
  /** For each node of the network, its part, or −1, and its number there. */
  readonly #partOf: Int32Array;
  readonly #index: Int32Array;

  private constructor(parts: readonly Part[], size: number) {
    this.#parts = parts;
    this.#partOf = new Int32Array(size).fill(-1);
    this.#index = new Int32Array(size);
    for (const [part, { nodes }] of parts.entries()) {
      nodes.forEach((node, index) => {
        this.#partOf[node] = part;
        this.#index[node] = index;
      });
    }
  }

  static of(requirement: Requirement, pools: Pools): CostPricer {
    const parts = Array.from(unstableComponents(requirement), (problem): Part => {
      spend(SOLVE_OVERHEAD);
      const nodes = new Int32Array(problem.cap.length).map((_, i) => problem.start + i);
      return { problem, nodes, pool: pools.get(problem.start), priced: new Map() };
    });
    return new CostPricer(parts, requirement.cap.length);
  }

  get treatable(): number[] {
    return this.#parts.flatMap(({ problem, nodes }) => Array.from(nodes.filter((_, i) => problem.cap[i] > 0)));
  }

  /** One solve for each node of the pool makes every later price quick. */
  reducedTo(pool: readonly number[]): CostPricer {
    const parts = this.#split(pool).map((own, k): Part => {
      const { problem, kept, nodeAt } = quickest(this.#parts[k], own);
      const reduction = 2 * kept.length < problem.cap.length && schurComplement(problem, kept);
      if (!reduction) return this.#parts[k];
      return { problem: reduction.problem, nodes: Int32Array.from(kept, nodeAt), priced: new Map() };
    });
    return new CostPricer(parts, this.#index.length);
  }

  readonly isEnough = (nodes: readonly number[]): boolean =>
    this.#split(nodes).every((own, k) => {
      const { problem, kept } = quickest(this.#parts[k], own);
      return kept.length > 0 && isEnough(problem, kept);
    });

  readonly price = (nodes: readonly number[]): PricedSet | undefined => {
    const sets: PricedSet[] = [];
    for (const [k, own] of this.#split(nodes).entries()) {
      const part = this.#parts[k];
      const key = own.join();
      if (!part.priced.has(key)) part.priced.set(key, own.length > 0 ? priceOn(quickest(part, own)) : undefined);
      const set = part.priced.get(key);
      if (!set) return undefined;
      sets.push(set);
    }
    return {
      value: sets.reduce((sum, { value }) => sum + value, 0),
      bound: sets.reduce((sum, { bound }) => sum + bound, 0),
      members: byWorth(sets.flatMap(({ members }) => members)),
      outsiders: byWorth(sets.flatMap(({ outsiders }) => outsiders)),
    };
  };

  #split(nodes: readonly number[]): number[][] {
    spend(WORK_PER_NODE * (nodes.length + 10 * this.#parts.length));
    const own = this.#parts.map((): number[] => []);
    for (const node of Int32Array.from(nodes).sort()) own[this.#partOf[node]]?.push(this.#index[node]);
    return own;
  }
}

/** Some nodes of a problem, and the number in the whole network of each node of that problem. */
interface Choice {
  readonly problem: PlanProblem;
  readonly kept: readonly number[];
  nodeAt(index: number): number;
}

/** The same nodes in the part's pool, if that holds them all. */
function quickest({ problem, nodes, pool }: Part, own: readonly number[]): Choice {
  const kept = pool && placesIn(pool, own);
  if (pool && kept) return { problem: pool.problem, kept, nodeAt: (i) => nodes[pool.nodes[i]] };
  return { problem, kept: own, nodeAt: (i) => nodes[i] };
}

function priceOn({ problem, kept, nodeAt }: Choice): PricedSet | undefined {
  const plan = cheapestPlan(restrictedTo(problem, kept));
  if (failed(plan) || !(plan.cost < Infinity)) return undefined;
  spend(WORK_PER_NODE * problem.cap.length);
  const { right, left } = plan.eigenvectors();
  const benefit = right.map((entry, i) => entry * left[i]);
  const marginals = marginalsOf({ ...problem, budget: plan.budget, benefit, price: problem.cost }, nodeAt);
  return { value: plan.cost, bound: Math.min(plan.cost, plan.dualBound), ...marginals };
}
