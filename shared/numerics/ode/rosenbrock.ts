import { addScaled, largest, newVector, scale } from "../vector.ts";
import { clampToUnit, type Interpolant, type OdeSystem, type OdeTolerance, type Stepper } from "./system.ts";

// The coefficients of RODAS, from Hairer and Wanner, Solving Ordinary Differential Equations II.
const GAMMA = 0.25;
const FIFTH_POINT = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];
const POINTS = [
  [],
  [1.544],
  [0.9466785280815826, 0.2557011698983284],
  [3.314825187068521, 2.896124015972201, 0.9986419139977817],
  FIFTH_POINT,
  [...FIFTH_POINT, 1],
];
const COUPLINGS = [
  [],
  [-5.6688],
  [-2.430093356833875, -0.2063599157091915],
  [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
  [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
  [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
];
const BENDS = [
  [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662],
  [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872],
];
/** The most of s (1 − s) (s − ½). */
const CUBIC_PEAK = 0.05;

/** An L-stable Rosenbrock pair of orders 4 and 3: six linear solves a step, and no limit from stiffness. */
export class Rosenbrock implements Stepper {
  state: Float64Array;
  longestToInterpolate = 0;
  readonly #system: OdeSystem;
  readonly #tolerance: OdeTolerance;
  #next: Float64Array;
  readonly #stages: Float64Array[] = [];

  constructor(system: OdeSystem, state: Float64Array, tolerance: OdeTolerance) {
    this.#system = system;
    this.#tolerance = tolerance;
    this.state = state;
    this.#next = newVector(state.length);
  }

  attempt(h: number): number {
    const [x, y, stages] = [this.state, this.#next, this.#stages];
    const { relative, floor } = this.#tolerance;
    const solve = this.#system.linearize(x, 1 / (GAMMA * h), 0.1 * relative * floor);
    const rhs = newVector(x.length);
    for (const [stage, weights] of POINTS.entries()) {
      y.set(x);
      for (const [k, weight] of weights.entries()) addScaled(y, weight, stages[k]);
      this.#system.derivative(y, rhs);
      for (const [k, coupling] of COUPLINGS[stage].entries()) addScaled(rhs, coupling / h, stages[k]);
      const solution = solve(rhs);
      if (!solution) return Infinity;
      stages[stage] = solution;
    }
    // The last stage is the difference between the two orders.
    const error = stages[5];
    let worst = 0;
    for (let i = 0; i < x.length; i++) {
      y[i] = clampToUnit(y[i] + error[i]);
      worst = Math.max(worst, Math.abs(error[i]) / (0.5 * (x[i] + y[i]) + floor));
    }
    const leeway = Math.sqrt(relative / this.#interpolationError(rhs));
    this.longestToInterpolate = h * Math.min(5, leeway, Math.sqrt(leeway)) || 0;
    return worst / relative;
  }

  interpolant(): Interpolant {
    const [from, to, ...stages] = [this.state, this.#next, ...this.#stages].map((v) => this.#system.observe(v));
    const [early, late] = BENDS.map((weights) =>
      from.map((_, i) => weights.reduce((total, weight, k) => total + weight * stages[k][i], 0)),
    );
    return (s) => from.map((start, i) => (1 - s) * start + s * (to[i] + (1 - s) * (early[i] + s * late[i])));
  }

  accept(): void {
    [this.state, this.#next] = [this.#next, this.state];
  }

  /** Stiff entries are right at the end of a step however long it is, but between its ends the cubic term is in doubt. */
  #interpolationError(scratch: Float64Array): number {
    const cubic = scratch.fill(0);
    for (const [k, weight] of BENDS[1].entries()) addScaled(cubic, weight, this.#stages[k]);
    return CUBIC_PEAK * Math.max(largest(cubic), largest(scale(cubic, -1)));
  }
}
