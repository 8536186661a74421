import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { leadingEigenpair } from "../../shared/numerics/eigen/eigenpair.ts";
import { lonePeakEigenpair } from "../../shared/numerics/eigen/kato-temple.ts";
import { Solver } from "../../shared/numerics/solver.ts";
import { multiply } from "../../shared/numerics/sparse/product.ts";
import { TrackedProduct } from "../../shared/numerics/tracked-product.ts";
import { filled } from "../../shared/numerics/vector.ts";
import { infectionMatrix, rightmostEigenvalue } from "../sis/dense.ts";
import { expectClose, largestDifference } from "../sis/expectations.ts";
import { type Link, mirrored, networkOf, range, seeded } from "../sis/shapes.ts";

const SIZE = 200;
const random = seeded(3);
const ring = range(SIZE).map((i): Link => [i, (i + 1) % SIZE, 0.05 + 0.05 * random()]);

describe("the eigenpair of a lone peak", () => {
  const network = networkOf(SIZE, mirrored(ring), 1);
  const solver = new Solver(network.links, true);
  const nearFirstPeak = filled(SIZE, 0).fill(0.1, 19, 22).fill(1, 20, 21);

  function withPeaks(first: number, second: number) {
    const diagonal = filled(SIZE, -1).fill(first, 20, 21).fill(second, 120, 121);
    const want = rightmostEigenvalue(infectionMatrix(network).add(Matrix.diag(Array.from(diagonal))));
    return { problem: { diagonal, mass: filled(SIZE, 1), tolerance: 1e-8 }, want };
  }

  test("is as exact as a dense eigenvalue", () => {
    const { problem, want } = withPeaks(-0.5, -0.8);
    expectClose(lonePeakEigenpair(solver, problem, nearFirstPeak)?.value, want, 2e-8);
  });

  test.each([-0.49, -0.1])("is refused when the guess misses a higher peak (%d), which is then found", (rival) => {
    const { problem, want } = withPeaks(-0.5, rival);
    expect(lonePeakEigenpair(solver, problem, nearFirstPeak)).toBeUndefined();
    expectClose(leadingEigenpair(solver, problem, { value: -0.5, right: nearFirstPeak }).value, want, 2e-8);
  });
});

describe("a tracked product", () => {
  function afterMoves(symmetric: boolean, movedEntries: number) {
    const { links } = networkOf(SIZE, symmetric ? mirrored(ring) : ring, 1);
    const product = new TrackedProduct(links, symmetric);
    product.compute(filled(SIZE, 0.5));
    const change = filled(SIZE, 1e-9).fill(0.1, 0, movedEntries);
    const x = change.map((move) => 0.5 + move);
    product.follow(x, change, 1e-6, 0);
    return { error: largestDifference(product.value, multiply(links, x)), work: product.spent - 1 };
  }

  test("follows a few large moves for little work, and leaves out only the traces", () => {
    const { error, work } = afterMoves(true, 5);
    expect(error).toBeLessThan(1e-9);
    expect(work).toBeLessThan(0.1);
  });

  test.each([
    { why: "most entries moved", symmetric: true, moved: 150 },
    { why: "the network is directed", symmetric: false, moved: 5 },
  ])("is computed afresh if $why", ({ symmetric, moved }) => {
    expect(afterMoves(symmetric, moved)).toEqual({ error: 0, work: 1 });
  });
});
