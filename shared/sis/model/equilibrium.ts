import { ConvergenceError } from "../../numerics/convergence-error.ts";
import { failed, UNSTABLE } from "../../numerics/failure.ts";
import { Solver } from "../../numerics/solver.ts";
import { stabilityWitness } from "../../numerics/stability.ts";
import { largest, tabulate } from "../../numerics/vector.ts";
import { downstreamOf } from "./components.ts";
import type { Dynamics, Rates } from "./dynamics/dynamics.ts";
import { dynamicsOf } from "./dynamics/dynamics-of.ts";
import type { Spectrum } from "./spectrum.ts";

const ACCURACY = 1e-8;
/** At this share of the accuracy, a residual is small enough to ask how far the equilibrium can still be. */
const SMALL_RESIDUAL = 0.01;
/** At the threshold Newton's method only halves the error in a step, and rough steps do less. */
const MAX_STEPS = 200;
/** Far from the equilibrium a sweep of the map gains as much as a Newton step, for one product. */
const FIRST_SWEEPS = 6;
/** The tolerance of a rough solve at most, and that of an exact one. */
const [ROUGHEST, EXACT] = [0.05, 1e-12];
/**
 * A residual is taken for rounding once it has stopped falling and is below this share of `magnitude`, the size of the
 * terms that cancel in it. At a threshold that size is about 1, however low the level.
 */
const ROUNDING = 1e-12;
/** A solve aims at this share of what it has to reach, so that one is enough. */
const AIM = 0.1;

export interface EndemicState {
  readonly level: Float64Array;
  /** A bound on how much the network, in this state, magnifies a small steady error. */
  readonly amplification: number;
}

/**
 * 1 where the infection persists: in an unstable component, at a node that never recovers or that imports it, and
 * downstream of these.
 */
export function persistence(spectrum: Spectrum, { imported }: Rates = spectrum.network): Float64Array {
  const { network } = spectrum;
  return downstreamOf(
    network,
    (component, start, end) =>
      imported?.subarray(start, end).some((rate) => rate > 0) ||
      spectrum.stability(component, 0) === "unstable" ||
      network.curingRate.subarray(start, end).includes(0),
  );
}

/** For a caller that finds many equilibria of one network under different curing rates. */
export interface EquilibriumHints {
  readonly solver: Solver;
  readonly guess?: Float64Array;
  /** Of each level. On an open network, where levels can be tiny but never zero, it is a share of the highest. */
  readonly accuracy?: number;
}

/**
 * The largest equilibrium, by Newton's method from x = `persists`. The equations are concave in x, so
 * exact steps fall to it monotonically. Rough steps are tried first, and their result is kept only if the Jacobian
 * there is stable, which marks the largest equilibrium and bounds the error.
 */
export function endemicState(rates: Rates, persists: Float64Array, hints?: EquilibriumHints): EndemicState {
  if (!persists.includes(1)) return { level: persists.slice(), amplification: 1 };
  const { solver = new Solver(rates.links, !rates.directed), guess, accuracy = ACCURACY } = hints ?? {};
  const solvedFor = unknowns(rates, persists);
  const attempts = [
    ...(guess ? [{ start: guess, isRough: true }] : []),
    { start: persists, isRough: true },
    { start: persists, isRough: false },
  ];
  for (const { start, isRough } of attempts) {
    const level = tabulate(persists.length, (i) => (solvedFor[i] ? start[i] : persists[i]));
    const amplification = newtonFromAbove(dynamicsOf(rates), level, { solver, solvedFor, accuracy, isRough });
    if (amplification !== undefined) return { level, amplification };
  }
  throw new ConvergenceError(
    "The endemic state did not converge. Drop links with negligible rates, or merge nodes into larger regions.",
  );
}

/** The other nodes stay at 0, as the infection dies out there, or at 1, as they never recover. */
export function unknowns({ curingRate }: Rates, persists: Float64Array): Uint8Array {
  const solvedFor = new Uint8Array(persists.length);
  for (let i = 0; i < persists.length; i++) solvedFor[i] = Number(persists[i] > 0 && curingRate[i] > 0);
  return solvedFor;
}

interface NewtonOptions {
  readonly solver: Solver;
  readonly solvedFor: Uint8Array;
  readonly accuracy: number;
  readonly isRough: boolean;
}

/** Moves x to the equilibrium and returns the amplification there, or fails. */
function newtonFromAbove(dynamics: Dynamics, x: Float64Array, options: NewtonOptions): number | undefined {
  const { solver, solvedFor, isRough } = options;
  const isOpen = dynamics.rates.imported?.some((rate, i) => rate > 0 && solvedFor[i]);
  for (let step = 0, lastResidual = Infinity; step < MAX_STEPS; step++) {
    for (let sweeps = step === 0 ? FIRST_SWEEPS : 1; sweeps > 0; sweeps--) dynamics.relax(x, solvedFor);
    const accuracy = options.accuracy * (isOpen ? largest(x) : 1);
    const smallResidual = SMALL_RESIDUAL * accuracy;
    const { diagonal, rhs, residual, magnitude } = dynamics.steadySystem(x, solvedFor);
    const isRounding = residual === 0 || (residual >= lastResidual && residual <= ROUNDING * Math.min(1, magnitude));
    lastResidual = residual;
    let tolerance = isRough
      ? Math.min(ROUGHEST, Math.max(Math.sqrt(residual), (AIM * smallResidual) / residual))
      : EXACT;
    let amplification: number | undefined;
    if (residual <= smallResidual || isRounding) {
      const witness = stabilityWitness(solver, diagonal);
      if (witness === UNSTABLE && isRough) return undefined;
      amplification = failed(witness) ? Infinity : Math.max(1, largest(witness));
      if (isRounding || residual * amplification <= accuracy) return amplification;
      // Solved to this tolerance, Newton's step measures how far x still is from the equilibrium.
      tolerance = Math.max(EXACT, (AIM * accuracy) / (residual * amplification));
    }
    const change = solver.solve(diagonal, rhs, { tolerance, exact: tolerance <= EXACT });
    if (failed(change)) return undefined;
    const moved = stepDown(x, change);
    if (amplification !== undefined && moved <= accuracy) return amplification;
  }
  return undefined;
}

/** Subtracts the change from x, within [0, 1], and returns its largest size. */
function stepDown(x: Float64Array, change: Float64Array): number {
  let moved = 0;
  for (let i = 0; i < x.length; i++) {
    x[i] = Math.min(1, Math.max(0, x[i] - change[i]));
    moved = Math.max(moved, Math.abs(change[i]));
  }
  return moved;
}
