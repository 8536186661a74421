import { addScaled, newVector } from "../vector.ts";
import { clampToUnit, type Interpolant, type OdeSystem, type OdeTolerance, type Stepper } from "./system.ts";

const [FEWEST_SLOPES, MOST_SLOPES] = [2, 6];
/** The correction is the predictor's error, of which a corrected step keeps a share: more with few slopes, as those run at their limit of stability. */
const KEPT_BY_SLOPES = [1, 0.5, 0.33, 0.33, 0.3, 0.2, 0.12];
const MOST_RINGING = 2;
/** The steps that may use `derivativeAfter`. What that leaves out would add up over many more. */
const SHORTCUTS = 130;

interface Slope {
  /** How long before the present state it was taken. */
  age: number;
  readonly vector: Float64Array;
  observed?: Float64Array;
}

/**
 * Adams's method: it predicts by the polynomial through the last few slopes, and corrects by the one through the
 * predicted slope as well. A step needs two products, or little more than one where few entries were corrected.
 * Many slopes are accurate and few are stable, so it uses as many as best predict the entry that errs most.
 */
export class Adams implements Stepper {
  state: Float64Array;
  readonly longestToInterpolate = Infinity;
  readonly #system: OdeSystem;
  readonly #tolerance: OdeTolerance;
  #next: Float64Array;
  /** Once a step is corrected, it holds the correction instead. */
  readonly #expectedSlope: Float64Array;
  readonly #predictedSlope: Float64Array;
  /** Newest first. */
  readonly #slopes: Slope[];
  #used = 1;
  #step = 0;
  #worstEntry = 0;
  /** How fast that entry pulled back against its last correction. */
  #pullBack = 0;
  #shortcutsLeft = SHORTCUTS;

  constructor(system: OdeSystem, state: Float64Array, tolerance: OdeTolerance) {
    this.#system = system;
    this.#tolerance = tolerance;
    this.state = state;
    this.#next = newVector(state.length);
    this.#expectedSlope = newVector(state.length);
    this.#predictedSlope = newVector(state.length);
    this.#slopes = [{ age: 0, vector: newVector(state.length) }];
    system.derivative(state, this.#slopes[0].vector);
  }

  attempt(step: number): number {
    this.#step = step;
    const points = this.#points(this.#used);
    const moves = integralWeights(points, 1).map((weight) => step * weight);
    const expects = points.map((_, k) => basis(points, k, 1));
    for (let first = 0; first < points.length; first += 3) this.#extrapolate(first, moves, expects);
    this.#system.derivative(this.#next, this.#predictedSlope);
    return this.#correct(step * integralWeights([1, ...points], 1)[0]);
  }

  interpolant(step: number): Interpolant {
    const observe = (vector: Float64Array): Float64Array => this.#system.observe(vector);
    const points = [1, ...this.#points(this.#used)];
    const slopes = [observe(this.#predictedSlope)];
    for (const slope of this.#slopes.slice(0, this.#used)) {
      slope.observed ??= observe(slope.vector);
      slopes.push(slope.observed);
    }
    const from = observe(this.state);
    return (fraction) => {
      const observed = from.slice();
      for (const [k, weight] of integralWeights(points, fraction).entries())
        addScaled(observed, step * weight, slopes[k]);
      return observed;
    };
  }

  accept(): void {
    const miss = this.#missWith(this.#used);
    if (this.#used > FEWEST_SLOPES && this.#missWith(this.#used - 1) <= miss) this.#used--;
    else if (this.#used === this.#slopes.length || this.#missWith(this.#used + 1) < 0.25 * miss) this.#used++;
    this.#used = Math.min(this.#used, MOST_SLOPES);

    [this.state, this.#next] = [this.#next, this.state];
    for (const slope of this.#slopes) slope.age += this.#step;
    const oldest = this.#slopes.length === MOST_SLOPES ? this.#slopes.pop() : undefined;
    const vector = oldest?.vector ?? newVector(this.state.length);
    if (this.#shortcutsLeft-- > 0) this.#system.derivativeAfter(this.state, this.#expectedSlope, vector);
    else this.#system.derivative(this.state, vector);
    this.#slopes.unshift({ age: 0, vector });
    const entry = this.#worstEntry;
    this.#pullBack = Math.abs((vector[entry] - this.#predictedSlope[entry]) / this.#expectedSlope[entry]) || 0;
  }

  /** When the newest slopes were taken, in steps from now. */
  #points(count: number): number[] {
    return this.#slopes.slice(0, count).map(({ age }) => -age / this.#step);
  }

  /** How far the polynomial through so many slopes missed the new one, in the entry that erred most. */
  #missWith(count: number): number {
    const points = this.#points(count);
    const entry = this.#worstEntry;
    const expected = points.reduce((total, _, k) => total + basis(points, k, 1) * this.#slopes[k].vector[entry], 0);
    return Math.abs(this.#predictedSlope[entry] - expected);
  }

  /** Adds three slopes' shares to the predicted state and to the slope expected there. Missing ones have no weight. */
  #extrapolate(first: number, moves: readonly number[], expects: readonly number[]): void {
    const y = this.#next;
    const expected = this.#expectedSlope;
    const from = first === 0 ? this.state : y;
    const carried = first === 0 ? 0 : 1;
    const vector = (k: number): Float64Array => this.#slopes[k < moves.length ? k : first].vector;
    // No array patterns here: V8 boxes the numbers that come out of them.
    const f = vector(first);
    const g = vector(first + 1);
    const h = vector(first + 2);
    const moveF = moves[first];
    const moveG = moves[first + 1] ?? 0;
    const moveH = moves[first + 2] ?? 0;
    const expectF = expects[first];
    const expectG = expects[first + 1] ?? 0;
    const expectH = expects[first + 2] ?? 0;
    for (let i = 0; i < y.length; i++) {
      const fi = f[i];
      const gi = g[i];
      const hi = h[i];
      y[i] = from[i] + moveF * fi + (moveG * gi + moveH * hi);
      expected[i] = (carried ? expected[i] : 0) + expectF * fi + (expectG * gi + expectH * hi);
    }
  }

  /** Corrects the prediction by the surprise in its slope, and returns the error as a multiple of the tolerance. */
  #correct(weight: number): number {
    const y = this.#next;
    const predicted = this.#predictedSlope;
    const expected = this.#expectedSlope;
    const { relative, floor } = this.#tolerance;
    let worst = 0;
    for (let i = 0; i < y.length; i++) {
      const correction = weight * (predicted[i] - expected[i]);
      const before = y[i];
      const corrected = clampToUnit(before + correction);
      y[i] = corrected;
      expected[i] = corrected - before;
      if (Math.abs(correction) <= worst * (corrected + floor)) continue;
      worst = Math.abs(correction) / (corrected + floor);
      if (Number.isNaN(worst)) return Infinity;
      this.#worstEntry = i;
    }
    // Near the limit of stability, errors ring on for many steps and grow larger than any one correction.
    const nearness = this.#step * this.#pullBack;
    const ringing = Math.min(MOST_RINGING, nearness * nearness);
    return (Math.max(KEPT_BY_SLOPES[this.#used], ringing) * worst) / relative;
  }
}

/** At `time`, the polynomial that is 1 at point k and 0 at the others. */
function basis(points: readonly number[], k: number, time: number): number {
  return points.reduce(
    (product, other, j) => (j === k ? product : (product * (time - other)) / (points[k] - other)),
    1,
  );
}

/** Four-point Gauss quadrature on [0, 1], which is exact up to degree 7: where, and with what weight. */
const GAUSS = [
  [0.06943184420297371, 0.17392742256872692],
  [0.33000947820757187, 0.3260725774312731],
  [0.6699905217924281, 0.3260725774312731],
  [0.9305681557970262, 0.17392742256872692],
];

/** The integral from 0 to `end` of each point's polynomial. */
function integralWeights(points: readonly number[], end: number): number[] {
  return points.map(
    (_, k) => end * GAUSS.reduce((total, [at, weight]) => total + weight * basis(points, k, at * end), 0),
  );
}
