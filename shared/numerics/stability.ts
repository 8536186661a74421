import { type Failure, failed, STALLED, UNSTABLE } from "./failure.ts";
import type { Solver } from "./solver.ts";
import { rowProduct } from "./sparse/matrix.ts";
import { multiply } from "./sparse/product.ts";
import { largest, newVector, tabulate } from "./vector.ts";

export interface StabilityOptions {
  /** As for a solve. */
  readonly exact?: boolean;
  /** Roughly the leading eigenvector. Give it where the system may well be unstable. */
  readonly guess?: Float64Array;
}

const TOLERANCE = 0.25;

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
    if (isPlainlyUnstable(solver, diagonal, guess, 4)) return UNSTABLE;
    witness = solver.iterate(diagonal, rhs, { tolerance: TOLERANCE }, 120);
    if (witness === STALLED && isPlainlyUnstable(solver, diagonal, guess, 128)) return UNSTABLE;
  }
  if (witness === STALLED) witness = solver.solve(diagonal, rhs, { tolerance: TOLERANCE, exact });
  if (failed(witness)) return witness;
  return isPositiveWhere(rhs, witness) ? witness : UNSTABLE;
}

/** Looks for such a z by a short iteration alone. False proves nothing. */
export function isPlainlyStable(solver: Solver, diagonal: Float64Array, maxProducts: number): boolean {
  const rhs = finitePart(diagonal);
  const witness = solver.iterate(diagonal, rhs, { tolerance: 0.9 }, maxProducts);
  return witness instanceof Float64Array && isPositiveWhere(rhs, witness);
}

function finitePart(diagonal: Float64Array): Float64Array {
  const part = diagonal.slice();
  for (let i = part.indexOf(Infinity); i >= 0; i = part.indexOf(Infinity, i + 1)) part[i] = 0;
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
  const { matrix } = solver;
  if (diagonal.some((value) => value <= 0)) return true;
  const floor = 1e-12 * largest(guess);
  const v = tabulate(matrix.size, (i) => (diagonal[i] === Infinity ? 0 : guess[i] + floor));
  const image = newVector(matrix.size);
  for (let sweep = 1, nextCheck = 4; sweep <= sweeps && solver.iterationPays(sweep, 1); sweep++) {
    multiply(matrix, v, image);
    for (let i = 0; i < v.length; i++) image[i] /= diagonal[i];
    if (!(largest(image) < 1e250)) return false;
    if (sweep === nextCheck) {
      if (
        holdsOnSomeRows(
          solver,
          diagonal,
          tabulate(v.length, (i) => (image[i] >= v[i] ? v[i] : 0)),
          sweep,
        )
      )
        return true;
      nextCheck *= 2;
    }
    // The damping keeps periodic graphs from oscillating.
    for (let i = 0; i < v.length; i++) v[i] = 0.2 * v[i] + 0.8 * image[i];
  }
  return false;
}

/** Drops the rows where O v < d∘v, then those that this makes fail, and so on. True if any survive. */
function holdsOnSomeRows(solver: Solver, diagonal: Float64Array, v: Float64Array, passes: number): boolean {
  for (let pass = 0; pass < passes; pass++) {
    let survivors = 0;
    let dropped = 0;
    for (let i = 0; i < v.length; i++) {
      if (v[i] === 0) continue;
      // Near underflow the comparison means nothing.
      if (v[i] > 1e-250 && rowProduct(solver.matrix, i, v) >= diagonal[i] * v[i]) survivors++;
      else {
        v[i] = 0;
        dropped++;
      }
    }
    if (survivors === 0 || dropped === 0) return survivors > 0;
  }
  return false;
}
