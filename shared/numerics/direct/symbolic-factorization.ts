import { productWork, type SparseMatrix } from "../sparse/matrix.ts";
import { spend } from "../work.ts";
import { minimumDegreeOrder } from "./minimum-degree.ts";

/** Where the entries of the triangular factors lie. Apart from `order`, indices count pivots, not rows. */
export interface SymbolicFactorization {
  readonly order: Int32Array;
  /** Each row's place in `order`. */
  readonly position: Int32Array;
  /** How many pivots are eliminated. Fewer than all give a preconditioner and not an inverse. */
  readonly pivots: number;
  /** The elimination tree: the first later pivot that each one changes, or −1. */
  readonly parent: Int32Array;
  readonly columnStart: Int32Array;
  /** The multiplications in one factorization, per triangle. */
  readonly work: number;
}

/**
 * MAX_FILL limits the entries of a factor, to about 1 GB, and MAX_WORK the multiplications, to about a minute per
 * factorization. Both allow a 1,000 × 1,000 lattice or a full matrix of 3,200 rows.
 */
const MAX_FILL = 6e7;
const MAX_WORK = 3e10;
/** The ordering keeps each clique once, which takes a fraction of the entries of the factors. */
const MAX_CLIQUE_ENTRIES = MAX_FILL / 4;
/** About what ordering the rows costs, in products. */
const ORDERING_PRODUCTS = 400;

/** Finding and storing an entry of the factors takes about as long as this many multiplications. */
const WORK_PER_ENTRY = 8;

/** The cost of one numeric factorization, in multiplications. */
export function factorizationWork({ work, columnStart, pivots }: SymbolicFactorization, symmetric: boolean): number {
  return (symmetric ? 1 : 2) * (work + WORK_PER_ENTRY * columnStart[pivots]);
}

/** The structure for eliminating every row if that is affordable, else only those that cost next to nothing. */
export function symbolicFactorization(matrix: SparseMatrix, transposed: SparseMatrix): SymbolicFactorization {
  spend(ORDERING_PRODUCTS * productWork(matrix));
  const { order, cheapPivots, complete } = minimumDegreeOrder(matrix, transposed, MAX_CLIQUE_ENTRIES);
  const sides = matrix === transposed ? [matrix] : [matrix, transposed];
  const whole = complete ? symbolicInOrder(sides, order, matrix.size) : undefined;
  if (whole && whole.work <= MAX_WORK) return whole;
  return symbolicInOrder(sides, order, cheapPivots) ?? (symbolicInOrder(sides, order, 0) as SymbolicFactorization);
}

/** The structure for the union of the patterns in `sides`; undefined if its factors would be too large. */
export function symbolicInOrder(
  sides: readonly SparseMatrix[],
  order: Int32Array,
  pivots: number,
): SymbolicFactorization | undefined {
  const size = order.length;
  const position = new Int32Array(size);
  for (let k = 0; k < size; k++) position[order[k]] = k;
  const parent = new Int32Array(size).fill(-1);
  const reachedAt = new Int32Array(size).fill(-1);
  const columnStart = new Int32Array(size + 1);
  let fill = 0;
  let work = 0;
  for (let k = 0; k < size; k++) {
    const limit = Math.min(k, pivots);
    for (const { rowStart, column } of sides) {
      for (let entry = rowStart[order[k]]; entry < rowStart[order[k] + 1]; entry++) {
        for (let j = position[column[entry]]; j < limit && reachedAt[j] !== k; j = parent[j]) {
          if (parent[j] < 0) parent[j] = k;
          reachedAt[j] = k;
          work += ++columnStart[j + 1];
          fill++;
        }
      }
    }
    if (fill > MAX_FILL) return undefined;
  }
  for (let k = 0; k < size; k++) columnStart[k + 1] += columnStart[k];
  return { order, position, pivots, parent, columnStart, work };
}
