import type { Solver } from "../solver.ts";
import { multiply } from "../sparse/product.ts";
import { newVector, scale } from "../vector.ts";
import { type Eigenproblem, fastestSpread, highestOwnRate, RESIDUAL_PER_TOLERANCE } from "./eigenproblem.ts";

/** Where the diagonal spans more than so many times the row sums, LOBPCG's scaling of it gains more than this method saves. */
const WIDEST_DIAGONAL = 10;
/** Finding the Ritz value takes about 50 passes over the tridiagonal matrix, so it is done after each 3% more steps. */
const CHECK_GROWTH = 1.03;

/**
 * The leading eigenvalue of a symmetric problem, without its vector, by Lanczos's three-term recurrence. A step costs
 * about a third of one of LOBPCG. Undefined if the diagonal does not suit it, or if it is stopped first.
 */
export function lanczos(
  solver: Solver,
  problem: Eigenproblem,
  start: Float64Array,
  keepGoing: (products: number) => boolean,
): number | undefined {
  const { diagonal, mass, tolerance } = problem;
  const [highest, spread] = [highestOwnRate(problem), fastestSpread(solver.rowSums, problem)];
  // The eigenvector's place is unknown, so the error is judged against the slowest rate anywhere.
  let slowest = Infinity;
  for (let i = 0; i < mass.length; i++) {
    if (highest - diagonal[i] / mass[i] > WIDEST_DIAGONAL * spread) return undefined;
    slowest = Math.min(slowest, Math.abs(diagonal[i]) / mass[i]);
  }

  const image = newVector(mass.length);
  let [previous, current] = [newVector(mass.length), start];
  const alphas: number[] = [];
  const betas = [Math.sqrt(subtract(current, 0, previous, mass))];
  for (let nextCheck = 1; keepGoing(alphas.length); ) {
    const beta = betas[alphas.length];
    multiply(solver.matrix, scale(current, 1 / beta), image);
    const alpha = recur(problem, image, current, previous, beta);
    [previous, current] = [current, previous];
    const nextBeta = Math.sqrt(subtract(current, alpha, previous, mass));
    if (!Number.isFinite(nextBeta)) return undefined;
    alphas.push(alpha);
    betas.push(nextBeta);
    if (alphas.length < nextCheck && nextBeta > tolerance * spread) continue;
    nextCheck = CHECK_GROWTH * alphas.length;
    const { value, lastEntry } = largestRitzPair(alphas, betas);
    if (nextBeta * lastEntry <= RESIDUAL_PER_TOLERANCE * tolerance * (Math.abs(value) + slowest)) return value;
  }
  return undefined;
}

/** previous ← mass⁻¹ A current − β previous, given O current. Returns α, its product with `current` under the mass. */
function recur(
  { diagonal, mass }: Eigenproblem,
  image: Float64Array,
  current: Float64Array,
  previous: Float64Array,
  beta: number,
): number {
  let alpha = 0;
  for (let i = 0; i < image.length; i++) {
    const next = (image[i] + diagonal[i] * current[i]) / mass[i] - beta * previous[i];
    previous[i] = next;
    alpha += mass[i] * next * current[i];
  }
  return alpha;
}

/** target −= factor × source. Returns the squared length of the result under the mass. */
function subtract(target: Float64Array, factor: number, source: Float64Array, mass: Float64Array): number {
  let squared = 0;
  for (let i = 0; i < target.length; i++) {
    const left = target[i] - factor * source[i];
    target[i] = left;
    squared += mass[i] * left * left;
  }
  return squared;
}

/**
 * The largest eigenvalue of the tridiagonal matrix T, where betas[k] joins rows k − 1 and k, and the size of the last
 * entry of its unit eigenvector. It bisects: σ lies above all eigenvalues exactly when every pivot of σ − T is positive.
 */
function largestRitzPair(alphas: readonly number[], betas: readonly number[]): { value: number; lastEntry: number } {
  const size = alphas.length;
  const pivots = newVector(size);
  // From the last row up, as the eigenvector's entries then follow from the first one without cancellation.
  const isAbove = (shift: number): boolean => {
    for (let k = size - 1; k >= 0; k--) {
      pivots[k] = shift - alphas[k] - (k === size - 1 ? 0 : betas[k + 1] * (betas[k + 1] / pivots[k + 1]));
      if (!(pivots[k] > 0)) return false;
    }
    return true;
  };
  const norm = alphas.reduce((most, alpha, k) => Math.max(most, Math.abs(alpha), betas[k + 1]), 0);
  let [low, high] = [alphas[0], 4 * norm];
  while (high - low > 4 * Number.EPSILON * norm) {
    const middle = (low + high) / 2;
    if (isAbove(middle)) high = middle;
    else low = middle;
  }
  isAbove(high);
  let [entry, squared] = [1, 1];
  for (let k = 1; k < size; k++) {
    entry *= betas[k] / pivots[k];
    squared += entry * entry;
  }
  return { value: (low + high) / 2, lastEntry: entry / Math.sqrt(squared) };
}
