import { newVector, scale } from "../vector.ts";
import type { SparseMatrix } from "./matrix.ts";

/** out = A x */
export function multiply(matrix: SparseMatrix, x: Float64Array, out = newVector(matrix.size)): Float64Array {
  const { size, rowStart, column, value } = matrix;
  for (let row = 0, entry = 0; row < size; row++) {
    const end = rowStart[row + 1];
    let total = 0;
    for (; entry < end; entry++) total += value[entry] * x[column[entry]];
    out[row] = total;
  }
  return out;
}

/** The only way in which a matrix may change once it has been multiplied. */
export function scaleMatrix({ value }: SparseMatrix, factor: number): void {
  scale(value, factor);
}
