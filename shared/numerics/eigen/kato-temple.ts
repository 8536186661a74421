import { SMALL_SIZE, type Solver } from "../solver.ts";
import { multiply } from "../sparse/product.ts";
import { isPlainlyStable } from "../stability.ts";
import { dot, indexOfLargest, tabulate } from "../vector.ts";
import { type Eigenpair, type Eigenproblem, normalized, rateScale } from "./eigenproblem.ts";
import { lobpcg } from "./lobpcg.ts";

/** The share of an eigenvector's weight that one entry must hold for this to be worth a try. */
const LEAST_SHARE = 0.02;
/** How far below the leading eigenvalue the others are hoped to lie, as a share of the rates. */
const HOPED_GAP = 2e-3;
const MAX_PRODUCTS = 120;

/**
 * A short cut for a symmetric problem whose eigenvector has one peak, near that of `guess`. Undefined if it fails.
 *
 * If the problem without the peak's row is stable at σ, all eigenvalues but the first lie below σ, and that one is within
 * |r|² / (ρ − σ) of a Rayleigh quotient ρ with the residual r (Kato and Temple). So half the digits of r will do.
 */
export function lonePeakEigenpair(solver: Solver, problem: Eigenproblem, guess: Float64Array): Eigenpair | undefined {
  const { diagonal, mass, tolerance } = problem;
  if (!solver.symmetric || guess.length <= SMALL_SIZE) return undefined;
  const right = normalized(guess.slice());
  if (!(LEAST_SHARE * dot(right, right) < 1)) return undefined;

  const rough = { ...problem, tolerance: 0.1 * Math.sqrt(HOPED_GAP * tolerance) };
  const keepGoing = (products: number): boolean => products < MAX_PRODUCTS && solver.iterationPays(products, 1);
  const value = lobpcg(solver, rough, right, keepGoing);
  if (value === undefined) return undefined;

  const squaredResidual = squaredResidualOf(solver, problem, { value, right });
  const pair = { value, right: normalized(right) };
  const ceiling = value - squaredResidual / (tolerance * rateScale(problem, pair));
  if (!Number.isFinite(ceiling)) return undefined;
  const rest = tabulate(right.length, (i) => ceiling * mass[i] - diagonal[i]);
  rest[indexOfLargest(right)] = Infinity;
  return isPlainlyStable(solver, rest, MAX_PRODUCTS) ? pair : undefined;
}

function squaredResidualOf(solver: Solver, { diagonal, mass }: Eigenproblem, { value, right }: Eigenpair): number {
  const image = multiply(solver.matrix, right);
  let squared = 0;
  let weight = 0;
  for (let i = 0; i < right.length; i++) {
    const residual = image[i] + (diagonal[i] - value * mass[i]) * right[i];
    squared += (residual * residual) / mass[i];
    weight += mass[i] * right[i] * right[i];
  }
  return squared / weight;
}
