import { integrate } from "../../numerics/ode/integrate.ts";
import { StepSolver } from "../../numerics/ode/step-solver.ts";
import { clampToUnit, type OdeSystem } from "../../numerics/ode/system.ts";
import { Solver } from "../../numerics/solver.ts";
import { multiply } from "../../numerics/sparse/product.ts";
import { dot, newVector, sum, tabulate } from "../../numerics/vector.ts";
import type { Run } from "../analysis.ts";
import type { Dynamics } from "../model/components.ts";
import { fastestInfection, type RunConditions, toleranceFor } from "./tolerance.ts";

export interface RunSpec extends RunConditions {
  /** The weights of the mean level. Without them all nodes weigh the same. */
  readonly population?: Float64Array;
  readonly recorded: readonly number[];
  /** The largest equilibrium, if it is known to 1e-8. */
  readonly equilibrium?: Float64Array;
}

/** Stands in for 1 − x_i at a fully infected node, whose row would otherwise be divided by zero. */
const LEAST_HEALTHY = 1e-16;

/** Solves ẋ = −Δx + (I − X)Bx. A treatment is part of the curing rates. */
export function simulate(network: Dynamics, spec: RunSpec): Run {
  const { initial, times, recorded } = spec;
  const tolerance = toleranceFor(network, spec);
  const observed = integrate(sisSystem(network, spec, tolerance.floor), initial, times, tolerance);
  const series = (index: number): Float64Array => tabulate(times.length, (k) => clampToUnit(observed[k][index]));
  return { mean: series(recorded.length), levels: recorded.map((_, index) => series(index)) };
}

/** The mean level, as a function of the state. */
export function meanOver(population?: Float64Array): (x: Float64Array) => number {
  if (!population) return (x) => sum(x) / x.length;
  const total = sum(population);
  return (x) => dot(population, x) / total;
}

function sisSystem(network: Dynamics, { population, recorded, equilibrium }: RunSpec, floor: number): OdeSystem {
  const { links, selfRate, curingRate } = network;
  const solver = new StepSolver(new Solver(links, !network.directed));
  const fastest = fastestInfection(network);
  const mean = meanOver(population);
  const [diagonal, norm] = [newVector(links.size), newVector(links.size)];
  return {
    equilibrium,
    // The Jacobian is (I − X)B − diag(Bx + δ). Dividing row i by 1 − x_i leaves −O off the diagonal.
    newtonStep(x, slope, shift, accuracy, out) {
      const fromOthers = multiply(links, x, diagonal);
      const briefest = 1 / (shift + fastest);
      for (let i = 0; i < x.length; i++) {
        const level = x[i];
        const pressure = fromOthers[i] + selfRate[i] * level;
        const healthy = Math.max(1 - level, LEAST_HEALTHY);
        diagonal[i] = (shift + pressure + curingRate[i]) / healthy - selfRate[i];
        slope[i] = ((1 - level) * pressure - curingRate[i] * level - slope[i]) / healthy;
        // A residual r leaves an error of up to r / shift, and less at a node that is cured before it can infect.
        const damping = shift * Math.max(1, curingRate[i] * briefest);
        norm[i] = healthy / (damping * accuracy * (Math.abs(level) + floor));
      }
      return solver.solve(diagonal, slope, norm, out) === undefined;
    },
    observe: (x) => tabulate(recorded.length + 1, (k) => (k < recorded.length ? x[recorded[k]] : mean(x))),
  };
}
