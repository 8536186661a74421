import { newVector } from "../vector.ts";

/** A square matrix in compressed rows. Within a row the columns are distinct, in any order. */
export interface SparseMatrix {
  readonly size: number;
  /** Row i holds the entries from `rowStart[i]` up to `rowStart[i + 1]`. */
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
}

/** The ratio of two numbers whose logarithms are below this in size cannot overflow. */
const SAFE_LOG = 300;
/** The passes over vectors that go with a typical product, in multiplications per row. */
export const VECTOR_WORK = 4;

/** (A x) in one row. */
export function rowProduct(matrix: SparseMatrix, row: number, x: Float64Array): number {
  const { column, value } = matrix;
  const end = matrix.rowStart[row + 1];
  let sum = 0;
  for (let entry = matrix.rowStart[row]; entry < end; entry++) sum += value[entry] * x[column[entry]];
  return sum;
}

export function rowSums(matrix: SparseMatrix): Float64Array {
  const { size, rowStart, value } = matrix;
  const sums = newVector(size);
  for (let row = 0; row < size; row++) {
    const end = rowStart[row + 1];
    let total = 0;
    for (let entry = rowStart[row]; entry < end; entry++) total += value[entry];
    sums[row] = total;
  }
  return sums;
}

/** One row, as a full vector. */
export function denseRow(matrix: SparseMatrix, row: number): Float64Array {
  const dense = newVector(matrix.size);
  for (let entry = matrix.rowStart[row]; entry < matrix.rowStart[row + 1]; entry++) {
    dense[matrix.column[entry]] = matrix.value[entry];
  }
  return dense;
}

/** The multiplications in one product, with those of the vector work around it: the unit of every work limit. */
export function productWork(matrix: SparseMatrix): number {
  return matrix.rowStart[matrix.size] + VECTOR_WORK * matrix.size;
}

export function transpose(matrix: SparseMatrix): SparseMatrix {
  const { size } = matrix;
  const entries = matrix.rowStart[size];
  const rowStart = new Int32Array(size + 1);
  for (let entry = 0; entry < entries; entry++) rowStart[matrix.column[entry] + 1]++;
  for (let row = 0; row < size; row++) rowStart[row + 1] += rowStart[row];
  const next = rowStart.slice(0, size);
  const column = new Int32Array(entries);
  const value = newVector(entries);
  for (let row = 0; row < size; row++) {
    const end = matrix.rowStart[row + 1];
    for (let entry = matrix.rowStart[row]; entry < end; entry++) {
      const slot = next[matrix.column[entry]]++;
      column[slot] = row;
      value[slot] = matrix.value[entry];
    }
  }
  return { size, rowStart, column, value };
}

/** The rows and columns from `start` up to `end` of a block-diagonal matrix. It shares the values. */
export function diagonalBlock(matrix: SparseMatrix, start: number, end: number): SparseMatrix {
  const first = matrix.rowStart[start];
  const rowStart = matrix.rowStart.subarray(start, end + 1);
  const column = matrix.column.subarray(first, matrix.rowStart[end]);
  return {
    size: end - start,
    rowStart: start === 0 ? rowStart : rowStart.map((entry) => entry - first),
    column: start === 0 ? column : column.map((index) => index - start),
    value: matrix.value.subarray(first, matrix.rowStart[end]),
  };
}

/** A_ij v_j / v_i, from log v: a matrix with the same eigenvalues. */
export function similar(matrix: SparseMatrix, logs: Float64Array): SparseMatrix {
  const { size, rowStart, column } = matrix;
  const value = newVector(rowStart[size]);
  // An exponential per entry is slow, and needed only where v itself is out of range.
  const v = logs.every((log) => Math.abs(log) < SAFE_LOG) ? logs.map(Math.exp) : undefined;
  for (let i = 0; i < size; i++) {
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++)
      value[at] = matrix.value[at] * (v ? v[column[at]] / v[i] : Math.exp(logs[column[at]] - logs[i]));
  }
  return { size, rowStart, column, value };
}

/** The rows and columns `kept`, in that order. */
export function principalSubmatrix(matrix: SparseMatrix, kept: readonly number[] | Int32Array): SparseMatrix {
  const place = new Int32Array(matrix.size).fill(-1);
  let most = 0;
  for (let k = 0; k < kept.length; k++) {
    place[kept[k]] = k;
    most += Math.min(kept.length, matrix.rowStart[kept[k] + 1] - matrix.rowStart[kept[k]]);
  }
  const [rowStart, column, value] = [new Int32Array(kept.length + 1), new Int32Array(most), newVector(most)];
  const copyRow = (row: number, from: number): number => {
    let slot = from;
    for (let at = matrix.rowStart[row]; at < matrix.rowStart[row + 1]; at++) {
      if (place[matrix.column[at]] < 0) continue;
      column[slot] = place[matrix.column[at]];
      value[slot++] = matrix.value[at];
    }
    return slot;
  };
  for (let k = 0; k < kept.length; k++) rowStart[k + 1] = copyRow(kept[k], rowStart[k]);
  const used = rowStart[kept.length];
  return { size: kept.length, rowStart, column: column.subarray(0, used), value: value.subarray(0, used) };
}

/** Replaces each entry by `newValue`, and keeps those that come out above zero. */
export function mapEntries(
  { size, rowStart: oldStart, column: oldColumn, value: oldValue }: SparseMatrix,
  newValue: (value: number, row: number, column: number) => number,
): SparseMatrix {
  const [rowStart, column, value] = [
    new Int32Array(size + 1),
    new Int32Array(oldStart[size]),
    newVector(oldStart[size]),
  ];
  let used = 0;
  for (let row = 0; row < size; row++) {
    for (let at = oldStart[row]; at < oldStart[row + 1]; at++) {
      column[used] = oldColumn[at];
      value[used] = newValue(oldValue[at], row, oldColumn[at]);
      if (value[used] > 0) used++;
    }
    rowStart[row + 1] = used;
  }
  return { size, rowStart, column: column.subarray(0, used), value: value.subarray(0, used) };
}

export function columnSums({ size, rowStart, column, value }: SparseMatrix): Float64Array {
  const sums = newVector(size);
  for (let at = 0; at < rowStart[size]; at++) sums[column[at]] += value[at];
  return sums;
}
