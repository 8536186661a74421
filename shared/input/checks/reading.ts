import type { Settings } from "../../schema/settings.ts";
import type { Table } from "../detect/find-table.ts";
import type { Flows } from "../network/flows.ts";
import type { LinkColumns } from "../select/link-columns.ts";

/** An edge list that has been read to its end, against which the choices made from its head are tested. */
export interface Reading {
  readonly flows: Flows;
  readonly table: Table;
  readonly columns: LinkColumns;
  readonly settings: Settings;
  /** The columns without a role. */
  readonly unused: readonly number[];
  /** How many rows began with # or %. */
  readonly marked: number;
  /** How often the weight rose from one row to the next; −1 if it ever fell. */
  readonly rises: number;
}
