import type { Packing } from "../../../numerics/sparse/packed.ts";
import type { WorkCounts } from "../../../numerics/work.ts";
import { disjointSets, helpfulNodes } from "../../control/side-searches.ts";
import { endemicState } from "../../model/equilibrium.ts";
import { simulate } from "../simulation.ts";
import type { MatrixLabel, WithMatrices } from "./known-matrices.ts";

/** The work that either thread can do. Arguments and results are plain data. */
export const tasks = { endemicState, simulate, helpfulNodes, disjointSets };

export type Tasks = typeof tasks;

export interface TaskRequest {
  readonly id: number;
  readonly name: keyof Tasks;
  readonly args: readonly [network: WithMatrices, ...rest: unknown[]];
  /** What `labelMatrices` gives for that network. */
  readonly matrices: readonly MatrixLabel[];
  /** Two shared flags. The thread that sets the first does the task, and the worker sets the second when it is done. */
  readonly claim: Int32Array;
}

/** Asks the worker to take parts of this packed matrix's products whenever it has no task, until it is terminated. */
export interface HelpRequest {
  readonly helpWith: Packing;
}

export type TaskReply = { readonly id: number } & (
  | { readonly result: unknown; readonly work: WorkCounts }
  | { readonly error: Error; readonly isConvergenceError: boolean }
);

export function claimed({ claim }: TaskRequest): boolean {
  return Atomics.exchange(claim, 0, 1) === 0;
}

export function perform({ name, args }: TaskRequest): unknown {
  return Reflect.apply(tasks[name], undefined, args);
}
