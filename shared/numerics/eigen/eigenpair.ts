import { failed } from "../failure.ts";
import { SMALL_SIZE, type Solver } from "../solver.ts";
import type { SparseMatrix } from "../sparse/matrix.ts";
import { multiply } from "../sparse/product.ts";
import { filled, isPositive, newVector, tabulate } from "../vector.ts";
import { davidson } from "./davidson.ts";
import { denseEigenvector } from "./dense.ts";
import {
  confirmedPair,
  type Eigenpair,
  type Eigenproblem,
  fastestSpread,
  normalized,
  rateScale,
} from "./eigenproblem.ts";
import { inverseIteration } from "./inverse-iteration.ts";
import { lanczos } from "./lanczos.ts";
import { powerIteration } from "./power-iteration.ts";

/** Inverse iteration needs about this many factorizations, so a Krylov method may run until it has cost as much. */
const FACTORIZATIONS = 6;
/** The products that a first trial of Davidson's method gets. Mobility and random networks need under half as many. */
const SHORT_TRIAL = 200;
/**
 * A dense solver must meet DENSE_SHARE of the tolerance, which costs it little. Davidson's method aims at
 * DAVIDSON_SHARE of it, since its residual can understate the error.
 */
const [DENSE_SHARE, DAVIDSON_SHARE] = [1e-3, 0.01];
/**
 * `ceilingNearOwnRate` tries a bound at most NEAR_OWN_RATE × `fastestSpread` above the highest own rate. The solve that
 * tests whether λ lies below that bound gets PROBE_PRODUCTS products.
 */
const [NEAR_OWN_RATE, PROBE_PRODUCTS] = [0.01, 40];
/** The same bound exceeds the highest own rate by at most NEAR_LEAD × (highest own rate − median own rate). */
const NEAR_LEAD = 0.1;
/** A rough left eigenvector only has to show which entries are large, and this tolerance is enough for that. */
const ROUGH_TOLERANCE = 1e-3;
/** The share of a warm start's peak that every entry gets. */
const START_FLOOR = 0.05;
/** An entry is rebuilt only if λ·mass − diagonal keeps this share of the diagonal, and so most of its digits. */
const LEAST_GAP = 0.01;
/**
 * The least cosine between the left and right eigenvectors that is trusted. Their entries are known only to rounding,
 * relative to the largest, so a smaller cosine is itself noise.
 */
const LEAST_OVERLAP = 1e-4;

/**
 * Finds the leading eigenpair by a dense method for a small problem and an iteration for a large one, and by inverse
 * iteration whenever their answer cannot be confirmed. `near` is the eigenpair of a similar problem.
 */
export function leadingEigenpair(solver: Solver, problem: Eigenproblem, near?: Eigenpair): Eigenpair {
  const { matrix, symmetric } = solver;
  const isSmall = matrix.size <= SMALL_SIZE;
  const right = isSmall ? denseEigenvector(matrix, symmetric, problem) : startFrom(matrix, near?.right);
  const pair = isSmall
    ? confirmedByBounds(matrix, { ...problem, tolerance: DENSE_SHARE * problem.tolerance }, normalized(right))
    : byIteration(solver, problem, right, near?.left);
  return (
    pair ?? inverseIteration(solver, problem, right.every(Number.isFinite) ? normalized(right) : startFrom(matrix))
  );
}

/** Finds the leading eigenvalue without its vector, which is quicker for a large symmetric problem. */
export function leadingEigenvalue(solver: Solver, problem: Eigenproblem, near?: Eigenpair): number {
  const start = startFrom(solver.matrix, near?.right);
  const value = solver.symmetric ? lanczos(solver, problem, { start }, whileItPays(solver)) : undefined;
  return value ?? leadingEigenpair(solver, problem, near).value;
}

function byIteration(
  solver: Solver,
  problem: Eigenproblem,
  right: Float64Array,
  nearLeft?: Float64Array,
): Eigenpair | undefined {
  const { matrix, symmetric } = solver;
  if (symmetric) {
    const out = newVector(matrix.size);
    const value = lanczos(solver, problem, { start: right, out }, whileItPays(solver));
    if (value !== undefined) return { value, right: normalized(out) };
  }
  const left = startFrom(matrix, nearLeft);
  const pair = byDavidson(solver, problem, right, left, SHORT_TRIAL);
  if (pair || !whileItPays(solver)(SHORT_TRIAL)) return pair;
  const ceiling = ceilingNearOwnRate(solver, problem);
  if (ceiling !== undefined) return inverseIteration(solver, problem, startFrom(matrix), ceiling);
  return powerIteration(matrix, problem, startFrom(matrix)) ?? byDavidson(solver, problem, right, left, Infinity);
}

/**
 * Returns an upper bound on λ just above the highest own rate, diagonal_i / mass_i, if a short solve proves it. The hot
 * spots then hardly infect each other, as where hosts move between herds. Davidson's method cannot tell them apart,
 * whereas the solves of inverse iteration are quick.
 */
function ceilingNearOwnRate(solver: Solver, problem: Eigenproblem): number | undefined {
  const { diagonal, mass } = problem;
  const own = tabulate(mass.length, (i) => diagonal[i] / mass[i]).sort();
  const [median, highest] = [own[own.length >> 1], own[own.length - 1]];
  // A share of the spread alone would not do, since one heavy link can make even that share put the bound far above λ.
  const ceiling =
    highest + Math.min(NEAR_OWN_RATE * fastestSpread(solver.rowSums, problem), NEAR_LEAD * (highest - median));
  const shifted = tabulate(mass.length, (i) => ceiling * mass[i] - diagonal[i]);
  const witness = solver.iterate(shifted, shifted, { tolerance: 0.25 }, PROBE_PRODUCTS);
  return !failed(witness) && isPositive(witness) ? ceiling : undefined;
}

function whileItPays(solver: Solver, maxProducts = Infinity): (products: number) => boolean {
  return (products) => products < maxProducts && solver.iterationPays(products, FACTORIZATIONS);
}

/** The left eigenvector, perhaps only roughly: good for choosing what to try first, not for an answer. */
export function roughLeftVector(solver: Solver, problem: Eigenproblem, pair: Eigenpair): Float64Array {
  if (pair.left || solver.symmetric) return pair.left ?? pair.right;
  const { transposed } = solver;
  const rough = { ...problem, tolerance: ROUGH_TOLERANCE };
  const left = startFrom(transposed, pair.right);
  const value = davidson(transposed, rough, left, (products) => products < SHORT_TRIAL / 2);
  const swept = value === undefined ? powerIteration(transposed, rough, startFrom(transposed)) : undefined;
  return swept?.right ?? (left.every(Number.isFinite) ? normalized(left) : pair.right);
}

/**
 * Runs Davidson's method, which improves `right` in place. It improves `left` too if the bounds from `right` alone do
 * not confirm the eigenvalue.
 */
function byDavidson(
  solver: Solver,
  problem: Eigenproblem,
  right: Float64Array,
  left: Float64Array,
  maxProducts: number,
): Eigenpair | undefined {
  const { matrix } = solver;
  const keepGoing = whileItPays(solver, maxProducts);
  const sharper = { ...problem, tolerance: DAVIDSON_SHARE * problem.tolerance };
  const value = davidson(matrix, sharper, right, keepGoing);
  if (value === undefined) return undefined;
  const pair = confirmedByBounds(matrix, problem, polished(matrix, problem, value, normalized(right)));
  if (pair || davidson(solver.transposed, sharper, left, keepGoing) === undefined) return pair;
  return confirmedFromBothSides(solver, problem, right, normalized(left));
}

/**
 * Returns a start vector: all ones, or `near` with START_FLOOR added to every entry. Without that floor, a hot spot
 * where `near` is zero would leave no trace in the residual, and could be missed.
 */
function startFrom({ size }: SparseMatrix, near?: Float64Array): Float64Array {
  if (!near) return filled(size, 1);
  const start = normalized(near.slice());
  for (let i = 0; i < size; i++) start[i] += START_FLOOR;
  return start;
}

/** One step of v ← O v / (λ·mass − diagonal), which rebuilds small entries from their larger neighbours. */
function polished(matrix: SparseMatrix, problem: Eigenproblem, value: number, v: Float64Array): Float64Array {
  const image = multiply(matrix, v);
  for (let i = 0; i < v.length; i++) {
    const gap = value * problem.mass[i] - problem.diagonal[i];
    image[i] = gap > LEAST_GAP * Math.abs(problem.diagonal[i]) ? image[i] / gap : v[i];
  }
  return normalized(image);
}

function confirmedByBounds(matrix: SparseMatrix, problem: Eigenproblem, right: Float64Array): Eigenpair | undefined {
  return confirmedPair(problem, right, multiply(matrix, right));
}

/**
 * Confirms the eigenvalue from its right and left vectors v and w. To first order, a residual r moves λ by wᵀr / wᵀv,
 * which is small only if v and w are large at the same nodes.
 */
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
  let leftSquared = 0;
  let rightSquared = 0;
  for (let i = 0; i < right.length; i++) {
    quotient += left[i] * (image[i] + diagonal[i] * right[i]);
    overlap += left[i] * mass[i] * right[i];
    leftSquared += mass[i] * left[i] * left[i];
    rightSquared += mass[i] * right[i] * right[i];
  }
  const pair = { value: quotient / overlap, right, left };
  let error = 0;
  for (let i = 0; i < right.length; i++) {
    const gap = pair.value * mass[i] - diagonal[i];
    error += left[i] * Math.abs(image[i] - gap * right[i]) + right[i] * Math.abs(leftImage[i] - gap * left[i]);
  }
  const isResolved = overlap >= LEAST_OVERLAP * Math.sqrt(leftSquared * rightSquared);
  return isResolved && error <= problem.tolerance * rateScale(problem, pair) * overlap ? pair : undefined;
}
