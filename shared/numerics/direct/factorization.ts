import { type SparseMatrix, VECTOR_WORK } from "../sparse/matrix.ts";
import { newVector } from "../vector.ts";
import { spend, work } from "../work.ts";
import { factorizationWork, type SymbolicFactorization } from "./symbolic-factorization.ts";

/**
 * diag(d) − O = L D U with unit triangles and no pivoting, which M-matrices and quasi-definite ones do not need.
 * An infinite d_i removes row and column i. The storage is allocated once and serves every `factor`.
 */
export class Factorization {
  readonly #symbolic: SymbolicFactorization;
  /** The pattern of L by columns, and so of U by rows; rising within each. */
  readonly #index: Int32Array;
  readonly #lower: Float64Array;
  readonly #upper: Float64Array;
  readonly #pivot: Float64Array;

  constructor(symbolic: SymbolicFactorization, symmetric: boolean) {
    const fill = symbolic.columnStart[symbolic.order.length];
    this.#symbolic = symbolic;
    this.#index = new Int32Array(fill);
    this.#lower = newVector(fill);
    this.#upper = symmetric ? this.#lower : newVector(fill);
    this.#pivot = newVector(symbolic.order.length);
  }

  /** Factors row by row. Returns the first pivot that `accept` refuses, having stopped there. */
  factor(
    [matrix, transposed]: readonly [SparseMatrix, SparseMatrix],
    diagonal: Float64Array,
    accept: (pivot: number) => boolean,
  ): number | undefined {
    const { order, position, pivots, parent, columnStart } = this.#symbolic;
    const size = order.length;
    const [index, lower, upper, pivot] = [this.#index, this.#lower, this.#upper, this.#pivot];
    const symmetric = lower === upper;
    spend(factorizationWork(this.#symbolic, symmetric));
    work.factorizations++;
    const inRow = newVector(size);
    const inColumn = symmetric ? inRow : newVector(size);
    const reachedAt = new Int32Array(size).fill(-1);
    const reach = new Int32Array(size);
    const next = columnStart.slice(0, size);
    /** Per column, the end of its entries in eliminated rows. */
    let innerEnd = next;

    /** Scatters row k of `side`, and stacks the earlier pivots that it reaches, each before its parent. */
    const scatter = (side: SparseMatrix, k: number, dense: Float64Array, stackTop: number): number => {
      const limit = Math.min(k, pivots);
      let top = stackTop;
      for (let entry = side.rowStart[order[k]]; entry < side.rowStart[order[k] + 1]; entry++) {
        let j = position[side.column[entry]];
        if (j < limit) dense[j] -= side.value[entry];
        let length = 0;
        for (; j < limit && reachedAt[j] !== k; j = parent[j]) {
          reachedAt[j] = k;
          reach[length++] = j;
        }
        while (length > 0) reach[--top] = reach[--length];
      }
      return top;
    };

    for (let k = 0; k < size; k++) {
      if (k === pivots) innerEnd = next.slice();
      let top = scatter(matrix, k, inRow, size);
      if (!symmetric) top = scatter(transposed, k, inColumn, top);
      let remainder = diagonal[order[k]];
      const removed = remainder === Infinity;
      for (; top < size; top++) {
        const j = reach[top];
        const skipped = removed || pivot[j] === Infinity;
        const rowValue = skipped ? 0 : inRow[j];
        const columnValue = skipped ? 0 : inColumn[j];
        inRow[j] = inColumn[j] = 0;
        const end = innerEnd[j];
        if (rowValue !== 0) for (let at = columnStart[j]; at < end; at++) inRow[index[at]] -= upper[at] * rowValue;
        if (!symmetric && columnValue !== 0) {
          for (let at = columnStart[j]; at < end; at++) inColumn[index[at]] -= lower[at] * columnValue;
        }
        const slot = next[j]++;
        index[slot] = k;
        upper[slot] = columnValue / pivot[j];
        lower[slot] = rowValue / pivot[j];
        remainder -= lower[slot] * columnValue;
      }
      if (!accept(remainder)) return remainder;
      pivot[k] = remainder;
    }
    return undefined;
  }

  /** out = (L D U)⁻¹ rhs, or the same for the transpose. */
  solve(rhs: Float64Array, out: Float64Array, transposed = false): Float64Array {
    const { order, columnStart } = this.#symbolic;
    const [index, pivot] = [this.#index, this.#pivot];
    const [forward, backward] = transposed ? [this.#upper, this.#lower] : [this.#lower, this.#upper];
    spend(2 * index.length + VECTOR_WORK * order.length);
    const x = newVector(order.length);
    for (let k = 0; k < x.length; k++) x[k] = pivot[k] === Infinity ? 0 : rhs[order[k]];
    for (let k = 0; k < x.length; k++) {
      const known = x[k];
      if (known === 0) continue;
      for (let at = columnStart[k]; at < columnStart[k + 1]; at++) x[index[at]] -= forward[at] * known;
    }
    for (let k = x.length - 1; k >= 0; k--) {
      let value = x[k] / pivot[k];
      for (let at = columnStart[k]; at < columnStart[k + 1]; at++) value -= backward[at] * x[index[at]];
      out[order[k]] = x[k] = value;
    }
    return out;
  }

  /**
   * The diagonal of the inverse Z, by Takahashi's equations Z = U⁻¹D⁻¹ + Z (I − L) = D⁻¹L⁻¹ + (I − U) Z,
   * which close on the pattern of the factors. It overwrites the factors with those entries of Z.
   */
  invertDiagonal(): Float64Array {
    const { order, columnStart } = this.#symbolic;
    const size = order.length;
    const [index, lower, upper, pivot] = [this.#index, this.#lower, this.#upper, this.#pivot];
    spend(2 * factorizationWork(this.#symbolic, false));
    const [ofLower, ofUpper, below, beside, result] = Array.from({ length: 5 }, () => newVector(size));
    const inColumn = new Int32Array(size).fill(-1);
    for (let j = size - 1; j >= 0; j--) {
      const [first, end] = [columnStart[j], columnStart[j + 1]];
      for (let at = first; at < end; at++) {
        const k = index[at];
        inColumn[k] = j;
        ofLower[k] = lower[at];
        ofUpper[k] = upper[at];
        below[k] = -pivot[k] * lower[at];
        beside[k] = -pivot[k] * upper[at];
      }
      let onDiagonal = 1 / pivot[j];
      for (let at = first; at < end; at++) {
        const k = index[at];
        for (let other = columnStart[k]; other < columnStart[k + 1] && index[other] <= index[end - 1]; other++) {
          const i = index[other];
          if (inColumn[i] !== j) continue;
          below[i] -= lower[other] * ofLower[k];
          below[k] -= upper[other] * ofLower[i];
          beside[i] -= ofUpper[k] * upper[other];
          beside[k] -= ofUpper[i] * lower[other];
        }
        upper[at] = beside[k];
        lower[at] = below[k];
        onDiagonal -= ofUpper[k] * below[k];
      }
      result[order[j]] = pivot[j] = onDiagonal;
    }
    return result;
  }
}
