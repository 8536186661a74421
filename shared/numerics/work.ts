import { AsyncLocalStorage } from "node:async_hooks";
import { ConvergenceError } from "./convergence-error.ts";

/** Measures of work that, unlike times, do not vary with the machine's load. */
export interface WorkCounts {
  /** The products of a matrix and a vector, whatever their size. */
  products: number;
  /** Those of the products that the SIMD kernel made. */
  simdProducts: number;
  /** Linear systems, whether solved by iteration or by elimination. */
  solves: number;
  factorizations: number;
  /** An estimate for all of the above, roughly in proportion to their time. */
  multiplications: number;
  /** The optional searches that ended because a solve did not converge, and not for lack of work. */
  failedSearches: number;
}

const NONE: WorkCounts = {
  products: 0,
  simdProducts: 0,
  solves: 0,
  factorizations: 0,
  multiplications: 0,
  failedSearches: 0,
};

/** What this thread has done, with the tasks that another thread did for it. */
export const work: WorkCounts = { ...NONE };

/** The multiplications that the innermost `withinWork` still allows. */
let allowance = Infinity;

/** Analyses may be under way side by side, and each must hear only of its own failures. */
const failureListener = new AsyncLocalStorage<() => void>();

class WorkExhausted extends Error {}

/** Called before every product, factorization, triangular solve and ordering. */
export function spend(multiplications: number): void {
  if (multiplications > allowance) throw new WorkExhausted();
  allowance -= multiplications;
  work.multiplications += multiplications;
}

/**
 * Runs an optional search, and returns undefined if the search needs more than `limit` multiplications. A solve that
 * does not converge also ends the search, and is reported to the listener of `onFailedSearch`. Since a search can be
 * stopped at any point, it may claim a proof only at its end, and should keep its best answer so far in a variable
 * outside `search`.
 */
export function withinWork<T>(limit: number, search: () => T): T | undefined {
  const reserve = allowance > limit ? allowance - limit : 0;
  allowance = Math.min(allowance, limit);
  try {
    return search();
  } catch (error) {
    if (error instanceof ConvergenceError) addWork({ ...NONE, failedSearches: 1 });
    else if (!(error instanceof WorkExhausted)) throw error;
    return undefined;
  } finally {
    allowance += reserve;
  }
}

/** Calls `listener` whenever a search within `run` ends for lack of convergence, in this thread or in one that works for it. */
export function onFailedSearch<T>(listener: () => void, run: () => T): T {
  return failureListener.run(listener, run);
}

/** Like `withinWork`, with a share of what the enclosing `withinWork` has left. */
export function withinShare<T>(share: number, search: () => T): T | undefined {
  return withinWork(share * allowance, search);
}

/** The multiplications that the enclosing `withinWork` has left. */
export function workLeft(): number {
  return allowance;
}

export function addWork(counts: WorkCounts): void {
  for (const key of Object.keys(counts) as (keyof WorkCounts)[]) work[key] += counts[key];
  if (counts.failedSearches > 0) failureListener.getStore()?.();
}

/** Returns the counts so far, and starts again from zero. */
export function takeWork(): WorkCounts {
  const counts = { ...work };
  Object.assign(work, NONE);
  return counts;
}
