import type { SparseMatrix } from "./sparse/matrix.ts";
import { multiply } from "./sparse/product.ts";
import { newVector } from "./vector.ts";

/** Beyond this share of the entries, a whole product is quicker than adding columns one by one. */
const MOST_ENTRIES = 0.3;

/** A x, for an x that often moves by a mere trace in all but a few entries. */
export class TrackedProduct {
  readonly value: Float64Array;
  /** The work done so far, in products. */
  spent = 0;
  readonly #matrix: SparseMatrix;
  readonly #moved: Int32Array;
  readonly #symmetric: boolean;

  constructor(matrix: SparseMatrix, symmetric: boolean) {
    this.#matrix = matrix;
    this.#symmetric = symmetric;
    this.#moved = new Int32Array(matrix.size);
    this.value = newVector(matrix.size);
  }

  compute(x: Float64Array): void {
    multiply(this.#matrix, x, this.value);
    this.spent++;
  }

  /** Follows x after it has moved by `change`. It may leave out moves of at most negligible × (x_i + floor). */
  follow(x: Float64Array, change: Float64Array, negligible: number, floor: number): void {
    const matrix = this.#matrix;
    // Only a symmetric matrix has its columns at hand, as rows. Transposing another costs more than it would save.
    const moved = this.#symmetric && this.#moved.subarray(0, listMoved(x, change, negligible, floor, this.#moved));
    const work = moved ? entriesIn(matrix, moved) / (MOST_ENTRIES * matrix.rowStart[matrix.size]) : 1;
    if (moved && work < 1) {
      addRows(matrix, moved, change, this.value);
      this.spent += work;
    } else this.compute(x);
  }
}

function listMoved(x: Float64Array, change: Float64Array, negligible: number, floor: number, out: Int32Array): number {
  let count = 0;
  // Without a branch, which would often be mispredicted.
  for (let i = 0; i < x.length; i++) {
    out[count] = i;
    count += +(Math.abs(change[i]) > negligible * (x[i] + floor));
  }
  return count;
}

function entriesIn({ rowStart }: SparseMatrix, rows: Int32Array): number {
  let entries = 0;
  for (let k = 0; k < rows.length; k++) entries += rowStart[rows[k] + 1] - rowStart[rows[k]];
  return entries;
}

function addRows(matrix: SparseMatrix, rows: Int32Array, factors: Float64Array, out: Float64Array): void {
  const { rowStart, column, value } = matrix;
  for (let k = 0; k < rows.length; k++) {
    const factor = factors[rows[k]];
    const end = rowStart[rows[k] + 1];
    for (let entry = rowStart[rows[k]]; entry < end; entry++) out[column[entry]] += factor * value[entry];
  }
}
