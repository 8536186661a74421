import { Solver } from "../../../numerics/solver.ts";
import { productWork, rowSums, similar } from "../../../numerics/sparse/matrix.ts";
import { dot, filled, newVector, tabulate } from "../../../numerics/vector.ts";
import type { UnstableComponent } from "../unstable-component.ts";
import { settle } from "./active-set.ts";
import { Balance } from "./balance.ts";
import { centralPath } from "./barrier.ts";

export interface ComponentPlan {
  /** Minimum budgets, under which the growth rate is at most zero. */
  readonly budget: Float64Array;
  /** Whether its cost was shown to be within 1e-4 of the least. */
  readonly isCheapest: boolean;
}

/** The gap to aim for, and the widest that still counts as cheapest. */
const TARGET_GAP = 2e-6;
const ACCEPTED_GAP = 5e-5;
const FIRST_SWEEPS = 300;
const MAX_SWEEPS = 20_000;
/** In multiplications: about a minute of sweeps. */
const MAX_WORK = 5e9;

/** Minimizes Σ cost_i u_i over u ≥ 0 with a growth rate of at most zero. */
export function cheapestPlan(component: UnstableComponent): ComponentPlan {
  const { solver, removal, cost } = component;
  if (cost.length === 1) return { budget: removal.map((rate) => Math.max(0, -rate)), isCheapest: true };
  const best = new BestPlan(component);
  const iterate = solver.symmetric ? undirectedSearch(component, best) : directedSearch(component, best);
  const maxSweeps = Math.min(MAX_SWEEPS, MAX_WORK / productWork(solver.matrix));

  iterate(FIRST_SWEEPS);
  // Sweep on until that has cost about as much as the barrier would.
  if (best.gap > ACCEPTED_GAP) iterate(Math.min(maxSweeps, 20 * solver.eliminationCost));
  if (best.gap > ACCEPTED_GAP) {
    for (const { logs, price, dualBound } of centralPath(component, newVector(cost.length))) {
      best.raiseFloor(dualBound);
      if (dualBound > 0) best.offerAt(logs, (i) => price[i] > 0.999 * cost[i]);
      if (best.gap <= TARGET_GAP) break;
    }
  }
  return { budget: best.budget, isCheapest: best.gap <= ACCEPTED_GAP };
}

/** Carries a search on for about so many sweeps. */
type Search = (sweeps: number) => void;

/** Undirected, the optimum is the largest v ≤ √cost with e∘v ≤ Ov. */
function undirectedSearch({ solver, removal, cost }: UnstableComponent, best: BestPlan): Search {
  const obstacle = { solver, removal, level: cost.map(Math.sqrt), free: new Uint8Array(cost.length) };
  return (sweeps) => {
    const settled = settle(obstacle, Math.ceil(sweeps / 10));
    if (settled) best.offer(settled.budget);
    if (settled?.finished) best.raiseFloor(dot(cost, settled.budget));
  };
}

function directedSearch(component: UnstableComponent, best: BestPlan): Search {
  const balance = new Balance(component);
  // Small networks can afford budgets that are right to many digits, and not only the total.
  let checkBelow = productWork(component.solver.matrix) < 1e5 ? 1e-9 : 1e-4;
  return (sweeps) => {
    for (let left = sweeps; left > 0 && best.gap > TARGET_GAP; left--) {
      const change = balance.sweep();
      if (!(change < checkBelow) && left > 1) continue;
      checkBelow = Math.min(checkBelow, change) / 10;
      best.offerAt(balance.v.map(Math.log), (i) => balance.rate[i] > component.removal[i]);
      best.raiseFloor(balance.dualBound());
    }
  };
}

/** The cheapest safe plan seen so far, and the highest floor under all plans. */
class BestPlan {
  budget: Float64Array;
  cost: number;
  #floor = 0;
  readonly #component: UnstableComponent;

  constructor(component: UnstableComponent) {
    const { solver, removal, cost } = component;
    this.#component = component;
    this.budget = tabulate(cost.length, (i) => Math.max(0, solver.rowSums[i] - removal[i]));
    this.cost = dot(cost, this.budget);
  }

  get gap(): number {
    return this.cost > 0 ? 1 - this.#floor / this.cost : 0;
  }

  raiseFloor(floor: number): void {
    if (floor > this.#floor) this.#floor = floor;
  }

  offer(budget: Float64Array): void {
    const cost = dot(this.#component.cost, budget);
    if (cost <= this.cost * (1 + 1e-9)) [this.budget, this.cost] = [budget, cost];
  }

  /** Turns a rough v into an exact plan: it keeps v at the treated nodes, and solves for it at the others. */
  offerAt(logs: Float64Array, isTreated: (node: number) => boolean): void {
    const { solver, removal } = this.#component;
    // The eigenvector is then near 1, however widely v ranges.
    const relative = new Solver(similar(solver.matrix, logs), false);
    const level = filled(logs.length, 1);
    const guess = new Uint8Array(logs.length).map((_, i) => Number(removal[i] > 0 && !isTreated(i)));
    const settled = guess.includes(0) ? settle({ solver: relative, removal, level, free: guess }, 20) : undefined;
    this.offer(settled?.budget ?? rowSums(relative.matrix).map((pressure, i) => Math.max(0, pressure - removal[i])));
  }
}
