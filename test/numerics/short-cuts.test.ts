import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { leadingEigenpair } from "../../shared/numerics/eigen/eigenpair.ts";
import { lonePeakEigenpair } from "../../shared/numerics/eigen/kato-temple.ts";
import { Solver } from "../../shared/numerics/solver.ts";
import { filled } from "../../shared/numerics/vector.ts";
import { infectionMatrix, rightmostEigenvalue } from "../sis/dense.ts";
import { expectClose } from "../sis/expectations.ts";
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
