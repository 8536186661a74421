import type { Settings } from "../../schema/settings.ts";
import type { Table } from "../detect/find-table.ts";
import { QUANTITIES } from "../network/node-rows.ts";
import type { Found, SourceLog } from "../source-log.ts";
import { asWritten } from "../wording.ts";
import type { NodeFacts, WeighedFacts } from "./facts.ts";
import { testOf } from "./remedies.ts";

/** What surveys and databases write for a missing number. With fewer digits, true counts would often be among them. */
const FILLER = /^(9{3,}|8{4,})(\.9+)?$/;
/** A filler is chosen to lie clear of the true values: by this factor at least. */
const CLEAR_BY = 2;
/** The bound that vouches for a value must keep the larger ones of later files too. */
const NO_REAL_BOUND = 1e30;

/** Zero if no value above zero lies below the limit. Empty cells, which are NaN, are passed over. */
function largestBelow(limit: number, values: Float64Array): number {
  let found = 0;
  for (let i = 0; i < values.length; i++) if (values[i] < limit && values[i] > found) found = values[i];
  return found;
}

/**
 * The least of the fillers at the top of some values, as 8888 and 9999 may stand for two kinds of missing number.
 * The values are searched only if the digits of the largest, `most`, say that it may be one.
 */
function leastFiller(most: number, values: Float64Array): number | undefined {
  if (!FILLER.test(String(most))) return undefined;
  const next = largestBelow(most, values);
  return leastFiller(next, values) ?? (next > 0 && CLEAR_BY * next < most ? most : undefined);
}

/**
 * The column that has the role, if there is one, and whether its "max" vouches for the filler by naming it or by being
 * no real bound. One that leaves out 9999 says nothing of an 8888 in a later file.
 */
function boundOn(
  table: Table | undefined,
  log: SourceLog,
  role: string,
  tests: Settings["where"],
  filler: number,
): { key?: string | number; isVouchedFor?: boolean } {
  const [column] = log.choices.get(role)?.columns ?? [];
  if (!table || column === undefined) return {};
  const [key, test] = testOf(table, tests, column);
  const max = Number(Object(test).max);
  return { key, isVouchedFor: max === filler || max >= NO_REAL_BOUND };
}

export function fillerWeight({ flows: { links, list, log, positionOf }, settings, heaviest }: WeighedFacts): Found {
  const filler = leastFiller(heaviest, links.weight.subarray(0, links.count));
  if (filler === undefined) return;
  const { key, isVouchedFor } = boundOn(list?.table, log, "weight", settings.where, filler);
  if (isVouchedFor) return;
  const settle = key === undefined ? undefined : { where: { [key]: { max: Math.floor(filler) - 1 } } };
  const remedy = settle
    ? `If so, set ${asWritten(settle)}; if not, set that "max" to ${NO_REAL_BOUND}.`
    : "If so, correct it.";
  const message = `the weight ${filler} is far above the others, and may stand for a missing one. ${remedy}`;
  return { code: "filler-value", message, settle, position: positionOf?.(links.weight.indexOf(filler)) };
}

/** No setting gives the true value, and to leave out the row would lose the node's other values. */
export function fillerValue({ rows: { values, columns, log, node, position }, settings }: NodeFacts): Found {
  for (const quantity of ["curingRate", "cost", "population", "transmission", "stay"] as const) {
    const { noun } = QUANTITIES[quantity];
    const given = values[quantity] ?? new Float64Array(0);
    const filler = leastFiller(largestBelow(Infinity, given), given);
    if (filler === undefined) continue;
    const { key, isVouchedFor } = boundOn(columns?.table, log, noun, settings.nodeWhere, filler);
    if (isVouchedFor) continue;
    // A bound leaves out every row whose cell is empty.
    const first = given.subarray(0, node.length).some(Number.isNaN) ? "fill in the column's empty cells and " : "";
    const ifTrue =
      key === undefined ? "" : `; if not, ${first}set ${asWritten({ nodeWhere: { [key]: { max: NO_REAL_BOUND } } })}`;
    const message = `the ${noun} ${filler} is far above the others, and may stand for a missing one. If so, correct it${ifTrue}.`;
    return { code: "filler-value", message, position: position[given.indexOf(filler)] };
  }
}
