import { answerOf } from "../output/answer.ts";
import { isWarning } from "../schema/notice.ts";
import type { Result } from "../schema/result.ts";
import type { Success } from "../schema/status.ts";

/** This limit keeps a status small, and so the event that carries it. */
const MAX_WARNINGS = 10;

/** What a status says of a result. */
export function successOf(result: Result, runId: string, outputs: Record<string, string>): Success {
  const { verdict, recommendation, planInForce = null, periods } = result;
  const { outcome, bestNode: best, minimumCost } = answerOf(result);
  const warnings = result.notices.filter(isWarning).slice(0, MAX_WARNINGS);
  return {
    runId,
    finishedAt: new Date().toISOString(),
    verdict,
    summary: result.summary,
    endsInfection: outcome.endsInfection,
    headroom: outcome.headroom,
    bestNode: best?.node ?? null,
    bestNodeLabel: best?.label ?? null,
    minimumBudget: best?.minimumBudget ?? minimumCost,
    recommendedCost: recommendation?.cost ?? 0,
    r0: result.baseline.r0,
    infectionScale: result.network.infectionScale,
    planInForce,
    periods: periods ? { count: periods.list.length, enoughIn: periods.enoughIn } : null,
    ...(warnings.length > 0 && { warnings }),
    outputs,
  };
}
