import { sortByKey } from "../counting-sort.ts";
import { multiplyJointly, newOffer, type PartedProduct } from "./joint-product.ts";
import { kernelOn } from "./kernel.ts";
import type { SparseMatrix } from "./matrix.ts";
import { allocate, type Space, type Vectors, vectorsIn } from "./space.ts";

/** A copy of a matrix in the memory of a SIMD kernel. One that was packed for two threads can be sent to the second. */
export type Packing = Space & PartedProduct;

/** What one thread multiplies with. */
export interface PackedMatrix extends Vectors {
  /** Undefined for a block that uses the copy of its whole matrix. */
  readonly packing?: Packing;
  /** out = A x, given their addresses. */
  run(x: number, out: number): void;
}

/** The sparse kernel sums SLICE_HEIGHT rows at once, and the dense kernel BLOCK_HEIGHT. */
const [SLICE_HEIGHT, BLOCK_HEIGHT] = [4, 8];
/** An entry costs the dense kernel about 0.4 of what it costs the sparse one, so it wins on a half-full matrix. */
const LEAST_DENSITY = 0.5;
/** A part of this many slots takes tens of microseconds: long beside the cost of claiming it, and short to wait for. */
const PART_SLOTS = 2 ** 15;

/**
 * Copies the matrix into the layout that suits its density. Returns undefined if WebAssembly cannot give the memory.
 */
export function pack(matrix: SparseMatrix, threads: number): Packing | undefined {
  const isDense = matrix.rowStart[matrix.size] > LEAST_DENSITY * matrix.size * matrix.size;
  return isDense ? blockedDense(matrix, threads) : slicedEllpack(matrix, threads);
}

export function packedMatrix(packing: Packing, thread: number): PackedMatrix {
  const { memory, product, parts, offers } = packing;
  const run = offers
    ? multiplyJointly.bind(undefined, packing, offers[thread])
    : kernelOn(memory)[product].bind(undefined, ...parts[0]);
  return { ...vectorsIn(packing, thread), packing, run };
}

/** Rows of like length are interleaved and padded with zeros. */
function slicedEllpack(matrix: SparseMatrix, threads: number): Packing | undefined {
  const { size, rowStart } = matrix;
  const shortness = new Int32Array(size);
  for (let row = 0; row < size; row++) shortness[row] = size - (rowStart[row + 1] - rowStart[row]);
  const longestFirst = sortByKey(shortness, size + 1).sorted;
  const slices = Math.ceil(size / SLICE_HEIGHT);
  const widths = new Int32Array(slices).map((_, slice) => size - shortness[longestFirst[SLICE_HEIGHT * slice]]);
  const slots = SLICE_HEIGHT * widths.reduce((total, width) => total + width, 0);

  const space = allocate({ size, values: slots, indices: slices + SLICE_HEIGHT * slices + slots, threads });
  if (!space) return undefined;
  const { indices } = space;
  const rows = indices.subarray(slices, slices + SLICE_HEIGHT * slices);
  const columns = indices.subarray(slices + rows.length);
  indices.set(widths);
  // Padding reads the zero after x and writes beyond that, so that an infinite x_j reaches only the rows that use it.
  columns.fill(8 * size);
  rows.fill(8 * (size + 1));
  const packed = { widths: indices.subarray(0, slices), rows, columns, values: space.value };
  fillSlices(matrix, longestFirst, packed);
  const parts = partsOf(packed, threads > 1 ? PART_SLOTS : Infinity);
  const offers = parts.length > 1 ? [newOffer(), newOffer()] : undefined;
  return { ...space, product: "multiplySlices", parts, offers };
}

interface Slices {
  readonly widths: Uint32Array;
  readonly rows: Uint32Array;
  readonly columns: Uint32Array;
  readonly values: Float64Array;
}

function fillSlices(
  { size, rowStart, column, value }: SparseMatrix,
  longestFirst: Int32Array,
  { widths, rows, columns, values }: Slices,
): void {
  for (let place = 0, first = 0; place < size; place++) {
    const row = longestFirst[place];
    const lane = place % SLICE_HEIGHT;
    if (place > 0 && lane === 0) first += SLICE_HEIGHT * widths[place / SLICE_HEIGHT - 1];
    rows[place] = 8 * row;
    for (let entry = rowStart[row], slot = first + lane; entry < rowStart[row + 1]; entry++, slot += SLICE_HEIGHT) {
      columns[slot] = 8 * column[entry];
      values[slot] = value[entry];
    }
  }
}

/** Cuts the slices into ranges of at least `leastSlots` slots, but for the last, and gives the kernel's arguments for each. */
function partsOf({ widths, rows, columns, values }: Slices, leastSlots: number): number[][] {
  const parts: number[][] = [];
  for (let slice = 0, slot = 0; slice < widths.length; ) {
    const [first, firstSlot] = [slice, slot];
    while (slice < widths.length && slot - firstSlot < leastSlots) slot += SLICE_HEIGHT * widths[slice++];
    const starts = [
      widths.subarray(first),
      rows.subarray(SLICE_HEIGHT * first),
      columns.subarray(firstSlot),
      values.subarray(firstSlot),
    ];
    parts.push([slice - first, ...starts.map((start) => start.byteOffset)]);
  }
  return parts;
}

function blockedDense({ size, rowStart, column, value }: SparseMatrix, threads: number): Packing | undefined {
  const blocks = Math.ceil(size / BLOCK_HEIGHT);
  const space = allocate({ size, values: blocks * BLOCK_HEIGHT * size, indices: 0, threads });
  if (!space) return undefined;
  for (let row = 0; row < size; row++) {
    const lane = row % BLOCK_HEIGHT;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      space.value[(row - lane) * size + BLOCK_HEIGHT * column[entry] + lane] = value[entry];
    }
  }
  return { ...space, product: "multiplyBlocks", parts: [[blocks, size, space.value.byteOffset]] };
}
