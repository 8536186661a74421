import type { SparseMatrix } from "./sparse/matrix.ts";
import { multiply } from "./sparse/product.ts";
import { largest, newVector, scale } from "./vector.ts";

/** A = diag(reach) O − diag(removal), with O ≥ 0 and reach ≥ 0. */
export interface MetzlerMatrix {
  readonly links: SparseMatrix;
  readonly reach: Float64Array;
  readonly removal: Float64Array;
  /** The largest real part among its eigenvalues. */
  readonly growthRate: number;
}

/**
 * One Taylor series covers growth by at most exp(MOST_FOLDS). Long series need fewer terms in all than short ones, and
 * this growth is still far from overflow.
 */
const MOST_FOLDS = 200;
const TOLERANCE = 1e-10;
/**
 * The terms of a series fall off like Poisson probabilities with a mean m, the number of e-folds. The terms beyond m +
 * TAIL × (√m + 1) add up to about the tolerance.
 */
const TAIL = 6.5;
/** Entries are held above this share of the largest, since one that underflowed to zero could never grow again. */
const LEAST_ENTRY = 1e-200;

/**
 * Replaces y ≥ 0 by exp(A time) y, scaled so that its largest entry is 1, and returns the logarithm of that scale.
 * It sums the Taylor series of A + shift × I, which has no negative term, so that even tiny entries are accurate.
 */
export function applyExponential(matrix: MetzlerMatrix, time: number, y: Float64Array): number {
  const { links, reach, removal, growthRate } = matrix;
  const shift = Math.max(0, largest(removal));
  const folds = Math.max(0, shift + growthRate) * time;
  const steps = Math.max(1, Math.ceil(folds / MOST_FOLDS));
  const leastTerms = folds / steps + TAIL * (Math.sqrt(folds / steps) + 1);
  const image = newVector(y.length);
  let logScale = -shift * time;
  for (let step = 0; step < steps; step++) {
    const term = y.slice();
    for (let order = 1; order <= leastTerms || largest(term) > TOLERANCE * largest(y); order++) {
      multiply(links, term, image);
      const weight = time / steps / order;
      for (let i = 0; i < y.length; i++) {
        term[i] = weight * (reach[i] * image[i] + (shift - removal[i]) * term[i]);
        y[i] += term[i];
      }
    }
    const peak = largest(y);
    logScale += Math.log(peak);
    scale(y, 1 / peak);
    for (let i = 0; i < y.length; i++) y[i] = Math.max(y[i], LEAST_ENTRY);
  }
  return logScale;
}
