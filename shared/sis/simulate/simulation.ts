import { failed } from "../../numerics/failure.ts";
import { integrate } from "../../numerics/ode/integrate.ts";
import { clampToUnit, type OdeSystem, type OdeTolerance } from "../../numerics/ode/system.ts";
import { Solver } from "../../numerics/solver.ts";
import { productWork, rowSums } from "../../numerics/sparse/matrix.ts";
import { multiply } from "../../numerics/sparse/product.ts";
import { TrackedProduct } from "../../numerics/tracked-product.ts";
import { dot, largest, newVector, smallestPositive, sum, tabulate } from "../../numerics/vector.ts";
import type { Run } from "../analysis.ts";
import type { Dynamics } from "../model/components.ts";

/** A correction of this share of the tolerance need not reach a node's neighbours before the next step. */
const NEGLIGIBLE = 0.15;

export interface RunSpec {
  readonly initial: Float64Array;
  readonly times: Float64Array;
  /** Of the mean; equal if absent. */
  readonly population?: Float64Array;
  readonly recorded: readonly number[];
  /** A bound on how much the network magnifies a small steady error. */
  readonly amplification: number;
  readonly growthRate: number;
  /** The largest equilibrium; zero if absent. */
  readonly equilibrium?: Float64Array;
}

/** Solves ẋ = −Δx + (I − X)Bx. A treatment is part of the curing rates. */
export function simulate(network: Dynamics, spec: RunSpec): Run {
  const { initial, times, recorded } = spec;
  const tolerance = toleranceFor(network, spec);
  const observed = integrate(sisSystem(network, spec, tolerance), initial.slice(), times, tolerance);
  const series = (index: number): Float64Array => tabulate(times.length, (k) => clampToUnit(observed[k][index]));
  return { mean: series(recorded.length), levels: recorded.map((_, index) => series(index)) };
}

/** The mean level, as a function of the state. */
export function meanOver(population?: Float64Array): (x: Float64Array) => number {
  if (!population) return (x) => sum(x) / x.length;
  const total = sum(population);
  return (x) => dot(population, x) / total;
}

function toleranceFor(
  { links, selfRate, curingRate, directed }: Dynamics,
  { initial, times, amplification, growthRate }: RunSpec,
): OdeTolerance {
  // Growth magnifies early errors, so they are held relative to the smallest seed, and far below it where the
  // infection has yet to arrive. One-way paths magnify errors at any time.
  const seed = Math.min(0.1, smallestPositive(initial));
  // From a large seed there is little room to grow, and an absolute error will do.
  const level = Math.max(seed, 100 * seed * seed);
  const unseen = Math.min(1e-12, Math.exp(-growthRate * times[times.length - 1]));
  const hasUnreached = initial.includes(0);
  const share = Math.min(hasUnreached ? unseen : 1, directed ? 1e4 / amplification : 1);
  const floor = Math.max(1e-290, share * level);
  // Errors add up over every e-fold of growth from that floor.
  const relative = (productWork(links) < 1000 ? 1e-8 : 1.7e-6) / (1 - Math.log(floor) / 4);
  if (!hasUnreached) return { relative, floor };
  const fastestRate = largest(rowSums(links)) + largest(selfRate) + largest(curingRate);
  return { relative, floor, strictFrom: Math.min(times[1], 0.01 / fastestRate) };
}

function sisSystem(network: Dynamics, { population, recorded }: RunSpec, tolerance: OdeTolerance): OdeSystem {
  const { links, selfRate, curingRate } = network;
  const { relative, floor } = tolerance;
  const solver = new Solver(links, !network.directed);
  const mean = meanOver(population);
  const fromOthers = new TrackedProduct(links, !network.directed);
  return {
    fastestDecay: largest(curingRate),
    spent: () => fromOthers.spent + solver.spent,
    derivative(x, out): void {
      fromOthers.compute(x);
      slopes(network, x, fromOthers.value, out);
    },
    derivativeAfter(x, change, out): void {
      fromOthers.follow(x, change, NEGLIGIBLE * relative, floor);
      slopes(network, x, fromOthers.value, out);
    },
    // The Jacobian is (I − X)B − diag(Bx + δ). Dividing row i by 1 − x_i leaves −O off the diagonal.
    linearize(x, shift, accuracy) {
      const diagonal = multiply(links, x);
      const healthy = newVector(x.length);
      for (let i = 0; i < x.length; i++) {
        healthy[i] = Math.max(1 - x[i], 1e-16);
        diagonal[i] = (shift + diagonal[i] + selfRate[i] * x[i] + curingRate[i]) / healthy[i] - selfRate[i];
      }
      // A residual r leaves an error of about r / shift in the slowest modes.
      const allowed = accuracy * shift * (sum(diagonal.map((rate) => 1 / rate)) / x.length);
      // Iterations are accurate relative to the largest entry, and elimination relative to each.
      const exact = floor < 1e-6 && solver.eliminationCost < 200;
      return (rhs) => {
        const scaled = newVector(x.length);
        let size = 0;
        for (let i = 0; i < x.length; i++) {
          scaled[i] = rhs[i] / healthy[i];
          size = Math.max(size, Math.abs(scaled[i] / diagonal[i]));
        }
        const solution = solver.solve(diagonal, scaled, {
          tolerance: Math.min(0.01, Math.max(1e-10, allowed / size)),
          exact,
        });
        return failed(solution) ? undefined : solution;
      };
    },
    observe: (x) => tabulate(recorded.length + 1, (k) => (k < recorded.length ? x[recorded[k]] : mean(x))),
  };
}

function slopes(
  { selfRate, curingRate }: Dynamics,
  x: Float64Array,
  fromOthers: Float64Array,
  out: Float64Array,
): void {
  for (let i = 0; i < x.length; i++) {
    const level = x[i];
    out[i] = (1 - level) * (fromOthers[i] + selfRate[i] * level) - curingRate[i] * level;
  }
}
