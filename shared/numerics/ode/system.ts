/** ẋ = f(x), for a state that stays within [0, 1]. */
export interface OdeSystem {
  /** Some entry decays at least this fast, so explicit steps cannot be much longer than one over it. */
  readonly fastestDecay: number;
  derivative(x: Float64Array, out: Float64Array): void;
  /** The same for the last x plus `change`. A change far below the tolerance may be left out of the other entries. */
  derivativeAfter(x: Float64Array, change: Float64Array, out: Float64Array): void;
  /** A solver for (shift × I − f′(x)) y = rhs, good to `accuracy` in each entry. It gives undefined if the shift is too small. */
  linearize(x: Float64Array, shift: number, accuracy: number): (rhs: Float64Array) => Float64Array | undefined;
  /** The work done so far, where one derivative counts 1. */
  spent(): number;
  /** The few numbers to record of a state. It must be linear, as it is also applied to slopes. */
  observe(x: Float64Array): Float64Array;
}

/** Each entry may err by relative × (x_i + floor) in a step. */
export interface OdeTolerance {
  readonly relative: number;
  readonly floor: number;
  /** Entries that start at zero soon outgrow their first errors: at an earlier time t, they may err by this / t as much. */
  readonly strictFrom?: number;
}

/** What is observed along one step, at a fraction of it from 0 to 1. */
export type Interpolant = (fraction: number) => Float64Array;

export interface Stepper {
  readonly state: Float64Array;
  /** The longest next step within which `interpolant` is as good as the tolerance. */
  readonly longestToInterpolate: number;
  /** Tries a step, and returns its error as a multiple of the tolerance. */
  attempt(step: number): number;
  /** Over the step just tried. */
  interpolant(step: number): Interpolant;
  /** Moves the state to the end of the step just tried. */
  accept(): void;
}

export function clampToUnit(value: number): number {
  return value < 0 ? 0 : Math.min(value, 1);
}
