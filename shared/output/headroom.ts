import type { Result } from "../schema/result.ts";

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
