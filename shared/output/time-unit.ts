import { formatNumber, shorten } from "./format.ts";

/** The units that get a plural. Any other, such as "h" or "Tage", is written as the user gave it. */
const ENGLISH_UNIT =
  /^(second|minute|hour|day|week|fortnight|month|quarter|season|year|decade|generation|(?:time )?(?:step|unit))s?$/i;

/** The unit's name after a number other than 1, as on an axis: "days". */
export function unitPlural(timeUnit = "time unit"): string {
  const unit = shorten(timeUnit.trim(), 30);
  return ENGLISH_UNIT.test(unit) ? unit.replace(/s?$/i, "s").toLowerCase() : unit;
}

/** Such as "1.6 days", "1 day" or, for a unit of "6 hours", "1.6 × 6 hours". */
export function formatDuration(time: number, timeUnit: string | undefined, digits = 3): string {
  const [number, plural] = [formatNumber(time, digits), unitPlural(timeUnit)];
  if (/^[\d.]/.test(plural)) return `${number} × ${plural}`;
  return `${number} ${number === "1" ? plural.replace(ENGLISH_UNIT, "$1") : plural}`;
}

/** The long-run halving time at a growth rate below zero. */
export function halvingTime(growthRate: number, timeUnit: string | undefined): string {
  return formatDuration(Math.LN2 / -growthRate, timeUnit);
}
