import { ConvergenceError } from "./convergence-error.ts";
import { Factorization } from "./direct/factorization.ts";
import {
  factorizationWork,
  type SymbolicFactorization,
  symbolicFactorization,
} from "./direct/symbolic-factorization.ts";
import { type Failure, failed, OVERFLOW, STALLED, UNSTABLE } from "./failure.ts";
import { type LinearSystem, solveByKrylov } from "./iterative/krylov.ts";
import { addProduct, addScaled, subtractFromDiagonal } from "./passes.ts";
import { productWork, rowSums, type SparseMatrix, transpose } from "./sparse/matrix.ts";
import { followScaling, multiply, scaleMatrix, workspaceOf } from "./sparse/product.ts";
import { isPositive, newVector, scale } from "./vector.ts";
import { work } from "./work.ts";
import type { Workspace } from "./workspace.ts";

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
/**
 * Products that all solves together may spend before the cost of elimination is found out. That is ten times what the
 * ordering costs, as most networks gain nothing by elimination.
 */
const PRODUCTS_OF_MANY_SOLVES = 4000;
/** Up to this size the ordering takes a few milliseconds at most. */
const QUICKLY_ORDERED = 200;
/** An accurate iterative solve seldom takes fewer products than this. */
const PRODUCTS_PER_SOLVE = 15;
/**
 * A last-resort iteration gets LAST_RESORT_WORK multiplications, which take about two minutes, but at least
 * LEAST_PRODUCTS and at most MOST_PRODUCTS products.
 */
const [LAST_RESORT_WORK, LEAST_PRODUCTS, MOST_PRODUCTS] = [5e10, 2000, 20_000];
/** What the triangular solves and the passes around a factorization cost at least, in products. */
const ELIMINATION_OVERHEAD = 2;
/**
 * The Jacobi preconditioner makes SWEEPS sweeps, and a solve applies it at most MAX_SWEPT_STEPS times. From 5 to 16
 * sweeps do equally well on trade networks.
 */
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
  /** Whether the last iteration that was preconditioned by Jacobi sweeps ended without stalling. */
  #sweepsHelp?: boolean;
  /** The products of all iterations so far. */
  #iterated = 0;
  readonly #workspaces: Workspace[] = [];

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

  /**
   * Updates the transpose, the packed copy and the row sums after the matrix's owner has scaled the matrix in place.
   */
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
    // The more factorizations it would take, the less likely elimination is to win, and the later it is looked into.
    const patience = Math.sqrt(factorizations) * PRODUCTS_BEFORE_ORDERING;
    const isEarly = spentBefore + products < patience && this.#iterated < PRODUCTS_OF_MANY_SOLVES;
    if (this.#symbolic === undefined && isEarly) return true;
    const cost = this.eliminationCost;
    return products < factorizations * (cost === Infinity ? PRODUCTS_BEFORE_ORDERING : cost);
  }

  /** Whether so many solves with one diagonal are known to be quicker by elimination, which serves them all at once. */
  eliminationServes(solves: number): boolean {
    const isKnown = this.#symbolic !== undefined || this.matrix.size <= QUICKLY_ORDERED;
    return isKnown && this.eliminationCost < solves * PRODUCTS_PER_SOLVE;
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
    const outcome = this.withSystem(diagonal, transposed, (system) =>
      solveByKrylov({ ...system, precondition }, rhs, { ...options, keepGoing }),
    );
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
    const keepGoing = (products: number): boolean => {
      this.#iterated++;
      return products < maxProducts && this.iterationPays(products, 1);
    };
    const { tolerance, guess, transposed = false } = options;
    return this.withSystem(diagonal, transposed, (system) =>
      solveByKrylov(system, rhs, { tolerance, guess, keepGoing }),
    );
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
    const matrix = options.transposed ? this.transposed : this.matrix;
    return this.withSystem(diagonal, options.transposed ?? false, (system) => {
      const image = system.workspace.borrow();
      const precondition = (residual: Float64Array, out: Float64Array): void => {
        addProduct(out, 1, residual, system.weight, 0);
        for (let sweep = 1; sweep < SWEEPS; sweep++) {
          addScaled(multiply(matrix, out, image), 1, residual);
          addProduct(out, 1, image, system.weight, 0);
        }
      };
      const keepGoing = (steps: number): boolean => steps < MAX_SWEPT_STEPS;
      return solveByKrylov({ ...system, precondition }, rhs, { ...options, keepGoing });
    });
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

  /** The workspace of the matrix, or that of its transpose. */
  workspace(transposed = false): Workspace {
    this.#workspaces[Number(transposed)] ??= workspaceOf(transposed ? this.transposed : this.matrix);
    return this.#workspaces[Number(transposed)];
  }

  /** Lends the system to a Krylov method. */
  withSystem<T>(diagonal: Float64Array, transposed: boolean, use: (system: LinearSystem) => T): T {
    const matrix = transposed ? this.transposed : this.matrix;
    const workspace = this.workspace(transposed);
    return workspace.during(() => {
      const held = workspace.hold(diagonal);
      return use({
        symmetric: this.symmetric,
        weight: reciprocals(diagonal, workspace.borrow()),
        workspace,
        apply: (x, out): number => subtractFromDiagonal(held, x, multiply(matrix, x, out)),
      });
    });
  }
}

function reciprocals(vector: Float64Array, result: Float64Array): Float64Array {
  for (let i = 0; i < vector.length; i++) result[i] = 1 / vector[i];
  return result;
}
