import { SMALL_SIZE, type Solver } from "../solver.ts";
import type { SparseMatrix } from "../sparse/matrix.ts";
import { multiply } from "../sparse/product.ts";
import { filled } from "../vector.ts";
import { davidson } from "./davidson.ts";
import { denseEigenvector } from "./dense.ts";
import { type Eigenpair, type Eigenproblem, eigenvalueBounds, normalized, rateScale } from "./eigenproblem.ts";
import { inverseIteration } from "./inverse-iteration.ts";
import { lonePeakEigenpair } from "./kato-temple.ts";
import { lobpcg } from "./lobpcg.ts";

/** About what inverse iteration needs, and so how long a Krylov method is given. */
const FACTORIZATIONS = 6;

/**
 * The leading eigenpair: by ml-matrix for a small problem and a Krylov method for a large one, and by inverse
 * iteration whenever their answer cannot be confirmed. `near` is the eigenpair of a similar problem.
 */
export function leadingEigenpair(solver: Solver, problem: Eigenproblem, near?: Eigenpair): Eigenpair {
  const { matrix, symmetric } = solver;
  const proven = near && lonePeakEigenpair(solver, problem, near.right);
  if (proven) return proven;
  const keepGoing = (products: number): boolean => solver.iterationPays(products, FACTORIZATIONS);
  const right =
    matrix.size <= SMALL_SIZE ? denseEigenvector(matrix, symmetric, problem) : startFrom(matrix, near?.right);
  let pair: Eigenpair | undefined;
  if (matrix.size <= SMALL_SIZE) {
    pair = confirmedByBounds(matrix, { ...problem, tolerance: 1e-3 * problem.tolerance }, normalized(right));
  } else if (symmetric) {
    const value = lobpcg(solver, problem, right, keepGoing);
    if (value !== undefined) pair = { value, right: normalized(right) };
  } else {
    const sharper = { ...problem, tolerance: 0.01 * problem.tolerance };
    const value = davidson(matrix, sharper, right, keepGoing);
    if (value !== undefined) {
      pair = confirmedByBounds(matrix, problem, polished(matrix, problem, value, normalized(right)));
      if (pair) return pair;
      const left = startFrom(matrix, near?.left);
      if (davidson(solver.transposed, sharper, left, keepGoing) !== undefined) {
        pair = confirmedFromBothSides(solver, problem, right, normalized(left));
      }
    }
  }
  return (
    pair ?? inverseIteration(solver, problem, right.every(Number.isFinite) ? normalized(right) : startFrom(matrix))
  );
}

/** The left eigenvector, perhaps only roughly: good for choosing what to try first, not for an answer. */
export function roughLeftVector(solver: Solver, problem: Eigenproblem, pair: Eigenpair): Float64Array {
  if (pair.left || solver.symmetric) return pair.left ?? pair.right;
  const left = startFrom(solver.matrix, pair.right);
  davidson(solver.transposed, { ...problem, tolerance: 1e-3 }, left, (products) => products < 100);
  return left.every(Number.isFinite) ? normalized(left) : pair.right;
}

/** Every node gets a share of a warm start's peak, or a rival hot spot that it lacks would leave no trace in the residual. */
function startFrom({ size }: SparseMatrix, near?: Float64Array): Float64Array {
  if (!near) return filled(size, 1);
  const start = normalized(near.slice());
  for (let i = 0; i < size; i++) start[i] += 0.05;
  return start;
}

/** One step of v ← O v / (λ·mass − diagonal), which rebuilds small entries from their larger neighbours. */
function polished(matrix: SparseMatrix, problem: Eigenproblem, value: number, v: Float64Array): Float64Array {
  const image = multiply(matrix, v);
  for (let i = 0; i < v.length; i++) {
    const gap = value * problem.mass[i] - problem.diagonal[i];
    image[i] = gap > 0.01 * Math.abs(problem.diagonal[i]) ? image[i] / gap : v[i];
  }
  return normalized(image);
}

function confirmedByBounds(matrix: SparseMatrix, problem: Eigenproblem, right: Float64Array): Eigenpair | undefined {
  const [low, high] = eigenvalueBounds(matrix, problem, right);
  const pair = { value: (low + high) / 2, right };
  return Number.isFinite(pair.value) && high - low <= problem.tolerance * rateScale(problem, pair) ? pair : undefined;
}

/** To first order, a residual r moves λ by wᵀr / wᵀv: small only if the two vectors lie in the same place. */
function confirmedFromBothSides(
  solver: Solver,
  problem: Eigenproblem,
  right: Float64Array,
  left: Float64Array,
): Eigenpair | undefined {
  const { diagonal, mass } = problem;
  const image = multiply(solver.matrix, right);
  const leftImage = multiply(solver.transposed, left);
  let quotient = 0;
  let overlap = 0;
  for (let i = 0; i < right.length; i++) {
    quotient += left[i] * (image[i] + diagonal[i] * right[i]);
    overlap += left[i] * mass[i] * right[i];
  }
  const pair = { value: quotient / overlap, right, left };
  let error = 0;
  for (let i = 0; i < right.length; i++) {
    const gap = pair.value * mass[i] - diagonal[i];
    error += left[i] * Math.abs(image[i] - gap * right[i]) + right[i] * Math.abs(leftImage[i] - gap * left[i]);
  }
  // Entries are known only to rounding, relative to the largest, so a tiny overlap is itself noise.
  const isResolved = overlap >= 1e-4 * Math.sqrt(weightedSquare(left, mass) * weightedSquare(right, mass));
  return isResolved && error <= problem.tolerance * rateScale(problem, pair) * overlap ? pair : undefined;
}

function weightedSquare(vector: Float64Array, mass: Float64Array): number {
  let total = 0;
  for (let i = 0; i < vector.length; i++) total += mass[i] * vector[i] * vector[i];
  return total;
}
