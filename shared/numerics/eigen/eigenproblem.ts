import { largest, scale } from "../vector.ts";

/** (O + diag(diagonal)) v = λ diag(mass) v, for an irreducible O ≥ 0 and mass > 0. */
export interface Eigenproblem {
  readonly diagonal: Float64Array;
  readonly mass: Float64Array;
  /** On the eigenvalue, relative to the rates where the eigenvector lies. */
  readonly tolerance: number;
}

/** The eigenvalue with the largest real part, which is real. Vectors are ≥ 0, and their largest entry is 1. */
export interface Eigenpair {
  readonly value: number;
  readonly right: Float64Array;
  /** The left eigenvector is given only if the method computed it along the way. */
  readonly left?: Float64Array;
}

/** Nearer to underflow, the ratio of two entries has lost its digits. */
const LEAST_ENTRY = 1e-280;

/** The size against which an error in λ is judged: |λ| + |diagonal| / mass, averaged where the vectors lie. */
export function rateScale(problem: Eigenproblem, { value, right, left = right }: Eigenpair): number {
  let rates = 0;
  let total = 0;
  for (let i = 0; i < right.length; i++) {
    rates += left[i] * right[i] * Math.abs(problem.diagonal[i]);
    total += left[i] * right[i] * problem.mass[i];
  }
  return Math.abs(value) + (total > 0 ? rates / total : 0);
}

/** Collatz and Wielandt: for any v > 0, λ lies between the least and the greatest of (A v)_i / (mass_i v_i). `image` is O v. */
export function eigenvalueBounds(problem: Eigenproblem, v: Float64Array, image: Float64Array): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < v.length; i++) {
    if (!(v[i] > LEAST_ENTRY)) return [-Infinity, Infinity];
    const ratio = (image[i] / v[i] + problem.diagonal[i]) / problem.mass[i];
    low = Math.min(low, ratio);
    high = Math.max(high, ratio);
  }
  return [low, high];
}

/** The eigenpair, if the bounds that v and O v give are within the tolerance of each other. */
export function confirmedPair(problem: Eigenproblem, v: Float64Array, image: Float64Array): Eigenpair | undefined {
  const [low, high] = eigenvalueBounds(problem, v, image);
  const pair = { value: (low + high) / 2, right: normalized(v.slice()) };
  return Number.isFinite(pair.value) && high - low <= problem.tolerance * rateScale(problem, pair) ? pair : undefined;
}

/** The largest diagonal_i / mass_i, which λ exceeds. */
export function highestOwnRate({ diagonal, mass }: Eigenproblem): number {
  let highest = -Infinity;
  for (let i = 0; i < mass.length; i++) highest = Math.max(highest, diagonal[i] / mass[i]);
  return highest;
}

/**
 * The largest row sum of O over mass. Scaling residuals by the diagonal favours some hot spots over others, until the
 * leading one can vanish from an iteration unnoticed. So only rows whose diagonal exceeds this are scaled.
 */
export function fastestSpread(sums: Float64Array, { mass }: Eigenproblem): number {
  let fastest = 0;
  for (let i = 0; i < sums.length; i++) fastest = Math.max(fastest, sums[i] / mass[i]);
  return fastest;
}

/** In place: drops the signs, which mean nothing in tiny entries, and scales the largest entry to 1. */
export function normalized(vector: Float64Array): Float64Array {
  for (let i = 0; i < vector.length; i++) vector[i] = Math.abs(vector[i]);
  return scale(vector, 1 / largest(vector));
}
