import type { SparseMatrix } from "../../../numerics/sparse/matrix.ts";
import type { Packing } from "../../../numerics/sparse/packed.ts";
import { adoptPacking, sharedPackingOf } from "../../../numerics/sparse/product.ts";

// A matrix shares its entries between threads, but arrives as a new object with every message, and a packed copy belongs
// to the object. So the sender numbers its matrices, and the worker keeps the first object of each number.

const MATRIX_KEYS = ["links", "innerLinks"] as const;

export type WithMatrices = Partial<Record<(typeof MATRIX_KEYS)[number], SparseMatrix>>;

export interface MatrixLabel {
  readonly number: number;
  /** The sender's packed copy, if the worker can use it too. */
  readonly packing?: Packing;
}

/** Numbers the network's matrices by their places in `sent`, which grows as needed. */
export function labelMatrices(network: WithMatrices, sent: (SparseMatrix | undefined)[]): MatrixLabel[] {
  return MATRIX_KEYS.map((key) => {
    const matrix = network[key];
    if (!sent.includes(matrix)) sent.push(matrix);
    return { number: sent.indexOf(matrix), packing: matrix && sharedPackingOf(matrix) };
  });
}

/** The same network, with those matrices that have been received before. */
export function withKnownMatrices(
  network: WithMatrices,
  labels: readonly MatrixLabel[],
  received: (SparseMatrix | undefined)[],
): WithMatrices {
  const known = { ...network };
  for (const [k, key] of MATRIX_KEYS.entries()) {
    const { number, packing } = labels[k];
    received[number] ??= network[key];
    const matrix = received[number];
    if (matrix && packing) adoptPacking(matrix, packing);
    known[key] = matrix;
  }
  return known;
}
