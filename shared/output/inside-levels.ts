import { largest } from "../numerics/vector.ts";
import type { FinishedJob } from "./finished-job.ts";

/** The levels, with zero at the outside nodes. */
export function insideLevels({ loaded: { network } }: FinishedJob, levels: Float64Array): Float64Array {
  const { outside } = network;
  return outside ? levels.map((level, node) => (outside[node] ? 0 : level)) : levels;
}

/** The untreated level of the worst-hit inside node. Unlike the mean, it counts nodes with a population of zero. */
export function worstLevel(job: FinishedJob): number {
  return largest(insideLevels(job, job.analysis.endemicLevel));
}

/** Whether the mean is so far below the level of the worst-hit node that it must not be stated alone. */
export function hidesHotSpot(mean: number, worst: number): boolean {
  return worst > 3 * mean;
}
