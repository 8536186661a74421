import type { FinishedJob } from "../finished-job.ts";
import { digitsToResolve, formatAmount, formatPercent } from "../format.ts";

/** The significant digits of a figure in the report. The exact ones are in result.json. */
export const DIGITS = 3;

export function rounded(value: number): string {
  return formatAmount(value, DIGITS);
}

/** A recommended amount. It gets more digits where it is so near its minimum that rounding could take it below. */
export function roundedBudget({ settings, analysis: { recommendation } }: FinishedJob, value: number): string {
  // A cap or a tight sum can leave far less to spare than the margin.
  const spare = recommendation?.minimumCost ? recommendation.cost / recommendation.minimumCost - 1 : 0;
  return formatAmount(
    value,
    digitsToResolve(spare > 0 ? Math.min(settings.margin, 2 * spare) : settings.margin, DIGITS),
  );
}

/** A part of a whole, where a very small one needs no digits. */
export function roundedShare(share: number): string {
  return share < 1e-4 ? "< 0.01%" : formatPercent(share, 2);
}
