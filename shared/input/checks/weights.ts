import { columnName, type Table } from "../detect/find-table.ts";
import { columnOf } from "../detect/heading-row.ts";
import { hasWord } from "../detect/heading-words.ts";
import { soundsLikeDistance, WEIGHT_WORDS } from "../detect/link-headings.ts";
import { soundsLikeTotal } from "../detect/total-words.ts";
import { isSameSum, type LinkList } from "../network/flows.ts";
import { SAMPLED } from "../network/repeat-merger.ts";
import { NAME_THE_WEIGHT } from "../select/weight-column.ts";
import { quote } from "../wording.ts";
import type { Reading } from "./reading.ts";
import { checkTimes } from "./times.ts";
import { checkUnits } from "./units.ts";

/** Looks for signs that the column of weights holds something else, or counts some flows twice. */
export function checkWeights(reading: Reading): void {
  const { flows, table, columns, unused } = reading;
  const heading = table.headings?.[columns.weight ?? -1] ?? "";
  const problem = `${quote(heading)} sounds like a distance, yet a larger weight means more infection.`;
  if (soundsLikeDistance(heading)) flows.log.doubt(["weight"], "distance-as-weight", `${problem} ${NAME_THE_WEIGHT}`);
  const isHeaded = hasWord(heading, WEIGHT_WORDS);
  if (columns.weight === undefined || (isHeaded && unused.length === 0)) return;
  const repeated = sampledPairs(flows.links).filter((weights) => weights.length > 1);
  if (!isHeaded) checkTimes(reading, repeated);
  if (repeated.length > 0) checkUnits(reading);
  if (unused.length > 0 && repeated.length > 0) checkBreakdown(table, unused, repeated);
}

/** Repeated pairs add up, so a list that is broken down by sex or age and also holds the totals counts each flow twice. */
function checkBreakdown(table: Table, unused: readonly number[], repeated: readonly number[][]): void {
  const { log } = table.file;
  const [named] = unused
    .slice(0, 50)
    .flatMap((column) => {
      const cells = columnOf(table.sample, column);
      const row = cells.findIndex(soundsLikeTotal);
      const varies = cells.some((cell) => !soundsLikeTotal(cell));
      // In a sorted file, the parts may all come after the sample.
      return row >= 0 && (varies || !table.sampleIsAll) ? [{ column, row, cell: cells[row], varies }] : [];
    })
    .sort((a, b) => Number(b.varies) - Number(a.varies));
  const summed = repeated.filter(holdsOwnTotal);
  const addsUp = summed.length >= 0.9 * repeated.length;
  const remedy = 'Keep either the totals or their parts, as with "where".';
  if (named && (addsUp || named.varies)) {
    const problem = `${columnName(table, named.column)} holds ${quote(named.cell)}, and repeated pairs add up, so flows may count twice. ${remedy}`;
    const position = table.sampleLines[named.row];
    if (addsUp) log.contradict(["nodes"], { codes: ["total-row", "possible-totals"], problem, position });
    else log.note("possible-totals", problem);
  } else if (addsUp && summed.filter((weights) => new Set(weights).size > 2).length > 1) {
    log.note("possible-totals", `one row of each repeated pair looks like the total of the others. ${remedy}`);
  }
}

function sampledPairs({ source, target, weight, count }: LinkList): number[][] {
  const pairs = new Map<number, number[]>();
  for (let link = 0, rows = 0; link < count && rows < SAMPLED.rows; link++) {
    if (source[link] >= SAMPLED.sources) continue;
    rows++;
    const key = target[link] * SAMPLED.sources + source[link];
    if (weight[link] > 0) (pairs.get(key) ?? pairs.set(key, []).get(key))?.push(weight[link]);
  }
  return [...pairs.values()];
}

/** With totals in k columns, the rows of a pair add up to 2ᵏ times the largest. */
function holdsOwnTotal(weights: readonly number[]): boolean {
  const sum = weights.reduce((total, weight) => total + weight);
  const largest = weights.reduce((most, weight) => Math.max(most, weight));
  return [2, 4, 8].some((factor) => isSameSum(sum, factor * largest));
}
