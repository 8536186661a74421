/** Measures of work that, unlike times, do not vary with the machine's load. */
export interface WorkCounts {
  /** Of a matrix and a vector, whatever their size. */
  products: number;
  /** Those of the products that the SIMD kernel made. */
  simdProducts: number;
  /** Linear systems, whether solved by iteration or by elimination. */
  solves: number;
  factorizations: number;
  /** An estimate for all of the above, roughly in proportion to their time. */
  multiplications: number;
}

const NONE: WorkCounts = { products: 0, simdProducts: 0, solves: 0, factorizations: 0, multiplications: 0 };

/** What this thread has done, with the tasks that another thread did for it. */
export const work: WorkCounts = { ...NONE };

/** Called before every product, factorization, triangular solve and ordering. */
export function spend(multiplications: number): void {
  work.multiplications += multiplications;
}

export function addWork(counts: WorkCounts): void {
  for (const key of Object.keys(counts) as (keyof WorkCounts)[]) work[key] += counts[key];
}

/** Returns the counts so far, and starts again from zero. */
export function takeWork(): WorkCounts {
  const counts = { ...work };
  Object.assign(work, NONE);
  return counts;
}
