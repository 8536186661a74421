import type { Goal, Notice, Shortfall } from "../analysis.ts";
import type { Spectrum } from "../model/spectrum.ts";
import type { Certificate } from "./certificate.ts";
import type { NetworkPlan } from "./plan/network-plan.ts";
import type { Requirement } from "./requirement.ts";
import type { Ranking } from "./single/candidates.ts";

/** The share of `maxCost` that is spent. The rest covers rounding, in whatever order a cost is added up. */
export const SPENDABLE = 1 - 1e-12;

/** Infinity is no limit. The caps are part of the requirement. */
export interface Limits {
  readonly maxNodes: number;
  readonly maxCost: number;
}

/** The goal and the limits. Nodes have their permuted numbers. */
export interface ControlProblem extends Limits {
  readonly requirement: Requirement;
  /** Of the rates without headroom. It is the requirement's own spectrum if none is asked for. */
  readonly asGiven: Spectrum;
  readonly population?: Float64Array;
  readonly margin: number;
  /** How many single nodes to rank. */
  readonly top: number;
}

/** The budgets to recommend, whether they are enough, and how far from the best they can be. */
export interface Allocation {
  readonly goal: Goal;
  readonly budget: Float64Array;
  /** For the requirement or, if there is a shortfall, for ending the infection at the rates as given. */
  readonly certificate?: Certificate;
  /** Null if the budgets are enough. */
  readonly shortfall: Shortfall | null;
  /** Of the cheapest plan found that is enough within the limits, without a margin. */
  readonly minimumCost: number | null;
  /** What no plan within the limits can get below: a minimum cost, a growth rate or a mean level, by the goal. */
  readonly bound: number;
  readonly isProvedBest: boolean;
}

export interface Solution {
  readonly ranking: Ranking;
  readonly allocation: Allocation;
  /** The cheapest plan within the caps, if any. Beside a single node it only serves to compare, and is found when asked for. */
  cheapestPlan(): NetworkPlan | undefined;
  /** It grows if `cheapestPlan` finds a plan that it cannot prove cheapest, so read it last. */
  readonly notices: Notice[];
}
