import { ConvergenceError } from "./convergence-error.ts";
import { Factorization } from "./direct/factorization.ts";
import {
  factorizationWork,
  type SymbolicFactorization,
  symbolicFactorization,
} from "./direct/symbolic-factorization.ts";
import { type Failure, failed, OVERFLOW, STALLED, UNSTABLE } from "./failure.ts";
import { type LinearSystem, solveByKrylov } from "./iterative/krylov.ts";
import { productWork, rowSums, type SparseMatrix, transpose } from "./sparse/matrix.ts";
import { followScaling, multiply, scaleMatrix } from "./sparse/product.ts";
import { isPositive, newVector, scale } from "./vector.ts";
import { work } from "./work.ts";

export interface SolveOptions {
  /** On the residual, row by row over the diagonal, relative to the right-hand side. */
  readonly tolerance: number;
  readonly transposed?: boolean;
  /** A solution of a similar system, from which an iteration starts. */
  readonly guess?: Float64Array;
  /** Eliminates if that is within reach, whatever it costs. It keeps even tiny entries accurate. */
  readonly exact?: boolean;
}

/** Up to this size, elimination beats any iteration. */
export const SMALL_SIZE = 40;
/** Products that an iteration may spend before it is worth finding out what elimination would cost. */
const PRODUCTS_BEFORE_ORDERING = 400;
/** A last-resort iteration gets about two minutes' worth of multiplications, within these numbers of products. */
const [LAST_RESORT_WORK, LEAST_PRODUCTS, MOST_PRODUCTS] = [5e10, 2000, 20_000];
/** What the triangular solves and the passes around a factorization cost at least, in products. */
const ELIMINATION_OVERHEAD = 2;
/** The sweeps in one step of preconditioning, and the most steps. From 5 to 16 sweeps do equally well on trade networks. */
const [SWEEPS, MAX_SWEPT_STEPS] = [12, 200];

/**
 * Solves (diag(d) − O) x = b for one O ≥ 0 and many d. An infinite d_i removes row and column i, and x_i is zero.
 *
 * Well-mixed networks defeat elimination and suit Krylov methods; chains, rings and roads do the opposite. So it
 * iterates until that has cost as much as eliminating would, then eliminates. Where that is out of reach, a long
 * iteration is preconditioned by Jacobi sweeps if O is directed, and last by the rows that are cheap to eliminate.
 */
export class Solver {
  readonly matrix: SparseMatrix;
  readonly symmetric: boolean;
  #transposed?: SparseMatrix;
  #rowSums?: Float64Array;
  #symbolic?: SymbolicFactorization;
  #factorization?: Factorization;
  /** The diagonal that is factored now. It is known by identity, so callers never change one in place. */
  #factored?: Float64Array;
  /** Whether Jacobi sweeps have carried the last iteration that needed them. */
  #sweepsHelp?: boolean;
  #weight?: Float64Array;
  readonly #scratch: Float64Array[] = [];

  constructor(matrix: SparseMatrix, symmetric: boolean) {
    this.matrix = matrix;
    this.symmetric = symmetric;
  }

  get transposed(): SparseMatrix {
    this.#transposed ??= this.symmetric ? this.matrix : transpose(this.matrix);
    return this.#transposed;
  }

  get rowSums(): Float64Array {
    this.#rowSums ??= rowSums(this.matrix);
    return this.#rowSums;
  }

  get symbolic(): SymbolicFactorization {
    this.#symbolic ??= symbolicFactorization(this.matrix, this.transposed);
    return this.#symbolic;
  }

  /** Brings what it has derived from the matrix up to date, after the owner has multiplied that in place. */
  followScaling(factor: number): void {
    if (this.#transposed && !this.symmetric) scaleMatrix(this.#transposed, factor);
    followScaling(this.matrix, factor);
    if (this.#rowSums) scale(this.#rowSums, factor);
    this.#factored = undefined;
  }

  /** What one whole factorization costs, in products; Infinity if it is out of reach. */
  get eliminationCost(): number {
    if (this.symbolic.pivots < this.matrix.size) return Infinity;
    return ELIMINATION_OVERHEAD + factorizationWork(this.symbolic, this.symmetric) / productWork(this.matrix);
  }

  /** The most products that one last-resort iteration gets. */
  get productLimit(): number {
    return Math.min(MOST_PRODUCTS, Math.max(LEAST_PRODUCTS, LAST_RESORT_WORK / productWork(this.matrix)));
  }

  /**
   * Whether an iteration that has spent `products` is still cheaper than so many factorizations would be.
   * What earlier iterations have spent brings forward the moment when that cost is found out.
   */
  iterationPays(products: number, factorizations: number, spentBefore = 0): boolean {
    if (this.matrix.size <= SMALL_SIZE) return false;
    if (this.#symbolic === undefined && spentBefore + products < PRODUCTS_BEFORE_ORDERING) return true;
    const cost = this.eliminationCost;
    return products < factorizations * (cost === Infinity ? PRODUCTS_BEFORE_ORDERING : cost);
  }

  /** An iteration may solve an unstable system without noticing; `stabilityWitness` always tells. */
  solve(diagonal: Float64Array, rhs: Float64Array, options: SolveOptions): Float64Array | Failure {
    const { transposed = false, exact = false } = options;
    work.solves++;
    const skipsIteration = this.#sweepsHelp || (exact && this.eliminationCost < Infinity);
    const iterated = skipsIteration ? STALLED : this.iterate(diagonal, rhs, options, Infinity);
    if (iterated !== STALLED) return iterated;
    if (!this.symmetric && this.#sweepsHelp !== false && this.eliminationCost === Infinity) {
      const swept = this.#iterateWithSweeps(diagonal, rhs, options);
      this.#sweepsHelp = swept !== STALLED;
      if (this.#sweepsHelp) return swept;
    }

    const x = newVector(rhs.length);
    const factors = this.#factor(diagonal);
    if (failed(factors)) return factors;
    if (!factors.solve(rhs, x, transposed).every(Number.isFinite)) return OVERFLOW;
    if (this.eliminationCost < Infinity) return x;

    const precondition = (residual: Float64Array, out: Float64Array): unknown =>
      factors.solve(residual, out, transposed);
    const keepGoing = (products: number): boolean => products < this.productLimit;
    const system = { ...this.system(diagonal, transposed), precondition };
    const outcome = solveByKrylov(system, rhs, { ...options, keepGoing });
    if (outcome !== STALLED) return outcome;
    throw new ConvergenceError(
      `A linear system over ${rhs.length} nodes did not converge, and is too densely linked to solve directly. ` +
        "Drop links with negligible rates, or merge nodes into larger regions.",
    );
  }

  /** The first part of `solve`: STALLED if iterating stops paying, or takes more than `maxProducts`. */
  iterate(
    diagonal: Float64Array,
    rhs: Float64Array,
    options: SolveOptions,
    maxProducts: number,
  ): Float64Array | Failure {
    if (!isPositive(diagonal)) return UNSTABLE;
    if (diagonal === this.#factored || !this.iterationPays(0, 1)) return STALLED;
    const keepGoing = (products: number): boolean => products < maxProducts && this.iterationPays(products, 1);
    return solveByKrylov(this.system(diagonal, options.transposed ?? false), rhs, { ...options, keepGoing });
  }

  /** The whole diagonal of the inverse, for the price of a few factorizations. Needs a finite `eliminationCost`. */
  inverseDiagonal(diagonal: Float64Array): Float64Array | Failure {
    const factors = this.#factor(diagonal);
    this.#factored = undefined;
    return failed(factors) ? factors : factors.invertDiagonal();
  }

  /** Long one-way cycles spread the eigenvalues over a disc, where BiCGSTAB wanders. Each Jacobi sweep shrinks that disc. */
  #iterateWithSweeps(diagonal: Float64Array, rhs: Float64Array, options: SolveOptions): Float64Array | Failure {
    if (!isPositive(diagonal)) return UNSTABLE;
    const system = this.system(diagonal, options.transposed ?? false);
    const [matrix, weight] = [options.transposed ? this.transposed : this.matrix, system.weight];
    const image = newVector(rhs.length);
    const precondition = (residual: Float64Array, out: Float64Array): void => {
      image.fill(0);
      for (let sweep = 0; sweep < SWEEPS; sweep++) {
        if (sweep > 0) multiply(matrix, out, image);
        for (let i = 0; i < out.length; i++) out[i] = (image[i] + residual[i]) * weight[i];
      }
    };
    const keepGoing = (steps: number): boolean => steps < MAX_SWEPT_STEPS;
    return solveByKrylov({ ...system, precondition }, rhs, { ...options, keepGoing });
  }

  #factor(diagonal: Float64Array): Factorization | Failure {
    this.#factorization ??= new Factorization(this.symbolic, this.symmetric);
    if (diagonal === this.#factored) return this.#factorization;
    this.#factored = undefined;
    const refused = this.#factorization.factor([this.matrix, this.transposed], diagonal, (pivot) => pivot > 0);
    if (refused !== undefined) return Number.isFinite(refused) ? UNSTABLE : OVERFLOW;
    this.#factored = diagonal;
    return this.#factorization;
  }

  /** For a Krylov method. It shares its vectors with the next one that is asked for. */
  system(diagonal: Float64Array, transposed: boolean): LinearSystem {
    this.#weight ??= newVector(diagonal.length);
    const matrix = transposed ? this.transposed : this.matrix;
    return {
      symmetric: this.symmetric,
      weight: reciprocals(diagonal, this.#weight),
      scratch: this.#scratch,
      apply: (x, out): number => subtractFromDiagonal(diagonal, x, multiply(matrix, x, out)),
    };
  }
}

function reciprocals(vector: Float64Array, result: Float64Array): Float64Array {
  for (let i = 0; i < vector.length; i++) result[i] = 1 / vector[i];
  return result;
}

/** Turns O x into (diag(d) − O) x, and returns its product with x. */
function subtractFromDiagonal(diagonal: Float64Array, x: Float64Array, image: Float64Array): number {
  let product = 0;
  for (let i = 0; i < x.length; i++) {
    const entry = x[i];
    const result = diagonal[i] === Infinity ? 0 : diagonal[i] * entry - image[i];
    image[i] = result;
    product += entry * result;
  }
  return product;
}
