import { balancingLogs } from "../../../numerics/eigen/balancing.ts";
import { failed } from "../../../numerics/failure.ts";
import { solveEach } from "../../../numerics/solve-each.ts";
import { Solver } from "../../../numerics/solver.ts";
import { stronglyConnectedComponents } from "../../../numerics/sparse/components.ts";
import { denseRow, rowProduct, type SparseMatrix, similar } from "../../../numerics/sparse/matrix.ts";
import { multiply } from "../../../numerics/sparse/product.ts";
import { addScaled, largest, newVector, tabulate } from "../../../numerics/vector.ts";
import type { Eigenvectors, PlanProblem } from "./plan-problem.ts";

const TOLERANCE = 1e-11;
/** Where paths are too faint to compute and the small network falls apart, links of this share of the rates join it. */
const WEAKEST_LINK = 1e-30;
/** A small network is balanced if a link is so many times the highest rate of the whole. */
const WIDEST_LINK = 1e12;

export interface Reduction {
  /** Its node k is the k-th of those kept. */
  readonly problem: PlanProblem;
  /** From the small network's eigenvectors to the whole network's. */
  extend(vectors: Eigenvectors): Eigenvectors;
}

/**
 * The small network M_SS − M_SR M_RR⁻¹ M_RS on the nodes S that are kept, which has the same plans as the whole one
 * with the rest, R, untreated. R must be stable. It takes one solve for each node of S, and is undefined if one fails.
 */
export function schurComplement(
  whole: PlanProblem,
  kept: ArrayLike<number>,
  tolerance = TOLERANCE,
): Reduction | undefined {
  const { solver } = whole;
  const nodes = Array.from(kept);
  const size = nodes.length;
  const diagonal = whole.removal.slice();
  for (const node of nodes) diagonal[node] = Infinity;
  const exact = solver.eliminationServes(size);

  const toRest = (load: Float64Array): Float64Array => {
    for (const node of nodes) load[node] = 0;
    return load;
  };

  const columns: Float64Array[] = [];
  const sent = { count: size, rhsAt: (k: number): Float64Array => toRest(denseRow(solver.transposed, nodes[k])) };
  for (const reach of solveEach(solver, diagonal, sent, { tolerance, exact })) {
    if (failed(reach)) return undefined;
    reach[nodes[columns.length]] = 1;
    columns.push(tabulate(size, (row) => rowProduct(solver.matrix, nodes[row], reach)));
  }
  if (!columns.every((column) => largest(column) < Infinity)) return undefined;

  const pick = (values: Float64Array): Float64Array => tabulate(size, (k) => values[nodes[k]]);
  const magnitude = pick(whole.magnitude).map((rate, k) => rate + columns[k][k]);
  const entry = (row: number, column: number): number =>
    solver.symmetric ? (columns[column][row] + columns[row][column]) / 2 : columns[column][row];
  let links = positiveOffDiagonal(size, entry);
  if (stronglyConnectedComponents(links).count > 1) {
    links = positiveOffDiagonal(size, (row, column) =>
      Math.max(entry(row, column), WEAKEST_LINK * (magnitude[row] + magnitude[column])),
    );
  }
  // A long one-way path through R makes one link huge, and the searches for a plan would start from as huge a cost.
  // A similar matrix has the same plans.
  const isLopsided = !solver.symmetric && largest(links.value) > WIDEST_LINK * largest(solver.rowSums);
  const logUnits = isLopsided ? balancingLogs(links) : newVector(size);
  if (isLopsided) links = similar(links, logUnits);

  /** The vector that has `values` on S and is in balance on R. */
  const extended = (values: Float64Array, transposed: boolean): Float64Array => {
    const placed = newVector(diagonal.length);
    for (const [k, node] of nodes.entries())
      placed[node] = values[k] * Math.exp(transposed ? -logUnits[k] : logUnits[k]);
    const load = toRest(multiply(transposed ? solver.transposed : solver.matrix, placed));
    const rest = largest(load) > 0 ? solver.solve(diagonal, load, { tolerance, transposed, exact }) : load;
    if (!failed(rest)) addScaled(placed, 1, rest);
    return placed;
  };
  return {
    problem: {
      solver: new Solver(links, solver.symmetric),
      removal: pick(whole.removal).map((rate, k) => rate - columns[k][k]),
      magnitude,
      cost: pick(whole.cost),
      cap: pick(whole.cap),
    },
    extend: ({ right, left }) => ({ right: extended(right, false), left: extended(left, true) }),
  };
}

function positiveOffDiagonal(size: number, entry: (row: number, column: number) => number): SparseMatrix {
  const rowStart = new Int32Array(size + 1);
  const [columns, values]: number[][] = [[], []];
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const value = column === row ? 0 : entry(row, column);
      if (!(value > 0)) continue;
      columns.push(column);
      values.push(value);
    }
    rowStart[row + 1] = columns.length;
  }
  return { size, rowStart, column: Int32Array.from(columns), value: Float64Array.from(values) };
}
