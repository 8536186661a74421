import { Solver } from "../solver.ts";
import { rowSums, similar } from "../sparse/matrix.ts";
import { largest, smallestPositive } from "../vector.ts";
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
