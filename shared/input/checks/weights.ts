import { isWhole, isYear } from "../cell-text.ts";
import { columnName, type Table } from "../detect/find-table.ts";
import { columnOf } from "../detect/heading-row.ts";
import { hasWord } from "../detect/heading-words.ts";
import { soundsLikeDistance, WEIGHT_WORDS } from "../detect/link-headings.ts";
import { soundsLikeTotal } from "../detect/total-words.ts";
import { type Flows, isSameSum, type LinkList } from "../network/flows.ts";
import { SAMPLED } from "../network/repeat-merger.ts";
import { NAME_THE_WEIGHT } from "../select/weight-column.ts";
import { quote } from "../wording.ts";

interface Reading {
  readonly weight: number;
  /** How often it rose from one row to the next, if it never fell. */
  readonly rises: number;
  /** The columns that may tell the rows of one pair apart. */
  readonly unused: readonly number[];
}

/** Looks for signs that the column of weights holds something else, or counts some flows twice. */
export function checkWeights(flows: Flows, table: Table, reading: Reading): void {
  const heading = table.headings?.[reading.weight] ?? "";
  if (soundsLikeDistance(heading)) {
    const problem = `${quote(heading)} sounds like a distance, yet a larger weight means more infection.`;
    flows.log.doubt(["weight"], "distance-as-weight", `${problem} ${NAME_THE_WEIGHT}`);
  }
  const isHeaded = hasWord(heading, WEIGHT_WORDS);
  if (isHeaded && reading.unused.length === 0) return;
  const repeated = sampledPairs(flows.links).filter((weights) => weights.length > 1);
  if (!isHeaded) checkTimes(flows, table, { ...reading, repeated });
  if (reading.unused.length > 0 && repeated.length > 0) checkBreakdown(table, reading.unused, repeated);
}

/** A column in rising order while pairs repeat is a time: in the whole file, or within each pair. */
function checkTimes(
  { log, rows = 0 }: Flows,
  table: Table,
  { weight, rises, unused, repeated }: Reading & { repeated: number[][] },
): void {
  const cells = columnOf(table.sample, weight);
  const name = columnName(table, weight);
  const repeats = repeated.reduce((sum, weights) => sum + weights.length - 1, 0);
  if (rises >= 2 && repeats >= 3) {
    const problem = `${name} never falls from one row to the next while pairs repeat, so it seems to be a time, not a weight. ${NAME_THE_WEIGHT}`;
    // Under a heading, or with fractions, it may still be a weight by which the rows were sorted.
    if (table.headings || !cells.every(isWhole)) log.doubt(["weight"], "guessed-weight", problem);
    else log.contradict(["weight"], { codes: ["ambiguous-weight", "guessed-weight"], problem });
  } else if (log.choices.get("weight")?.ground !== "declared" && cells.every(isWhole)) {
    const risesByPair =
      unused.length === 0 &&
      repeats >= 8 &&
      repeated.every((weights) => weights.every((each, k) => !(each <= weights[k - 1])));
    // Such as 2024, 20240131, or the seconds since 1970.
    const isLikeTime = (cell: string): boolean =>
      isYear(cell) || /^((19|20)\d\d[01]\d[0-3]\d|1\d{9}(\d{3})?)$/.test(cell);
    if (!risesByPair && !(rises >= 2 && rows >= 50) && !(cells.length >= 3 && cells.every(isLikeTime))) return;
    log.doubt(
      ["weight"],
      "guessed-weight",
      `took ${name} for the weight, but it could be a time or a date. ${NAME_THE_WEIGHT}`,
    );
  }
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
    if (addsUp)
      log.contradict(["nodes"], {
        codes: ["total-row", "possible-totals"],
        problem,
        position: table.sampleLines[named.row],
      });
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
