/** What to compute. Nodes are numbers here: ids belong to the input and output layers. */
export interface AnalysisOptions {
  /** Multiplies every infection rate; ignored if `r0` is given. */
  readonly infectionScale: number;
  readonly r0?: number;
  readonly decayRate: number;
  /** The mean level that is enough. Without it the infection must end, or on an open network be halved. */
  readonly targetLevel?: number;
  readonly margin: number;
  readonly top: number;
  /** The most that a curing rate may rise, at nodes for which the network gives no cap. */
  readonly maxBudget?: number;
  readonly maxNodes?: number;
  readonly maxCost?: number;
  /** A plan must still be enough if every infection rate is this share higher. */
  readonly headroom?: number;
  readonly alternatives?: boolean;
  /** Given for a period of a feed that outside nodes reach. It is then open, and its default target is half that mean. */
  readonly openFeed?: { readonly untreatedMean: number };
  readonly simulation: SimulationOptions | false;
}

export interface SimulationOptions {
  readonly horizon?: number;
  readonly samples: number;
  readonly initial: number;
  readonly nodes?: readonly number[];
}

export interface Candidate {
  readonly node: number;
  readonly minimumBudget: number;
  readonly cost: number;
  /** Whether the paper's test passes this node; null on a directed network, and for a target above zero. */
  readonly laplacianCondition: boolean | null;
}

/** The cheapest treatment within the caps. It can treat every node, so it holds no object per node. */
export interface Plan {
  readonly minimumCost: number;
  /** The treated nodes, dearest treatment first, ties in input order. */
  readonly nodes: Int32Array;
  /** Per node of the network; exactly zero where untreated. */
  readonly minimumBudget: Float64Array;
}

/** What a recommendation is the best at. The first two add the margin; the last two spend a fixed sum. */
export type Objective = "cheapest-node" | "cheapest-plan" | "fastest-decay" | "least-infection";

/** Some budgets, and what comes of them and any plan in force, at the rates as given. */
export interface Outcome {
  /** The treated nodes, dearest treatment first, ties in input order. */
  readonly nodes: Int32Array;
  /** Per node of the network; exactly zero where untreated. */
  readonly budget: Float64Array;
  readonly cost: number;
  readonly growthRate: number;
  /** Whether a certificate proves that. A plan can end the infection and yet miss `decayRate` or `headroom`. */
  readonly endsInfection: boolean;
  /** What stays infected, per node and as a mean. Both are zero at the inside nodes if it ends the infection. */
  readonly endemicLevel: Float64Array;
  readonly endemicMean: number;
  /** The share by which transmission may rise before the target is missed or the infection returns; null if it is now, or never. */
  readonly headroom: number | null;
}

/** What to add to any plan in force. It treats no node if none that can be treated helps. */
export interface Recommendation extends Outcome {
  readonly objective: Objective;
  /** Whether no plan within the limits can do better at the objective, to 1e-4. Otherwise it is the best found. */
  readonly isProvedBest: boolean;
  /** What no plan within the limits can get below: by the objective, a minimum cost, a growth rate or a mean level. */
  readonly bound: number;
  /** Of the cheapest plan found that is enough within the limits, without a margin; null if there is a shortfall. */
  readonly minimumCost: number | null;
}

export interface PlanInForce extends Outcome {
  /** With the headroom and the decay rate that are asked for. */
  readonly isEnough: boolean;
}

export interface PeriodOutcome {
  readonly period: string;
  readonly r0: number;
  readonly growthRate: number;
  /** These three are under the recommendation and any plan in force. */
  readonly treatedGrowthRate: number;
  readonly isEnough: boolean;
  readonly headroom: number | null;
}

export interface Feed {
  /** The worst period's label; null for the mean. */
  readonly plannedFor: string | null;
  readonly list: readonly PeriodOutcome[];
  /** Under the plan, through the periods in turn, repeated. Null if their duration is not known. */
  readonly growthRateInOrder: number | null;
  /** The untreated levels of the mean network, to which a calibration refers. */
  readonly levelOfMean: Float64Array;
}

/** Why no plan is enough, and what it would take. */
export interface Shortfall {
  /** The first of these three, in this order, that rules out every plan. */
  readonly limit: "maxBudget" | "maxNodes" | "maxCost";
  /** The cheapest plan that is enough once that limit and those after it are lifted, without a margin. */
  readonly minimumCost: number;
  readonly treatedNodes: number;
  /** False if a search for a set of `maxNodes` nodes found none that is enough, but did not rule one out. */
  readonly isProved: boolean;
}

export interface FewestNodes extends Plan {
  /** No smaller set is enough. If this equals the number of nodes, the set is proved to be a smallest one. */
  readonly atLeast: number;
}

export interface LevelCost {
  readonly endemicMean: number;
  /** Of the cheapest plan found that holds that level within the caps, without headroom or margin. */
  readonly minimumCost: number;
}

/** What else could be done where no single node is enough. It respects the caps, and no other limit. */
export interface Alternatives {
  /** The nodes that leave the least infection when treated alone, at their caps, best first. */
  readonly bestSingleNodes: readonly { readonly node: number; readonly endemicMean: number }[];
  /** Null if the caps allow no plan, or if the search did not fit in its share of work. */
  readonly fewestNodes: FewestNodes | null;
  /** By rising number of nodes and falling cost, from the fewest nodes to the cheapest plan. */
  readonly costByNodes: readonly { readonly treatedNodes: number; readonly minimumCost: number }[];
}

export interface Run {
  readonly mean: Float64Array;
  /** The levels of each of `Trajectories.nodes`, in that order. */
  readonly levels: readonly Float64Array[];
}

export interface Trajectories {
  readonly times: Float64Array;
  /** The recorded nodes: those asked for, or all of a small network, or treated and worst-hit ones. */
  readonly nodes: readonly number[];
  readonly uncontrolled: Run;
  readonly controlled: Run | null;
}

export interface BudgetPoint {
  readonly budget: number;
  readonly growthRate: number;
}

/** Each needs a row in shared/schema/codes/analysis-notices.ts, which the compiler checks. */
export type NoticeCode =
  | "alternatives-incomplete"
  | "at-threshold"
  | "default-max-cost"
  | "default-target-level"
  | "grows-in-order"
  | "insufficient-not-proven"
  | "certificate-per-component"
  | "margin-raised"
  | "order-not-settled"
  | "order-unknown"
  | "plan-not-proven-cheapest"
  | "idle-plan"
  | "rescaled-under-plan"
  | "search-not-converged"
  | "small-addition"
  | "missed-in-period"
  | "single-node-overflow"
  | "single-nodes-incomplete";

export interface Notice {
  readonly code: NoticeCode;
  readonly message: string;
}

export interface Analysis {
  readonly verdict: "stable" | "single-node" | "multi-node" | "insufficient";
  readonly infectionScale: number;
  readonly growthRate: number;
  /** Infinity if a node that never recovers lies on a cycle. */
  readonly r0: number;
  readonly endemicLevel: Float64Array;
  /** Of the inside nodes, weighted by population if that is given. */
  readonly endemicMean: number;
  /** Whether outside nodes infect any other, so that no plan can end the infection. */
  readonly isOpen: boolean;
  /** The mean level that would remain if the outside nodes were free of infection; null without them. */
  readonly localMean: number | null;
  /** Each node's cap on its budget, Infinity where it has none; null if no node has one. */
  readonly maxBudget: Float64Array | null;
  /** The `top` cheapest nodes that work alone within their caps, whatever `maxCost` says. */
  readonly candidates: readonly Candidate[];
  /** How many strongly connected components need treatment. With two or more, no single node works. */
  readonly unstableComponents: number;
  /** Whatever `maxCost` and `maxNodes` say. Null if stable, or if the caps allow none. */
  readonly plan: Plan | null;
  /** Null if stable. */
  readonly recommendation: Recommendation | null;
  readonly planInForce: PlanInForce | null;
  /** That of the recommendation or, where none is needed, of things as they are. */
  readonly headroom: number | null;
  /** Null unless the verdict is "insufficient". */
  readonly shortfall: Shortfall | null;
  /** Null if stable, if there is a candidate, or if switched off. */
  readonly alternatives: Alternatives | null;
  /** The target in force; null if the infection must end and none was set. */
  readonly targetLevel: number | null;
  /** By falling level. Null without a target, or if the alternatives are switched off. */
  readonly costByLevel: readonly LevelCost[] | null;
  /** The cost of the least equal rise at every node that is enough, without a margin. Null if stable, or if a cap forbids it. */
  readonly evenCost: number | null;
  /**
   * y > 0 with (Δ + U − (1 + headroom) B − decayRate) y > 0 in every row, where U is the recommendation; already checked.
   * If the verdict is "insufficient", or the target is above zero, it is for no headroom and no decay rate, or null if
   * the infection stays. It is NaN at outside nodes.
   */
  readonly certificate: Float64Array | null;
  /** The growth rate, at the rates as given, against the budget of the node of a "cheapest-node" recommendation; else empty. */
  readonly budgetCurve: readonly BudgetPoint[];
  /** Null without periods. */
  readonly feed: Feed | null;
  /** Null if the simulation is off. */
  readonly trajectories: Trajectories | null;
  readonly notices: readonly Notice[];
}

export type AnalysisStage =
  "spectrum" | "single-node" | "many-node" | "alternatives" | "certificate" | "equilibrium" | "simulation" | "periods";

export type StageListener = (stage: AnalysisStage) => void;

/** The settings ask for something that this network cannot give, such as an R0 where nothing spreads. */
export class ImpossibleSettingError extends Error {
  override readonly name = "ImpossibleSettingError";
  /** The input's number of the node that stands in the way, if one does. */
  readonly node?: number;

  constructor(message: string, node?: number) {
    super(message);
    this.node = node;
  }
}
