import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { SparseMatrix } from "../sparse/matrix.ts";
import { addScaled, dot, indexOfLargest, largest, newVector, scale } from "../vector.ts";
import type { Eigenproblem } from "./eigenproblem.ts";

/**
 * The matrix is squared at least LEAST_SQUARINGS times, since the shift dominates at first and a small change then
 * proves nothing. MOST_SQUARINGS separate even two eigenvalues whose gap is as small as rounding.
 */
const [LEAST_SQUARINGS, MOST_SQUARINGS] = [8, 60];
/** Squaring the matrix squares its error too, so after a change this small the error is below rounding. */
const SETTLED = 1e-9;

/**
 * An estimate of the eigenvector for the rightmost eigenvalue of a small matrix, by squaring a shifted copy until it
 * has rank one. ml-matrix's QR iteration has no limit on its steps, so an unlucky matrix could hang an unwatched run.
 */
export function rightmostEigenvector(rows: readonly (readonly number[])[]): number[] {
  const size = rows.length;
  let power: Float64Array = new Float64Array(rows.flat());
  scale(power, 1 / (2 * largest(power.map(Math.abs)) || 1));
  for (let at = 0; at < power.length; at += size + 1) power[at]++;
  let peak = 0;
  for (
    let squarings = 0, change = 1;
    squarings < MOST_SQUARINGS && (squarings < LEAST_SQUARINGS || change > SETTLED);
    squarings++
  ) {
    const next = squared(power, size);
    peak = indexOfLargest(next.map(Math.abs));
    scale(next, 1 / Math.abs(next[peak]));
    addScaled(power, -1, next);
    change = Math.sqrt(dot(power, power));
    power = next;
  }
  return Array.from({ length: size }, (_, row) => power[row * size + (peak % size)]);
}

function squared(matrix: Float64Array, size: number): Float64Array {
  const product = newVector(matrix.length);
  for (let row = 0; row < matrix.length; row += size) {
    for (let k = 0; k < size; k++) {
      const factor = matrix[row + k];
      for (let column = 0; column < size; column++) product[row + column] += factor * matrix[k * size + column];
    }
  }
  return product;
}

/** An estimate of the leading right eigenvector of a small problem. */
export function denseEigenvector(matrix: SparseMatrix, symmetric: boolean, problem: Eigenproblem): Float64Array {
  const root = problem.mass.map(Math.sqrt);
  const dense = new Matrix(matrix.size, matrix.size);
  for (let row = 0; row < matrix.size; row++) {
    dense.set(row, row, problem.diagonal[row] / problem.mass[row]);
    for (let entry = matrix.rowStart[row]; entry < matrix.rowStart[row + 1]; entry++) {
      const column = matrix.column[entry];
      dense.set(row, column, matrix.value[entry] / (root[row] * root[column]));
    }
  }
  const vector = symmetric
    ? new EigenvalueDecomposition(dense, { assumeSymmetric: true }).eigenvectorMatrix.getColumn(matrix.size - 1)
    : rightmostEigenvector(dense.to2DArray());
  return root.map((value, i) => vector[i] / value);
}
