import { productWork } from "../../../numerics/sparse/matrix.ts";
import { newVector } from "../../../numerics/vector.ts";
import type { BudgetPoint } from "../../analysis.ts";
import type { Spectrum } from "../../model/spectrum.ts";

/**
 * The growth rate against one node's budget, through the `known` points and out to about three times the largest.
 * The curve is convex, so straight lines between its points never promise too much.
 */
export function budgetCurve(
  spectrum: Spectrum,
  node: number,
  known: readonly BudgetPoint[],
  certificate: Float64Array,
): BudgetPoint[] {
  const { links, curingRate } = spectrum.network;
  const recommended = Math.max(...known.map(({ budget }) => budget));
  const work = productWork(links);
  const multiples = work < 5000 ? Array.from({ length: 18 }, (_, k) => (k + 1) / 6) : work < 5e5 ? [1.6, 3] : [2.5];
  // Good to the width of a line in a chart.
  const rates = known.map(({ growthRate }) => growthRate);
  const spread = (Math.max(...rates) - Math.min(...rates)) / (curingRate[node] + recommended);
  const tolerance = Math.min(1e-5, Math.max(1e-9, 2e-4 * spread));
  const budgets = newVector(links.size);
  const computed = multiples
    .filter((multiple) => multiple !== 1)
    .map((multiple) => {
      budgets[node] = multiple * recommended;
      return { budget: budgets[node], growthRate: spectrum.growthRateUnder(budgets, certificate, tolerance) };
    });
  return [...known, ...computed].sort((a, b) => a.budget - b.budget);
}
