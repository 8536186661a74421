import { integrate } from "../../numerics/ode/integrate.ts";
import { StepSolver } from "../../numerics/ode/step-solver.ts";
import { clampToUnit, type OdeSystem } from "../../numerics/ode/system.ts";
import { divideByAllowed } from "../../numerics/passes.ts";
import { Solver } from "../../numerics/solver.ts";
import { dot, sum, tabulate } from "../../numerics/vector.ts";
import type { Run } from "../analysis.ts";
import type { Rates } from "../model/dynamics/dynamics.ts";
import { dynamicsOf } from "../model/dynamics/dynamics-of.ts";
import { fastestInfection, type RunConditions, toleranceFor } from "./tolerance.ts";

export interface RunSpec extends RunConditions {
  /** The weights of the mean level. Without them all nodes weigh the same. */
  readonly population?: Float64Array;
  readonly recorded: readonly number[];
  /** The largest equilibrium, if it is known to 1e-8. */
  readonly equilibrium?: Float64Array;
}

/** Follows the model through time. A treatment is part of the curing rates. */
export function simulate(rates: Rates, spec: RunSpec): Run {
  const { initial, times, recorded } = spec;
  const tolerance = toleranceFor(rates, spec);
  const solver = new Solver(rates.links, !rates.directed);
  const observed = solver
    .workspace()
    .during(() => integrate(sisSystem(rates, solver, spec, tolerance.floor), initial, times, tolerance));
  const series = (index: number): Float64Array => tabulate(times.length, (k) => clampToUnit(observed[k][index]));
  return { mean: series(recorded.length), levels: recorded.map((_, index) => series(index)) };
}

/** The mean level, as a function of the state. */
export function meanOver(population?: Float64Array): (x: Float64Array) => number {
  if (!population) return (x) => sum(x) / x.length;
  const total = sum(population);
  return (x) => dot(population, x) / total;
}

function sisSystem(rates: Rates, solver: Solver, spec: RunSpec, floor: number): OdeSystem {
  const { population, recorded, equilibrium } = spec;
  const workspace = solver.workspace();
  const [curingRate, selfRate] = [workspace.hold(rates.curingRate), workspace.hold(rates.selfRate)];
  const dynamics = dynamicsOf({ ...rates, curingRate, selfRate });
  const stepSolver = new StepSolver(solver);
  const fastest = fastestInfection(rates);
  const mean = meanOver(population);
  const [diagonal, norm] = [workspace.borrow(), workspace.borrow()];
  return {
    equilibrium,
    workspace,
    newtonStep(x, slope, shift, accuracy, out) {
      dynamics.stepSystem(x, slope, shift, diagonal, norm);
      // A residual r leaves an error of up to r / shift, and less at a node that is cured before it can infect.
      divideByAllowed([norm, x, curingRate], shift * accuracy, 1 / (shift + fastest), floor);
      return stepSolver.solve(diagonal, slope, norm, out) === undefined;
    },
    observe: (x) => tabulate(recorded.length + 1, (k) => (k < recorded.length ? x[recorded[k]] : mean(x))),
  };
}
