import { ConvergenceError } from "../convergence-error.ts";
import { rowProduct, type SparseMatrix, transpose } from "../sparse/matrix.ts";
import { multiply } from "../sparse/product.ts";
import { addScaled, dot, newVector, tabulate } from "../vector.ts";

/** The fit ends when the gradient in the entries that are free to move is this share of the gradient at y = 0. */
const TOLERANCE = 1e-13;
/** With a singular matrix, rounding can put TOLERANCE out of reach. The fit is then kept if it meets this tolerance. */
const ACCEPTABLE = 1e-7;
const MAX_ROUNDS = 300;
/**
 * In a round, conjugate gradients lower the gradient by the factor GAIN_PER_ROUND, in at most MAX_STEPS steps. More
 * accuracy would be wasted, as the set of free entries may yet change.
 */
const [GAIN_PER_ROUND, MAX_STEPS] = [1e-3, 200];

/**
 * The y ≥ 0 that minimizes |A y − b|. Each round is a sweep of coordinate descent, which finds the entries that stay at
 * zero, and then conjugate gradients on the others with a projected search (after Moré and Toraldo).
 */
export function nonNegativeLeastSquares(matrix: SparseMatrix, rhs: Float64Array): Float64Array {
  const columns = transpose(matrix);
  const { size, rowStart, value } = columns;
  // Jacobi's preconditioner for AᵀA. It is zero for an empty column, whose entry therefore never moves.
  const weight = tabulate(size, (k) => {
    const column = value.subarray(rowStart[k], rowStart[k + 1]);
    return column.length > 0 ? 1 / dot(column, column) : 0;
  });
  const y = newVector(size);
  const residualNow = (): Float64Array => multiply(matrix, y).map((fitted, i) => rhs[i] - fitted);
  const atZero = squaredSize(multiply(columns, rhs), weight);
  let left = atZero;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    sweep(columns, weight, y, residualNow());
    const descent = multiply(columns, residualNow());
    const free = weight.map((each, k) => (y[k] > 0 || descent[k] > 0 ? each : 0));
    left = squaredSize(descent, free);
    if (left <= TOLERANCE * TOLERANCE * atZero) return y;
    projectedSearch(matrix, y, descent, newtonDirection([matrix, columns], free, descent));
  }
  if (left <= ACCEPTABLE * ACCEPTABLE * atZero) return y;
  throw new ConvergenceError("The fit did not converge. Merge nodes whose residents spend their time alike.");
}

function squaredSize(vector: Float64Array, weight: Float64Array): number {
  return vector.reduce((total, entry, k) => total + weight[k] * entry * entry, 0);
}

/** Moves each entry in turn to its best value, and keeps `residual` = b − A y up to date. */
function sweep(columns: SparseMatrix, weight: Float64Array, y: Float64Array, residual: Float64Array): void {
  const { rowStart, column, value } = columns;
  for (let k = 0; k < y.length; k++) {
    const change = Math.max(-y[k], weight[k] * rowProduct(columns, k, residual));
    y[k] += change;
    for (let at = rowStart[k]; at < rowStart[k + 1]; at++) residual[column[at]] -= change * value[at];
  }
}

/** Roughly solves AᵀA d = `descent` in the entries where `weight` is above zero. */
function newtonDirection(
  [matrix, columns]: readonly SparseMatrix[],
  weight: Float64Array,
  descent: Float64Array,
): Float64Array {
  const [direction, residual] = [newVector(weight.length), descent.slice()];
  let search = residual.map((entry, k) => weight[k] * entry);
  let left = squaredSize(residual, weight);
  const goal = GAIN_PER_ROUND * GAIN_PER_ROUND * left;
  for (let step = 0; step < MAX_STEPS && left > goal; step++) {
    const image = multiply(matrix, search);
    const length = left / dot(image, image);
    if (!(length < Infinity)) break;
    addScaled(direction, length, search);
    addScaled(residual, -length, multiply(columns, image));
    const before = left;
    left = squaredSize(residual, weight);
    search = search.map((entry, k) => weight[k] * residual[k] + (left / before) * entry);
  }
  return direction;
}

/** Takes the longest of the halved steps that, cut at zero, lowers the misfit. A step s lowers it by descent·s − |A s|² / 2. */
function projectedSearch(matrix: SparseMatrix, y: Float64Array, descent: Float64Array, direction: Float64Array): void {
  for (let share = 1; share > TOLERANCE; share /= 2) {
    const step = direction.map((entry, k) => Math.max(-y[k], share * entry));
    const image = multiply(matrix, step);
    if (dot(descent, step) <= dot(image, image) / 2) continue;
    addScaled(y, 1, step);
    return;
  }
}
