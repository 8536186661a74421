import type { Settings } from "../../schema/settings.ts";
import type { Table } from "../detect/find-table.ts";
import { append } from "../lists-by-key.ts";
import type { Flows } from "../network/flows.ts";
import type { NodeValues } from "../network/join-nodes.ts";
import type { NodeRows } from "../network/node-rows.ts";
import { SAMPLED } from "../network/repeat-merger.ts";
import type { CodeWatch } from "../readers/watchers.ts";
import { repeatedRows, weightsOf } from "../readers/watchers.ts";
import type { LinkColumns } from "../select/link-columns.ts";
import type { RowSelection } from "../select/where.ts";
import type { LoadedNetwork } from "../types.ts";
import { hasWord, WEIGHT_WORDS } from "../words.ts";

/** Checks that need each id as text look at no more ids than this. Faults of spelling come from files made by hand, which are small. */
export const MOST_IDS_COMPARED = 5000;

/** Either file, once its rows are read. */
export interface TableFacts {
  readonly table: Table;
  readonly selection?: RowSelection;
  /** The rows of data that a sheet hides, unless "hiddenRows" is set. */
  readonly hidden: readonly number[];
}

/** A list or a matrix, once its links are read. */
export interface LinkFacts {
  readonly flows: Flows;
  readonly settings: Settings;
}

/** The same, with the largest weight, and whether any node has enough of the weight to be a total. */
export interface WeighedFacts extends LinkFacts {
  readonly heaviest: number;
  readonly mayHaveTotal: boolean;
}

/** A matrix, once its labels are matched. `corner` is what its corner cell calls the rows. */
export interface MatrixFacts {
  readonly table: Table;
  readonly settings: Settings;
  readonly corner: string;
  readonly isBare: boolean;
}

/** An edge list that has been read to its end, against which the choices made from its head are tested. */
export interface ListFacts extends LinkFacts, ListReading {
  /** By node, the sum of SOURCE, TARGET and JOINED as they apply. */
  readonly roles: Uint8Array;
  /** How many nodes are both a source and a target. */
  readonly both: number;
  /** The weights above zero of some pairs that repeat. */
  readonly repeated: readonly number[][];
}

/** What the reader saw of an edge list on its way through the rows. */
export interface ListReading {
  readonly table: Table;
  readonly columns: LinkColumns;
  /** The columns without a role. */
  readonly unused: readonly number[];
  /** How many rows began with # or %. */
  readonly marked: number;
  /** How often the weight rose from one row to the next; −1 if it ever fell. */
  readonly rises: number;
  /** The first name that stood beside two codes. */
  readonly conflict?: CodeWatch["conflict"];
}

/** The links, once they are paired up and "direction": "auto" has been decided. */
export interface PairFacts extends LinkFacts {
  /** How many rows were added to an earlier one. */
  readonly repeats: number;
  /** Why the links were mirrored unasked, if they were. */
  readonly mirroredAs?: string;
  /** Whether, unasked, they were read as given though some pairs come in both orders and are not symmetric. */
  readonly isTwoWay?: boolean;
}

/** The curing file, once it is joined to the network. Its first `linked` nodes are those with links. */
export interface NodeFacts extends LinkFacts {
  readonly rows: NodeRows;
  readonly values: NodeValues;
  readonly linked: number;
}

/** What only the analysis shows. */
export interface OutcomeFacts {
  readonly settings: Settings;
  readonly curing?: LoadedNetwork["curing"];
  readonly r0: number;
  readonly isOpen: boolean;
  readonly dependsOnMeanLevel: boolean;
}

/**
 * Nodes are numbered as they first appear, so two ids that occur only with each other get consecutive numbers.
 * JOINED marks a node that has any other link than one from a number to the next, and so is in no such lone pair.
 */
export const [SOURCE, TARGET, JOINED] = [1, 2, 4];

export function isTwoSided(role: number): boolean {
  return (role & (SOURCE | TARGET)) === (SOURCE | TARGET);
}

export function listFacts(flows: Flows, reading: ListReading, settings: Settings): ListFacts {
  const { source, target, weight, count } = flows.links;
  const roles = new Uint8Array(flows.ids.size);
  for (let link = 0; link < count; link++) {
    const joined = target[link] === source[link] + 1 ? 0 : JOINED;
    roles[source[link]] |= SOURCE | joined;
    roles[target[link]] |= TARGET | joined;
  }
  let both = 0;
  for (let node = 0; node < roles.length; node++) both += roles[node] & (roles[node] >> 1) & SOURCE;
  const pairs = new Map<number, number[]>();
  const isPlain = hasWord(weightHeading(reading), WEIGHT_WORDS) && reading.unused.length === 0;
  for (let link = 0, rows = 0; !flows.isUnweighted && !isPlain && link < count && rows < SAMPLED.rows; link++) {
    if (source[link] >= SAMPLED.sources) continue;
    rows++;
    const key = target[link] * SAMPLED.sources + source[link];
    if (weight[link] > 0) append(pairs, key, weight[link]);
  }
  // Only the sample knows which rows of a pair are of one period.
  const groups = settings.periods
    ? repeatedRows(flows.list?.sample).map((rows) => weightsOf(rows).filter(Boolean))
    : [...pairs.values()];
  const repeated = groups.filter((weights) => weights.length > 1);
  return { ...reading, flows, settings, roles, both, repeated };
}

export function weightHeading({ table, columns }: ListReading): string {
  return table.headings?.[columns.weight ?? -1] ?? "";
}
