import type { WorkCounts } from "../../../numerics/work.ts";
import { endemicState } from "../../model/equilibrium.ts";
import { simulate } from "../simulation.ts";

/** The work that either thread can do. Arguments and results are plain data. */
export const tasks = { endemicState, simulate };

export type Tasks = typeof tasks;

export interface TaskRequest {
  readonly id: number;
  readonly name: keyof Tasks;
  readonly args: readonly unknown[];
  /** One shared flag. The thread that sets it does the task. */
  readonly claim: Int32Array;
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
