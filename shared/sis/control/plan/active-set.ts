import { failed } from "../../../numerics/failure.ts";
import type { Solver } from "../../../numerics/solver.ts";
import { multiply } from "../../../numerics/sparse/product.ts";
import { addScaled, indicesWhere, newVector, tabulate } from "../../../numerics/vector.ts";

/** Find v with v_i = max((Ov)_i / (e_i + cap_i), min(level_i, (Ov)_i / e_i)). */
export interface ObstacleProblem {
  readonly solver: Solver;
  readonly removal: Float64Array;
  readonly cap: Float64Array;
  /** The value of v at a node whose budget lies between zero and its cap. */
  readonly level: Float64Array;
}

export interface ObstacleSolution {
  /** u_i = (Ov)_i / v_i − e_i, which is exactly zero or the cap at the bounds. The growth rate under it is zero. */
  readonly budget: Float64Array;
  readonly v: Float64Array;
  /** False if it ran out of solves while nodes were still being released. The budgets are safe all the same. */
  readonly isFinished: boolean;
}

/** Needs that are this share of the removal rate are rounding. */
const NEGLIGIBLE = 1e-12;
/** Sweeps move the same nodes as solves would, for much less, until they slow down. */
const MAX_SWEEPS = 12;

/**
 * Policy iteration, after Hoffman and Karp. For a fixed set of nodes at their caps, v starts at `level` and only
 * falls, so a node that needs nothing is released for good. Nodes that then need more than their caps join the set,
 * which only raises v, so that is final too. `isUntreated` is a guess of the nodes that will be released.
 * Returns undefined if that guess is unstable, or if the solves run out before the budgets are within their caps.
 */
export function solveActiveSet(
  problem: ObstacleProblem,
  maxSolves: number,
  isUntreated: (node: number) => boolean = () => false,
): ObstacleSolution | undefined {
  const { solver, removal, cap, level } = problem;
  const size = cap.length;
  const isCapped = new Uint8Array(size).map((_, i) => Number(cap[i] === 0));
  const v = level.slice();
  for (let solves = 0; solves < maxSolves; ) {
    // Infinity holds v at its level.
    const diagonal = tabulate(size, (i) =>
      isCapped[i] ? removal[i] + cap[i] : removal[i] > 0 && isUntreated(i) ? removal[i] : Infinity,
    );
    for (let i = 0; i < size; i++) if (diagonal[i] === Infinity) v[i] = level[i];
    let isFinished = false;
    while (!isFinished) {
      if (!solveFreeNodes(problem, diagonal.slice(), v)) return undefined;
      if (++solves >= maxSolves) break;
      isFinished = sweepWhileMoving(() => release(problem, diagonal, v)) === 0;
    }
    const pressure = multiply(solver.matrix, v);
    const budget = tabulate(size, (i) =>
      isCapped[i] ? cap[i] : diagonal[i] === Infinity ? Math.max(0, pressure[i] / level[i] - removal[i]) : 0,
    );
    if (budget.every((need, i) => need <= cap[i])) return { budget, v, isFinished };
    for (const i of indicesWhere(size, (node) => budget[node] > cap[node])) isCapped[i] = 1;
    sweepWhileMoving(() => saturate(problem, isCapped, v));
  }
  return undefined;
}

/** Repeats a sweep while it moves nodes between the sets. Returns how many the first one moved. */
function sweepWhileMoving(sweep: () => number): number {
  const first = sweep();
  for (let sweeps = 1, moved = first; sweeps < MAX_SWEEPS && moved > 0; sweeps++) moved = sweep();
  return first;
}

/** One sweep from above, which releases the nodes that need nothing. */
function release({ solver, removal, level }: ObstacleProblem, diagonal: Float64Array, v: Float64Array): number {
  const pressure = multiply(solver.matrix, v);
  let released = 0;
  for (let i = 0; i < v.length; i++) {
    if (diagonal[i] === Infinity) {
      if (!(removal[i] > 0 && pressure[i] <= (1 + NEGLIGIBLE) * removal[i] * level[i])) continue;
      diagonal[i] = removal[i];
      released++;
    }
    v[i] = pressure[i] / diagonal[i];
  }
  return released;
}

/** One sweep from below, which finds the nodes that need more than their caps. */
function saturate({ solver, removal, cap, level }: ObstacleProblem, isCapped: Uint8Array, v: Float64Array): number {
  const pressure = multiply(solver.matrix, v);
  let saturated = 0;
  for (let i = 0; i < v.length; i++) {
    const atCap = pressure[i] / (removal[i] + cap[i]);
    if (!isCapped[i] && atCap > level[i]) {
      isCapped[i] = 1;
      saturated++;
    }
    if (isCapped[i]) v[i] = atCap;
    else v[i] = removal[i] > 0 ? Math.min(level[i], pressure[i] / removal[i]) : level[i];
  }
  return saturated;
}

/** Solves for v wherever the diagonal is finite. False if those nodes are unstable among themselves. */
function solveFreeNodes({ solver, level }: ObstacleProblem, diagonal: Float64Array, v: Float64Array): boolean {
  const pressure = multiply(solver.matrix, v);
  const residual = newVector(v.length);
  let worst = 0;
  let least = Infinity;
  for (let i = 0; i < v.length; i++) {
    if (diagonal[i] === Infinity) least = Math.min(least, level[i]);
    else {
      residual[i] = pressure[i] - diagonal[i] * v[i];
      worst = Math.max(worst, Math.abs(residual[i] / diagonal[i]));
    }
  }
  if (worst === 0) return true;
  if (least === Infinity) return false;
  const correction = solver.solve(diagonal, residual, { tolerance: Math.max(1e-14, (1e-11 * least) / worst) });
  if (failed(correction)) return false;
  addScaled(v, 1, correction);
  return v.every((value, i) => value > -1e-6 * level[i]);
}
