import { type InputNoticeCode, STRICT_WARNINGS } from "../../schema/codes/input-notices.ts";
import type { KnownNotice, Notice } from "../../schema/notice.ts";
import type { SettingsInput } from "../../schema/settings.ts";
import type { Doubt, Found, SourceLog } from "../source-log.ts";
import type { LoadedNetwork } from "../types.ts";
import * as ends from "./ends.ts";
import type { ListFacts, MatrixFacts, NodeFacts, OutcomeFacts, PairFacts, TableFacts, WeighedFacts } from "./facts.ts";
import { fillerValue, fillerWeight } from "./fillers.ts";
import * as ids from "./ids.ts";
import * as matrices from "./matrices.ts";
import * as nodes from "./nodes.ts";
import * as outcome from "./outcome.ts";
import * as pairs from "./pairs.ts";
import * as rows from "./stray-rows.ts";
import { subtotals } from "./subtotals.ts";
import * as table from "./table.ts";
import { nestedCodes, oneSidedSums, totalNode } from "./totals.ts";
import { visitedOnly } from "./visited-only.ts";
import * as weights from "./weights.ts";

/** What the rules look at, in the order in which it becomes known. */
interface Facts {
  table: TableFacts;
  list: ListFacts;
  matrix: MatrixFacts;
  links: WeighedFacts;
  pairs: PairFacts;
  nodes: NodeFacts;
  outcome: OutcomeFacts;
}

export interface Rule<Seen> {
  readonly name: string;
  find(facts: Seen): Found;
  /** The warnings that it can give, and the settings that settle them. */
  readonly codes: readonly InputNoticeCode[];
  readonly settledBy: readonly (keyof SettingsInput)[];
  /** After one of these warnings, which may have the same cause, it gives none, unless `"strict": true` refuses its own. */
  readonly yieldsTo?: readonly InputNoticeCode[];
}

/**
 * Whatever a file holds that the reading does not explain is a doubt, until a setting or a known word settles it.
 * A new doubt needs a function, a row here, a code of its own and a row in the manual's table, which a test compares.
 */
// biome-ignore format: a table reads best with a row to a line
export const RULES: { readonly [Stage in keyof Facts]: readonly Rule<Facts[Stage]>[] } = {
  table: [
    { name: "Hidden rows", find: table.hiddenRows, codes: ["hidden-rows"], settledBy: ["hiddenRows"] },
    { name: "Misspelt value", find: table.misspeltValue, codes: ["unmatched-value"], settledBy: ["where"] },
    { name: "Bounds on text", find: table.boundsOnText, codes: ["unmatched-value", "text-order"], settledBy: ["where"] },
    { name: "Zoned times", find: table.boundsOnZonedTimes, codes: ["utc-times"], settledBy: ["where"] },
  ],
  list: [
    { name: "Described ends", find: ends.describedEnds, codes: ["guessed-columns"], settledBy: ["columns"] },
    { name: "Nodes in a title", find: rows.nodesAboveTable, codes: ["guessed-headings"], settledBy: ["skipLines"] },
    { name: "Text as a link", find: rows.textAsLink, codes: [], settledBy: [] },
    { name: "Lone pair", find: rows.lonePair, codes: ["first-row", "stray-row"], settledBy: ["skipLines", "where", "realNodes"] },
    { name: "Marked id", find: rows.markedIds, codes: [], settledBy: [] },
    { name: "Spreadsheet error", find: ids.spreadsheetError, codes: ["odd-id"], settledBy: ["where"] },
    { name: "Two spellings", find: ids.twoSpellings, codes: ["similar-ids", "equal-numbers"], settledBy: ["where", "realNodes"] },
    { name: "Unshared ids", find: ends.unsharedIds, codes: ["guessed-columns"], settledBy: ["columns", "direction"] },
    { name: "Third column of ids", find: ends.thirdIds, codes: ["assumed-ends"], settledBy: ["columns"], yieldsTo: ["guessed-columns"] },
    { name: "Reversed ends", find: ends.reversedEnds, codes: ["reversed-direction"], settledBy: ["columns"] },
    { name: "Distance", find: weights.distanceAsWeight, codes: ["distance-as-weight"], settledBy: ["columns"] },
    { name: "Weight", find: weights.unexplainedWeight, codes: ["guessed-weight", "assumed-weight"], settledBy: ["columns"], yieldsTo: ["distance-as-weight", "guessed-columns"] },
    { name: "Merged weights", find: weights.mergedWeights, codes: ["merged-weights"], settledBy: [] },
    { name: "Mixed units", find: weights.mixedUnits, codes: ["guessed-weight"], settledBy: ["where"] },
    { name: "Totals among parts", find: weights.totalsAmongParts, codes: ["possible-totals"], settledBy: ["where"] },
    { name: "Rounded id", find: ids.roundedId, codes: ["odd-id"], settledBy: ["where"] },
    { name: "Name of two codes", find: ends.nameOfTwoCodes, codes: ["guessed-columns"], settledBy: ["columns"] },
  ],
  matrix: [
    { name: "Reversed corner", find: matrices.reversedCorner, codes: ["reversed-direction"], settledBy: ["transpose"] },
    { name: "Merged entries", find: ({ table }) => weights.mergedNumbers(table, "weight"), codes: ["merged-weights"], settledBy: [] },
    { name: "Lost labels", find: matrices.lostLabels, codes: ["first-row"], settledBy: ["format"] },
  ],
  links: [
    { name: "Unused names", find: matrices.unusedNames, codes: ["columns-not-used"], settledBy: ["columns"] },
    { name: "Placeholder", find: ids.placeholderIds, codes: ["odd-id", "placeholder-id"], settledBy: ["where", "realNodes"] },
    { name: "Total as a node", find: totalNode, codes: ["possible-totals", "rounded-totals"], settledBy: ["where", "realNodes"], yieldsTo: ["stray-row"] },
    { name: "Nested codes", find: nestedCodes, codes: ["rounded-totals"], settledBy: ["where", "realNodes"], yieldsTo: ["possible-totals", "rounded-totals"] },
    { name: "Subtotals", find: subtotals, codes: ["rounded-totals"], settledBy: ["where", "realNodes"], yieldsTo: ["possible-totals", "rounded-totals"] },
    { name: "One-sided sums", find: oneSidedSums, codes: ["rounded-totals"], settledBy: ["where", "realNodes"], yieldsTo: ["possible-totals", "rounded-totals", "odd-id", "placeholder-id", "guessed-columns"] },
    { name: "Filler weight", find: fillerWeight, codes: ["filler-value"], settledBy: ["where"] },
  ],
  pairs: [
    { name: "Repeated pairs", find: pairs.repeatedPairs, codes: ["summed-repeats"], settledBy: ["repeats", "where", "periods"], yieldsTo: ["guessed-weight", "possible-totals", "guessed-columns", "assumed-ends", "odd-id", "placeholder-id", "hidden-rows"] },
    { name: "Mirrored list", find: pairs.mirroredList, codes: ["guessed-direction", "assumed-direction"], settledBy: ["direction"], yieldsTo: ["guessed-columns"] },
    { name: "Either order", find: pairs.eitherOrder, codes: ["guessed-direction", "assumed-direction"], settledBy: ["direction"] },
  ],
  nodes: [
    { name: "Misspelt heading", find: nodes.misspeltHeading, codes: ["ignored-column"], settledBy: ["nodeColumns"] },
    { name: "Unlinked rows", find: nodes.unlinkedRows, codes: ["mostly-unlinked", "unmatched-rows"], settledBy: ["unlinked"] },
    { name: "Row of no place", find: nodes.rowOfNoPlace, codes: ["no-place-row"], settledBy: ["nodeWhere", "unlinked"] },
    { name: "Headings as a node", find: nodes.headingAsNode, codes: ["no-place-row"], settledBy: ["nodeWhere", "unlinked"], yieldsTo: ["no-place-row", "mostly-unlinked", "unmatched-rows"] },
    { name: "Unlisted nodes", find: nodes.unlistedNodes, codes: ["unlisted-nodes"], settledBy: ["where", "realNodes"], yieldsTo: ["unmatched-rows", "stray-row", "first-row", "similar-ids", "equal-numbers"] },
    { name: "Empty cells", find: nodes.emptyCells, codes: ["empty-values"], settledBy: ["nodeColumns", "unlinked"], yieldsTo: ["unmatched-rows"] },
    { name: "Filler value", find: fillerValue, codes: ["filler-value"], settledBy: ["nodeWhere"] },
    { name: "Merged population", find: nodes.mergedPopulation, codes: ["merged-weights"], settledBy: [] },
    { name: "Visited only", find: visitedOnly, codes: ["visited-only"], settledBy: ["outside", "realNodes"] },
    { name: "Curing rate", find: nodes.unexplainedRate, codes: ["assumed-rate"], settledBy: ["nodeColumns"], yieldsTo: ["unknown-rate-heading"] },
    { name: "Two columns of ids", find: nodes.rivalIds, codes: ["assumed-id"], settledBy: ["nodeColumns"] },
  ],
  outcome: [
    { name: "R0", find: outcome.implausibleR0, codes: ["implausible-r0", "low-r0"], settledBy: ["r0", "nodeColumns"], yieldsTo: ["unknown-rate-heading", "assumed-rate"] },
    { name: "Unweighted mean", find: outcome.unusedNumbers, codes: ["unweighted-mean"], settledBy: ["nodeColumns"], yieldsTo: ["ignored-column"] },
    { name: "Unlinked in the mean", find: outcome.unlinkedInMean, codes: ["no-place-row"], settledBy: ["unlinked"], yieldsTo: ["no-place-row", "mostly-unlinked", "unmatched-rows"] },
  ],
};

/** The doubts that the facts of one stage raise, given the notices so far. Each rule runs when its turn comes. */
function* doubtsOf<Stage extends keyof Facts>(
  stage: Stage,
  facts: Facts[Stage],
  earlier: readonly Notice[],
): Generator<Doubt> {
  for (const { find, yieldsTo = [] } of RULES[stage] as readonly Rule<Facts[Stage]>[]) {
    const doubt = find(facts);
    const isSaid = yieldsTo.some((code) => earlier.some((notice) => notice.code === code));
    if (doubt) yield { ...doubt, isSaid: isSaid && !STRICT_WARNINGS.includes(doubt.code) };
  }
}

export function applyRules<Stage extends keyof Facts>(stage: Stage, facts: Facts[Stage], log: SourceLog): void {
  for (const doubt of doubtsOf(stage, facts, log.notices)) log.doubt(doubt);
}

/** The warnings about the input that only the analysis can raise. */
export function outcomeWarnings(
  { curing, notices }: Pick<LoadedNetwork, "curing" | "notices">,
  facts: Omit<OutcomeFacts, "curing">,
): KnownNotice[] {
  const doubts = [...doubtsOf("outcome", { ...facts, curing }, notices)];
  return doubts.flatMap(({ code, message, isSaid }) => (isSaid ? [] : { code, message }));
}
