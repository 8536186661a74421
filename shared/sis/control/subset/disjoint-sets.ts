import { UNSTABLE } from "../../../numerics/failure.ts";
import { Solver } from "../../../numerics/solver.ts";
import { principalSubmatrix } from "../../../numerics/sparse/matrix.ts";
import { indexOfLargest, indicesOfLargest, tabulate } from "../../../numerics/vector.ts";
import { spend, withinWork } from "../../../numerics/work.ts";
import { forcedNodes, type PlanProblem, removalAtCaps, witnessAtCaps } from "../plan/plan-problem.ts";
import type { Requirement } from "../requirement.ts";
import { restrictedTo } from "../treated-nodes.ts";
import { unstableComponents } from "../unstable-component.ts";
import { SOLVE_OVERHEAD } from "../work-limits.ts";
import { HotSpots } from "./hot-spots.ts";

/** Sweeps to find the strongest hot spot, and then to find its extent. */
const SWEEPS = 24;
const LOCAL_SWEEPS = 16;

/** For each unstable component in turn, as far as `work` allows, a number of nodes that no plan can do without. */
export function countDisjointSets(requirement: Requirement, work: number): number[] {
  const counts: number[] = [];
  withinWork(work, () => {
    const problems = Array.from(unstableComponents(requirement), (problem, place) => {
      spend(SOLVE_OVERHEAD);
      counts[place] = 0;
      return { problem, place };
    });
    // The smallest components come first, so that a large one cannot use up their work.
    for (const { problem, place } of problems.sort((a, b) => a.problem.cap.length - b.problem.cap.length)) {
      const forced = forcedNodes(problem);
      counts[place] = forced.length;
      if (forced.length < problem.cap.length) for (const _ of disjointUnstableSets(problem, forced)) counts[place]++;
    }
  });
  return counts;
}

/**
 * Sets of nodes, no two with a treatable node in common, each of which is unstable by itself. A plan must treat a
 * node of each, so their number is a lower bound on its size. They leave out `forced`, whose nodes are such sets too.
 */
export function* disjointUnstableSets(problem: PlanProblem, forced: readonly number[]): Generator<number[]> {
  const diagonal = removalAtCaps(restrictedTo(problem, []));
  for (const node of forced) diagonal[node] = Infinity;
  const spots = new HotSpots(problem);
  const shares = (flowThrough: Float64Array): Float64Array => flowThrough.map((value, i) => value / diagonal[i]);
  for (;;) {
    const everywhere = shares(spots.flowThrough(diagonal, SWEEPS));
    const nearby = shares(new HotSpots(problem, [indexOfLargest(everywhere)]).flowThrough(diagonal, LOCAL_SWEEPS));
    const set = leastUnstablePrefix(problem, nearby) ?? leastUnstablePrefix(problem, everywhere);
    const treatable = set?.filter((node) => problem.cap[node] > 0) ?? [];
    if (treatable.length === 0) return;
    yield treatable;
    for (const node of treatable) diagonal[node] = Infinity;
  }
}

/** Nearly the fewest nodes of greatest share that are unstable together, by doubling and then bisection. */
function leastUnstablePrefix(problem: PlanProblem, share: Float64Array): number[] | undefined {
  const available = share.reduce((count, value) => count + Number(value > 0), 0);
  let low = 1;
  for (let high = Math.min(4, available); high > low; [low, high] = [high, Math.min(4 * high, available)]) {
    const nodes = indicesOfLargest(share, high);
    const part = partOf(problem, nodes);
    if (witnessAtCaps(part) !== UNSTABLE) continue;
    while (high - low > Math.max(1, high / 16)) {
      const middle = Math.floor((low + high) / 2);
      if (witnessAtCaps(partOf(part, [...nodes.keys()].slice(0, middle))) === UNSTABLE) high = middle;
      else low = middle;
    }
    return nodes.slice(0, high);
  }
  return undefined;
}

/** The network on these nodes alone, untreated. */
function partOf({ solver, removal, magnitude, cost }: PlanProblem, nodes: readonly number[]): PlanProblem {
  const pick = (values: Float64Array): Float64Array => tabulate(nodes.length, (k) => values[nodes[k]]);
  return {
    solver: new Solver(principalSubmatrix(solver.matrix, nodes), solver.symmetric),
    removal: pick(removal),
    magnitude: pick(magnitude),
    cost: pick(cost),
    cap: new Float64Array(nodes.length),
  };
}
