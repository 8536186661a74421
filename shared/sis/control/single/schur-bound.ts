import { inverse, Matrix } from "ml-matrix";
import { failed } from "../../../numerics/failure.ts";
import { denseRow, rowProduct } from "../../../numerics/sparse/matrix.ts";
import { multiply } from "../../../numerics/sparse/product.ts";
import { stabilityWitness } from "../../../numerics/stability.ts";
import { largest, newVector, tabulate } from "../../../numerics/vector.ts";
import type { UnstableComponent } from "../unstable-component.ts";

/** The error to allow in a solution, relative to its largest entry. */
const ACCURACY = 1e-5;
/** The least residual that a solve can be trusted to reach. */
const LEAST_TOLERANCE = 1e-12;
/** The error bound below is of the first order and leaves out small factors, so it is multiplied by this. */
const SAFETY = 10;

/**
 * A test that rules out most nodes at once, for two solves per node of a `cut` without which the component is stable.
 * Undefined if it is not stable without them.
 *
 * A node i that works has (M⁻¹)_ii = −1 / u_i < 0. Let H be the inverse of M without the cut, Y = H O(rest, cut),
 * X = O(cut, rest) H, and C = M(cut, cut) − O(cut, rest) Y its Schur complement. Then M⁻¹ is C⁻¹ on the cut and
 * H + Y C⁻¹ X on the rest. As H is the inverse of an M-matrix, H_ii ≥ 1 / M_ii, and that bounds (M⁻¹)_ii from below.
 */
export function schurTest(
  component: UnstableComponent,
  cut: readonly number[],
): ((node: number) => boolean) | undefined {
  const { solver, removal } = component;
  const { matrix, transposed, symmetric } = solver;
  const diagonal = removal.slice();
  for (const node of cut) diagonal[node] = Infinity;
  const witness = stabilityWitness(solver, diagonal);
  if (failed(witness)) return undefined;
  const tolerance = Math.max(LEAST_TOLERANCE, ACCURACY / largest(witness));

  const columns: Float64Array[] = [];
  for (const node of cut) {
    const y = solver.solve(diagonal, denseRow(transposed, node), { tolerance });
    if (failed(y)) return undefined;
    // With this entry, row a of M y is C_ab for the cut's node b.
    y[node] = 1;
    columns.push(y);
  }
  const complement = new Matrix(
    cut.map((node) => columns.map((y) => removal[node] * y[node] - rowProduct(matrix, node, y))),
  );
  const inverted = inverse(complement, true);

  const bound = tabulate(diagonal.length, (i) => 1 / diagonal[i]);
  let magnitude = 0;
  for (const [a, y] of columns.entries()) {
    const weights = newVector(diagonal.length);
    for (const [b, node] of cut.entries()) weights[node] = inverted.get(a, b);
    // Row a of C⁻¹ X.
    const x = solver.solve(diagonal, multiply(transposed, weights), { tolerance, transposed: !symmetric });
    if (failed(x)) return undefined;
    for (let i = 0; i < x.length; i++) bound[i] += y[i] * (x[i] + weights[i]);
    magnitude += largest(y) * largest(x.map((entry, i) => Math.abs(entry + weights[i])));
  }

  // The witness bounds how much H magnifies a solve's residual, and C's condition number how much C⁻¹ magnifies that.
  const condition = Math.max(...cut.map((node) => Math.abs(removal[node]) + solver.rowSums[node])) * inverted.norm();
  const doubt = SAFETY * tolerance * largest(witness) * (1 + condition) * magnitude;
  return (node) => !(bound[node] > doubt);
}
