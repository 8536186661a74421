import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { ConvergenceError } from "../../shared/numerics/convergence-error.ts";
import { Factorization } from "../../shared/numerics/direct/factorization.ts";
import { minimumDegreeOrder } from "../../shared/numerics/direct/minimum-degree.ts";
import { symbolicFactorization, symbolicInOrder } from "../../shared/numerics/direct/symbolic-factorization.ts";
import { leadingEigenpair } from "../../shared/numerics/eigen/eigenpair.ts";
import { inverseIteration } from "../../shared/numerics/eigen/inverse-iteration.ts";
import { solved, UNSTABLE } from "../../shared/numerics/failure.ts";
import { Solver } from "../../shared/numerics/solver.ts";
import { stronglyConnectedComponents } from "../../shared/numerics/sparse/components.ts";
import { transpose } from "../../shared/numerics/sparse/matrix.ts";
import { multiply } from "../../shared/numerics/sparse/product.ts";
import { isPlainlyUnstable, stabilityWitness } from "../../shared/numerics/stability.ts";
import { filled } from "../../shared/numerics/vector.ts";
import { takeWork } from "../../shared/numerics/work.ts";
import { infectionMatrix, rightmostEigenvalue } from "../sis/dense.ts";
import { expectClose, largestDifference } from "../sis/expectations.ts";
import { heavyTailed, type Link, mirrored, networkOf, range, seeded, shapedNetwork } from "../sis/shapes.ts";

const SIZE = 70;

/** A solver that is told that only the cheap pivots are within reach, as they are on a large well-mixed network. */
function partial(solver: Solver): Solver {
  const plan = symbolicInOrder(
    [solver.matrix, solver.transposed],
    solver.symbolic.order,
    Math.floor(0.6 * solver.matrix.size),
  );
  return Object.defineProperty(solver, "symbolic", { value: plan });
}

describe.each([
  "uneven lattice",
  "directed lattice",
  "well mixed",
  "directed, well mixed",
  "uneven one-way ring",
  "directed star",
])("%s", (shape) => {
  const network = shapedNetwork(shape, SIZE);
  const offDiagonal = infectionMatrix(network);
  const radius = rightmostEigenvalue(offDiagonal);
  const solver = () => new Solver(network.links, !network.directed);
  const rhs = Float64Array.from(range(SIZE), seeded(4));

  test.each([
    { exact: false, transposed: false },
    { exact: false, transposed: true },
    { exact: true, transposed: false },
    { exact: true, transposed: true },
  ])("multiplying a solution back gives the right-hand side, with node 5 removed (%o)", (options) => {
    const diagonal = filled(SIZE, 1.01 * radius).fill(Infinity, 5, 6);
    const x = solved(solver().solve(diagonal, rhs, { tolerance: 1e-12, ...options }), "x");
    const image = multiply(options.transposed ? transpose(network.links) : network.links, x);
    expect(x[5]).toBe(0);
    expect(
      largestDifference(
        image.map((value, i) => (i === 5 ? rhs[5] : diagonal[i] * x[i] - value)),
        rhs,
      ),
    ).toBeLessThan(1e-9);
  });

  test("the inverse's diagonal matches a dense inverse", () => {
    const want = inverse(
      Matrix.eye(SIZE)
        .mul(1.01 * radius)
        .sub(offDiagonal),
    ).diag();
    expect(largestDifference(solved(solver().inverseDiagonal(filled(SIZE, 1.01 * radius)), "it"), want)).toBeLessThan(
      1e-9,
    );
  });

  test.each([false, true])("stability flips at the spectral radius (exact: %s)", (exact) => {
    expect(stabilityWitness(solver(), filled(SIZE, radius * (1 + 1e-8)), { exact })).toBeInstanceOf(Float64Array);
    expect(stabilityWitness(solver(), filled(SIZE, radius * (1 - 1e-8)), { exact })).toBe(UNSTABLE);
  });

  test("the quick proof finds a strong instability, and never a false one", () => {
    expect(isPlainlyUnstable(solver(), filled(SIZE, 0.5 * radius), filled(SIZE, 1), 128)).toBe(true);
    expect(isPlainlyUnstable(solver(), filled(SIZE, 1.000001 * radius), filled(SIZE, 1), 128)).toBe(false);
  });

  test.each([false, true])("inverse iteration finds the spectral radius (partial elimination: %s)", (isPartial) => {
    const problem = { diagonal: filled(SIZE, 0), mass: filled(SIZE, 1), tolerance: 1e-9 };
    expectClose(
      inverseIteration(isPartial ? partial(solver()) : solver(), problem, filled(SIZE, 1)).value,
      radius,
      2e-9,
    );
  });
});

test("partial elimination carries an iteration along a path too long for it", () => {
  const { links } = shapedNetwork("core with a one-way detour", 6000);
  const solver = new Solver(links, false);
  Object.defineProperty(solver, "symbolic", {
    value: symbolicInOrder([links, solver.transposed], solver.symbolic.order, 3000),
  });
  const diagonal = solver.rowSums.map((sum) => 1.0001 * sum);
  const x = solved(solver.solve(diagonal, diagonal, { tolerance: 1e-10 }), "x");
  expect(largestDifference(x, filled(6000, 10_001))).toBeLessThan(1e-4);
});

test.each([false, true])("Jacobi sweeps carry an iteration on heavy-tailed weights (transposed: %s)", (transposed) => {
  const { links } = networkOf(2000, heavyTailed(seeded(1), 2000), 1);
  const problem = { diagonal: filled(2000, 0), mass: filled(2000, 1), tolerance: 1e-9 };
  const { value, right } = leadingEigenpair(new Solver(transposed ? transpose(links) : links, false), problem);
  const solver = Object.defineProperty(partial(new Solver(links, false)), "iterationPays", { value: () => false });
  takeWork();
  const x = solved(solver.solve(filled(2000, 1.01 * value), right, { tolerance: 1e-11, transposed }), "x");
  expect(takeWork().factorizations).toBe(0);
  expect(
    largestDifference(
      x.map((entry) => 0.01 * value * entry),
      right,
    ),
  ).toBeLessThan(1e-6);
});

test("a solve that does not converge is an error, never an answer", () => {
  const solver = partial(new Solver(shapedNetwork("even lattice", 900).links, true));
  Object.defineProperties(solver, { productLimit: { value: 3 }, iterationPays: { value: () => false } });
  expect(() => solver.solve(filled(900, 4), filled(900, 1), { tolerance: 1e-12 })).toThrow(ConvergenceError);
});

test("a solution beyond the largest number is reported as that", () => {
  const { links } = networkOf(
    30,
    range(29).map((i): Link => [i, i + 1, 1e20]),
    1,
  );
  expect(() => solved(new Solver(links, false).solve(filled(30, 1), filled(30, 1), { tolerance: 0 }), "x")).toThrow(
    /1e308/,
  );
});

test("the order of elimination leaves a tree without fill, and a lattice with little", () => {
  const random = seeded(9);
  const tree = networkOf(
    5000,
    mirrored(range(4999).map((i): Link => [i + 1, Math.floor((i + 1) * random()), 1])),
    1,
  ).links;
  expect(symbolicFactorization(tree, tree).columnStart.at(-1)).toBe(4999);
  const { links } = shapedNetwork("even lattice", 10_000);
  // Row by row it would be a million.
  expect(symbolicFactorization(links, links).columnStart.at(-1)).toBeLessThan(300_000);
});

test("a large random network is found to be beyond elimination before most of it is ordered", () => {
  const { links } = shapedNetwork("well mixed", 30_000);
  expect(minimumDegreeOrder(links, links, Infinity).complete).toBe(false);
});

test("a warm start at the solution needs one product", () => {
  const solver = new Solver(shapedNetwork("directed, well mixed", 300).links, false);
  const [diagonal, rhs] = [filled(300, 5), filled(300, 1)];
  const guess = solved(solver.solve(diagonal, rhs, { tolerance: 1e-12 }), "x");
  takeWork();
  expect(solver.solve(diagonal, rhs, { tolerance: 1e-10, guess })).toEqual(guess);
  expect(takeWork()).toMatchObject({ products: 1, solves: 1, factorizations: 0 });
});

test("a factorization stops at the first pivot that is refused", () => {
  const { links } = networkOf(2, mirrored([[0, 1, 2]]), 1);
  expect(
    new Factorization(symbolicFactorization(links, links), true).factor(
      [links, links],
      filled(2, 1),
      (pivot) => pivot > 0,
    ),
  ).toBe(-3);
});

test.each([false, true])("components are the classes of mutual reach, upstream first (symmetric: %s)", (symmetric) => {
  const random = seeded(11);
  for (const size of range(40).map((i) => i + 1)) {
    const drawn = range(Math.floor(size * 1.5 * random())).map(
      (): Link => [Math.floor(size * random()), Math.floor(size * random()), 1],
    );
    const network = networkOf(size, symmetric ? mirrored(drawn) : drawn, 1);
    const reach = infectionMatrix(network).add(Matrix.eye(size)).mpow(size);
    const { of, count } = stronglyConnectedComponents(network.links);
    expect(new Set(of)).toEqual(new Set(range(count)));
    const wrong = range(size).flatMap((i) =>
      range(size).filter(
        (j) => (of[i] === of[j]) !== reach.get(i, j) * reach.get(j, i) > 0 || (reach.get(i, j) > 0 && of[j] > of[i]),
      ),
    );
    expect(wrong).toEqual([]);
  }
});
