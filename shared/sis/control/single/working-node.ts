import { ConvergenceError } from "../../../numerics/convergence-error.ts";
import { type Failure, failed, OVERFLOW, UNSTABLE } from "../../../numerics/failure.ts";
import { productWork, rowProduct } from "../../../numerics/sparse/matrix.ts";
import { multiply } from "../../../numerics/sparse/product.ts";
import { stabilityWitness } from "../../../numerics/stability.ts";
import { dot, indexOfLargest, indicesWhere, tabulate } from "../../../numerics/vector.ts";
import type { UnstableComponent } from "../unstable-component.ts";
import { mixingTest } from "./mixing-bound.ts";

/** A remainder this close to the threshold, as a share of its rates, is at it: no finite budget is enough. */
const REMAINDER_WIDTH = 1e-10;

/** Group tests that are tried before a bound that costs about as many. */
const QUICK_TESTS = 3;

/** A node whose removal leaves the rest stable, with the z > 0 that shows it. */
export interface WorkingNode {
  readonly node: number;
  readonly witness: Float64Array;
}

/** z > 0 with M z > 0 on the network without `nodes`, if that network is stable. */
export function witnessWithout(component: UnstableComponent, nodes: Iterable<number>): Float64Array | Failure {
  const { solver, removal, magnitude } = component;
  const diagonal = tabulate(removal.length, (i) => removal[i] - REMAINDER_WIDTH * magnitude[i]);
  for (const node of nodes) diagonal[node] = Infinity;
  return stabilityWitness(solver, diagonal, { guess: component.eigenvectors().right });
}

/**
 * Some node that can stabilize the unstable component alone, or why none can.
 * The likeliest is tried first. The others are tested in groups: if the rest is unstable without a whole group,
 * no member works. Groups are sized by their share of the eigenvector, so all far from the hot spot form one.
 */
export function findWorkingNode(component: UnstableComponent): WorkingNode | Failure {
  const { right, left } = component.eigenvectors();
  const size = right.length;
  const total = dot(right, left);
  const share = tabulate(size, (i) => (total > 0 ? (right[i] * left[i]) / total : 0) + 1e-6 / size);
  const likeliest = indexOfLargest(share);
  const mayWork = component.solver.symmetric ? rayleighTest(component, right) : (): boolean => true;
  const first = mayWork(likeliest) ? witnessWithout(component, [likeliest]) : UNSTABLE;
  if (first !== UNSTABLE) return failed(first) ? first : { node: likeliest, witness: first };

  let suspects = indicesWhere(size, (i) => i !== likeliest && mayWork(i)).sort((a, b) => share[a] - share[b]);
  const maxTests = Math.max(500, 5e9 / productWork(component.solver.matrix));
  let groupShare = Math.min(0.5, Math.max(share[likeliest], 0.5 * harmlessShare(component, right, share)));
  let growth = 2;
  let reason: Failure = UNSTABLE;
  for (let start = 0, tests = 0; start < suspects.length; tests++) {
    if (tests > maxTests) throw tooManyAlike(suspects.length - start);
    const isDragging = tests === QUICK_TESTS && !component.solver.symmetric && groupShare < 0.1;
    const mayStillWork = isDragging ? mixingTest(component) : undefined;
    if (mayStillWork) [suspects, start] = [suspects.subarray(start).filter(mayStillWork), 0];
    if (suspects.length === 0) break;
    let end = start + 1;
    let held = share[suspects[start]];
    while (end < suspects.length && held + share[suspects[end]] <= groupShare) held += share[suspects[end++]];
    const witness = witnessWithout(component, suspects.subarray(start, end));
    if (witness === OVERFLOW) reason = witness;
    if (failed(witness)) [start, groupShare] = [end, growth * Math.max(groupShare, held)];
    else if (end === start + 1) return { node: suspects[start], witness };
    else [groupShare, growth] = [0.6 * held, 1.06];
  }
  return reason;
}

/** To first order, the share of the eigenvector whose removal would just end the growth. */
function harmlessShare({ solver, removal }: UnstableComponent, v: Float64Array, share: Float64Array): number {
  const peak = indexOfLargest(v);
  const growthRate = rowProduct(solver.matrix, peak, v) / v[peak] - removal[peak];
  return growthRate / (growthRate + Math.abs(dot(share, removal))) || 0;
}

/** Undirected: if vᵀ(−M)v stays positive with v_i set to zero, the network without node i is unstable. */
function rayleighTest({ solver, removal, magnitude }: UnstableComponent, v: Float64Array): (node: number) => boolean {
  const image = multiply(solver.matrix, v);
  let excess = 0;
  for (let i = 0; i < v.length; i++) excess += v[i] * (image[i] - (removal[i] + 1e-12 * magnitude[i]) * v[i]);
  return (i) => excess - v[i] * (2 * image[i] - removal[i] * v[i]) <= 1e-12 * v[i] * image[i];
}

export function tooManyAlike(count: number): ConvergenceError {
  return new ConvergenceError(
    `${count} nodes are so nearly equal as single treatments that each needs a solve of its own, which would take too long. ` +
      'Lower "top", or merge nodes into larger regions.',
  );
}
