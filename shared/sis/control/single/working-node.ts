import { ConvergenceError } from "../../../numerics/convergence-error.ts";
import { type Failure, failed, OVERFLOW, UNSTABLE } from "../../../numerics/failure.ts";
import { Solver } from "../../../numerics/solver.ts";
import { principalSubmatrix, productWork, rowProduct } from "../../../numerics/sparse/matrix.ts";
import { multiply } from "../../../numerics/sparse/product.ts";
import { stabilityWitness } from "../../../numerics/stability.ts";
import { dot, indexOfLargest, indicesOfLargest, indicesWhere, newVector, tabulate } from "../../../numerics/vector.ts";
import type { UnstableComponent } from "../unstable-component.ts";
import { schurTest } from "./schur-bound.ts";

/** A remainder this close to the threshold, as a share of its rates, is at it: no finite budget is enough. */
const REMAINDER_WIDTH = 1e-10;

/** A remainder with no more than this share of the nodes is copied out, which makes products and elimination cheap. */
const SMALL_REMAINDER = 0.25;
/** The shares of all nodes are raised by this much in total, so that those whose entries underflow still fill a group. */
const SHARE_FLOOR = 1e-6;
/** A group's share grows quickly until one proves too large. It is then cut back, and grows slowly from there. */
const [QUICK_GROWTH, CUT_BACK, SLOW_GROWTH] = [2, 0.6, 1.06];
/** Group tests that are tried before the Schur bound, and that show how many more would be needed. */
const QUICK_TESTS = 3;
/** The Schur bound's cut holds this many times the share whose removal would just end the growth. */
const CUT_SHARE = 1.5;
/** A node of that cut takes two exact solves, which cost about as much as so many group tests. */
const TESTS_PER_CUT_NODE = 4;
/** The bound keeps a vector for each node of the cut: 240 MB at most. */
const MAX_CUT_ENTRIES = 3e7;
/** The limit on tests is WORK_LIMIT over the work of a product, which is about a minute's worth, but at least this. */
const [LEAST_TEST_LIMIT, WORK_LIMIT] = [500, 5e9];
/** The share of a rate that the Rayleigh test leaves for rounding. */
const ROUNDING = 1e-12;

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
  const guess = component.eigenvectors().right;
  const kept = indicesWhere(diagonal.length, (i) => diagonal[i] < Infinity);
  if (kept.length > SMALL_REMAINDER * diagonal.length) return stabilityWitness(solver, diagonal, { guess });

  const within = (values: Float64Array): Float64Array => tabulate(kept.length, (k) => values[kept[k]]);
  const remainder = new Solver(principalSubmatrix(solver.matrix, kept), solver.symmetric);
  const part = stabilityWitness(remainder, within(diagonal), { guess: within(guess) });
  if (failed(part)) return part;
  const witness = newVector(diagonal.length);
  for (const [k, node] of kept.entries()) witness[node] = part[k];
  return witness;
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
  const share = tabulate(size, (i) => (total > 0 ? (right[i] * left[i]) / total : 0) + SHARE_FLOOR / size);
  const likeliest = indexOfLargest(share);
  const mayWork = component.solver.symmetric ? rayleighTest(component, right) : (): boolean => true;
  const first = mayWork(likeliest) ? witnessWithout(component, [likeliest]) : UNSTABLE;
  if (first !== UNSTABLE) return failed(first) ? first : { node: likeliest, witness: first };

  let suspects = indicesWhere(size, (i) => i !== likeliest && mayWork(i)).sort((a, b) => share[a] - share[b]);
  const maxTests = Math.max(LEAST_TEST_LIMIT, WORK_LIMIT / productWork(component.solver.matrix));
  let groupShare = Math.min(0.5, Math.max(share[likeliest], 0.5 * harmlessShare(component, right, share)));
  let growth = QUICK_GROWTH;
  let reason: Failure = UNSTABLE;
  for (let start = 0, tests = 0; start < suspects.length; tests++) {
    if (tests > maxTests) throw tooManyAlike(suspects.length - start);
    const mayStillWork = tests === QUICK_TESTS ? testByCut(component, share, groupShare) : undefined;
    if (mayStillWork) [suspects, start] = [suspects.subarray(start).filter(mayStillWork), 0];
    if (suspects.length === 0) break;
    let end = start + 1;
    let held = share[suspects[start]];
    while (end < suspects.length && held + share[suspects[end]] <= groupShare) held += share[suspects[end++]];
    const witness = witnessWithout(component, suspects.subarray(start, end));
    if (witness === OVERFLOW) reason = witness;
    if (failed(witness)) [start, groupShare] = [end, growth * Math.max(groupShare, held)];
    else if (end === start + 1) return { node: suspects[start], witness };
    else [groupShare, growth] = [CUT_BACK * held, SLOW_GROWTH];
  }
  return reason;
}

/** The Schur bound with the nodes of the largest shares as its cut, if that is cheaper than tests of groups. */
function testByCut(
  component: UnstableComponent,
  share: Float64Array,
  groupShare: number,
): ((node: number) => boolean) | undefined {
  const wanted = CUT_SHARE * harmlessShare(component, component.eigenvectors().right, share);
  const most = Math.floor(Math.min(1 / groupShare / TESTS_PER_CUT_NODE, MAX_CUT_ENTRIES / share.length));
  const cut: number[] = [];
  let held = 0;
  for (const node of most > 0 ? indicesOfLargest(share, most) : []) {
    cut.push(node);
    held += share[node];
    if (held >= wanted) return schurTest(component, cut);
  }
  return undefined;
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
  for (let i = 0; i < v.length; i++) excess += v[i] * (image[i] - (removal[i] + ROUNDING * magnitude[i]) * v[i]);
  return (i) => excess - v[i] * (2 * image[i] - removal[i] * v[i]) <= ROUNDING * v[i] * image[i];
}

export function tooManyAlike(count: number): ConvergenceError {
  return new ConvergenceError(
    `${count} nodes are so nearly equal as single treatments that each needs a solve of its own, which would take too long. ` +
      'Lower "top", or merge nodes into larger regions.',
  );
}
