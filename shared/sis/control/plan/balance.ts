import { failed } from "../../../numerics/failure.ts";
import { Anderson } from "../../../numerics/iterative/anderson.ts";
import { solveByKrylov } from "../../../numerics/iterative/krylov.ts";
import { addProduct } from "../../../numerics/passes.ts";
import { productWork, rowProduct } from "../../../numerics/sparse/matrix.ts";
import { multiply } from "../../../numerics/sparse/product.ts";
import { dot, newVector, tabulate } from "../../../numerics/vector.ts";
import { spend } from "../../../numerics/work.ts";
import { Workspace } from "../../../numerics/workspace.ts";
import { SOLVE_OVERHEAD } from "../work-limits.ts";
import type { PlanProblem } from "./plan-problem.ts";

/** Keeps far-away entries, and products of two, clear of underflow. */
const TINY = 1e-140;
/** Accelerated sweeps allowed without progress. */
const PATIENCE = 60;
/** The logarithms and the acceleration of one sweep, in multiplications. */
const WORK_PER_NODE = 300;

/**
 * Iterates towards the cheapest plan of a directed network. That is the fixed point of v_i = (Ov)_i / k_i,
 * w_i = (Oᵀw)_i / k_i and k_i = √((Ov)_i (Oᵀw)_i / cost_i), clipped to lie from e_i to e_i + cap_i. There v and w are the
 * treated network's eigenvectors, and u = k − e.
 */
export class Balance {
  readonly v: Float64Array;
  readonly w: Float64Array;
  /** k, from the last sweep. */
  readonly rate: Float64Array;
  readonly #problem: PlanProblem;
  readonly #anderson: Anderson;
  /** log v and then log w, where the next sweep starts. */
  #logs: Float64Array;
  #sweeps = 0;
  #plainUntil = 4;
  #lastMoved = Infinity;
  #best = { moved: Infinity, sweep: 0 };

  constructor(problem: PlanProblem) {
    const { cost } = problem;
    const size = cost.length;
    this.#problem = problem;
    [this.v, this.w, this.rate] = [newVector(size), newVector(size), newVector(size)];
    this.#anderson = new Anderson(size > 200_000 ? 4 : 12);
    // From above: a hot spot that starts near zero looks like a fixed point, and acceleration would hold it there.
    this.#logs = tabulate(2 * size, (i) => 0.5 * Math.log(cost[i % size]));
  }

  /** One accelerated Gauss-Seidel sweep. Returns how far it moved the plan, as a share of the plan's cost. */
  sweep(): number {
    const { matrix } = this.#problem.solver;
    spend(3 * productWork(matrix) + WORK_PER_NODE * matrix.size + 4 * SOLVE_OVERHEAD);
    const [logs, residual] = [newVector(2 * matrix.size), newVector(2 * matrix.size)];
    const { moved, total } = this.#plainSweep(logs, residual);
    this.#logs = this.#accelerated(logs, residual, moved);
    return moved / total;
  }

  /** Fills in the new logarithms and their weighted changes. Returns the size of those changes, and the plan's cost. */
  #plainSweep(logs: Float64Array, residual: Float64Array): { moved: number; total: number } {
    const { solver, removal, cost, cap } = this.#problem;
    const { matrix, transposed } = solver;
    const { v, w, rate } = this;
    const size = v.length;
    const before = this.#logs;
    for (let i = 0; i < size; i++) {
      v[i] = Math.exp(Math.max(-300, Math.min(300, before[i])));
      w[i] = Math.exp(Math.max(-300, Math.min(300, before[size + i])));
    }
    let total = 0;
    let moved = 0;
    for (let i = 0; i < size; i++) {
      const inflow = rowProduct(matrix, i, v);
      const outflow = rowProduct(transposed, i, w);
      rate[i] = Math.max(removal[i], Math.min(removal[i] + cap[i], Math.sqrt((inflow * outflow) / cost[i])), TINY);
      v[i] = Math.max(TINY, inflow / rate[i]);
      w[i] = Math.max(TINY, outflow / rate[i]);
      logs[i] = Math.log(v[i]);
      logs[size + i] = Math.log(w[i]);
      const flow = v[i] * w[i] * rate[i];
      residual[i] = Math.sqrt(flow) * (logs[i] - before[i]);
      residual[size + i] = Math.sqrt(flow) * (logs[size + i] - before[size + i]);
      moved += Math.sqrt(flow) * (Math.abs(residual[i]) + Math.abs(residual[size + i]));
      total += cost[i] * (rate[i] - removal[i]);
    }
    return { moved, total };
  }

  #accelerated(logs: Float64Array, residual: Float64Array, moved: number): Float64Array {
    this.#sweeps++;
    if (moved < 0.7 * this.#best.moved) this.#best = { moved, sweep: this.#sweeps };
    else if (this.#sweeps > Math.max(this.#best.sweep, this.#plainUntil) + PATIENCE) {
      // Plain sweeps are slow but sure, so they take over for a while.
      this.#plainUntil = this.#sweeps + PATIENCE;
      this.#best = { moved, sweep: this.#sweeps };
    }
    // The map has kinks, and history from the far side of one misleads.
    if (this.#sweeps <= this.#plainUntil || moved > 3 * this.#lastMoved) this.#anderson.forget();
    this.#lastMoved = moved;
    return withinOneOf(logs, this.#anderson.next(logs, residual));
  }

  /**
   * A lower bound on the cost of every plan, by duality. With prices λ = v∘w, it is the least over all v′ of
   * Σ λ_i ((Ov′)_i / v′_i − e_i) − cap_i max(0, λ_i − cost_i). That is its value at v less at most rᵀL⁺r, which is twice
   * Newton's estimate of the drop; r is each node's imbalance of the flows w_i O_ij v_j, and L is their Laplacian.
   * It is −Infinity if that solve stalls.
   */
  dualBound(): number {
    const { solver, removal, cost, cap } = this.#problem;
    const { v, w } = this;
    const size = v.length;
    const [inflow, outflow] = [multiply(solver.matrix, v), multiply(solver.transposed, w)];
    let value = 0;
    for (let i = 0; i < size; i++) {
      value += w[i] * (inflow[i] - removal[i] * v[i]);
      if (cap[i] < Infinity) value -= cap[i] * Math.max(0, v[i] * w[i] - cost[i]);
    }
    if (!(value > 0)) return -Infinity;
    const imbalance = tabulate(size, (i) => w[i] * inflow[i] - v[i] * outflow[i]);
    // L is singular. The small last term makes it definite, and changes the bound by at most 1e-8 of itself.
    const degree = tabulate(size, (i) => w[i] * inflow[i] + v[i] * outflow[i] + (1e-8 * value) / size);
    const scaled = newVector(size);
    const apply = (x: Float64Array, out: Float64Array): number => {
      addProduct(out, 1, degree, x, 0);
      addProduct(scaled, 1, v, x, 0);
      addProduct(out, -1, w, multiply(solver.matrix, scaled, inflow));
      addProduct(scaled, 1, w, x, 0);
      addProduct(out, -1, v, multiply(solver.transposed, scaled, outflow));
      return dot(x, out);
    };
    const perDegree = tabulate(size, (i) => 1 / degree[i]);
    const precondition = (r: Float64Array, out: Float64Array): void => addProduct(out, 1, r, perDegree, 0);
    const weight = tabulate(size, (i) => 1 / Math.sqrt(degree[i]));
    const system = { symmetric: true, weight, apply, precondition, workspace: new Workspace(size) };
    const limits = { tolerance: 1e-4, keepGoing: (products: number): boolean => products < 200 + 3 * this.#sweeps };
    const potential = solveByKrylov(system, imbalance, limits);
    return failed(potential) ? -Infinity : value - dot(imbalance, potential);
  }
}

/** Holds each entry of `mixed` within 1 of that of `logs`, in place. */
function withinOneOf(logs: Float64Array, mixed: Float64Array): Float64Array {
  for (let i = 0; i < logs.length; i++) mixed[i] = Math.max(logs[i] - 1, Math.min(logs[i] + 1, mixed[i]));
  return mixed;
}
