import { type Failure, failed, STALLED, UNSTABLE } from "../failure.ts";
import { krylovPass } from "../iterative/krylov.ts";
import { clear, jacobiStep, weightedSize } from "../passes.ts";
import type { Solver } from "../solver.ts";
import { multiply } from "../sparse/product.ts";
import { addScaled, isPositive } from "../vector.ts";
import { work } from "../work.ts";

/**
 * Jacobi sweeps go on while each leaves at most this share of the residual, as a Krylov method would be little faster.
 */
const SWEEP_GAIN = 0.3;
/** After sweeps have proved too slow, so many solves go without them. Step lengths change slowly. */
const SOLVES_WITHOUT_SWEEPS = 10;
/**
 * Elimination cannot beat a solve of this many products, so only a solve's further products count towards trying it.
 */
const CHEAP_PRODUCTS = 12;

/**
 * Solves the systems (diag(d) − O) x = b of successive time steps, roughly, by the cheapest of three methods.
 * Short steps suit Jacobi's, which is as accurate in tiny entries as in large ones. Long steps need a Krylov method
 * or, on chains and rings, elimination.
 */
export class StepSolver {
  readonly #solver: Solver;
  readonly #change: Float64Array;
  #sweepsResumeIn = 0;
  /** The products that earlier solves took beyond the cheap ones, while the cost of elimination is unknown. */
  #excess = 0;

  /** The constructor borrows a vector from the solver's workspace, so call it inside that workspace's `during`. */
  constructor(solver: Solver) {
    this.#solver = solver;
    this.#change = solver.workspace().borrow();
  }

  /** Solves into `x` until |r_i| × norm_i ≤ 1 in every row. `residual` holds b at first, and is used up. */
  solve(diagonal: Float64Array, residual: Float64Array, norm: Float64Array, x: Float64Array): Failure | undefined {
    work.solves++;
    if (!isPositive(diagonal)) return UNSTABLE;
    clear(x);
    let size = weightedSize(residual, norm);
    this.#sweepsResumeIn--;
    while (size > 1 && this.#sweepsResumeIn < 0) {
      const before = size;
      jacobiStep(diagonal, residual, x, this.#change);
      size = weightedSize(multiply(this.#solver.matrix, this.#change, residual), norm);
      if (!(size <= Math.max(1, SWEEP_GAIN * before))) this.#sweepsResumeIn = SOLVES_WITHOUT_SWEEPS;
    }
    const failure = size <= 1 ? undefined : this.#finish(diagonal, residual, norm, x);
    // The residual is at hand, so a last Jacobi step needs no product.
    if (!failure) jacobiStep(diagonal, residual, x, this.#change);
    return failure;
  }

  #finish(diagonal: Float64Array, residual: Float64Array, norm: Float64Array, x: Float64Array): Failure | undefined {
    const solver = this.#solver;
    let products = 0;
    const mayMultiply = (): boolean => solver.iterationPays(products++, 1, this.#excess);
    const failure = solver.withSystem(diagonal, false, (system) => {
      let outcome: Failure | undefined;
      do outcome = krylovPass({ system, x, residual, norm, target: 1, mayMultiply });
      while (!outcome && weightedSize(residual, norm) > 1);
      return outcome;
    });
    this.#excess += Math.max(0, products - CHEAP_PRODUCTS);
    if (failure !== STALLED || solver.eliminationCost === Infinity) return failure;

    const rest = solver.solve(diagonal.slice(), residual, { tolerance: 0, exact: true });
    if (failed(rest)) return rest;
    addScaled(x, 1, rest);
    residual.fill(0);
    return undefined;
  }
}
