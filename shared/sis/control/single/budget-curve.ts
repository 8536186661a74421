import { productWork } from "../../../numerics/sparse/matrix.ts";
import { filled, newVector } from "../../../numerics/vector.ts";
import type { BudgetPoint } from "../../analysis.ts";
import type { ControlProblem, Solution } from "../problem.ts";

/**
 * The growth rate against the budget of the one node that is recommended, out to about three times that budget or to
 * its cap. The curve is convex, so straight lines between its points never promise too much.
 */
export function budgetCurve(
  { asGiven: spectrum, requirement }: ControlProblem,
  { ranking, allocation }: Solution,
  treatedGrowthRate: number,
): BudgetPoint[] {
  const { links, curingRate } = spectrum.network;
  const [{ node, minimumBudget }] = ranking.candidates;
  const certificate = allocation.certificate?.y ?? filled(links.size, 1);
  const least = requirement.atThreshold.size > 0 ? [] : [minimumBudget];
  // With headroom the minimum is for the raised rates, and its growth rate at these must be found.
  const hasHeadroom = requirement.spectrum !== spectrum;
  const known = [
    { budget: 0, growthRate: spectrum.growthRate() },
    ...(hasHeadroom ? [] : least.map((budget) => ({ budget, growthRate: -requirement.decayRate }))),
    { budget: allocation.budget[node], growthRate: treatedGrowthRate },
  ];
  const recommended = Math.max(...known.map(({ budget }) => budget));
  const work = productWork(links);
  const multiples = work < 5000 ? Array.from({ length: 18 }, (_, k) => (k + 1) / 6) : work < 5e5 ? [1.6, 3] : [2.5];
  // Good to the width of a line in a chart.
  const rates = known.map(({ growthRate }) => growthRate);
  const spread = (Math.max(...rates) - Math.min(...rates)) / (curingRate[node] + recommended);
  const tolerance = Math.min(1e-5, Math.max(1e-9, 2e-4 * spread));
  const budgets = newVector(links.size);
  const computed = [...(hasHeadroom ? least : []), ...multiples.map((multiple) => multiple * recommended)]
    .filter((budget) => budget !== recommended && budget <= Math.min(requirement.cap[node], Number.MAX_VALUE))
    .map((budget) => {
      budgets[node] = budget;
      return { budget, growthRate: spectrum.growthRateUnder(budgets, certificate, tolerance) };
    });
  return [...known, ...computed].sort((a, b) => a.budget - b.budget);
}
