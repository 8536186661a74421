import { afterEach, expect, test, vi } from "vitest";
import { Solver } from "../../shared/numerics/solver.ts";
import { diagonalBlock, rowProduct, type SparseMatrix } from "../../shared/numerics/sparse/matrix.ts";
import {
  adoptPacking,
  multiply,
  packForTwoThreads,
  scaleMatrix,
  sharedPackingOf,
  sharePackedCopy,
  workspaceOf,
} from "../../shared/numerics/sparse/product.ts";
import { takeWork } from "../../shared/numerics/work.ts";
import { largestDifference } from "../sis/expectations.ts";
import { type Link, networkOf, range, seeded } from "../sis/shapes.ts";

const random = seeded(7);
const byRows = (matrix: SparseMatrix, x: Float64Array) => x.map((_, row) => rowProduct(matrix, row, x));

/** Low rows are long and many high ones are empty. */
function drawn(size: number, links: number, skew = 3) {
  const link = (): Link => [Math.floor(size * random()), Math.floor(size * random() ** skew), random()];
  return { matrix: networkOf(size, range(links).map(link), 1).links, x: Float64Array.from(range(size), random) };
}

afterEach(() => vi.unstubAllGlobals());

test.each([3000, 3001, 3002, 3003])("the sparse kernel gives the bits of a plain loop (%i rows)", (size) => {
  const { matrix, x } = drawn(size, 6000);
  takeWork();
  expect(multiply(matrix, x, x.slice())).toEqual(byRows(matrix, x));
  expect(takeWork()).toMatchObject({ products: 1, simdProducts: 1 });
});

test("an infinite entry of x reaches only the rows that use it", () => {
  const { matrix, x } = drawn(3001, 6000);
  x[0] = x[3000] = Infinity;
  expect(multiply(matrix, x)).toEqual(byRows(matrix, x));
});

test.each([96, 97, 103])("the dense kernel agrees with a plain loop to rounding (%i rows)", (size) => {
  const { matrix, x } = drawn(size, 15_000, 1);
  takeWork();
  expect(largestDifference(multiply(matrix, x, x.slice()), byRows(matrix, x))).toBeLessThan(1e-12);
  expect(takeWork().simdProducts).toBe(1);
});

test("scaling reaches the packed copies of a matrix, of its block and of the block's transpose", () => {
  const { matrix, x } = drawn(3000, 6000);
  const solver = new Solver(diagonalBlock(matrix, 0, 3000), false);
  const all = [matrix, solver.matrix, solver.transposed];
  const before = all.map((one) => multiply(one, x));
  scaleMatrix(matrix, 2);
  solver.followScaling(2);
  expect(all.map((one) => multiply(one, x))).toEqual(before.map((image) => image.map((value) => 2 * value)));
});

test.each([
  { size: 3000, links: 9000 },
  { size: 100, links: 20_000 },
])("a block of $size that shares the whole's copy is scaled once, and sees nothing of the rest", ({ size, links }) => {
  const link = (): Link => [Math.floor(size * random()), Math.floor(size * random()), random()];
  const whole = networkOf(size + 2, [...range(links).map(link), [size, size + 1, 1]], 1).links;
  const solver = new Solver(diagonalBlock(whole, 0, size), false);
  sharePackedCopy(solver.matrix, whole);
  scaleMatrix(whole, 2);
  solver.followScaling(2);
  multiply(whole, new Float64Array(size + 2).fill(Infinity));
  const x = Float64Array.from(range(size), random);
  expect(largestDifference(multiply(solver.matrix, x), byRows(solver.matrix, x))).toBeLessThan(1e-11);
});

test("without WebAssembly the product is the same", async () => {
  vi.resetModules();
  vi.stubGlobal("WebAssembly", undefined);
  const fresh = await import("../../shared/numerics/sparse/product.ts");
  const { work } = await import("../../shared/numerics/work.ts");
  const { matrix, x } = drawn(3000, 6000);
  expect(fresh.multiply(matrix, x)).toEqual(byRows(matrix, x));
  expect(work).toMatchObject({ products: 1, simdProducts: 0 });
});

test("a second thread multiplies with the first one's copy, and with vectors of its own", () => {
  const { matrix, x } = drawn(3000, 6000);
  expect(sharedPackingOf(drawn(3000, 6000).matrix)).toBeUndefined();
  packForTwoThreads(matrix);
  const kept = workspaceOf(matrix).borrow(x);
  const received = structuredClone({ matrix, packing: sharedPackingOf(matrix) });
  adoptPacking(received.matrix, received.packing);
  // The clone's own entries stay as they were, so only the shared copy can give the doubled product.
  scaleMatrix(matrix, 2);
  const [own, out] = [x, undefined].map((values) => workspaceOf(received.matrix).borrow(values));
  expect(multiply(received.matrix, own.reverse(), out).slice()).toEqual(byRows(matrix, x.toReversed()));
  expect(kept.slice()).toEqual(x);
});
