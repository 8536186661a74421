import { productWork } from "../../../numerics/sparse/matrix.ts";
import { newVector } from "../../../numerics/vector.ts";
import { spend } from "../../../numerics/work.ts";
import type { PlanProblem } from "../plan/plan-problem.ts";

/** Each node is credited with this share more than it can do, which covers rounding in the sums. */
const SLACK = 1e-9;
/** The pass over the links reads them twice and takes a square root for each, in products. */
const PRODUCTS = 8;

/**
 * A lower bound on the number of nodes that are enough, from any x ≥ 0. With G_ij = √(O_ij O_ji), which spreads no
 * faster than O (Kingman), a plan must bring xᵀ(G − diag(e + u))x below zero. That holds for x with treated nodes set to
 * zero too, so a node lowers it by at most the lesser of cap_i x_i² and 2 x_i (Gx)_i − e_i x_i².
 */
export function rayleighBound({ solver, removal, cap }: PlanProblem, x: Float64Array): number {
  const { matrix, transposed } = solver;
  spend(PRODUCTS * productWork(matrix));
  const reverse = newVector(x.length);
  const effect = newVector(x.length);
  let excess = 0;
  for (let i = 0; i < x.length; i++) {
    const [first, end] = [transposed.rowStart[i], transposed.rowStart[i + 1]];
    for (let at = first; at < end; at++) reverse[transposed.column[at]] = transposed.value[at];
    let pressure = 0;
    for (let at = matrix.rowStart[i]; at < matrix.rowStart[i + 1]; at++) {
      pressure += Math.sqrt(matrix.value[at] * reverse[matrix.column[at]]) * x[matrix.column[at]];
    }
    for (let at = first; at < end; at++) reverse[transposed.column[at]] = 0;
    if (!(x[i] > 0)) continue;
    excess += x[i] * ((1 - SLACK) * pressure - removal[i] * x[i]);
    effect[i] = (1 + SLACK) * x[i] * Math.max(0, Math.min(cap[i] * x[i], 2 * pressure - removal[i] * x[i]));
  }
  if (!(excess < Infinity)) return 0;
  let count = 0;
  for (effect.sort(); excess > 0 && count < x.length; count++) excess -= effect[x.length - 1 - count];
  return count;
}
