import type { Result } from "../schema/result.ts";
import type { Trajectories } from "../schema/trajectories.ts";
import { terminalSafeLines } from "./terminal-text.ts";

// JSON.stringify leaves some control characters raw. Spelt as escapes they parse the same, and are safe to print.

/** The text of result.json. */
export function resultJson(result: Result): string {
  return `${terminalSafeLines(JSON.stringify(result, refuseNonFinite, 2))}\n`;
}

/** The text of trajectories.json. */
export function trajectoriesJson(trajectories: Trajectories): string {
  return `${terminalSafeLines(JSON.stringify(trajectories))}\n`;
}

/** JSON.stringify would write NaN as null, which for r0 would read as "infinite". */
function refuseNonFinite(key: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) throw new RangeError(`The result's ${key} is ${value}.`);
  return value;
}
