import type { Found } from "../source-log.ts";
import { asWritten, listed, quote } from "../wording.ts";
import type { OutcomeFacts } from "./facts.ts";

/** Measles, among the most contagious diseases, stays below 20. */
const HIGHEST_PLAUSIBLE_R0 = 50;
const LOWEST_PLAUSIBLE_R0 = 1e-3;
/** Five days in the place of a rate of 0.2 divide R0 by 25, and a percentage divides it by 100. */
const LOWEST_UNEXPLAINED_R0 = 0.1;

/** R0 may show that the weights or the curing rates are not what the model takes them for. */
export function implausibleR0({ r0, isOpen, settings, curing }: OutcomeFacts): Found {
  if (settings.r0 !== undefined || !Number.isFinite(r0) || r0 === 0) return;
  const shown = Number(r0.toPrecision(3));
  if (r0 > HIGHEST_PLAUSIBLE_R0) {
    return {
      code: "implausible-r0",
      message: `R0 is ${shown}, far above that of any known disease. ${remedyForHugeR0(settings)}`,
    };
  }
  // Places that only receive infection from outside may have any R0 below 1.
  if (isOpen) return;
  if (r0 < LOWEST_PLAUSIBLE_R0) {
    const message = `R0 is only ${shown}. Check that infection and curing rates share one unit of time, and that the curing rates are rates, not durations.`;
    return { code: "implausible-r0", message };
  }
  if (r0 >= LOWEST_UNEXPLAINED_R0 || curing?.guessedRate === undefined) return;
  const problem = `R0 is only ${shown} with the curing rates in ${curing.name}, as when they are durations or percentages.`;
  return {
    code: "low-r0",
    message: `${problem} If they are rates, set ${asWritten({ nodeColumns: { curingRate: curing.guessedRate } })}.`,
  };
}

function remedyForHugeR0({ weights, infectionScale }: OutcomeFacts["settings"]): string {
  if (weights !== "rates")
    return 'Check "infectionScale", and that transmission and curing rates share one unit of time.';
  if (infectionScale !== undefined)
    return 'Check that "infectionScale" was found for weights like these: the same column and time span, and "selfLoops" set alike.';
  return 'Raw counts were probably taken for infection rates: say in "weights" what they count, "commuters", "visits", "time-shares" or "transfers"; or set "r0" or "infectionScale".';
}

/** Without a population all nodes weigh the same, which changes a plan that is chosen by the mean level. */
export function unusedNumbers({ curing, dependsOnMeanLevel }: OutcomeFacts): Found {
  if (!dependsOnMeanLevel || !curing?.spareNumbers.length) return;
  const names = listed(curing.spareNumbers.map((name) => (typeof name === "string" ? quote(name) : `column ${name}`)));
  const problem = `The plan depends on the mean level, in which all nodes weigh the same, while ${curing.name} has unused numbers in ${names}.`;
  const remedy = `If that is the population, set ${asWritten({ nodeColumns: { population: curing.spareNumbers[0] } })}; if none is, set it to null.`;
  return { code: "unweighted-mean", message: `${problem} ${remedy}` };
}

/** Nothing tells a row for a region from a place without links, and both count in the mean. */
export function unlinkedInMean({ curing, dependsOnMeanLevel }: OutcomeFacts): Found {
  if (!dependsOnMeanLevel || !curing?.unlinked) return;
  const problem = `The plan depends on the mean level, which counts every row of ${curing.name}, though ${curing.unlinked} no links.`;
  return {
    code: "no-place-row",
    message: `${problem} If that is a total, set "unlinked" to "drop"; if not, to "keep".`,
  };
}
