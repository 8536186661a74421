import { ConvergenceError } from "../../numerics/convergence-error.ts";
import { failed, UNSTABLE } from "../../numerics/failure.ts";
import { Solver } from "../../numerics/solver.ts";
import { rowProduct } from "../../numerics/sparse/matrix.ts";
import { multiply } from "../../numerics/sparse/product.ts";
import { stabilityWitness } from "../../numerics/stability.ts";
import { largest, newVector } from "../../numerics/vector.ts";
import type { Dynamics } from "./components.ts";
import type { Spectrum } from "./spectrum.ts";

const ACCURACY = 1e-8;
/** Where it is worth asking how far the equilibrium can still be. */
const SMALL_RESIDUAL = 1e-10;
const MAX_STEPS = 200;
const FIRST_SWEEPS = 6;

export interface EndemicState {
  readonly level: Float64Array;
  /** A bound on how much the network, in this state, magnifies a small steady error. */
  readonly amplification: number;
}

/** 1 where the infection persists: in an unstable component, at a node that never recovers, or downstream of either. */
export function persistence(spectrum: Spectrum): Float64Array {
  const { links, curingRate, topologicalOrder, directed } = spectrum.network;
  const persists = newVector(links.size);
  for (const component of topologicalOrder) {
    const [start, end] = spectrum.range(component);
    let reached = spectrum.stability(component, 0) === "unstable";
    for (let i = start; i < end && !reached; i++)
      reached = curingRate[i] === 0 || (directed && rowProduct(links, i, persists) > 0);
    if (reached) persists.fill(1, start, end);
  }
  return persists;
}

/**
 * The largest equilibrium, by Newton's method on x = P / (P + δ), P = Bx, from x = `persists`. The map is concave, so
 * exact steps fall to it monotonically. Rough steps are tried first, and their result is kept only if the Jacobian
 * there is stable, which marks the largest equilibrium and bounds the error.
 */
export function endemicState(network: Dynamics, persists: Float64Array): EndemicState {
  const solver = new Solver(network.links, !network.directed);
  for (const isRough of [true, false]) {
    const level = persists.slice();
    const amplification = level.includes(1) ? descend(network, solver, level, isRough) : 1;
    if (amplification !== undefined) return { level, amplification };
  }
  throw new ConvergenceError(
    "The endemic state did not converge. Drop links with negligible rates, or merge nodes into larger regions.",
  );
}

/** Moves x to the equilibrium and returns the amplification there, or fails. */
function descend(network: Dynamics, solver: Solver, x: Float64Array, isRough: boolean): number | undefined {
  const solvedFor = new Uint8Array(x.length);
  for (let i = 0; i < x.length; i++) solvedFor[i] = Number(x[i] > 0 && network.curingRate[i] > 0);
  for (let step = 0; step < MAX_STEPS; step++) {
    for (let sweeps = step === 0 ? FIRST_SWEEPS : 1; sweeps > 0; sweeps--) sweep(network, solvedFor, x);
    const { diagonal, rhs, residual } = linearize(network, solvedFor, x);
    let tolerance = isRough ? Math.min(0.05, Math.max(Math.sqrt(residual), (0.2 * SMALL_RESIDUAL) / residual)) : 1e-12;
    let amplification: number | undefined;
    if (residual <= SMALL_RESIDUAL) {
      const witness = stabilityWitness(solver, diagonal);
      if (witness === UNSTABLE && isRough) return undefined;
      amplification = failed(witness) ? Infinity : Math.max(1, largest(witness));
      if (residual === 0 || residual * amplification <= ACCURACY) return amplification;
      // A step solved this well is the error itself.
      tolerance = Math.max(1e-12, (0.1 * ACCURACY) / (residual * amplification));
    }
    const change = solver.solve(diagonal, rhs, { tolerance, exact: tolerance <= 1e-12 });
    if (failed(change)) return undefined;
    let moved = 0;
    for (let i = 0; i < x.length; i++) {
      x[i] = Math.min(1, Math.max(0, x[i] - change[i]));
      moved = Math.max(moved, Math.abs(change[i]));
    }
    if (amplification !== undefined && moved <= ACCURACY) return amplification;
  }
  return undefined;
}

function sweep({ links, selfRate, curingRate }: Dynamics, solvedFor: Uint8Array, x: Float64Array): void {
  const fromOthers = multiply(links, x);
  for (let i = 0; i < x.length; i++) {
    if (!solvedFor[i]) continue;
    const pressure = fromOthers[i] + selfRate[i] * x[i];
    x[i] = pressure / (pressure + curingRate[i]);
  }
}

/** Newton's system, with row i multiplied by (P_i + δ_i)² / δ_i so that its off-diagonal part is −O. */
function linearize(
  { links, selfRate, curingRate }: Dynamics,
  solvedFor: Uint8Array,
  x: Float64Array,
): { diagonal: Float64Array; rhs: Float64Array; residual: number } {
  const rhs = multiply(links, x);
  const diagonal = newVector(x.length);
  let residual = 0;
  for (let i = 0; i < x.length; i++) {
    const pressure = rhs[i] + selfRate[i] * x[i];
    const turnover = pressure + curingRate[i];
    const factor = turnover * (turnover / curingRate[i]);
    diagonal[i] = solvedFor[i] ? factor - selfRate[i] : Infinity;
    rhs[i] = solvedFor[i] ? factor * (x[i] - pressure / turnover) : 0;
    residual = Math.max(residual, Math.abs(rhs[i] / diagonal[i]));
  }
  return { diagonal, rhs, residual };
}
