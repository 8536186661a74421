import { newVector, scale } from "../vector.ts";
import { spend, work } from "../work.ts";
import { Workspace } from "../workspace.ts";
import { productWork, type SparseMatrix } from "./matrix.ts";
import { type PackedMatrix, type Packing, pack, packedMatrix } from "./packed.ts";

/** A smaller matrix would not repay the tenth of a millisecond that a kernel takes to set up. */
const LEAST_WORK_TO_PACK = 4000;
/** A block with this share of the work loses little by multiplying the rest too, and saves a copy. */
const NEARLY_ALL = 0.9;

const packedCopies = new WeakMap<SparseMatrix, PackedMatrix | undefined>();
const forTwoThreads = new WeakMap<SparseMatrix, ((packing: Packing) => void) | undefined>();

/** out = A x. A large matrix is copied for the SIMD kernel at its first product. */
export function multiply(matrix: SparseMatrix, x: Float64Array, out = newVector(matrix.size)): Float64Array {
  spend(productWork(matrix));
  work.products++;
  const packed = packedCopyOf(matrix);
  if (!packed) return multiplyRows(matrix, x, out);
  work.simdProducts++;
  const { buffer } = packed.x;
  const source = x.buffer === buffer && x !== out ? x : packed.x;
  const target = out.buffer === buffer ? out : packed.out;
  if (source !== x) source.set(x);
  packed.run(source.byteOffset, target.byteOffset);
  if (target !== out) out.set(target);
  return out;
}

/** The vectors with which products of this matrix are quickest. */
export function workspaceOf(matrix: SparseMatrix): Workspace {
  return packedCopyOf(matrix)?.workspace ?? new Workspace(matrix.size);
}

/**
 * Scales a matrix and its packed copy. Any other change to a matrix after its first product would leave the copy stale.
 */
export function scaleMatrix(matrix: SparseMatrix, factor: number): void {
  scale(matrix.value, factor);
  followScaling(matrix, factor);
}

/** Scales only the packed copy of a matrix whose own values have already been scaled in place. */
export function followScaling(matrix: SparseMatrix, factor: number): void {
  const packing = packedCopies.get(matrix)?.packing;
  if (packing) scale(packing.value, factor);
}

/**
 * Has the matrix packed in shared memory, so that a second thread can use the same copy. With one copy between them,
 * the two threads keep more of it in the cache. `onPacked` gets the copy if its products have parts for a helper.
 */
export function packForTwoThreads(matrix: SparseMatrix, onPacked?: (packing: Packing) => void): void {
  forTwoThreads.set(matrix, onPacked);
}

/** What a second thread can be sent, if this one has packed the matrix for two. */
export function sharedPackingOf(matrix: SparseMatrix): Packing | undefined {
  const packing = packedCopies.get(matrix)?.packing;
  return packing?.memory.buffer instanceof SharedArrayBuffer ? packing : undefined;
}

/** Called in the second thread, with what `sharedPackingOf` gave in the first. */
export function adoptPacking(matrix: SparseMatrix, packing: Packing): void {
  if (!packedCopies.has(matrix)) packedCopies.set(matrix, packedMatrix(packing, 1));
}

/** Lets the first block of a block-diagonal matrix use the whole's packed copy, if it is nearly all of it. */
export function sharePackedCopy(block: SparseMatrix, whole: SparseMatrix): void {
  const packed = productWork(block) >= NEARLY_ALL * productWork(whole) ? packedCopyOf(whole) : undefined;
  if (!packed) return;
  const memory = new Float64Array(packed.x.buffer);
  const run = (x: number, out: number): void => {
    memory.fill(0, x / 8 + block.size, x / 8 + whole.size);
    packed.run(x, out);
  };
  const [x, out] = [packed.x.subarray(0, block.size), packed.out.subarray(0, block.size)];
  packedCopies.set(block, { x, out, run, workspace: packed.workspace.shortened(block.size) });
}

function packedCopyOf(matrix: SparseMatrix): PackedMatrix | undefined {
  if (productWork(matrix) < LEAST_WORK_TO_PACK) return undefined;
  if (!packedCopies.has(matrix)) {
    // A kernel's 32-bit addresses may reach the vectors of one thread but not of two, so packing for one is the
    // fallback.
    const packing = (forTwoThreads.has(matrix) ? pack(matrix, 2) : undefined) ?? pack(matrix, 1);
    packedCopies.set(matrix, packing && packedMatrix(packing, 0));
    if (packing?.offers) forTwoThreads.get(matrix)?.(packing);
  }
  return packedCopies.get(matrix);
}

function multiplyRows(
  { size, rowStart, column, value }: SparseMatrix,
  x: Float64Array,
  out: Float64Array,
): Float64Array {
  for (let row = 0, entry = 0; row < size; row++) {
    const end = rowStart[row + 1];
    let total = 0;
    for (; entry < end; entry++) total += value[entry] * x[column[entry]];
    out[row] = total;
  }
  return out;
}
