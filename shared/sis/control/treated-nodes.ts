import { indicesWhere, newVector } from "../../numerics/vector.ts";

export function treatedBy(budget: Float64Array): number[] {
  return Array.from(indicesWhere(budget.length, (node) => budget[node] > 0));
}

/** The same problem, in which only `nodes` may be treated. */
export function restrictedTo<Problem extends { readonly cap: Float64Array }>(
  problem: Problem,
  nodes: Iterable<number>,
): Problem {
  const cap = newVector(problem.cap.length);
  for (const node of nodes) cap[node] = problem.cap[node];
  return { ...problem, cap };
}
