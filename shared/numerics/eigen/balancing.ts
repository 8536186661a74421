import { Solver } from "../solver.ts";
import { productWork, rowSums, type SparseMatrix, similar } from "../sparse/matrix.ts";
import { largest, newVector, smallestPositive, tabulate } from "../vector.ts";
import { spend } from "../work.ts";
import type { Eigenproblem } from "./eigenproblem.ts";

/** The least mass that a scaled row keeps, as a share of the smallest. The eigenvalue moves by no greater share. */
const LEAST_MASS = 1e-10;

/**
 * A problem with the same eigenvalue, for one whose eigenvector `near` spans so many orders that solves could overflow.
 * A similarity makes that vector flat, and rows that this makes huge are then scaled down to the size of the others.
 */
export function balanced(solver: Solver, problem: Eigenproblem, near: Float64Array): [Solver, Eigenproblem] {
  const matrix = similar(solver.matrix, near.map(Math.log));
  const usual = largest(solver.rowSums);
  const divisor = rowSums(matrix).map((total) => Math.max(1, total / usual));
  for (let row = 0; row < matrix.size; row++) {
    for (let at = matrix.rowStart[row]; at < matrix.rowStart[row + 1]; at++) matrix.value[at] /= divisor[row];
  }
  const floor = LEAST_MASS * smallestPositive(problem.mass);
  const diagonal = problem.diagonal.map((entry, i) => entry / divisor[i]);
  const mass = problem.mass.map((entry, i) => Math.max(floor, entry / divisor[i]));
  return [new Solver(matrix, false), { ...problem, diagonal, mass }];
}

/**
 * Returns log v for the v that minimizes the largest A_ij v_j / v_i. That minimum is the highest geometric mean of a
 * cycle, which Karp's method finds from the heaviest walks of each length. Logarithms keep it from overflowing.
 * The matrix must be irreducible, and small.
 */
export function balancingLogs(matrix: SparseMatrix): Float64Array {
  const { size, rowStart, column } = matrix;
  spend(size * productWork(matrix));
  const logs = matrix.value.map(Math.log);
  const walks = [newVector(size)];
  for (let length = 1; length <= size; length++) {
    const shorter = walks[length - 1];
    const heaviestTo = (i: number): number => {
      let most = -Infinity;
      for (let at = rowStart[i]; at < rowStart[i + 1]; at++) most = Math.max(most, logs[at] + shorter[column[at]]);
      return most;
    };
    walks.push(tabulate(size, heaviestTo));
  }
  const longest = walks[size];
  const shorter = walks.slice(0, size);
  const mean = largest(
    tabulate(size, (i) => Math.min(...shorter.map((walk, k) => (longest[i] - walk[i]) / (size - k)))),
  );
  const potential = tabulate(size, (i) => Math.max(...shorter.map((walk, k) => walk[i] - k * mean)));
  // The logarithms are centred, so that both v and 1 / v are as far from overflow as they can be.
  const middle = largest(potential) / 2;
  return potential.map((log) => log - middle);
}
