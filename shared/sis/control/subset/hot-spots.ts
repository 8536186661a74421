import { multiply } from "../../../numerics/sparse/product.ts";
import { dot, filled, largest, newVector, tabulate } from "../../../numerics/vector.ts";
import { spend } from "../../../numerics/work.ts";
import type { PlanProblem } from "../plan/plan-problem.ts";
import { SOLVE_OVERHEAD } from "../work-limits.ts";

/** The share of its old value that an entry keeps in a sweep, so that periodic networks do not oscillate. */
const DAMPING = 0.2;
/** The least entry, as a share of the largest, when sweeps resume. It lets a rival hot spot take over quickly. */
const FLOOR = 1e-3;
/** A sweep's vector work for each node, in multiplications. */
const WORK_PER_NODE = 8;

/**
 * Rough right and left leading eigenvectors of O v = ρ D v, by power iteration, for a diagonal D > 0 that changes as
 * nodes are treated. They show where the infection persists, and so which nodes to try; they prove nothing.
 */
export class HotSpots {
  readonly #problem: PlanProblem;
  readonly #right: Float64Array;
  readonly #left: Float64Array;
  readonly #floor: number;
  /** The last estimate of ρ, which is below 1 if the network is stable. */
  radius = Infinity;

  /** With `seeds` it follows only the hot spot at those nodes. */
  constructor(problem: PlanProblem, seeds?: readonly number[]) {
    const size = problem.cap.length;
    this.#problem = problem;
    this.#right = filled(size, seeds ? 0 : 1);
    for (const seed of seeds ?? []) this.#right[seed] = 1;
    this.#left = problem.solver.symmetric ? this.#right : this.#right.slice();
    this.#floor = seeds ? 0 : FLOOR;
  }

  /** Sweeps, and returns (Ov)_i (Oᵀw)_i: how much infection would pass through each node if it were untreated. */
  flowThrough(diagonal: Float64Array, sweeps: number): Float64Array {
    const { matrix, transposed, symmetric } = this.#problem.solver;
    const sides = symmetric ? [this.#right] : [this.#right, this.#left];
    spend(SOLVE_OVERHEAD + WORK_PER_NODE * sweeps * sides.length * matrix.size);
    const [inflow, outflow = inflow] = sides.map((v, side) => {
      const image = newVector(v.length);
      for (let i = 0; i < v.length; i++) v[i] = diagonal[i] < Infinity ? Math.max(v[i], this.#floor) : 0;
      for (let sweep = 0; sweep < sweeps; sweep++) {
        multiply(side ? transposed : matrix, v, image);
        for (let i = 0; i < v.length; i++) v[i] = DAMPING * v[i] + ((1 - DAMPING) * image[i]) / diagonal[i];
        const peak = largest(v) || 1;
        for (let i = 0; i < v.length; i++) v[i] /= peak;
      }
      return multiply(side ? transposed : matrix, v, image);
    });
    const held = this.#right.map((value, i) => (value > 0 ? value * diagonal[i] : 0));
    this.radius = dot(this.#left, inflow) / dot(this.#left, held) || 0;
    return tabulate(inflow.length, (i) => inflow[i] * outflow[i]);
  }
}
