import { type Failure, failed, OVERFLOW, STALLED, UNSTABLE } from "./failure.ts";
import { addProduct, weightedSize } from "./passes.ts";
import { Solver } from "./solver.ts";
import { productWork, rowProduct, similar } from "./sparse/matrix.ts";
import { multiply } from "./sparse/product.ts";
import { isPositive, largest, newVector } from "./vector.ts";
import { spend } from "./work.ts";

export interface StabilityOptions {
  /** Whether the solve must eliminate if that is within reach, as in `SolveOptions`. */
  readonly exact?: boolean;
  /** Roughly the leading eigenvector. Give it where the system may well be unstable. */
  readonly guess?: Float64Array;
}

/** Any residual below the right-hand side b would do. This tolerance leaves (diag(d) − O) z ≥ 0.75 b in every row. */
const TOLERANCE = 0.25;
/**
 * The test of a directed system tries FIRST_SWEEPS power sweeps, then KRYLOV_PRODUCTS products of a Krylov method, then
 * LAST_SWEEPS power sweeps. Only if none of them decides does it run a full solve.
 */
const [FIRST_SWEEPS, KRYLOV_PRODUCTS, LAST_SWEEPS] = [32, 120, 128];
/** A proof of instability is first sought after so many sweeps, and again whenever their number has doubled. */
const FIRST_CHECK = 4;
/** The share of the old vector that a sweep keeps, so that periodic graphs do not oscillate. */
const DAMPING = 0.2;
/** Every row starts with this share of the guess's peak, as the instability may lie where the guess is zero. */
const START_FLOOR = 1e-12;
/** Beyond this, and below its reciprocal, comparisons are too near overflow or underflow to mean anything. */
const SAFE_RANGE = 1e250;

/**
 * Decides whether diag(d) − O is a nonsingular M-matrix, and if so returns z > 0 with (diag(d) − O) z > 0.
 * The solve can be rough: while its residual stays below the right-hand side, the signs of z settle the question.
 */
export function stabilityWitness(
  solver: Solver,
  diagonal: Float64Array,
  { exact, guess }: StabilityOptions = {},
): Float64Array | Failure {
  const rhs = finitePart(diagonal);
  let witness: Float64Array | Failure = STALLED;
  if (guess && !exact && !solver.symmetric) {
    // Krylov solves wander on a directed system with many unstable modes, and that is when sweeps succeed.
    if (isPlainlyUnstable(solver, diagonal, guess, FIRST_SWEEPS)) return UNSTABLE;
    witness = solver.iterate(diagonal, rhs, { tolerance: TOLERANCE }, KRYLOV_PRODUCTS);
    if (witness === STALLED && isPlainlyUnstable(solver, diagonal, guess, LAST_SWEEPS)) return UNSTABLE;
  }
  if (witness === STALLED) witness = solver.solve(diagonal, rhs, { tolerance: TOLERANCE, exact });
  if (failed(witness)) return witness;
  return isPositiveWhere(rhs, witness) ? witness : UNSTABLE;
}

/**
 * Finds a witness where that of `stabilityWitness` overflows, as along a long one-way path. It solves the similar system in which no link
 * outweighs its row's diagonal, and scales the solution so that its entries lie on both sides of 1. They may then span
 * 600 orders of magnitude.
 */
export function wideWitness(solver: Solver, diagonal: Float64Array): Float64Array | Failure {
  const logGain = logGainOfPaths(solver, diagonal);
  if (!logGain) return OVERFLOW;
  const witness = stabilityWitness(new Solver(similar(solver.matrix, logGain), false), diagonal);
  const middle = largest(logGain) / 2;
  return failed(witness) ? witness : witness.map((entry, i) => entry * Math.exp(logGain[i] - middle));
}

/** For each row, the logarithm of the largest product of O_ij / d_i along a path to it. Undefined if that keeps rising. */
function logGainOfPaths({ matrix, productLimit }: Solver, diagonal: Float64Array): Float64Array | undefined {
  const { size, rowStart, column } = matrix;
  const [logLink, logDiagonal, logGain] = [matrix.value.map(Math.log), diagonal.map(Math.log), newVector(size)];
  for (let sweep = 0; sweep <= Math.min(size, productLimit); sweep++) {
    spend(productWork(matrix));
    let hasRisen = false;
    for (let i = 0; i < size; i++) {
      for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
        const viaLink = logGain[column[at]] + logLink[at] - logDiagonal[i];
        hasRisen ||= viaLink > logGain[i];
        logGain[i] = Math.max(logGain[i], viaLink);
      }
    }
    if (!hasRisen) return logGain;
  }
  return undefined;
}

function finitePart(diagonal: Float64Array): Float64Array {
  const part = diagonal.slice();
  for (let i = 0; i < part.length; i++) if (part[i] === Infinity) part[i] = 0;
  return part;
}

function isPositiveWhere(rhs: Float64Array, witness: Float64Array): boolean {
  for (let i = 0; i < rhs.length; i++) if (rhs[i] > 0 && !(witness[i] > 0)) return false;
  return true;
}

/** Looks for a proof of instability by power sweeps: v ≥ 0, not zero, with O v ≥ d∘v. False proves nothing. */
export function isPlainlyUnstable(
  solver: Solver,
  diagonal: Float64Array,
  guess: Float64Array,
  sweeps: number,
): boolean {
  if (!isPositive(diagonal)) return true;
  const workspace = solver.workspace();
  return workspace.during(() => {
    const [v, image, weight] = [workspace.borrow(), workspace.borrow(), workspace.borrow()];
    const floor = START_FLOOR * largest(guess);
    for (let i = 0; i < v.length; i++) {
      weight[i] = 1 / diagonal[i];
      if (diagonal[i] < Infinity) v[i] = guess[i] + floor;
    }
    for (let sweep = 1, nextCheck = FIRST_CHECK; sweep <= sweeps && solver.iterationPays(sweep, 1); sweep++) {
      if (!(weightedSize(multiply(solver.matrix, v, image), weight) < SAFE_RANGE)) return false;
      if (sweep === nextCheck) {
        const growing = growingPart(v, image, weight);
        // With no row growing, the system is stable, and more sweeps would be in vain.
        if (largest(growing) === 0) return false;
        if (holdsOnSomeRows(solver, diagonal, growing, sweep)) return true;
        nextCheck *= 2;
      }
      addProduct(v, 1 - DAMPING, image, weight, DAMPING);
    }
    return false;
  });
}

function growingPart(v: Float64Array, image: Float64Array, weight: Float64Array): Float64Array {
  const growing = v.slice();
  for (let i = 0; i < v.length; i++) if (!(image[i] * weight[i] >= v[i])) growing[i] = 0;
  return growing;
}

/**
 * Sets v to zero in the rows where O v < d∘v. That lowers O v in other rows, so it repeats until no row fails. Returns
 * true if some rows are then left, which proves instability.
 */
function holdsOnSomeRows(solver: Solver, diagonal: Float64Array, v: Float64Array, passes: number): boolean {
  for (let pass = 0; pass < passes; pass++) {
    let survivors = 0;
    let dropped = 0;
    for (let i = 0; i < v.length; i++) {
      if (v[i] === 0) continue;
      if (v[i] > 1 / SAFE_RANGE && rowProduct(solver.matrix, i, v) >= diagonal[i] * v[i]) survivors++;
      else {
        v[i] = 0;
        dropped++;
      }
    }
    if (survivors === 0 || dropped === 0) return survivors > 0;
  }
  return false;
}
