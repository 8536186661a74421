import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { expect, onTestFinished, test } from "vitest";
import { rowProduct } from "../../shared/numerics/sparse/matrix.ts";
import { multiply, packForTwoThreads, sharedPackingOf, workspaceOf } from "../../shared/numerics/sparse/product.ts";
import { type Link, networkOf, range, seeded } from "../sis/shapes.ts";

const SIZE = 20_001;
const MODULE = new URL("../../shared/numerics/sparse/joint-product.ts", import.meta.url).href;
const HELPER = `
  const { parentPort, workerData } = require("node:worker_threads");
  import(${JSON.stringify(MODULE)}).then(({ helpToMultiply }) => {
    parentPort.postMessage("ready");
    return helpToMultiply(workerData, 0, () => true);
  });`;

/** A matrix with rows of very different lengths, and a thread that helps with the copy that `forHelper` makes. */
async function helped(forHelper = (packing) => packing) {
  const random = seeded(3);
  const drawn = range(200_000).map(
    (): Link => [Math.floor(SIZE * random()), Math.floor(SIZE * random() ** 3), random()],
  );
  const matrix = networkOf(
    SIZE,
    drawn.filter(([from, to]) => from !== to),
    1,
  ).links;
  packForTwoThreads(matrix);
  const [x, out] = [0, 1].map(() => workspaceOf(matrix).borrow());
  const helper = new Worker(HELPER, { eval: true, workerData: forHelper(sharedPackingOf(matrix)) });
  onTestFinished(async () => void (await helper.terminate()));
  await once(helper, "message");
  x.set(range(SIZE).map(random));
  return { matrix, x, out };
}

test("a product is whole when it returns, and has the bits of the plain one, whoever takes its parts", async () => {
  const { matrix, x, out } = await helped();
  const expected = x.map((_, row) => rowProduct(matrix, row, x));
  for (let round = 0; round < 300; round++) {
    const product = multiply(matrix, x, out.fill(Number.NaN)).slice();
    expect(product.findIndex((entry, row) => entry !== expected[row])).toBe(-1);
  }
});

test("the helper does take parts: one that sums no rows leaves some unwritten", async () => {
  const { matrix, x, out } = await helped((packing) => ({
    ...packing,
    parts: packing.parts.map((part) => part.with(0, 0)),
  }));
  let hasGaps = false;
  for (let round = 0; round < 100_000 && !hasGaps; round++)
    hasGaps = multiply(matrix, x, out.fill(Number.NaN)).includes(Number.NaN);
  expect(hasGaps).toBe(true);
});
