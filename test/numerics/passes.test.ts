import { expect, test } from "vitest";
import * as passes from "../../shared/numerics/passes.ts";
import { kernelHolding } from "../../shared/numerics/sparse/kernel.ts";
import { rowProduct } from "../../shared/numerics/sparse/matrix.ts";
import { multiply, workspaceOf } from "../../shared/numerics/sparse/product.ts";
import { type Link, networkOf, range, seeded } from "../sis/shapes.ts";

const random = seeded(3);
const drawn = (size: number) => Float64Array.from(range(size), () => 0.1 + random());
const total = (terms: Float64Array) => terms.reduce((sum, term) => sum + term);

function packedMatrix(size: number) {
  const link = (): Link => [Math.floor(size * random()), Math.floor(size * random()), random()];
  return networkOf(size, range(6000).map(link), 1).links;
}

type Vectors = Float64Array[];
/** Each pass with its formula. Both give the vectors that the pass writes, and then the numbers that it finds. */
const PASSES: Record<string, [(vectors: Vectors) => unknown[], (vectors: Vectors) => unknown[]]> = {
  dot: [([a, b]) => [passes.dot(a, b)], ([a, b]) => [total(a.map((v, i) => v * b[i]))]],
  addScaled: [([a, b]) => [a, passes.addScaled(a, 3, b, 0.5) ?? 0], ([a, b]) => [a.map((v, i) => v / 2 + 3 * b[i]), 0]],
  addProduct: [
    ([a, b, c]) => [a, passes.addProduct(a, 3, b, c, 0.5) ?? 0],
    ([a, b, c]) => [a.map((v, i) => v / 2 + 3 * b[i] * c[i]), 0],
  ],
  weightedSize: [([a, b]) => [passes.weightedSize(a, b)], ([a, b]) => [Math.max(...a.map((v, i) => v * b[i]))]],
  subtractFromDiagonal: [
    ([d, x, image]) => [image, passes.subtractFromDiagonal(d.fill(Infinity, 5, 8), x, image)],
    ([d, x, image]) => {
      const result = image.map((v, i) => d[i] * x[i] - v).fill(0, 5, 8);
      return [result, total(result.map((v, i) => v * x[i]))];
    },
  ],
  advance: [
    ([x, residual, weight, norm, direction, image]) => {
      const iterate = { x, residual, weight, norm, energy: 0 };
      return [x, residual, passes.advance(iterate, 2, direction, image), iterate.energy];
    },
    ([x, residual, weight, norm, direction, image]) => {
      const left = residual.map((v, i) => v - 2 * image[i]);
      const size = Math.max(...left.map((v, i) => Math.abs(v) * norm[i]));
      return [x.map((v, i) => v + 2 * direction[i]), left, size, total(left.map((v, i) => v * v * weight[i]))];
    },
  ],
  jacobiStep: [
    ([d, r, x, change]) => [x, change, passes.jacobiStep(d, r, x, change) ?? 0],
    ([d, r, x]) => [x.map((v, i) => v + r[i] / d[i]), r.map((v, i) => v / d[i]), 0],
  ],
  threeTermStep: [
    ([image, current, previous, mass]) => [previous, passes.threeTermStep([image, current, previous, mass], 2, -3, 4)],
    ([image, current, previous, mass]) => {
      const next = previous.map((v, i) => (2 * image[i]) / mass[i] - 3 * current[i] + 4 * v);
      return [next, total(next.map((v, i) => mass[i] * v * v))];
    },
  ],
  combine: [
    ([value, slope, ...states]) => [
      value,
      slope,
      passes.combine(states, [value, [1, 2, 3, 4, 5]], [slope, [5, 3, 1, -2, -4]]) ?? 0,
    ],
    ([value, , ...states]) => {
      const mixed = (...weights: number[]) =>
        value.map((_, i) => total(Float64Array.from(weights, (w, k) => w * states[k][i])));
      return [mixed(-14, 1, 2, 3, 4, 5), mixed(-3, 5, 3, 1, -2, -4), 0];
    },
  ],
  divideByAllowed: [
    ([norm, x, rate]) => [norm, passes.divideByAllowed([norm, x, rate], 3, 2, 0.01) ?? 0],
    ([norm, x, rate]) => [norm.map((v, i) => v / 3 / Math.max(1, 2 * rate[i]) / (x[i] + 0.01)), 0],
  ],
  clear: [([a, b]) => [passes.clear(a), b], ([a, b]) => [a.map(() => 0), b]],
  saturatingRows: [
    ([x, slope, p, room, decay, own]) => {
      passes.saturatingRows([x.fill(1, 5, 8), slope, p, room, decay, own], 3);
      return [p.map((v, i) => (v + own[i]) * room[i]), slope.map((v, i) => v * room[i]), room.map(Math.log)];
    },
    ([x, slope, p, , decay]) => [
      p.map((v, i) => 3 + v + decay[i]),
      slope.map((v, i) => (1 - x.fill(1, 5, 8)[i]) * p[i] - decay[i] * x[i] - v),
      x.map((v) => Math.log(v < 1 ? 1 - v : 1e-16)),
    ],
  ],
  correct: [
    ([x, change]) => [x, passes.correct(x, change.fill(-2, 5, 8), 0.01)],
    ([x, change]) => {
      const after = x.map((v, i) => v + change.fill(-2, 5, 8)[i]);
      const sizes = change.map((v, i) => Math.abs(v) / (0.01 + (x[i] + Math.abs(after[i])) / 2));
      return [after.map((v) => Math.max(0, Math.min(1, v))), Math.max(...sizes)];
    },
  ],
};
const flat = (results: unknown[]) => results.flatMap((part) => (part instanceof Float64Array ? [...part] : [part]));

test.each(Object.keys(PASSES).flatMap((name) => [300, 301].map((size) => [name, size] as const)))(
  "%s follows its formula on %i entries, with the same bits in the kernel and outside it",
  (name, size) => {
    const [pass, formula] = PASSES[name];
    const values = range(8).map(() => drawn(size));
    const workspace = workspaceOf(packedMatrix(size));
    const inKernel = values.map((vector) => workspace.borrow(vector));
    expect(kernelHolding(...inKernel)).toBeDefined();
    const plain = flat(pass(values.map((vector) => vector.slice())));
    expect(flat(pass(inKernel))).toEqual(plain);
    expect(plain).toEqual(flat(formula(values)).map((value) => expect.closeTo(value as number, 8)));
  },
);

test.each([0, 151, 300])("a NaN at entry %i is not passed over by a largest size", (place) => {
  const workspace = workspaceOf(packedMatrix(301));
  const [x, spoilt] = [workspace.borrow(drawn(301)), workspace.borrow(drawn(301).fill(Number.NaN, place, place + 1))];
  expect([passes.weightedSize(spoilt, x), passes.correct(x, spoilt, 0.01)]).toEqual([Number.NaN, Number.NaN]);
});

test("a workspace lends distinct vectors beyond its places, and takes them back after an error", () => {
  const matrix = packedMatrix(301);
  const [workspace, x] = [workspaceOf(matrix), drawn(301)];
  const first = workspace.during(() => workspace.borrow());
  const borrowAndFail = () => {
    const vectors = range(60).map(() => workspace.borrow(x));
    const images = vectors.slice(30).map((out, k) => multiply(matrix, vectors[k], out));
    for (const vector of vectors.slice(0, 30)) expect(vector).toEqual(x);
    for (const image of images) expect(image).toEqual(x.map((_, row) => rowProduct(matrix, row, x)));
    throw new RangeError();
  };
  expect(() => workspace.during(borrowAndFail)).toThrow(RangeError);
  expect(workspace.borrow()).toBe(first);
  expect(first).toEqual(new Float64Array(301));
});
