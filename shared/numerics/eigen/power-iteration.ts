import { Anderson } from "../iterative/anderson.ts";
import type { SparseMatrix } from "../sparse/matrix.ts";
import { multiply } from "../sparse/product.ts";
import { addScaled, dot, newVector, sum } from "../vector.ts";
import { confirmedPair, type Eigenpair, type Eigenproblem, eigenvalueBounds, highestOwnRate } from "./eigenproblem.ts";

/** Sweeps between accelerations. They damp all but a few slow modes, and cost less than an acceleration does. */
const SWEEPS_PER_ROUND = 16;
/** The slow modes that the acceleration can follow. */
const DEPTH = 10;
/** The share of the old vector that a sweep keeps, so that cycles do not oscillate. */
const DAMPING = 1 / 3;
/** The acceleration assumes a linear map, which holds once a round moves log v by less than this. */
const LINEAR_RANGE = 0.3;
/** The iteration gives up when this many rounds have passed without halving the change in log v per round. */
const PATIENCE = 8;
/** λ exceeds the highest own rate, so a new estimate stays above that rate by at least this share of the last gap. */
const LEAST_GAP_KEPT = 1e-3;

/**
 * Damped power iteration, v ← O v / (λ·mass − diagonal), with Anderson's acceleration of log v. It is for directed
 * problems whose eigenvector spans many orders of magnitude: Krylov methods lose the small entries, on which λ depends,
 * and sums of positive terms do not. Only Collatz and Wielandt's bounds end it. Undefined if it makes no headway.
 */
export function powerIteration(
  matrix: SparseMatrix,
  problem: Eigenproblem,
  start: Float64Array,
): Eigenpair | undefined {
  const anderson = new Anderson(DEPTH);
  const image = newVector(start.length);
  const floor = highestOwnRate(problem);
  let logs: Float64Array = start.map(Math.log);
  let value: number | undefined;
  let lastChange = Infinity;
  for (let round = 0, best = { change: Infinity, round }; round <= best.round + PATIENCE; round++) {
    const v = logs.map(Math.exp);
    const pair = confirmedPair(problem, v, multiply(matrix, v, image));
    const [, high] = eigenvalueBounds(problem, v, image);
    if (pair || high === Infinity) return pair;

    value ??= high;
    value = Math.max(meanRatio(problem, value, v, image), floor + LEAST_GAP_KEPT * (value - floor));
    for (let sweeps = 0; sweeps < SWEEPS_PER_ROUND; sweeps++) {
      sweep(problem, value, v, sweeps === 0 ? image : multiply(matrix, v, image));
    }

    const moves = v.map(Math.log);
    addScaled(moves, -1, logs);
    // The length of v is free, so the mean move is taken out.
    const mean = sum(moves) / moves.length;
    for (let i = 0; i < moves.length; i++) moves[i] -= mean;
    addScaled(logs, 1, moves);
    const change = Math.sqrt(dot(moves, moves) / moves.length);
    if (change < best.change / 2) best = { change, round };
    if (change > Math.min(LINEAR_RANGE, 2 * lastChange)) anderson.forget();
    lastChange = change;
    logs = anderson.next(logs, moves);
  }
  return undefined;
}

/**
 * Estimates λ as a weighted mean of the rows' ratios (A v)_i / (mass_i v_i). A row with a huge diagonal gives the least
 * reliable ratio, so the weights are mass_i / (λ·mass_i − diagonal_i).
 */
function meanRatio({ diagonal, mass }: Eigenproblem, value: number, v: Float64Array, image: Float64Array): number {
  let ratios = 0;
  let weights = 0;
  for (let i = 0; i < v.length; i++) {
    const gap = value * mass[i] - diagonal[i];
    ratios += (image[i] / v[i] + diagonal[i]) / gap;
    weights += mass[i] / gap;
  }
  return ratios / weights;
}

function sweep({ diagonal, mass }: Eigenproblem, value: number, v: Float64Array, image: Float64Array): void {
  for (let i = 0; i < v.length; i++) {
    v[i] = DAMPING * v[i] + ((1 - DAMPING) * image[i]) / (value * mass[i] - diagonal[i]);
  }
}
