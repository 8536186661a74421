import type { SparseMatrix } from "../sparse/matrix.ts";
import { sharedVector } from "../vector.ts";

/** Full rows, zeros included, interleaved four at a time: no indices to read, and each x_j is read once for four rows. */
export interface Bands {
  readonly kind: "bands";
  readonly rows: number;
  readonly columns: number;
  readonly value: Float64Array;
}

export function bandsOf({ rowStart, column, value: rate }: SparseMatrix, wanted: number): Bands {
  const rows = wanted - (wanted % 4);
  let columns = 0;
  for (let entry = 0; entry < rowStart[rows]; entry++) columns = Math.max(columns, column[entry] + 1);
  const value = sharedVector(rows * columns);
  for (let row = 0; row < rows; row++) {
    const first = (row - (row % 4)) * columns + (row % 4);
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) value[first + 4 * column[entry]] = rate[entry];
  }
  return { kind: "bands", rows, columns, value };
}

export function multiplyBands({ rows, columns, value }: Bands, x: Float64Array, out: Float64Array): void {
  for (let row = 0, at = 0; row < rows; row += 4) {
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let column = 0; column < columns; column++, at += 4) {
      const entry = x[column];
      first += value[at] * entry;
      second += value[at + 1] * entry;
      third += value[at + 2] * entry;
      fourth += value[at + 3] * entry;
    }
    out[row] = first;
    out[row + 1] = second;
    out[row + 2] = third;
    out[row + 3] = fourth;
  }
}
