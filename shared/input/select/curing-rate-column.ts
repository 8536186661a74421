import { type Column, columnName, listedColumns, type Table } from "../detect/find-table.ts";
import { isNumeric } from "../detect/heading-row.ts";
import {
  curingClaim,
  isCuringHeading,
  isDurationHeading,
  isNeutralHeading,
  rulesOutRate,
} from "../detect/node-headings.ts";
import { SWAPPED_FILES } from "./link-ends.ts";

const NAME_THE_RATE = 'Set "nodeColumns.curingRate" to the column of the rate, or to null for none.';

/** Whether the file holds other quantities, and whether "curingRate" is set. */
type Context = Record<"hasOthers" | "hasDefault", boolean>;

/** The only column of numbers is the rate, under any heading that does not say otherwise. */
export function unheadedRate(table: Table, unused: readonly Column[], { hasOthers, hasDefault }: Context): Column[] {
  const { log } = table.file;
  const line = table.headingLine ?? table.sampleLines[0];
  const duration = unused.find(({ heading }) => isDurationHeading(heading));
  if (duration) throw log.error("duration-not-rate", `${likeDuration(table, duration)} ${NAME_THE_RATE}`, line);
  const isAlone = unused.length === 1 && !hasOthers && !hasDefault;
  const possible = unused.filter(({ cells, heading }) => (isAlone || isNumeric(cells)) && !rulesOutRate(heading));
  if (hasDefault && (hasOthers || possible.length === 0)) return [];
  if (possible.length === 1) return possible;
  const none = 'no column holds curing rates. Add one headed curing_rate, or set "curingRate".';
  if (possible.length === 0) throw log.error("missing-rate", none, line);
  const swapped =
    table.sample.length + 1 >= table.width && !table.headings ? ` If this is the network: ${SWAPPED_FILES}` : "";
  const problem = `the curing rate could be any of ${listedColumns(table, possible)}. ${NAME_THE_RATE}${swapped}`;
  throw log.error("ambiguous-columns", problem, line);
}

/** A heading that only mentions a word for the rate, or none at all, makes it a guess; so does a rival that mentions one. */
export function checkRateHeading(table: Table, rate: Column, unused: readonly Column[]): void {
  const { log } = table.file;
  if (isDurationHeading(rate.heading)) log.note("unknown-rate-heading", likeDuration(table, rate));
  const claim = curingClaim(rate.heading);
  const rival = unused.find(({ heading }) => claim < 3 && isCuringHeading(heading));
  // Beside counts of cases, a large "rate" or "delta" may be their incidence or their change.
  const mayBeOfCases =
    !/cur|recov|heal|remov|clear/i.test(rate.heading) &&
    unused.some(({ heading }) => /cases|deaths|infected/i.test(heading)) &&
    rate.cells.some((cell) => Number.parseFloat(cell) > 5);
  const isPlain = !mayBeOfCases && (claim > 1 || (claim === 0 && isNeutralHeading(rate.heading)));
  if ((isPlain && !rival) || log.choices.get("curing rate")?.ground === "declared") return;
  const reason = rival ? `${columnName(table, rival.index)} could be it too` : "its heading does not plainly say so";
  const doubt = `took ${columnName(table, rate.index)} for the curing rate, though ${reason}. ${NAME_THE_RATE}`;
  log.doubt(["curing rate"], "unknown-rate-heading", doubt);
}

function likeDuration(table: Table, { index }: Column): string {
  return `${columnName(table, index)} sounds like a duration, but a rate is needed. Give 1 / duration, headed curing_rate.`;
}
