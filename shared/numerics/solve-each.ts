import { type Failure, failed } from "./failure.ts";
import { solveByKrylov } from "./iterative/krylov.ts";
import { subtractFromDiagonal, weightedSize } from "./passes.ts";
import type { SolveOptions, Solver } from "./solver.ts";
import { INTERLEAVED, type InterleavedMatrix, packForInterleaved } from "./sparse/interleaved.ts";
import { type SparseMatrix, VECTOR_WORK } from "./sparse/matrix.ts";
import { isPositive, tabulate } from "./vector.ts";
import { spend, work } from "./work.ts";

/**
 * Solves are interleaved only if the mean row has this many entries. With shorter rows the passes over vectors take
 * most of the time, and interleaving does not speed those up.
 */
const LEAST_ROW = 16;
/**
 * A matrix with fewer than LEAST_ENTRIES entries would not repay its interleaved copy. With more than MOST_NODES nodes,
 * the interleaved vectors would not fit the cache.
 */
const [LEAST_ENTRIES, MOST_NODES] = [100_000, 50_000];
/** A product with all the interleaved vectors takes about as long as this many with one. */
const PRODUCTS_PER_BLOCK = 3;
/** A system that needs more products than this is left to the `Solver`, which has other methods. */
const MAX_PRODUCTS = 100;

/** The solutions of a stable system for `count` right-hand sides in turn. On long rows they are found eight at a time. */
export function* solveEach(
  solver: Solver,
  diagonal: Float64Array,
  { count, rhsAt }: { readonly count: number; rhsAt(index: number): Float64Array },
  options: Pick<SolveOptions, "tolerance" | "exact">,
): Generator<Float64Array | Failure> {
  const { matrix } = solver;
  const entries = matrix.rowStart[matrix.size];
  const pays = entries >= Math.max(LEAST_ENTRIES, LEAST_ROW * matrix.size) && matrix.size <= MOST_NODES;
  let packed =
    pays && count >= INTERLEAVED && !options.exact && isPositive(diagonal) ? packForInterleaved(matrix) : undefined;
  for (let first = 0; first < count; first += INTERLEAVED) {
    const sides = Array.from({ length: Math.min(INTERLEAVED, count - first) }, (_, k) => rhsAt(first + k));
    const solutions = packed && solveInterleaved({ solver, packed, diagonal, tolerance: options.tolerance }, sides);
    if (!solutions) packed = undefined;
    for (const [k, rhs] of sides.entries()) {
      yield solutions?.[k] ?? (rhs.some(Boolean) ? solver.solve(diagonal, rhs, options) : rhs);
    }
  }
}

interface InterleavedSystem {
  readonly solver: Solver;
  readonly packed: InterleavedMatrix;
  readonly diagonal: Float64Array;
  readonly tolerance: number;
}

/**
 * Solves several right-hand sides as one block-diagonal system. That has the eigenvalues of a single block, so BiCGSTAB
 * needs about as many steps as for one. The system solved is x = G x + c, the fixed point of a Gauss-Seidel sweep,
 * since a sweep costs as much as a product and converges faster.
 */
function solveInterleaved(system: InterleavedSystem, sides: readonly Float64Array[]): Float64Array[] | undefined {
  const { solver, packed, diagonal, tolerance } = system;
  const { workspace } = packed;
  const reciprocal = tabulate(diagonal.length, (i) => 1 / diagonal[i]);
  // Each right-hand side gets the size 1, so that the tolerance holds for each.
  const sizes = sides.map((rhs) => weightedSize(rhs, reciprocal) || 1);
  const x = workspace.during(() => {
    const [weight, b, c, ones] = [
      workspace.borrow(),
      workspace.borrow(),
      workspace.borrow(),
      workspace.borrow().fill(1),
    ];
    for (const [k, side] of sides.entries()) {
      interleave(weight, k, reciprocal, 1);
      interleave(b, k, side, sizes[k]);
    }
    packed.sweep(weight, b, c);
    b.fill(0);
    const apply = (vector: Float64Array, out: Float64Array): number => {
      countProduct(solver.matrix);
      out.set(vector);
      packed.sweep(weight, b, out);
      return subtractFromDiagonal(ones, vector, out);
    };
    const keepGoing = (products: number): boolean => products < MAX_PRODUCTS;
    const limits = { tolerance: tolerance / Math.max(1, weightedSize(c, ones)), keepGoing };
    return solveByKrylov({ symmetric: false, weight: ones, workspace, apply }, c, limits);
  });
  if (failed(x)) return undefined;
  work.solves += sides.length;
  return sizes.map((size, k) => tabulate(diagonal.length, (i) => size * x[INTERLEAVED * i + k]));
}

function interleave(out: Float64Array, place: number, values: Float64Array, unit: number): void {
  for (let i = 0; i < values.length; i++) out[INTERLEAVED * i + place] = values[i] / unit;
}

function countProduct({ size, rowStart }: SparseMatrix): void {
  spend(PRODUCTS_PER_BLOCK * rowStart[size] + INTERLEAVED * VECTOR_WORK * size);
  work.products++;
  work.simdProducts++;
}
