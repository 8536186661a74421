import { Cron } from "croner";

const SECONDS_IN = { minute: 60, hour: 3600, day: 86_400 };

/** Dates and weekdays repeat every 28 years. The years beyond that hold the gap from one such cycle to the next. */
const CALENDAR = { start: Date.UTC(2001, 0), end: Date.UTC(2034, 0) };

/** The longest time between two runs of an EventBridge schedule; undefined if its expression does not tell. */
export function longestGapSeconds(expression: string): number | undefined {
  const [, count, unit] = /^rate\((\d+) (minute|hour|day)s?\)$/.exec(expression) ?? [];
  if (unit) return Number(count) * SECONDS_IN[unit as keyof typeof SECONDS_IN];

  const [minute, hour, day, month, weekday, year] = /^cron\((.*)\)$/.exec(expression)?.[1].trim().split(/\s+/) ?? [];
  if (year !== "*") return undefined;
  try {
    // Times of day and dates are independent, so each is listed alone. Together, a schedule that runs every minute
    // would have to be listed for decades.
    const times = runsOf(`${minute} ${hour} * * *`, CALENDAR.start + 1000 * SECONDS_IN.day);
    const dates = runsOf(`0 0 ${day} ${month} ${weekday === "L" ? 7 : weekday}`.replace("?", "*"), CALENDAR.end);
    if (dates.length < 2) return undefined;
    const firstToLast = times[times.length - 1] - times[0];
    return Math.max(widestGap(times), widestGap(dates) - firstToLast);
  } catch {
    // The pattern holds a token, or syntax that the library lacks.
    return undefined;
  }
}

/** The times of a pattern's runs, in seconds, from the calendar's start until `end`. */
function runsOf(pattern: string, end: number): number[] {
  // EventBridge counts weekdays from Sunday as 1, and takes "0/15" for "0-59/15".
  const cron = new Cron(pattern, { utcOffset: 0, alternativeWeekdays: true, sloppyRanges: true });
  const runs: number[] = [];
  for (let run = cron.nextRun(new Date(CALENDAR.start - 1000)); run && +run < end; run = cron.nextRun(run)) {
    runs.push(+run / 1000);
  }
  return runs;
}

function widestGap(times: readonly number[]): number {
  return times.slice(1).reduce((widest, time, i) => Math.max(widest, time - times[i]), 0);
}
