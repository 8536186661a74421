import { isWhole, isYear } from "../cell-text.ts";
import { columnName } from "../detect/find-table.ts";
import { columnOf } from "../detect/heading-row.ts";
import { wordSet, wordsOf } from "../detect/heading-words.ts";
import { NAME_THE_WEIGHT } from "../select/weight-column.ts";
import type { Reading } from "./reading.ts";

/** Such as 20240131, or the seconds or milliseconds since 1970. */
const DATE_AS_NUMBER = /^((19|20)\d\d[01]\d[0-3]\d|1\d{9}(\d{3})?)$/;

const NO_CONTACT_WORDS = wordSet("date timestamp day datum tag jour fecha age price fare cost tripduration");

const COUNT_WORDS = wordSet(
  "n x no num number nb val total sum people persons workers animals head heads duration seconds minutes",
);

/** A column in rising order while pairs repeat is a time. `repeated` are the weights of some pairs that do. */
export function checkTimes({ flows, table, columns, rises, unused }: Reading, repeated: readonly number[][]): void {
  const { log, rows = 0 } = flows;
  const cells = columnOf(table.sample, columns.weight ?? 0);
  const name = columnName(table, columns.weight ?? 0);
  const repeats = repeated.reduce((sum, weights) => sum + weights.length - 1, 0);
  if (rises >= 2 && repeats >= 3) {
    const problem = `${name} never falls from one row to the next while pairs repeat, so it seems to be a time, not a weight. ${NAME_THE_WEIGHT}`;
    // Under a heading, or with fractions, it may still be a weight by which the rows were sorted.
    if (table.headings || !cells.every(isWhole)) log.doubt(["weight"], "guessed-weight", problem);
    else log.contradict(["weight"], { codes: ["ambiguous-weight", "guessed-weight"], problem });
    return;
  }
  if (log.choices.get("weight")?.ground === "declared") return;
  const words = wordsOf(table.headings?.[columns.weight ?? -1] ?? "");
  const isHeadedSo = !words.includes("per") && words.some((word) => NO_CONTACT_WORDS.has(word));
  if (!isHeadedSo && !cells.every(isWhole)) return;
  // Rows that repeat a pair, with nothing else to tell them apart, may be events that each count as 1.
  const isUnknown = words.length > 0 && !words.some((word) => COUNT_WORDS.has(word) || /^\d+$/.test(word));
  if (isUnknown && ((unused.length === 0 && repeats >= 3) || /^(is|has)$/.test(words[0]))) {
    log.doubt(
      ["weight"],
      "guessed-weight",
      `took ${name} for the weight, but each row could as well count as 1. ${NAME_THE_WEIGHT}`,
    );
    return;
  }
  const isRising = (weights: readonly number[]): boolean => weights.every((each, k) => !(each <= weights[k - 1]));
  const risesByPair = unused.length === 0 && repeats >= 8 && repeated.every(isRising);
  const areDates = cells.length >= 3 && cells.every((cell) => isYear(cell) || DATE_AS_NUMBER.test(cell));
  const doubt = `took ${name} for the weight, but it could be a time, a date or the like. ${NAME_THE_WEIGHT}`;
  if (isHeadedSo || risesByPair || areDates || (rises >= 2 && rows >= 50))
    log.doubt(["weight"], "guessed-weight", doubt);
}
