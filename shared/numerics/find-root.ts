import { ConvergenceError } from "./convergence-error.ts";

export interface RootSearch {
  readonly start: number;
  /** The length of the first step. Each further step is twice the last, until the root lies between two points. */
  readonly step: number;
  /** How far from the root the answer may be. */
  readonly tolerance: number;
}

interface Point {
  readonly at: number;
  readonly value: number;
}

/**
 * This limit is far more than bisection needs, even from the widest bracket that the steps reach before they overflow.
 */
const MAX_EVALUATIONS = 200;

/** The root of a falling function, from the side where the function is at or below zero. It may have kinks and flats. */
export function findRoot(f: (at: number) => number, { start, step, tolerance }: RootSearch): number {
  let evaluations = 0;
  const pointAt = (at: number): Point => {
    const value = f(at);
    if (Number.isNaN(value) || ++evaluations > MAX_EVALUATIONS)
      throw new ConvergenceError("A search for a threshold did not converge. Merge nodes into larger regions.");
    return { at, value };
  };
  let newest = pointAt(start);
  let opposite = newest;
  for (let length = Math.max(step, tolerance / 2); newest.value > 0 === opposite.value > 0; length *= 2) {
    opposite = newest;
    newest = pointAt(newest.at + (newest.value > 0 ? length : -length));
  }

  let share = newest.value / (newest.value - opposite.value);
  while (Math.abs(opposite.at - newest.at) > tolerance) {
    // A point is kept clear of both ends, so that the bracket closes from the far side too.
    const least = tolerance / (2 * Math.abs(opposite.at - newest.at));
    const next = pointAt(newest.at + Math.min(1 - least, Math.max(least, share)) * (opposite.at - newest.at));
    const hasCrossed = next.value > 0 !== newest.value > 0;
    const dropped = hasCrossed ? opposite : newest;
    [newest, opposite] = [next, hasCrossed ? newest : opposite];
    share = nextShare(newest, opposite, dropped);
  }
  return newest.value > 0 ? opposite.at : newest.at;
}

/** Chandrupatla's rule for how far to go from a to b: inverse quadratic interpolation where it is monotone, else half. */
function nextShare(a: Point, b: Point, c: Point): number {
  const place = (a.at - b.at) / (c.at - b.at);
  const height = (a.value - b.value) / (c.value - b.value);
  if (!(height * height < place && (1 - height) * (1 - height) < 1 - place)) return 0.5;
  const fromB = (a.value / (b.value - a.value)) * (c.value / (b.value - c.value));
  const fromC = (a.value / (c.value - a.value)) * (b.value / (c.value - b.value));
  return fromB + (fromC * (c.at - a.at)) / (b.at - a.at);
}
