import { Workspace } from "../workspace.ts";
import { kernelOn } from "./kernel.ts";
import type { SparseMatrix } from "./matrix.ts";
import { allocate, vectorsIn } from "./space.ts";

export const INTERLEAVED = 8;

/** A copy of a matrix for vectors that each hold several: entry i of the kth lies at `INTERLEAVED` × i + k. */
export interface InterleavedMatrix {
  readonly workspace: Workspace;
  /** A Gauss-Seidel sweep: x_i ← weight_i (b + A x)_i row by row. The vectors must come from the workspace. */
  sweep(weight: Float64Array, b: Float64Array, x: Float64Array): void;
}

export function packForInterleaved(matrix: SparseMatrix): InterleavedMatrix {
  const { size, rowStart, column, value } = matrix;
  const entries = rowStart[size];
  const space = allocate({ size: INTERLEAVED * size, values: entries, indices: size + 1 + entries, threads: 1 });
  if (!space) return interleavedWithoutKernel(matrix);
  const columns = space.indices.subarray(size + 1);
  space.indices.set(rowStart);
  columns.set(column.subarray(0, entries));
  space.value.set(value.subarray(0, entries));
  const layout = [space.indices, columns, space.value].map((part) => part.byteOffset);
  const kernel = kernelOn(space.memory);
  return {
    workspace: vectorsIn(space, 0).workspace,
    sweep: (weight, b, x) => kernel.sweepEight(size, ...layout, weight.byteOffset, b.byteOffset, x.byteOffset),
  };
}

/**
 * This fallback adds in the same order as the kernel, so that results have the same last digits without WebAssembly.
 */
function interleavedWithoutKernel({ size, rowStart, column, value }: SparseMatrix): InterleavedMatrix {
  const sweep: InterleavedMatrix["sweep"] = (weight, b, x) => {
    for (let row = 0, i = 0; row < size; row++) {
      for (let k = 0; k < INTERLEAVED; k++, i++) {
        let total = b[i];
        for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
          total += value[entry] * x[INTERLEAVED * column[entry] + k];
        x[i] = total * weight[i];
      }
    }
  };
  return { workspace: new Workspace(INTERLEAVED * size), sweep };
}
