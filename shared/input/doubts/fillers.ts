import { largest } from "../../numerics/vector.ts";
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

/** Whether the largest of some values is a filler. They are searched only if its digits say that it may be. */
function isFiller(most: number, values: Float64Array): boolean {
  if (!FILLER.test(String(most))) return false;
  const next = largest(values.filter((value) => value < most));
  return next > 0 && CLEAR_BY * next < most;
}

/** The column that has the role, if there is one, and whether the tests bound it from above, which vouches for the rest. */
function boundOn(
  table: Table | undefined,
  log: SourceLog,
  role: string,
  tests: Settings["where"],
): { key?: string | number; isBound?: boolean } {
  const [column] = log.choices.get(role)?.columns ?? [];
  if (!table || column === undefined) return {};
  const [key, test] = testOf(table, tests, column);
  return { key, isBound: Object.hasOwn(Object(test), "max") };
}

export function fillerWeight({ flows: { links, list, log, positionOf }, settings, heaviest }: WeighedFacts): Found {
  const { key, isBound } = boundOn(list?.table, log, "weight", settings.where);
  if (isBound || !isFiller(heaviest, links.weight.subarray(0, links.count))) return;
  const settle = key === undefined ? undefined : { where: { [key]: { max: heaviest / CLEAR_BY } } };
  const remedy = settle
    ? `If so, set ${asWritten(settle)}; if not, set that "max" to ${heaviest}.`
    : "If so, correct it.";
  const message = `the weight ${heaviest} is far above all others, and may stand for a missing one. ${remedy}`;
  return { code: "filler-value", message, settle, position: positionOf?.(links.weight.indexOf(heaviest)) };
}

/** No setting gives the true value, and to leave out the row would lose the node's other values. */
export function fillerValue({ rows: { values, columns, log, position }, settings }: NodeFacts): Found {
  for (const quantity of ["curingRate", "cost", "population", "transmission", "stay"] as const) {
    const { noun } = QUANTITIES[quantity];
    const given = values[quantity] ?? new Float64Array(0);
    const most = largest(given.filter(Boolean));
    if (!isFiller(most, given)) continue;
    const { key, isBound } = boundOn(columns?.table, log, noun, settings.nodeWhere);
    if (isBound) continue;
    const ifTrue = key === undefined ? "" : `; if not, set ${asWritten({ nodeWhere: { [key]: { max: most } } })}`;
    const message = `the ${noun} ${most} is far above all others, and may stand for a missing one. If so, correct it${ifTrue}.`;
    return { code: "filler-value", message, position: position[given.indexOf(most)] };
  }
}
