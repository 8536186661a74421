import type { Result } from "../../schema/result.ts";
import type { FinishedJob } from "../finished-job.ts";
import { digitsToResolve, formatAmount, formatPercent, type NamedNode, nodeTag } from "../format.ts";

export interface ReportData extends FinishedJob {
  readonly result: Result;
}

/** How many nodes a ranking shows, in a chart or a table. */
export const RANKED_ROWS = 10;

/** The significant digits of a figure in the report. The exact ones are in result.json. */
export const DIGITS = 3;

export function rounded(value: number): string {
  return formatAmount(value, DIGITS);
}

/** A recommended amount. It gets more digits where the margin is so thin that rounding could use it up. */
export function roundedBudget({ settings }: FinishedJob, value: number): string {
  return formatAmount(value, digitsToResolve(settings.margin, DIGITS));
}

/** A part of a whole, where a very small one needs no digits. */
export function roundedShare(share: number): string {
  return share < 1e-4 ? "< 0.01%" : formatPercent(share, 2);
}

/** A bare number beside a bar would pass for a rank or a value. */
export function barName(named: NamedNode): string {
  const name = nodeTag(named, 40);
  return /^[\d.]+$/.test(name) ? `Node ${name}` : name;
}

/** Whether some unit of budget costs other than 1, so that budgets and costs must be told apart. */
export function hasCosts({ loaded }: FinishedJob): boolean {
  const { cost } = loaded.network;
  for (let node = 0; node < cost.length; node++) if (cost[node] !== 1) return true;
  return false;
}

/** The share of the best single node's cost that the many-node plan saves; zero if there is nothing to compare. */
export function planSaving({ analysis: { plan, candidates } }: FinishedJob): number {
  return plan && candidates[0]?.cost > 0 ? 1 - plan.minimumCost / candidates[0].cost : 0;
}

/** The level of the worst-hit node. Unlike the mean, it counts nodes with a population of zero. */
export function worstLevel({ endemicLevel }: { readonly endemicLevel: Float64Array }): number {
  let worst = 0;
  for (let node = 0; node < endemicLevel.length; node++) if (endemicLevel[node] > worst) worst = endemicLevel[node];
  return worst;
}
