import { filled, newVector } from "../../numerics/vector.ts";
import type { AnalysisOptions, PeriodOutcome } from "../analysis.ts";
import { EndemicModel } from "../control/endemic/endemic-model.ts";
import { headroomAt } from "../control/evaluate.ts";
import { levelHeadroom } from "../control/level/level-headroom.ts";
import { LEVEL_WIDTH } from "../control/level/level-problem.ts";
import { requirementOf } from "../control/requirement.ts";
import { reordered } from "../model/components.ts";
import type { Network } from "../model/network.ts";
import { meanWeights } from "../model/outside.ts";
import { scaledSpectrum } from "../model/scale.ts";
import type { Spectrum } from "../model/spectrum.ts";

/** A period's headroom, 1 / R0 − 1, is good to about this much. */
const R0_TOLERANCE = 1e-6;

/** A plan, with any in force, and what it must do. The budgets are in input order. */
export interface Trial extends Pick<AnalysisOptions, "infectionScale" | "decayRate" | "headroom"> {
  readonly budget: Float64Array;
  /** Zero if the infection must end. */
  readonly target: number;
}

/** What the plan would do if the period lasted for ever. */
export function tryPlan(network: Network, trial: Trial): Omit<PeriodOutcome, "period"> {
  const { infectionScale, decayRate, headroom = 0, target } = trial;
  const untreated = scaledSpectrum(network, infectionScale);
  const { inputNode, imported } = untreated.network;
  const rates = { r0: untreated.r0(), growthRate: untreated.growthRate() };
  const budget = reordered(trial.budget, inputNode);
  const treated = untreated.under(budget);
  const outcome = { ...rates, treatedGrowthRate: treated.growthRate() };
  if (target === 0) {
    const ends = !imported && outcome.treatedGrowthRate < 0;
    const spare = ends
      ? headroomAt(Math.min(1, untreated.r0Under(budget, filled(budget.length, 1), R0_TOLERANCE)))
      : null;
    if (headroom > 0) treated.scaleInfection(1 + headroom);
    const isEnough = !imported && requirementOf(treated, decayRate, budget).unstable.length === 0;
    return { ...outcome, isEnough, headroom: spare };
  }
  const weights = meanWeights(network);
  const population = weights && reordered(weights, inputNode);
  const stateOf = (spectrum: Spectrum): { level: Float64Array; mean: number } =>
    new EndemicModel(spectrum, population).resolving(target).exactStateUnder(newVector(budget.length));
  const asGiven = stateOf(treated);
  const spare = levelHeadroom(untreated, population, target, { budget, level: asGiven.level });
  if (headroom > 0) treated.scaleInfection(1 + headroom);
  const { mean } = headroom > 0 ? stateOf(treated) : asGiven;
  return { ...outcome, isEnough: mean <= (1 + 10 * LEVEL_WIDTH) * target, headroom: spare };
}
