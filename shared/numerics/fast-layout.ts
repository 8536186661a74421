import { type Bands, bandsOf, multiplyBands } from "./layouts/bands.ts";
import { multiplySlices, type Slices, slicesOf } from "./layouts/slices.ts";
import { multiplyTiles, type Tiles, tilesOf } from "./layouts/tiles.ts";
import type { SparseMatrix } from "./sparse/matrix.ts";

/** A second copy of a matrix's first rows, in an order that multiplies faster than compressed rows do. */
export type FastLayout = Bands | Tiles | Slices;

/** The matrix, with a fast layout of its first `rows` rows if one pays. A symmetric one has no diagonal, and those rows as a block. */
export function withFastLayout(matrix: SparseMatrix, rows = matrix.size, symmetric = false): SparseMatrix {
  const { size, rowStart, column, value } = matrix;
  return { size, rowStart, column, value, fast: layoutFor(matrix, rows, symmetric) };
}

function layoutFor(matrix: SparseMatrix, rows: number, symmetric: boolean): FastLayout | undefined {
  const entries = matrix.rowStart[rows];
  if (entries < 4000) return undefined;
  if (entries > 0.6 * rows * matrix.size) return bandsOf(matrix, rows);
  return tilesOf(matrix, rows, symmetric) ?? slicesOf(matrix, rows);
}

/** out = A x in the layout's rows. */
export function multiplyFast(layout: FastLayout, x: Float64Array, out: Float64Array): void {
  if (layout.kind === "slices") multiplySlices(layout, x, out);
  else if (layout.kind === "tiles") multiplyTiles(layout, x, out);
  else multiplyBands(layout, x, out);
}
