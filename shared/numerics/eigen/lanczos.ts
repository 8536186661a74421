import { subtractFromDiagonal, threeTermStep } from "../passes.ts";
import type { Solver } from "../solver.ts";
import { multiply } from "../sparse/product.ts";
import { addScaled, dot, newVector, scale } from "../vector.ts";
import { type Eigenproblem, fastestSpread, highestOwnRate } from "./eigenproblem.ts";

/** A diagonal that spans more than so many times the row sums slows this method, and suits Davidson's. */
const WIDEST_DIAGONAL = 30;
/** The eigenvalue errs by about the square of the residual, which may therefore be this many times the tolerance. */
const RESIDUAL_PER_TOLERANCE = 10;
/** Finding the Ritz value takes about 50 passes over the tridiagonal matrix, so it is done after each 3% more steps. */
const CHECK_GROWTH = 1.03;
/** The basis is kept up to 80 MB. A larger one is made a second time for the eigenvector. */
const MAX_BASIS_ENTRIES = 1e7;
/** A basis is not begun unless this many vectors would fit within that, as a large network seldom needs fewer. */
const FEWEST_STEPS = 50;

/**
 * The leading eigenvalue of a symmetric problem by Lanczos's method, and its vector in `out` if that is given.
 * Undefined if the diagonal does not suit the method, or if it is stopped first.
 */
export function lanczos(
  solver: Solver,
  problem: Eigenproblem,
  { start, out }: { start: Float64Array; out?: Float64Array },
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

  const [alphas, betas]: number[][] = [[], []];
  let basis: Step[] | undefined = out && FEWEST_STEPS * mass.length <= MAX_BASIS_ENTRIES ? [] : undefined;
  const ritz = solver.workspace().during(() => {
    const steps = recurrence(solver, problem, start);
    for (let nextCheck = 1; keepGoing(alphas.length); ) {
      const step = steps.next().value;
      const { alpha, beta } = step;
      if (!Number.isFinite(beta)) return undefined;
      betas.push(beta);
      if (alphas.push(alpha) * mass.length > MAX_BASIS_ENTRIES) basis = undefined;
      basis?.push({ ...step, vector: step.vector.slice() });
      if (alphas.length < nextCheck && beta > tolerance * spread) continue;
      nextCheck = CHECK_GROWTH * alphas.length;
      const pair = largestRitzPair(alphas, betas);
      const residual = beta * pair.weights[alphas.length - 1];
      if (residual <= RESIDUAL_PER_TOLERANCE * tolerance * (Math.abs(pair.value) + slowest)) return pair;
    }
    return undefined;
  });
  if (!ritz || !out) return ritz?.value;
  solver.workspace().during(() => {
    const again = recurrence(solver, problem, start);
    for (const [k, weight] of ritz.weights.entries()) {
      const { vector, length } = basis?.[k] ?? again.next().value;
      addScaled(out, weight / length, vector);
    }
  });
  return ritz.value;
}

/** q_k is `vector` over `length`, which saves the pass that would scale it. */
interface Step {
  readonly vector: Float64Array;
  readonly length: number;
  readonly alpha: number;
  readonly beta: number;
}

/** Vectors q_k, orthonormal under the mass, with mass⁻¹ A q_k = β_(k−1) q_(k−1) + α_k q_k + β_k q_(k+1). */
function* recurrence(solver: Solver, problem: Eigenproblem, start: Float64Array): Generator<Step, never> {
  const workspace = solver.workspace();
  const [mass, negated] = [workspace.hold(problem.mass), scale(workspace.borrow(problem.diagonal), -1)];
  const image = workspace.borrow();
  let [previous, current] = [workspace.borrow(), workspace.borrow(start)];
  let [lastLength, length] = [Infinity, Math.sqrt(threeTermStep([image, previous, current, mass], 0, 0, 1))];
  for (;;) {
    // With the diagonal negated, the image becomes −A current.
    const alpha = -subtractFromDiagonal(negated, current, multiply(solver.matrix, current, image)) / length / length;
    const beta = Math.sqrt(
      threeTermStep([image, current, previous, mass], -1 / length, -alpha / length, -length / lastLength),
    );
    yield { vector: current, length, alpha, beta };
    [previous, current, lastLength, length] = [current, previous, length, beta];
  }
}

/**
 * The largest eigenvalue of the tridiagonal matrix T, where betas[k] joins rows k and k + 1, and its unit eigenvector.
 * It bisects: σ lies above all eigenvalues exactly when every pivot of σ − T is positive.
 */
function largestRitzPair(
  alphas: readonly number[],
  betas: readonly number[],
): { value: number; weights: Float64Array } {
  const last = alphas.length - 1;
  const pivots = newVector(last + 1);
  // The pivots run from the last row up, so that the eigenvector's entries follow from the first without cancellation.
  const isAbove = (shift: number): boolean => {
    for (let k = last; k >= 0; k--) {
      pivots[k] = shift - alphas[k] - (k === last ? 0 : betas[k] * (betas[k] / pivots[k + 1]));
      if (!(pivots[k] > 0)) return false;
    }
    return true;
  };
  const norm = alphas.reduce((most, alpha, k) => Math.max(most, Math.abs(alpha) + 2 * betas[k]), 0);
  let [low, high] = [alphas[0], 2 * norm];
  while (high - low > 2 * Number.EPSILON * norm) {
    const middle = (low + high) / 2;
    if (isAbove(middle)) high = middle;
    else low = middle;
  }
  isAbove(high);
  const weights = newVector(last + 1).fill(1);
  for (let k = 1; k <= last; k++) weights[k] = (weights[k - 1] * betas[k - 1]) / pivots[k];
  return { value: (low + high) / 2, weights: scale(weights, 1 / Math.sqrt(dot(weights, weights))) };
}
