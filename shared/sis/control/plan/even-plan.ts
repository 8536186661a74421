import { sum } from "../../../numerics/vector.ts";
import type { Requirement } from "../requirement.ts";

/** The cost of the least equal rise at every node, which lowers the growth rate by as much. Null if a cap forbids it. */
export function evenCost({ spectrum, decayRate, cap }: Requirement): number | null {
  const rise = Math.max(0, spectrum.growthRate() + decayRate);
  return cap.every((most) => most > rise) ? rise * sum(spectrum.network.cost) : null;
}
