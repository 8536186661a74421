import { ConvergenceError } from "../convergence-error.ts";
import { type Failure, failed, OVERFLOW, solved, UNSTABLE } from "../failure.ts";
import type { Solver } from "../solver.ts";
import { multiply } from "../sparse/product.ts";
import { stabilityWitness } from "../stability.ts";
import { dot, filled, largest, tabulate } from "../vector.ts";
import {
  type Eigenpair,
  type Eigenproblem,
  eigenvalueBounds,
  fastestSpread,
  normalized,
  rateScale,
} from "./eigenproblem.ts";

/** Bisection alone narrows any bracket of doubles to rounding in fewer shifts than this. */
const MAX_SHIFTS = 300;
/**
 * These are costs of one elimination, in products. Below CHEAP_ELIMINATION, two more digits of λ come almost free.
 * Above DEAR_ELIMINATION, the solves are not forced to eliminate.
 */
const [CHEAP_ELIMINATION, DEAR_ELIMINATION] = [100, 3000];
/**
 * The bracket is narrowed to CHEAP_SHARE of the tolerance where elimination is cheap, and else to USUAL_SHARE of it.
 */
const [CHEAP_SHARE, USUAL_SHARE] = [1e-3, 0.1];
/** The first shift lies this share above the upper bound, which may be λ itself. */
const FIRST_CLEARANCE = 1e-6;
/**
 * These are shares of the width at which the bracket is accepted. A shift lies at least ABOVE_ESTIMATE above the
 * estimate of λ. Once the estimate is near the upper bound, a shift CLOSING below that bound closes the bracket.
 */
const [ABOVE_ESTIMATE, CLOSING] = [0.4, 0.9];
/** Once in so many shifts, even a closing shift gives way to bisection unless the bracket has been halving. */
const BISECTION_PERIOD = 4;
/**
 * One shift gets ITERATED_STEPS steps of inverse iteration if its solves may iterate. If they eliminate, it gets
 * LEAST_STEPS, and one more for each PRODUCTS_PER_STEP products that the factorization costs, up to MOST_STEPS.
 */
const [ITERATED_STEPS, LEAST_STEPS, MOST_STEPS, PRODUCTS_PER_STEP] = [2, 4, 16, 40];
/** A step of inverse iteration only has to suggest the next shift, so a rough solve will do. */
const STEP_TOLERANCE = 1e-4;
/** An upper bound on λ is raised by this share of its distance below the shift, to allow for rounding in the solve. */
const SOLVE_ROUNDING = 1e-9;
/** This is added to every entry of a vector, so that a hot spot where an earlier estimate was zero can grow again. */
const VECTOR_FLOOR = 1e-200;

/** Whether the solves are forced to eliminate, which keeps tiny entries accurate. Otherwise the solver may iterate. */
function isExact(solver: Solver): boolean {
  return solver.eliminationCost < DEAR_ELIMINATION;
}

/**
 * The leading eigenpair of any problem, however small its gap or far from symmetric. A shift σ lies above λ exactly
 * when σ·mass − A is a nonsingular M-matrix, so every shift narrows a bracket that is certain. Inverse iteration at
 * the shifts above λ says where to try next, and bisection takes over when that stops paying. `ceiling` is a known bound on λ.
 */
export function inverseIteration(
  solver: Solver,
  problem: Eigenproblem,
  start: Float64Array,
  ceiling = Infinity,
): Eigenpair {
  const { diagonal, mass } = problem;
  const size = diagonal.length;
  const tolerance = problem.tolerance * (solver.eliminationCost < CHEAP_ELIMINATION ? CHEAP_SHARE : USUAL_SHARE);
  const bounds = [filled(size, 1), start].map((v) => eigenvalueBounds(problem, v, multiply(solver.matrix, v)));
  let low = Math.max(bounds[0][0], bounds[1][0], largest(diagonal.map((value, i) => value / mass[i])));
  let high = Math.min(bounds[0][1], bounds[1][1], ceiling);
  let shift =
    high + FIRST_CLEARANCE * Math.max(high - low, Math.abs(high)) + tolerance * fastestSpread(solver.rowSums, problem);
  let pair: Eigenpair = { value: high, right: start };
  let lastFailure: Failure = UNSTABLE;
  let widths = [Infinity, Infinity];

  for (let round = 0; round < MAX_SHIFTS; round++) {
    const step = iterateAt(solver, problem, shift, pair);
    if (failed(step)) [low, lastFailure] = [shift, step];
    else [high, pair] = [Math.min(high, step.ceiling), step.pair];

    // An estimate from a far shift is mostly rounding, and must not widen the slack.
    pair = { ...pair, value: Math.min(high, Math.max(low, pair.value)) };
    const slack = tolerance * rateScale(problem, pair);
    const middle = (low + high) / 2;
    if (high - low <= slack || middle <= low || middle >= high) {
      // An overflow is no proof that its shift lay below λ.
      if (lastFailure === OVERFLOW) solved(lastFailure, "the leading eigenvalue");
      return pair;
    }
    const above = failed(step) ? middle : pair.value + Math.max(2 * step.drift, ABOVE_ESTIMATE * slack);
    const isNear = high - pair.value <= slack / 2;
    const guess = isNear ? high - CLOSING * slack : above;
    const closing = isNear && !failed(step) && (round + 1) % BISECTION_PERIOD !== 0;
    shift = guess > low && guess < high && (closing || high - low <= widths[0] / 2) ? guess : middle;
    widths = [widths[1], high - low];
  }
  throw new ConvergenceError(
    `The leading eigenvalue over ${size} nodes did not converge: it lies between ${low} and ${high}. ` +
      "Drop links with negligible rates, or merge nodes into larger regions.",
  );
}

/** A few steps of v ← (σ·mass − A)⁻¹ mass v on both sides. `drift` is how far the last moved the estimate; λ ≤ `ceiling`. */
function iterateAt(
  solver: Solver,
  problem: Eigenproblem,
  shift: number,
  from: Eigenpair,
): { pair: Eigenpair; drift: number; ceiling: number } | Failure {
  const { diagonal, mass } = problem;
  const exact = isExact(solver);
  const shifted = tabulate(diagonal.length, (i) => shift * mass[i] - diagonal[i]);
  const witness = stabilityWitness(solver, shifted, { exact, guess: from.right });
  if (failed(witness)) return witness;

  const load = (v: Float64Array): Float64Array => tabulate(v.length, (i) => mass[i] * (v[i] + VECTOR_FLOOR));
  let pair: Eigenpair = exact ? from : { value: from.value, right: normalized(witness) };
  let drift = Infinity;
  let ceiling = shift;
  const steps = exact ? Math.min(MOST_STEPS, LEAST_STEPS + solver.eliminationCost / PRODUCTS_PER_STEP) : ITERATED_STEPS;
  for (let step = 0; step < steps && drift > 0; step++) {
    const rhs = load(pair.right);
    const right = solver.solve(shifted, rhs, { tolerance: STEP_TOLERANCE });
    if (failed(right)) return right;
    const left = solver.symmetric
      ? right.slice()
      : solver.solve(shifted, load(pair.left ?? pair.right), { tolerance: STEP_TOLERANCE, transposed: true });
    if (failed(left)) return left;
    normalized(left);
    // The bound of Collatz and Wielandt is λ ≤ σ − min rhs_i / (mass_i right_i). It needs every entry to be accurate.
    if (exact) {
      const clearance = 1 / largest(tabulate(rhs.length, (i) => (mass[i] * right[i]) / rhs[i]));
      ceiling = Math.min(ceiling, shift - (1 - SOLVE_ROUNDING) * clearance);
    }
    const value = shift - dot(left, rhs) / dot(left, load(right));
    drift = Math.abs(value - pair.value);
    pair = { value: Number.isFinite(value) ? value : shift, right: normalized(right), left };
  }
  return { pair, drift, ceiling };
}
