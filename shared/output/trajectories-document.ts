import type { Trajectories } from "../schema/trajectories.ts";
import { SCHEMA_VERSION } from "../schema/version.ts";
import type { Run } from "../sis/analysis.ts";
import type { FinishedJob } from "./finished-job.ts";
import { nodeName } from "./node-name.ts";

export function buildTrajectories({ loaded, analysis }: FinishedJob): Trajectories | null {
  const { trajectories } = analysis;
  if (!trajectories) return null;
  const describe = ({ mean, levels }: Run): Trajectories["uncontrolled"] => ({
    mean: finiteNumbers(mean),
    nodes: trajectories.nodes.map((node, k) => ({ ...nodeName(loaded.nodes, node), values: finiteNumbers(levels[k]) })),
  });
  return {
    schemaVersion: SCHEMA_VERSION,
    times: finiteNumbers(trajectories.times),
    uncontrolled: describe(trajectories.uncontrolled),
    controlled: trajectories.controlled && describe(trajectories.controlled),
  };
}

/** JSON.stringify would silently write NaN and Infinity as null. */
function finiteNumbers(values: Float64Array): number[] {
  if (!values.every(Number.isFinite)) throw new RangeError("A trajectory holds a number that is not finite.");
  return Array.from(values);
}
