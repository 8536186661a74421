import { failed, solved, UNSTABLE } from "../../../numerics/failure.ts";
import type { SparseMatrix } from "../../../numerics/sparse/matrix.ts";
import { indicesOfLargest, indicesWhere, largest, tabulate } from "../../../numerics/vector.ts";
import { type PlanProblem, removalAtCaps, witnessAtCaps } from "../plan/plan-problem.ts";
import { restrictedTo } from "../requirement.ts";
import { setsOf } from "./enumeration.ts";
import { HotSpots } from "./hot-spots.ts";
import { without } from "./local-search.ts";

/** Enough for a hot spot to stand out from its surroundings. */
const SWEEPS = 24;
/** A greedy step adds at most this share of the set so far, each node from a hot spot at least half as strong as the top. */
const BATCH_SHARE = 0.2;
/** How many nearby members an exchange tries beside each member, and how many nodes in place of the pair. */
const PARTNERS = 2;
const ENTRANTS = 3;

/** The search for the fewest nodes of one component that are enough at their caps. Every step leaves it valid. */
export class Cover {
  readonly problem: PlanProblem;
  /** The smallest set found that is enough. */
  nodes: readonly number[];
  /** No smaller set is enough. */
  atLeast: number;
  /** The nodes that cannot clear their own infection, and so are in every set. */
  readonly forced: readonly number[];

  constructor(problem: PlanProblem, enough: readonly number[], atLeast: number) {
    const untreated = removalAtCaps(restrictedTo(problem, []));
    this.problem = problem;
    this.nodes = enough;
    this.forced = Array.from(indicesWhere(untreated.length, (i) => untreated[i] <= 0));
    this.atLeast = Math.max(atLeast, this.forced.length);
  }

  get isSmallest(): boolean {
    return this.nodes.length <= this.atLeast;
  }

  /** Treats the nodes with the greatest share of the leading eigenvectors until the rest is stable. */
  growGreedily(): void {
    const spots = new HotSpots(this.problem);
    const nodes = [...this.forced];
    while (nodes.length < this.nodes.length) {
      let promise = this.#promise(spots, nodes, SWEEPS);
      if (spots.radius < 1) {
        if (this.#isEnough(nodes)) {
          this.nodes = nodes;
          return;
        }
        promise = this.#promise(spots, nodes, 4 * SWEEPS);
      }
      const batch = this.#peaks(promise, 1 + Math.floor(BATCH_SHARE * nodes.length));
      if (batch.length === 0) return;
      for (const node of batch) nodes.push(node);
    }
  }

  /** Leaves out each node that is not needed. */
  prune(suspects: readonly number[] = this.nodes): void {
    for (const node of without(suspects, this.forced).reverse()) {
      if (this.isSmallest) return;
      this.#accept(without(this.nodes, [node]));
    }
  }

  /**
   * Replaces two nearby members by one node while it can. Where it cannot, it moves one member, as that often frees
   * another in the next pass.
   */
  exchange(): void {
    for (let idlePasses = 0; idlePasses < 2 && !this.isSmallest; ) {
      const before = this.nodes.length;
      for (const node of without(this.nodes, this.forced)) if (this.nodes.includes(node)) this.#exchangeAround(node);
      idlePasses = this.nodes.length < before ? 0 : idlePasses + 1;
    }
  }

  /** Tries every set of `atLeast` nodes, and either finds one that is enough or raises the bound. */
  tryAllOfLeastSize(): void {
    const order = this.#likeliestFirst();
    const count = this.atLeast - this.forced.length;
    const [found] = setsOf(order, count, (nodes) => isEnough(this.problem, [...this.forced, ...nodes]));
    if (found) this.nodes = [...this.forced, ...found];
    else this.atLeast++;
  }

  /** The nodes that can be treated and need not be, with those of the best set first. */
  #likeliestFirst(): number[] {
    const promise = this.#promise(new HotSpots(this.problem), this.forced, SWEEPS);
    const peak = largest(promise);
    for (const node of this.nodes) promise[node] += peak;
    const treatable = Array.from(indicesWhere(promise.length, (i) => this.problem.cap[i] > 0));
    return without(treatable, this.forced).sort((a, b) => promise[b] - promise[a] || a - b);
  }

  #exchangeAround(node: number): void {
    const rest = without(this.nodes, [node]);
    const spots = new HotSpots(this.problem, [node]);
    const traffic = spots.traffic(this.#diagonal(rest), SWEEPS);
    const partners = without(rest, this.forced)
      .filter((member) => traffic[member] > 0)
      .sort((a, b) => traffic[b] - traffic[a])
      .slice(0, PARTNERS);
    for (const leaving of [...partners.map((partner) => [node, partner]), [node]]) {
      const kept = without(this.nodes, leaving);
      const promise = this.#promise(new HotSpots(this.problem, leaving), kept, SWEEPS);
      for (const member of leaving) promise[member] = 0;
      const entrants = indicesOfLargest(promise, ENTRANTS).filter((entrant) => promise[entrant] > 0);
      if (!entrants.some((entrant) => this.#accept([...kept, entrant]))) continue;
      this.prune(without(partners, leaving));
      return;
    }
  }

  /** To first order, how far treating each further node at its cap lowers the spectral radius. */
  #promise(spots: HotSpots, treated: readonly number[], sweeps: number): Float64Array {
    const { cap } = this.problem;
    const diagonal = this.#diagonal(treated);
    const traffic = spots.traffic(diagonal, sweeps);
    const promise = tabulate(cap.length, (i) => traffic[i] * (1 / diagonal[i] - 1 / (diagonal[i] + cap[i])) || 0);
    for (const node of treated) promise[node] = 0;
    return promise;
  }

  /** Up to `count` nodes that promise more than their neighbours, and so lie in different hot spots. */
  #peaks(promise: Float64Array, count: number): number[] {
    const { matrix, transposed } = this.problem.solver;
    const isHighest = ({ rowStart, column }: SparseMatrix, i: number): boolean =>
      column.subarray(rowStart[i], rowStart[i + 1]).every((j) => promise[j] <= promise[i]);
    const ranked = indicesOfLargest(promise, 20 * count);
    return ranked
      .filter((i) => promise[i] > promise[ranked[0]] / 2 && isHighest(matrix, i) && isHighest(transposed, i))
      .slice(0, count);
  }

  #diagonal(treated: readonly number[]): Float64Array {
    return removalAtCaps(restrictedTo(this.problem, treated));
  }

  #accept(nodes: readonly number[]): boolean {
    const isAccepted = this.#isEnough(nodes);
    if (isAccepted) this.nodes = nodes;
    return isAccepted;
  }

  /** A set whose budgets would overflow is of no use, though it may be enough. */
  #isEnough(nodes: readonly number[]): boolean {
    return !failed(witnessAtCaps(restrictedTo(this.problem, nodes)));
  }
}

/** For proofs: it throws where overflow leaves the question open. */
export function isEnough(problem: PlanProblem, nodes: readonly number[]): boolean {
  const witness = witnessAtCaps(restrictedTo(problem, nodes));
  return witness !== UNSTABLE && Boolean(solved(witness, "whether a set of nodes is enough"));
}
