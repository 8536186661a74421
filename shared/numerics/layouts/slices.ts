import { sortByKey } from "../counting-sort.ts";
import type { SparseMatrix } from "../sparse/matrix.ts";
import { sharedIndices, sharedVector } from "../vector.ts";

/** Rows of like length, interleaved four at a time and padded with zeros: one loop then serves four sums. */
export interface Slices {
  readonly kind: "slices";
  readonly rows: number;
  /** The rows, longest first; each four make a slice. */
  readonly order: Int32Array;
  readonly start: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
}

export function slicesOf(matrix: SparseMatrix, wanted: number): Slices {
  const { rowStart, size } = matrix;
  const rows = wanted - (wanted % 4);
  const shortness = new Int32Array(rows);
  for (let row = 0; row < rows; row++) shortness[row] = size - (rowStart[row + 1] - rowStart[row]);
  const order = sortByKey(shortness, size + 1).sorted;
  const start = new Int32Array(rows / 4 + 1);
  for (let slice = 0; slice < rows / 4; slice++)
    start[slice + 1] = start[slice] + 4 * (size - shortness[order[4 * slice]]);

  const column = sharedIndices(start[rows / 4]);
  const value = sharedVector(start[rows / 4]);
  for (let place = 0; place < rows; place++) {
    let at = start[place >> 2] + (place & 3);
    for (let entry = rowStart[order[place]]; entry < rowStart[order[place] + 1]; entry++, at += 4) {
      column[at] = matrix.column[entry];
      value[at] = matrix.value[entry];
    }
  }
  return { kind: "slices", rows, order, start, column, value };
}

export function multiplySlices(
  { rows, order, start, column, value }: Slices,
  x: Float64Array,
  out: Float64Array,
): void {
  for (let place = 0, at = 0; place < rows; place += 4) {
    const end = start[(place >> 2) + 1];
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (; at < end; at += 4) {
      first += value[at] * x[column[at]];
      second += value[at + 1] * x[column[at + 1]];
      third += value[at + 2] * x[column[at + 2]];
      fourth += value[at + 3] * x[column[at + 3]];
    }
    out[order[place]] = first;
    out[order[place + 1]] = second;
    out[order[place + 2]] = third;
    out[order[place + 3]] = fourth;
  }
}
