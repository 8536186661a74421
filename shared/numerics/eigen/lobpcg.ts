import { Matrix } from "ml-matrix";
import type { Solver } from "../solver.ts";
import { multiply } from "../sparse/product.ts";
import { newVector } from "../vector.ts";
import { largestSymmetricEigenpair } from "./dense.ts";
import { type Eigenproblem, fastestSpread, highestOwnRate, RESIDUAL_PER_TOLERANCE } from "./eigenproblem.ts";

/** Measuring the residual takes a pass, so until it may be small enough that is done only this often. */
const STEPS_BETWEEN_MEASURES = 10;
/** Between measurements it is estimated, and measured as soon as the estimate is within this factor of the target. */
const NEAR_TARGET = 1.2;
/** This share of its row sum stands in for the rates of a row whose diagonal equals λ. */
const LEAST_STIFFNESS = 1e-4;
/** A vector with less than this share of its squared length outside the earlier ones is rounding. */
const LEAST_INDEPENDENCE = 1e-12;

/**
 * The leading eigenvalue of a symmetric problem, by Knyazev's locally optimal preconditioned conjugate gradients:
 * each step takes the best vector in the span of x, its scaled residual w and the last step p. Unlike Lanczos it
 * keeps six vectors however long it runs, and a huge diagonal entry does not slow it.
 * It improves `x` in place, and returns undefined if it is stopped first.
 */
export function lobpcg(
  solver: Solver,
  problem: Eigenproblem,
  x: Float64Array,
  keepGoing: (products: number) => boolean,
): number | undefined {
  const search = new Search(solver, problem, x);
  const target = RESIDUAL_PER_TOLERANCE * problem.tolerance;
  let fresh = true;
  let sizePerEnergy = 0;
  for (let products = 1; keepGoing(products); products++) {
    const energy = Math.sqrt(search.residualEnergy);
    const isDue = fresh || products % STEPS_BETWEEN_MEASURES === 0 || !(sizePerEnergy * energy > NEAR_TARGET * target);
    const size: number = isDue ? search.residualSize() : sizePerEnergy * energy;
    sizePerEnergy = size / energy;
    if (size <= target && fresh) return search.value;
    fresh = size <= target;
    if (fresh) search.refresh();
    else if (!search.step()) break;
  }
  return undefined;
}

/** With A = O + diag(diagonal), it keeps A x and A p up to date without multiplying for them. S is A − value × mass. */
class Search {
  value = 0;
  /** wᵀ S x. */
  residualEnergy = 0;
  readonly #solver: Solver;
  readonly #problem: Eigenproblem;
  readonly #vectors: Record<"x" | "ax" | "w" | "aw" | "p" | "ap", Float64Array>;
  /** What turns the residual into w. */
  readonly #damping: Float64Array;
  /** The largest diagonal_i / mass_i, which λ exceeds. */
  readonly #floor: number;
  /** The products of x and p with each other, which the last step's algebra gives without a pass. */
  #known = { xx: 0, xp: 0, pp: 0, psp: 0 };

  constructor(solver: Solver, problem: Eigenproblem, x: Float64Array) {
    const { diagonal, mass } = problem;
    const [ax, w, aw, p, ap] = Array.from({ length: 5 }, () => newVector(x.length));
    this.#solver = solver;
    this.#problem = problem;
    this.#vectors = { x, ax, w, aw, p, ap };
    this.#floor = highestOwnRate(problem);
    this.#damping = dampingFor(diagonal, mass, this.#floor, fastestSpread(solver.rowSums, problem));
    this.refresh();
  }

  /** Computes the Rayleigh quotient and the residual anew, and forgets the last step. */
  refresh(): void {
    const { x, ax } = this.#vectors;
    const { diagonal, mass } = this.#problem;
    const { value } = this;
    multiply(this.#solver.matrix, x, ax);
    let excess = 0;
    let squared = 0;
    for (let i = 0; i < x.length; i++) {
      ax[i] += diagonal[i] * x[i];
      excess += x[i] * (ax[i] - value * mass[i] * x[i]);
      squared += x[i] * x[i] * mass[i];
    }
    this.#known = { xx: squared, xp: 0, pp: 0, psp: 0 };
    this.value += excess / squared;
    this.#findResidual();
  }

  /** False on breakdown. */
  step(): boolean {
    const { x, ax, w, aw, p, ap } = this.#vectors;
    multiply(this.#solver.matrix, w, aw);
    const { xw, ww, wp, wsw, wsp } = this.#productsOfW();
    const { xx, xp, pp, psp } = this.#known;
    const xsw = this.residualEnergy;
    const gram = new Matrix([
      [xx, xw, xp],
      [xw, ww, wp],
      [xp, wp, pp],
    ]);
    // The residual is orthogonal to all that the last step searched, x and p included.
    const projected = new Matrix([
      [0, xsw, 0],
      [xsw, wsw, wsp],
      [0, wsp, psp],
    ]);
    const best = bestCombination(gram, projected);
    if (!best) return false;
    const weights = Float64Array.from(best.weights);
    const stride = Matrix.rowVector([0, weights[1], weights[2]]);
    const length = stride.mmul(gram).dot(stride);
    this.#known = {
      xx: 1,
      xp: stride.mmul(gram).dot(Matrix.rowVector(best.weights)),
      pp: length,
      psp: stride.mmul(projected).dot(stride) - best.rise * length,
    };
    move(weights, x, w, p);
    move(weights, ax, aw, ap);
    this.value += best.rise;
    this.#findResidual();
    return true;
  }

  /** Relative to the rates in each row. */
  residualSize(): number {
    const { x, ax } = this.#vectors;
    const { diagonal, mass } = this.#problem;
    const { rowSums } = this.#solver;
    const { value } = this;
    const shift = Math.max(value, this.#floor);
    let error = 0;
    let energy = 0;
    for (let i = 0; i < x.length; i++) {
      const residual = ax[i] - value * mass[i] * x[i];
      const stiffness = shift * mass[i] - diagonal[i] + LEAST_STIFFNESS * rowSums[i];
      error += (residual * residual) / stiffness;
      energy += stiffness * x[i] * x[i];
    }
    return Math.sqrt(error / energy);
  }

  /** It also adds the diagonal's part to A w. */
  #productsOfW(): Record<"xw" | "ww" | "wp" | "wsw" | "wsp", number> {
    const { x, w, aw, p } = this.#vectors;
    const { diagonal, mass } = this.#problem;
    const { value } = this;
    let xw = 0;
    let ww = 0;
    let wp = 0;
    let wsw = 0;
    let wsp = 0;
    for (let i = 0; i < x.length; i++) {
      const wi = w[i];
      const pi = p[i];
      const weighted = mass[i] * wi;
      const image = aw[i] + diagonal[i] * wi;
      xw += weighted * x[i];
      aw[i] = image;
      ww += weighted * wi;
      wp += weighted * pi;
      wsw += (image - value * weighted) * wi;
      wsp += (image - value * weighted) * pi;
    }
    return { xw, ww, wp, wsw, wsp };
  }

  #findResidual(): void {
    const { x, ax, w } = this.#vectors;
    const { mass } = this.#problem;
    const { value } = this;
    const damping = this.#damping;
    let energy = 0;
    for (let i = 0; i < x.length; i++) {
      const residual = ax[i] - value * mass[i] * x[i];
      const damped = residual * damping[i];
      w[i] = damped;
      energy += residual * damped;
    }
    this.residualEnergy = energy;
  }
}

function dampingFor(diagonal: Float64Array, mass: Float64Array, floor: number, spread: number): Float64Array {
  const damping = newVector(mass.length);
  for (let i = 0; i < mass.length; i++) damping[i] = 1 / Math.max(floor * mass[i] - diagonal[i], spread * mass[i]);
  return damping;
}

/** p ← ofW w + ofP p and x ← ofX x + p. */
function move(weights: Float64Array, x: Float64Array, w: Float64Array, p: Float64Array): void {
  const ofX = weights[0];
  const ofW = weights[1];
  const ofP = weights[2];
  for (let i = 0; i < x.length; i++) {
    const stride = ofW * w[i] + ofP * p[i];
    p[i] = stride;
    x[i] = ofX * x[i] + stride;
  }
}

/** Rayleigh and Ritz on three vectors, leaving out those that depend on the earlier ones. */
function bestCombination(gram: Matrix, projected: Matrix): { weights: number[]; rise: number } | undefined {
  const basis: Matrix[] = [];
  for (let k = 0; k < 3; k++) {
    const vector = new Matrix(1, 3).set(0, k, 1);
    for (const earlier of basis) vector.sub(Matrix.mul(earlier, earlier.mmul(gram).dot(vector)));
    const squared = vector.mmul(gram).dot(vector);
    if (squared > LEAST_INDEPENDENCE * gram.get(k, k)) basis.push(vector.div(Math.sqrt(squared)));
  }
  if (basis.length < 2) return undefined;
  const rows = new Matrix(basis.map((vector) => vector.getRow(0)));
  const reduced = rows.mmul(projected).mmul(rows.transpose());
  if (!Number.isFinite(reduced.sum())) return undefined;
  const { value, vector } = largestSymmetricEigenpair(reduced);
  return { weights: Matrix.rowVector(vector).mmul(rows).getRow(0), rise: value };
}
