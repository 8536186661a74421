import { failed } from "../../../numerics/failure.ts";
import type { Solver } from "../../../numerics/solver.ts";
import { rowProduct } from "../../../numerics/sparse/matrix.ts";
import { multiply } from "../../../numerics/sparse/product.ts";
import { addScaled, newVector } from "../../../numerics/vector.ts";

export interface Obstacle {
  readonly solver: Solver;
  readonly removal: Float64Array;
  /** The value of v at each node for as long as it is treated. */
  readonly level: Float64Array;
  /** Nodes that start untreated. It is updated in place. */
  readonly free: Uint8Array;
}

export interface Settled {
  /** u_i = (Ov)_i / v_i − e_i where treated, and exactly zero elsewhere. The growth rate under it is zero. */
  readonly budget: Float64Array;
  /** False if it ran out of rounds while nodes were still being released. The budgets are safe all the same. */
  readonly finished: boolean;
}

/** Needs that are this share of the removal rate are rounding. */
const NEGLIGIBLE = 1e-12;
const MAX_SWEEPS = 12;

/**
 * Lowers v to the largest solution of v_i = min(level_i, (Ov)_i / e_i): it solves for the untreated nodes, releases the
 * treated ones that then need nothing, and repeats. v only falls, so a release is final.
 * Returns undefined if the nodes that started untreated are unstable among themselves.
 */
export function settle(obstacle: Obstacle, maxRounds: number): Settled | undefined {
  const { solver, removal, level, free } = obstacle;
  const v = level.slice();
  let isSolved = !free.includes(1);
  for (let round = 0; ; round++) {
    if (!isSolved && !solveFreeNodes(obstacle, v)) return undefined;
    if (round === maxRounds || sweep(obstacle, v) === 0) {
      const budget = newVector(v.length);
      for (let i = 0; i < v.length; i++) {
        if (!free[i]) budget[i] = Math.max(0, rowProduct(solver.matrix, i, v) / level[i] - removal[i]);
      }
      return { budget, finished: round < maxRounds };
    }
    // Sweeps release the same nodes as solves would, for much less.
    for (let sweeps = 1; sweeps < MAX_SWEEPS && sweep(obstacle, v) > 0; ) sweeps++;
    isSolved = false;
  }
}

/** One sweep of v ← min(level, Ov / e); returns how many nodes it released. */
function sweep({ solver, removal, level, free }: Obstacle, v: Float64Array): number {
  const pressures = multiply(solver.matrix, v);
  let released = 0;
  for (let i = 0; i < v.length; i++) {
    const pressure = pressures[i];
    if (!free[i]) {
      if (!(removal[i] > 0 && pressure <= (1 + NEGLIGIBLE) * removal[i] * level[i])) continue;
      free[i] = 1;
      released++;
    }
    v[i] = pressure / removal[i];
  }
  return released;
}

function solveFreeNodes({ solver, removal, level, free }: Obstacle, v: Float64Array): boolean {
  const diagonal = newVector(v.length);
  const residual = multiply(solver.matrix, v);
  let worst = 0;
  let least = Infinity;
  for (let i = 0; i < v.length; i++) {
    diagonal[i] = free[i] ? removal[i] : Infinity;
    residual[i] = free[i] ? residual[i] - removal[i] * v[i] : 0;
    if (free[i]) worst = Math.max(worst, Math.abs(residual[i] / removal[i]));
    else least = Math.min(least, level[i]);
  }
  const correction = solver.solve(diagonal, residual, { tolerance: Math.max(1e-14, (1e-11 * least) / worst) });
  if (failed(correction)) return false;
  addScaled(v, 1, correction);
  return v.every((value, i) => value > -1e-6 * level[i]);
}
