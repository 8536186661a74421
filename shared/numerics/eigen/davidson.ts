import { productWork, type SparseMatrix } from "../sparse/matrix.ts";
import { multiply, workspaceOf } from "../sparse/product.ts";
import { addScaled, dot, filled, scale, tabulate } from "../vector.ts";
import type { Workspace } from "../workspace.ts";
import { rightmostEigenvector } from "./dense.ts";
import { type Eigenproblem, fastestSpread, rateScale } from "./eigenproblem.ts";

/**
 * The basis holds up to LONG_BASIS vectors if the mean row has more than about DENSE_ROW entries, since the products
 * then take nearly all the time. Otherwise it holds up to SHORT_BASIS.
 */
const [DENSE_ROW, LONG_BASIS, SHORT_BASIS] = [50, 16, 7];
/** The passes over the vectors that a step takes on average, per place in the basis. */
const PASSES_PER_VECTOR = 3;
/**
 * Orthogonalization ends once a pass leaves a vector KEPT_LENGTH of its length, as cancellation has then cost under a
 * digit. A vector that fails this in MAX_PASSES passes is only rounding error.
 */
const [KEPT_LENGTH, MAX_PASSES] = [0.3, 3];

/**
 * Davidson's method for the rightmost eigenvalue of a problem that is directed or has a wide diagonal. Each step
 * extends a basis by the residual, scaled down in rows whose diagonal is huge. A full basis restarts from the last two
 * estimates, which converges about as fast as a far longer basis. The method improves `x` in place, and returns
 * undefined if it stops before converging. Far from symmetry a small residual does not prove the eigenvalue, so the
 * caller must check it.
 */
export function davidson(
  matrix: SparseMatrix,
  problem: Eigenproblem,
  x: Float64Array,
  keepGoing: (products: number) => boolean,
): number | undefined {
  const workspace = workspaceOf(matrix);
  return workspace.during(() => {
    const estimate = workspace.borrow(x);
    const value = iterate(matrix, problem, workspace, estimate, keepGoing);
    x.set(estimate);
    return value;
  });
}

function iterate(
  matrix: SparseMatrix,
  problem: Eigenproblem,
  workspace: Workspace,
  x: Float64Array,
  keepGoing: (products: number) => boolean,
): number | undefined {
  const { diagonal, mass, tolerance } = problem;
  const own = tabulate(x.length, (i) => diagonal[i] / mass[i]);
  const spread = fastestSpread(multiply(matrix, filled(x.length, 1)), problem);
  const capacity = productWork(matrix) > DENSE_ROW * x.length ? LONG_BASIS : SHORT_BASIS;
  const stepCost = 1 + (PASSES_PER_VECTOR * capacity * x.length) / productWork(matrix);
  const space = new Subspace(matrix, problem, workspace);
  const residual = workspace.borrow(x);
  let previous: number[] = [];

  for (let products = 0; keepGoing(products) && space.extend(residual); products += stepCost) {
    const weights = space.rightmostWeights();
    space.combine(weights, x, residual);
    const value = dot(x, residual);
    addScaled(residual, -value, x);
    const allowed = tolerance * rateScale(problem, { value, right: x });
    if (Math.sqrt(dot(residual, residual)) <= allowed) return value;

    damp(residual, own, value, spread);
    if (weights.length === capacity) space.restrictTo([weights, [...previous, 0]]);
    previous = weights.length === capacity ? [1, 0] : weights;
  }
  return undefined;
}

// V8 compiles a whole function for the sake of one hot loop, so these two loops stand apart from their large callers.

function damp(residual: Float64Array, own: Float64Array, value: number, spread: number): void {
  for (let i = 0; i < residual.length; i++) residual[i] /= Math.max(value - own[i], spread);
}

function addDiagonalOverMass(image: Float64Array, vector: Float64Array, { diagonal, mass }: Eigenproblem): void {
  for (let i = 0; i < image.length; i++) image[i] = (image[i] + diagonal[i] * vector[i]) / mass[i];
}

/** An orthonormal basis V, its image W = mass⁻¹ A V, and the projection H = VᵀW. */
class Subspace {
  readonly #matrix: SparseMatrix;
  readonly #problem: Eigenproblem;
  readonly #workspace: Workspace;
  #basis: Float64Array[] = [];
  #images: Float64Array[] = [];
  #projection: number[][] = [];
  readonly #spare: Float64Array[] = [];

  constructor(matrix: SparseMatrix, problem: Eigenproblem, workspace: Workspace) {
    this.#workspace = workspace;
    this.#matrix = matrix;
    this.#problem = problem;
  }

  /** Adds a direction to the basis. Returns false if the direction already lies in the basis's span. */
  extend(direction: Float64Array): boolean {
    const [vector, image] = [this.#vector(), this.#vector()];
    vector.set(direction);
    if (!orthonormalize(vector, this.#basis)) return false;
    multiply(this.#matrix, vector, image);
    addDiagonalOverMass(image, vector, this.#problem);
    for (const [k, row] of this.#projection.entries()) row.push(dot(this.#basis[k], image));
    this.#basis.push(vector);
    this.#images.push(image);
    this.#projection.push(this.#images.map((other) => dot(vector, other)));
    return true;
  }

  rightmostWeights(): number[] {
    const weights = rightmostEigenvector(this.#projection);
    const length = Math.sqrt(weights.reduce((total, weight) => total + weight * weight, 0));
    return weights.map((weight) => weight / length);
  }

  combine(weights: ArrayLike<number>, vector: Float64Array, image: Float64Array): void {
    vector.fill(0);
    image.fill(0);
    for (let k = 0; k < weights.length; k++) {
      addScaled(vector, weights[k], this.#basis[k]);
      addScaled(image, weights[k], this.#images[k]);
    }
  }

  /** Keeps only the span of these combinations. */
  restrictTo(combinations: readonly number[][]): void {
    const kept: Float64Array[] = [];
    for (const weights of combinations.map((values) => Float64Array.from(values))) {
      if (orthonormalize(weights, kept)) kept.push(weights);
    }
    const [basis, images] = [kept.map(() => this.#vector()), kept.map(() => this.#vector())];
    for (const [k, weights] of kept.entries()) this.combine(weights, basis[k], images[k]);
    this.#spare.push(...this.#basis, ...this.#images);
    [this.#basis, this.#images] = [basis, images];
    this.#projection = basis.map((vector) => images.map((image) => dot(vector, image)));
  }

  #vector(): Float64Array {
    return this.#spare.pop() ?? this.#workspace.borrow();
  }
}

/**
 * Orthonormalizes the vector against the basis by Gram-Schmidt, in place, and repeats while cancellation costs many
 * digits. Returns false if the vector lies in the basis's span.
 */
function orthonormalize(vector: Float64Array, basis: readonly Float64Array[]): boolean {
  let before = Math.sqrt(dot(vector, vector));
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    for (const earlier of basis) addScaled(vector, -dot(earlier, vector), earlier);
    const length = Math.sqrt(dot(vector, vector));
    if (length > KEPT_LENGTH * before) {
      scale(vector, 1 / length);
      return true;
    }
    before = length;
  }
  return false;
}
