import { ConvergenceError } from "./convergence-error.ts";

/** Why a linear system has no usable solution. Callers expect these outcomes, so they are returned and not thrown. */
export class Failure {
  readonly reason: "unstable" | "overflow" | "stalled";

  constructor(reason: Failure["reason"]) {
    this.reason = reason;
  }
}

/** The matrix is not a nonsingular M-matrix or, if it is symmetric, not positive definite. */
export const UNSTABLE = new Failure("unstable");
/** The solution passes 1e308. */
export const OVERFLOW = new Failure("overflow");
/** An iteration was stopped before it converged, which says nothing about the system. */
export const STALLED = new Failure("stalled");

export function failed(outcome: unknown): outcome is Failure {
  return outcome instanceof Failure;
}

const EXPLANATIONS: Record<Failure["reason"], string> = {
  unstable: "the network is at its threshold to within rounding. Change the rates or decayRate slightly",
  overflow: "long one-way paths amplify values by more than 1e308, the largest number there is. Merge nodes along them",
  stalled: "the iteration did not converge. Drop links with negligible rates, or merge nodes into larger regions",
};

/** For systems that theory says are solvable: a failure is then an error. */
export function solved(solution: Float64Array | Failure, what: string): Float64Array {
  if (failed(solution)) throw new ConvergenceError(`Cannot compute ${what}: ${EXPLANATIONS[solution.reason]}.`);
  return solution;
}
