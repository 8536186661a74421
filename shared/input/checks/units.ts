import { columnName } from "../detect/find-table.ts";
import { columnOf } from "../detect/heading-row.ts";
import { quote } from "../wording.ts";
import type { Reading } from "./reading.ts";

/** Statistical offices list each pair once for each unit or measure, and those must not add up. */
export function checkUnits({ flows, table, unused }: Reading): void {
  for (const column of unused) {
    if (!/^(units?|measures?|metric|indicator|variable|statistic)([ _]|$)/i.test(table.headings?.[column] ?? ""))
      continue;
    const [one, another] = new Set(columnOf(table.sample, column));
    const problem = `repeated pairs add up, though ${columnName(table, column)} holds both ${quote(one)} and ${quote(another ?? "")}.`;
    if (another !== undefined) flows.log.note("guessed-weight", `${problem} Keep one of them with "where".`);
  }
}
