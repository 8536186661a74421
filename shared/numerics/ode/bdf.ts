import { combine, correct } from "../passes.ts";
import { addScaled, newVector } from "../vector.ts";
import { Workspace } from "../workspace.ts";
import type { OdeSystem, OdeTolerance } from "./system.ts";

/** Beyond this order the formulas are stable on too little of the left half-plane. */
const MAX_ORDER = 5;
/**
 * The largest ratio of a step's length to the last, by order. For orders 2 to 5, steady growth is unstable from ratios
 * of 2.41, 1.62, 1.28 and 1.13.
 */
const MAX_GROWTH = [0, 10, 2.2, 1.55, 1.27, 1.125];
/**
 * A step is at least MIN_GROWTH times as long as the last. `growthFor` tries ratios from MAX_GROWTH down to that, each
 * GROWTH_GRAIN times the one before.
 */
const [MIN_GROWTH, GROWTH_GRAIN] = [0.2, 0.98];
/** A step is stretched by up to this much to reach the end, rather than leave a sliver. */
const MAX_STRETCH = 1.1;
/** The share of the tolerance that a step aims at, so that few are rejected. */
const SAFETY = 0.5;
/** The share of the tolerance that the linear solve may use. Its errors come back magnified in the next predictions. */
const SOLVE_SHARE = 0.3;
/**
 * Errors add up in a long run, as when a wave circles a ring. So past LONG_RUN steps the tolerance is divided by (steps
 * / LONG_RUN)², but by no more than MOST_TIGHTENING.
 */
const [LONG_RUN, MOST_TIGHTENING] = [250, 30];
/**
 * Errors also add up while an entry grows from the floor to 1, which takes −ln(floor) e-folds. So the tolerance is
 * divided by at least 1 − ln(floor) / FOLDS_ALLOWED.
 */
const FOLDS_ALLOWED = 4;

interface Point {
  readonly time: number;
  readonly state: Float64Array;
  observed?: Float64Array;
}

/**
 * Backward differentiation formulas of orders 1 to 5 with variable steps, in Lagrange's form.
 *
 * A step of order k extrapolates the polynomial p through the last k + 1 states to the new time. It then adds the d
 * for which the polynomial through p + d and the last k states has the slope f(p + d). That slope is p′ + shift × d.
 * As d is of the size of the error, one Newton step finds it, and it serves as the error estimate too.
 */
export class Bdf {
  readonly #system: OdeSystem;
  readonly #tolerance: OdeTolerance;
  readonly #workspace: Workspace;
  /** Newest first. */
  readonly #history: Point[];
  #next: Float64Array;
  readonly #slope: Float64Array;
  readonly #correction: Float64Array;
  #order = 1;
  #steps = 0;
  #stepsAtOrder = 0;
  #step: number;

  constructor(system: OdeSystem, initial: Float64Array, tolerance: OdeTolerance) {
    this.#system = system;
    this.#tolerance = tolerance;
    this.#workspace = system.workspace ?? new Workspace(initial.length);
    this.#step = tolerance.firstStep;
    // The state is taken to have been at rest, which affects only the first prediction.
    this.#history = [0, -this.#step].map((time) => ({ time, state: this.#workspace.borrow(initial) }));
    [this.#next, this.#slope, this.#correction] = [0, 1, 2].map(() => this.#workspace.borrow());
  }

  get time(): number {
    return this.#history[0].time;
  }

  /** Whether moving to `state` would be no worse than the error of a step. */
  isAt(state: Float64Array): boolean {
    const [own, { relative, floor }] = [this.#history[0].state, this.#tolerance];
    return own.every((level, i) => Math.abs(level - state[i]) <= relative * (state[i] + floor));
  }

  /** Tries one step, which ends at `limit` at the latest, and chooses the next. False if steps can get no shorter. */
  advance(limit: number): boolean {
    const time = this.time + MAX_STRETCH * this.#step < limit ? this.time + this.#step : limit;
    const step = time - this.time;
    if (!(step > 0)) return false;
    let error = this.#attempt(time);
    if (!(error <= 1)) {
      this.#step = step * growthFor(error, this.#order);
      return true;
    }
    if (++this.#stepsAtOrder > this.#order) error = this.#chooseOrder(time, error);
    this.#step = step * growthFor(error, this.#order);
    this.#steps++;
    this.#history.unshift({ time, state: this.#next });
    const oldest = this.#history.length > MAX_ORDER + 1 ? this.#history.pop() : undefined;
    this.#next = oldest?.state ?? this.#workspace.borrow();
    return true;
  }

  /** What the system observes at a time within the last step. */
  observeAt(time: number): Float64Array {
    const points = this.#history.slice(0, this.#order + 1);
    const values = points.map((point) => (point.observed ??= this.#system.observe(point.state)));
    const observed = newVector(values[0].length);
    for (const [k, weight] of lagrangeWeights(points, time).entries()) addScaled(observed, weight, values[k]);
    return observed;
  }

  /** Leaves the new state in `#next`, and returns its error as a multiple of the tolerance. */
  #attempt(time: number): number {
    const points = this.#history.slice(0, this.#order + 1);
    const shift = sumOfReciprocals(points.slice(0, -1), time);
    extrapolate(points, time, this.#next, this.#slope);
    const accuracy = SOLVE_SHARE * this.#allowedAt(time);
    if (!this.#system.newtonStep(this.#next, this.#slope, shift, accuracy, this.#correction)) return Infinity;
    return this.#errorOf(correct(this.#next, this.#correction, this.#tolerance.floor), time, this.#order);
  }

  /** Moves to a neighbouring order if that allows a longer step, and returns the error at the order chosen. */
  #chooseOrder(time: number, error: number): number {
    let best = { order: this.#order, error };
    for (const order of [this.#order - 1, this.#order + 1]) {
      if (order < 1 || order > MAX_ORDER || order >= this.#history.length) continue;
      extrapolate(this.#history.slice(0, order + 1), time, this.#correction, this.#slope);
      const miss = relativeDistance(this.#next, this.#correction, this.#tolerance.floor);
      const other = { order, error: this.#errorOf(miss, time, order) };
      if (growthFor(other.error, order) > growthFor(best.error, best.order)) best = other;
    }
    [this.#order, this.#stepsAtOrder] = [best.order, 0];
    return best.error;
  }

  /**
   * Returns what a step adds to the global error, as a multiple of the tolerance. `miss` is the step's distance from
   * its prediction, and with steps of equal length the error is miss / (order + 1).
   */
  #errorOf(miss: number, time: number, order: number): number {
    return (miss * ((time - this.time) / (time - this.#history[order].time))) / this.#allowedAt(time);
  }

  #allowedAt(time: number): number {
    const { relative, floor, strictFrom } = this.#tolerance;
    const length = this.#steps / LONG_RUN;
    const tightening = Math.max(1 - Math.log(floor) / FOLDS_ALLOWED, Math.min(length * length, MOST_TIGHTENING));
    return (relative / tightening) * Math.max(1, strictFrom / time);
  }
}

/** About (SAFETY / error)^(1 / (order + 1)). It is found by multiplying, as powers round differently between versions of Node. */
function growthFor(error: number, order: number): number {
  for (let growth = MAX_GROWTH[order]; growth > MIN_GROWTH; growth *= GROWTH_GRAIN) {
    let expected = error;
    for (let k = 0; k <= order; k++) expected *= growth;
    if (expected <= SAFETY) return growth;
  }
  return MIN_GROWTH;
}

function lagrangeWeights(points: readonly Point[], time: number): number[] {
  const factor = (a: Point, b: Point): number => (a === b ? 1 : (time - b.time) / (a.time - b.time));
  return points.map((own) => points.reduce((weight, other) => weight * factor(own, other), 1));
}

function sumOfReciprocals(points: readonly Point[], time: number): number {
  return points.reduce((total, point) => total + 1 / (time - point.time), 0);
}

/**
 * Evaluates the polynomial through up to six points, and its slope, at a later time. Both come from one pass over the
 * states, since reading memory takes most of the time.
 */
function extrapolate(points: readonly Point[], time: number, value: Float64Array, slope: Float64Array): void {
  const ofValue = lagrangeWeights(points, time);
  const ofSlope = ofValue.map((weight, k) => weight * sumOfReciprocals(points.toSpliced(k, 1), time));
  const older = (weights: number[]): number[] => Array.from({ length: MAX_ORDER }, (_, k) => weights[k + 1] ?? 0);
  const states = Array.from({ length: MAX_ORDER + 1 }, (_, k) => (points[k] ?? points[0]).state);
  combine(states, [value, older(ofValue)], [slope, older(ofSlope)]);
}

function relativeDistance(a: Float64Array, b: Float64Array, floor: number): number {
  let worst = 0;
  for (let i = 0; i < a.length; i++) {
    const size = 0.5 * (Math.abs(a[i]) + Math.abs(b[i])) + floor;
    if (Math.abs(a[i] - b[i]) > worst * size) worst = Math.abs(a[i] - b[i]) / size;
  }
  return worst;
}
