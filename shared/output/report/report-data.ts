import type { Result } from "../../schema/result.ts";
import type { Answer } from "../answer.ts";
import type { FinishedJob } from "../finished-job.ts";

export interface ReportData extends FinishedJob {
  readonly result: Result;
  readonly answer: Answer;
}

/** How many nodes a ranking shows, in a chart or a table. */
export const RANKED_ROWS = 10;
/** A plan of up to so many nodes is listed whole, so that it can be carried out from the page. */
const WHOLE_PLAN = 50;

export function planRows(treatedNodes: number): number {
  return treatedNodes <= WHOLE_PLAN ? treatedNodes : RANKED_ROWS;
}

/** Whether some unit of budget costs other than 1, so that budgets and costs must be told apart. */
export function hasCosts({ loaded }: FinishedJob): boolean {
  const { cost, outside } = loaded.network;
  for (let node = 0; node < cost.length; node++) if (cost[node] !== 1 && !outside?.[node]) return true;
  return false;
}
