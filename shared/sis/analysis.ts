/** What to compute. Nodes are numbers here: ids belong to the input and output layers. */
export interface AnalysisOptions {
  /** Multiplies every infection rate; ignored if `r0` is given. */
  readonly infectionScale: number;
  readonly r0?: number;
  readonly decayRate: number;
  readonly margin: number;
  readonly top: number;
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
  /** Whether the paper's test passes this node; null on a directed network. */
  readonly laplacianCondition: boolean | null;
}

/** The cheapest treatment over any nodes. It can treat every node, so it holds no object per node. */
export interface Plan {
  readonly minimumCost: number;
  /** The treated nodes, dearest treatment first, ties in input order. */
  readonly nodes: Int32Array;
  /** Per node of the network; exactly zero where untreated. */
  readonly minimumBudget: Float64Array;
}

export interface Recommendation {
  /** The treated nodes, dearest treatment first, ties in input order. */
  readonly nodes: Int32Array;
  /** Per node of the network; exactly zero where untreated. */
  readonly budget: Float64Array;
  readonly cost: number;
  /** Under this treatment; below −decayRate. */
  readonly growthRate: number;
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
  "at-threshold" | "certificate-per-component" | "margin-raised" | "plan-not-proven-cheapest" | "single-node-overflow";

export interface Notice {
  readonly code: NoticeCode;
  readonly message: string;
}

export interface Analysis {
  readonly verdict: "stable" | "single-node" | "multi-node";
  readonly infectionScale: number;
  readonly growthRate: number;
  /** Infinity if a node that never recovers lies on a cycle. */
  readonly r0: number;
  readonly endemicLevel: Float64Array;
  /** Weighted by population, if given. */
  readonly endemicMean: number;
  /** The `top` cheapest nodes that work alone. */
  readonly candidates: readonly Candidate[];
  /** How many strongly connected components need treatment. With two or more, no single node works. */
  readonly unstableComponents: number;
  /** Null if stable. */
  readonly plan: Plan | null;
  /** Null if stable. */
  readonly recommendation: Recommendation | null;
  /** y > 0 with (Δ + U − B − decayRate) y > 0 in every row, where U is the recommendation; already checked. */
  readonly certificate: Float64Array;
  /** The growth rate against the best node's budget, by rising budget from zero; empty unless one node is enough. */
  readonly budgetCurve: readonly BudgetPoint[];
  /** Null if the simulation is off. */
  readonly trajectories: Trajectories | null;
  readonly notices: readonly Notice[];
}

export type AnalysisStage = "spectrum" | "single-node" | "many-node" | "certificate" | "equilibrium" | "simulation";

/** The settings ask for something that this network cannot give, such as an R0 where nothing spreads. */
export class ImpossibleSettingError extends Error {
  override readonly name = "ImpossibleSettingError";
}
