import { Matrix, solve } from "ml-matrix";
import { addScaled, dot, newVector, scale } from "../vector.ts";

/** Added to the unit diagonal of the normal equations, so that nearly dependent changes get no huge weights. */
const RIDGE = 1e-10;

/**
 * Anderson's acceleration of x ← g(x): it returns the mix of recent images whose residuals, mixed alike, are least.
 * On a linear map that is GMRES.
 */
export class Anderson {
  readonly #depth: number;
  #imageChanges: Float64Array[] = [];
  #residualChanges: Float64Array[] = [];
  #gram: number[][] = [];
  #last?: { image: Float64Array; residual: Float64Array };

  constructor(depth: number) {
    this.#depth = depth;
  }

  forget(): void {
    [this.#imageChanges, this.#residualChanges, this.#gram, this.#last] = [[], [], [], undefined];
  }

  /** Takes g(x) and a weighted g(x) − x, and keeps both. */
  next(image: Float64Array, residual: Float64Array): Float64Array {
    if (this.#last) this.#remember(difference(image, this.#last.image), difference(residual, this.#last.residual));
    this.#last = { image, residual };
    const mixed = image.slice();
    if (this.#gram.length === 0) return mixed;
    const gram = new Matrix(this.#gram).add(Matrix.eye(this.#gram.length, this.#gram.length, RIDGE));
    const weights = solve(gram, Matrix.columnVector(this.#residualChanges.map((change) => dot(change, residual))));
    for (const [k, change] of this.#imageChanges.entries()) addScaled(mixed, -weights.get(k, 0), change);
    return mixed;
  }

  #remember(imageChange: Float64Array, residualChange: Float64Array): void {
    const length = Math.sqrt(dot(residualChange, residualChange));
    if (!(length > 0 && length < Infinity)) return;
    if (this.#gram.length === this.#depth) {
      for (const list of [this.#imageChanges, this.#residualChanges, ...this.#gram, this.#gram]) list.shift();
    }
    this.#imageChanges.push(scale(imageChange, 1 / length));
    this.#residualChanges.push(scale(residualChange, 1 / length));
    const overlaps = this.#residualChanges.map((change) => dot(change, residualChange));
    for (const [k, row] of this.#gram.entries()) row.push(overlaps[k]);
    this.#gram.push(overlaps);
  }
}

function difference(a: Float64Array, b: Float64Array): Float64Array {
  const result = newVector(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] - b[i];
  return result;
}
