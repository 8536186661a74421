import { type Failure, failed } from "../../../numerics/failure.ts";
import { Solver } from "../../../numerics/solver.ts";
import { productWork, similar } from "../../../numerics/sparse/matrix.ts";
import { multiply } from "../../../numerics/sparse/product.ts";
import {
  dot,
  filled,
  indicesWhere,
  isPositive,
  largest,
  newVector,
  smallestPositive,
  tabulate,
} from "../../../numerics/vector.ts";
import { solveActiveSet } from "./active-set.ts";
import { Balance } from "./balance.ts";
import { centralPath } from "./barrier.ts";
import { CAP_WIDTH, type Eigenvectors, type PlanProblem, witnessAtCaps } from "./plan-problem.ts";
import { schurComplement } from "./schur-complement.ts";

export interface ComponentPlan {
  /** Minimum budgets within the caps, under which the growth rate is at most zero. */
  readonly budget: Float64Array;
  readonly cost: number;
  /** No plan costs less. */
  readonly dualBound: number;
  /** They guide searches, and need not be exact. */
  eigenvectors(): Eigenvectors;
}

/** The duality gap to aim for, and the widest at which a plan still counts as the cheapest. */
const TARGET_GAP = 2e-6;
export const ACCEPTED_GAP = 5e-5;
const FIRST_SWEEPS = 300;
const MAX_SWEEPS = 20_000;
/** In multiplications: about a minute of sweeps. */
const MAX_WORK = 5e9;
/** An active-set solve costs about as much as this many sweeps. */
const SWEEPS_PER_SOLVE = 10;
/** Up to this many treatable nodes, eliminating the others costs less than sweeping over them. */
const MAX_REDUCED_SIZE = 32;
/** Where the entries of a vector differ by less than this factor, a solve leaves even the least of them some digits. */
const NARROW_RANGE = 1e6;

/** The cheapest plan, or the reason why the caps allow none. */
export function cheapestPlan(problem: PlanProblem): ComponentPlan | Failure {
  const { removal, magnitude, cap } = problem;
  const plan = minimize(problem);
  const hasRoom = (budget: number, i: number): boolean =>
    budget > 0 && cap[i] - budget > CAP_WIDTH * (magnitude[i] + budget);
  if (failed(plan) || plan.budget.some(hasRoom)) return plan;
  // Nodes that are all at their caps can take no margin, so the plan must name one more that can.
  const stricter = minimize({ ...problem, removal: removal.map((rate, i) => rate - 2 * CAP_WIDTH * magnitude[i]) });
  return failed(stricter) ? plan : { ...stricter, dualBound: plan.dualBound };
}

function minimize(problem: PlanProblem): ComponentPlan | Failure {
  const { solver, cap } = problem;
  const witness = cap.some((most) => most < Infinity) ? witnessAtCaps(problem) : undefined;
  if (failed(witness)) return witness;
  const treatable = indicesWhere(cap.length, (i) => cap[i] > 0);
  const isFew = !solver.symmetric && treatable.length <= Math.min(MAX_REDUCED_SIZE, cap.length - 1);
  const reduction = isFew && treatable.length > 0 ? schurComplement(problem, treatable) : undefined;
  const plan = reduction && minimize(reduction.problem);
  if (!reduction || !plan || failed(plan)) return optimize(problem, interiorPoint(problem, witness));
  const budget = newVector(cap.length);
  for (const [k, node] of treatable.entries()) budget[node] = plan.budget[k];
  return { ...plan, budget, eigenvectors: () => reduction.extend(plan.eigenvectors()) };
}

/** A v > 0 whose plan, u = Ov / v − e, is strictly within the caps. */
function interiorPoint({ solver, removal, cap }: PlanProblem, witness?: Float64Array): Float64Array {
  const pressure = solver.rowSums;
  if (!witness || cap.every((most, i) => pressure[i] - removal[i] < most)) return filled(cap.length, 1);
  // The witness is zero at nodes without a cap. They get as much as uses up half of every other row's slack.
  const inflow = multiply(solver.matrix, witness);
  let room = Infinity;
  for (let i = 0; i < cap.length; i++) {
    if (cap[i] < Infinity)
      room = Math.min(room, (0.5 * ((removal[i] + cap[i]) * witness[i] - inflow[i])) / pressure[i]);
  }
  return tabulate(cap.length, (i) => (cap[i] < Infinity ? witness[i] : room));
}

function optimize(problem: PlanProblem, start: Float64Array): ComponentPlan {
  const { solver, cost } = problem;
  const best = new BestPlan(problem, start);
  if (cost.length === 1) best.raiseBound(best.cost);
  const iterate = solver.symmetric ? undirectedSearch(problem, best) : directedSearch(problem, best);
  if (best.gap > 0) iterate(FIRST_SWEEPS);
  // Sweep on until that has cost about as much as the barrier would.
  if (best.gap > ACCEPTED_GAP) {
    iterate(Math.min(MAX_SWEEPS, MAX_WORK / productWork(solver.matrix), 20 * solver.eliminationCost));
  }
  if (best.gap > ACCEPTED_GAP) {
    for (const { logs, price, dualBound } of centralPath(problem, start.map(Math.log))) {
      best.raiseBound(dualBound);
      if (dualBound > 0) best.offerAt(logs, price, (i) => price[i] <= 0.999 * cost[i]);
      if (best.gap <= TARGET_GAP) break;
    }
  }
  const { budget, dualBound, vectors } = best;
  return { budget, cost: best.cost, dualBound, eigenvectors: () => vectors };
}

/** Carries a search on for about so many sweeps. */
type Search = (sweeps: number) => void;

/** Undirected, the optimum has v = √cost wherever the budget is strictly between its bounds. */
function undirectedSearch(problem: PlanProblem, best: BestPlan): Search {
  const obstacle = { ...problem, level: problem.cost.map(Math.sqrt) };
  let solves = 0;
  return (sweeps) => {
    solves += Math.ceil(sweeps / SWEEPS_PER_SOLVE);
    const solution = solveActiveSet(obstacle, solves);
    if (solution) best.offer(solution.budget, { right: solution.v, left: solution.v });
    if (solution?.isFinished) best.raiseBound(dot(problem.cost, solution.budget));
  };
}

function directedSearch(problem: PlanProblem, best: BestPlan): Search {
  let balance: Balance | undefined;
  // Small networks can afford budgets that are right to many digits, and not only the total.
  let checkBelow = productWork(problem.solver.matrix) < 1e5 ? 1e-9 : 1e-4;
  return (sweeps) => {
    balance ??= new Balance(problem);
    const { v, w, rate } = balance;
    for (let left = sweeps; left > 0 && best.gap > TARGET_GAP; left--) {
      const change = balance.sweep();
      if (!(change < checkBelow) && left > 1) continue;
      checkBelow = Math.min(checkBelow, change) / 10;
      const price = v.map((entry, i) => entry * w[i]);
      best.offerAt(v.map(Math.log), price, (i) => rate[i] <= problem.removal[i]);
      best.raiseBound(balance.dualBound());
    }
  };
}

/** The cheapest safe plan seen so far, and the highest lower bound on the cost of all plans. */
class BestPlan {
  budget: Float64Array;
  cost: number;
  vectors: Eigenvectors;
  dualBound = 0;
  readonly #problem: PlanProblem;

  constructor(problem: PlanProblem, v: Float64Array) {
    const { solver, removal, cost, cap } = problem;
    this.#problem = problem;
    this.budget = multiply(solver.matrix, v).map((sent, i) => Math.min(cap[i], Math.max(0, sent / v[i] - removal[i])));
    this.cost = dot(cost, this.budget);
    this.vectors = { right: v, left: cost.map((price, i) => price / v[i]) };
  }

  get gap(): number {
    return this.cost > 0 ? 1 - this.dualBound / this.cost : 0;
  }

  raiseBound(bound: number): void {
    if (bound > this.dualBound) this.dualBound = bound;
  }

  offer(budget: Float64Array, vectors: Eigenvectors): void {
    const cost = dot(this.#problem.cost, budget);
    if (cost <= this.cost * (1 + 1e-9)) [this.budget, this.cost, this.vectors] = [budget, cost, vectors];
  }

  /** Turns a rough v, with prices v∘w, into an exact plan: it keeps v where the budget is free, and solves for the rest. */
  offerAt(logs: Float64Array, price: Float64Array, isUntreated: (node: number) => boolean): void {
    const { solver, removal, cost, cap } = this.#problem;
    const right = logs.map(Math.exp);
    // In units of v the eigenvector is near 1, however widely v ranges. A narrow v is not worth that copy of the matrix.
    const isWide = !(largest(right) < NARROW_RANGE * smallestPositive(right) && isPositive(right));
    const [scaled, v] = isWide
      ? [new Solver(similar(solver.matrix, logs), false), filled(logs.length, 1)]
      : [solver, right];
    // A price above the cost marks a node at its cap, and a lower level makes sure that it is found to be.
    const level = tabulate(logs.length, (i) => v[i] * (price[i] > 1.001 * cost[i] ? Math.sqrt(cost[i] / price[i]) : 1));
    const budget =
      solveActiveSet({ solver: scaled, removal, cap, level }, 20, isUntreated)?.budget ??
      multiply(scaled.matrix, v).map((pressure, i) => Math.max(0, pressure / v[i] - removal[i]));
    if (budget.every((value, i) => value <= cap[i]))
      this.offer(budget, { right, left: price.map((p, i) => p / right[i]) });
  }
}
