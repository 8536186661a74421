import { expect } from "vitest";
import type { Analysis, AnalysisOptions } from "../../../../shared/sis/analysis.ts";
import { analyzeNetwork } from "../../../../shared/sis/analyze-network.ts";
import type { Network } from "../../../../shared/sis/model/network.ts";
import { expectValidCertificate } from "../../../sis/expectations.ts";
import { optionsOf } from "../../../sis/shapes.ts";

/** Limits that bind on this network, from its answer without any. */
export function limitsFor({ plan, growthRate }: Analysis): Record<string, Partial<AnalysisOptions>> {
  const maxNodes = Math.max(2, Math.ceil(plan.nodes.length / 3));
  return {
    caps: { maxBudget: 1.5 * growthRate },
    "caps that are only just enough": { maxBudget: 1.001 * growthRate },
    "caps at the even rise": { maxBudget: growthRate },
    "half the sum": { maxCost: plan.minimumCost / 2 },
    "exactly the least sum": { maxCost: plan.minimumCost },
    "twice the sum": { maxCost: 2 * plan.minimumCost },
    "a sum that the caps cannot take": { maxCost: 1e6 * plan.minimumCost, maxBudget: 2 * growthRate },
    "one node": { maxNodes: 1 },
    "a third of the nodes": { maxNodes },
    "all four": { maxNodes, maxCost: 3 * plan.minimumCost, maxBudget: 20 * growthRate, headroom: 0.02 },
  };
}

/** Checks what needs no dense algebra: the limits, the certificate, and that the levels are an equilibrium. */
export async function expectSoundPlan(network: Network, options: Partial<AnalysisOptions>): Promise<Analysis> {
  const analysis = await analyzeNetwork(network, optionsOf(options));
  const { maxBudget = Infinity, maxNodes = Infinity, maxCost = Infinity, headroom = 0 } = options;
  const { recommendation, infectionScale, shortfall } = analysis;
  const { budget, endemicLevel: x } = recommendation;
  expect(budget.every((value) => value >= 0 && value <= maxBudget)).toBe(true);
  expect(recommendation.nodes.length).toBeLessThanOrEqual(maxNodes);
  expect(recommendation.cost).toBeLessThanOrEqual(maxCost);
  if (!shortfall) expect(recommendation.endsInfection).toBe(true);
  if (recommendation.endsInfection) {
    expectValidCertificate(network, { ...analysis, infectionScale: infectionScale * (shortfall ? 1 : 1 + headroom) });
  }
  const { links, selfRate, curingRate } = network;
  const residuals = x.map((level, i) => {
    let pressure = selfRate[i] * level;
    for (let at = links.rowStart[i]; at < links.rowStart[i + 1]; at++)
      pressure += links.value[at] * x[links.column[at]];
    return Math.abs(level - (infectionScale * pressure) / (infectionScale * pressure + curingRate[i] + budget[i]));
  });
  expect(Math.max(...residuals)).toBeLessThan(1e-7);
  expect(recommendation.endemicMean).toBeLessThanOrEqual(analysis.endemicMean);
  return analysis;
}
