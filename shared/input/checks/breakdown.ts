import { columnName, type Table } from "../detect/find-table.ts";
import { columnOf } from "../detect/heading-row.ts";
import { type Flows, isSameSum, type LinkList } from "../network/flows.ts";
import { quote } from "../wording.ts";
import { soundsLikeTotal } from "./totals.ts";

/** The rows of the first few nodes stand for the file. */
const SAMPLED_NODES = 20;

/**
 * Repeated pairs add up, so a list that is broken down by sex or age and also holds the totals would count each flow twice.
 * `unused` are the columns that may tell such rows apart.
 */
export function checkBreakdown({ links, log }: Flows, table: Table, unused: readonly number[]): void {
  if (unused.length === 0) return;
  const repeated = sampledPairs(links).filter((weights) => weights.length > 1);
  if (repeated.length === 0) return;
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
  const remedy = "Keep either the totals or their parts.";
  if (named && (addsUp || named.varies)) {
    const problem = `${columnName(table, named.column)} holds ${quote(named.cell)}, and repeated pairs add up, so flows`;
    if (addsUp) throw log.error("total-row", `${problem} would count twice. ${remedy}`, table.sampleLines[named.row]);
    log.note("possible-totals", `${problem} may count twice. ${remedy}`);
  } else if (addsUp && summed.filter((weights) => new Set(weights).size > 2).length > 1) {
    log.note("possible-totals", `one row of each repeated pair looks like the total of the others. ${remedy}`);
  }
}

function sampledPairs({ source, target, weight, count }: LinkList): number[][] {
  const pairs = new Map<number, number[]>();
  for (let link = 0; link < count; link++) {
    if (source[link] >= SAMPLED_NODES || weight[link] === 0) continue;
    const key = target[link] * SAMPLED_NODES + source[link];
    if (pairs.has(key)) pairs.get(key)?.push(weight[link]);
    else pairs.set(key, [weight[link]]);
  }
  return [...pairs.values()];
}

/** With totals in k columns, the rows of a pair add up to 2ᵏ times the largest. */
function holdsOwnTotal(weights: readonly number[]): boolean {
  const sum = weights.reduce((total, weight) => total + weight);
  const largest = weights.reduce((most, weight) => Math.max(most, weight));
  return [2, 4, 8].some((factor) => isSameSum(sum, factor * largest));
}
