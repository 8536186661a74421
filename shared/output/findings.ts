import type { Recommendation, Result } from "../schema/result.ts";

// Questions about a result that the summary, the report and the terminal must answer alike.

type Noticed = Pick<Result, "notices">;

/** Amounts that differ by less than this share are taken for the same. */
const TOLERANCE = 1e-3;

/** Whether no node is ranked only because its budget is beyond floating point, and not because none works. */
export function singleNodeOverflows({ notices }: Noticed): boolean {
  return notices.some(({ code }) => code === "single-node-overflow");
}

/** Whether the plan is held to a sum that the user did not set. It is then the best for that sum, not within their limits. */
export function hasImpliedSum({ notices }: Noticed): boolean {
  return notices.some(({ code }) => code === "default-max-cost");
}

/** Whether the other limits stop some of the sum from being put to use. */
export function leavesSumUnspent({ settings: { maxCost } }: Pick<Result, "settings">, cost: number): boolean {
  return maxCost !== undefined && cost < (1 - TOLERANCE) * maxCost;
}

/** Whether the caps keep a plan that should have a margin from getting all of it. */
export function hasCutMargin(
  { settings: { margin } }: Pick<Result, "settings">,
  { goal, cost, minimumCost }: Recommendation,
): boolean {
  const getsMargin = goal === "cheapest-node" || goal === "cheapest-plan";
  return getsMargin && cost < (1 - TOLERANCE) * (1 + margin) * (minimumCost ?? 0);
}

/**
 * Whether the first node of a plan stands out. Where the next has the same budget, as when both are at one cap, it may
 * be first only by its place in the input.
 */
export function hasLeader({ treatments: [first, second] }: Recommendation): boolean {
  return !second || Math.abs(second.budget / first.budget - 1) > TOLERANCE;
}

/**
 * The share by which all infection rates may rise before the infection returns: under the recommendation or, on a
 * stable network, without one. It is null if the infection stays as it is, or if no rise brings it back.
 */
export function headroomOf({
  recommendation,
  baseline: { r0 },
}: Pick<Result, "recommendation" | "baseline">): number | null {
  if (recommendation) return recommendation.headroom ?? null;
  return r0 && Number.isFinite(1 / r0) ? 1 / r0 - 1 : null;
}
