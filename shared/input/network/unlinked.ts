import type { Settings } from "../../schema/settings.ts";
import type { SourceLog } from "../source-log.ts";
import { counted, grouped } from "../wording.ts";
import type { Flows } from "./flows.ts";

interface Unlinked {
  /** That of the curing file. */
  readonly log: SourceLog;
  /** How many nodes have links. The others come after them. */
  readonly linked: number;
  /** Such as: nodes "a" and "b" have no links. */
  readonly description: string;
  /** The same for the linked nodes without a row, if there are any. */
  readonly rowless?: string;
}

/** Keeps or drops the nodes that only the curing file names. To keep them unasked is a guess if they are the most. */
export function settleUnlinked(
  { ids }: Flows,
  { log, linked, description, rowless }: Unlinked,
  { unlinked }: Settings,
): void {
  const count = ids.size - linked;
  const subject = "nodes without links";
  const reading = `${grouped(count)} ${unlinked === "drop" ? "dropped" : "kept"}`;
  log.choose(subject, {
    ground: unlinked ? "declared" : "only reading",
    reading,
    pin: { unlinked: unlinked ?? "keep" },
  });
  if (unlinked === "drop") {
    if (linked === 0) throw log.error("invalid-setting", 'no node has links, so "unlinked": "drop" would leave none.');
    ids.size = linked;
    log.note("unlinked-dropped", `${description}: dropped, as "unlinked" says.`);
  } else if (!unlinked && count > linked && linked > 0) {
    const effect = `That is ${grouped(count)} of ${counted(ids.size, "node")}, and they count in every mean level.`;
    log.doubt([subject], "mostly-unlinked", `${description}. ${effect} Set "unlinked" to "drop" or to "keep".`);
  } else if (!unlinked && rowless) {
    const remedy = 'Check their spelling or, if it is right, set "unlinked" to "keep" or to "drop".';
    log.doubt([subject], "unmatched-rows", `${description}, while ${rowless}. ${remedy}`);
  } else log.note("isolated-nodes", `${description}, and so ${count === 1 ? "stands" : "stand"} alone.`);
}
