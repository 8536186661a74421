import type { CodeTable } from "./code-table.ts";
import type { ModelNoticeCode } from "./model-notices.ts";

/** The choices made for the user while reading, and the doubts about them. */
export const INPUT_NOTICES = {
  "absent-from-network": { meaning: "The plan in force treats nodes that this network lacks." },
  "assumed-direction": { meaning: "Nothing says whether the links of a list run one way or both.", warning: true },
  "assumed-ends": { meaning: "Two columns were taken for the ends, though a third names nodes too.", warning: true },
  "assumed-id": { meaning: "Two columns of the curing file name the network's nodes, and differ.", warning: true },
  "assumed-rate": {
    meaning:
      "The column taken for the curing rate may be another rate, has a rival, or leaves the setting without effect.",
    warning: true,
  },
  "assumed-weight": {
    meaning: "A column was taken for the weight under an unknown heading, or one of bands was passed over.",
    warning: true,
  },
  averaged: { meaning: "The two directions of each link were averaged." },
  "columns-matched": { meaning: "A matrix's columns were matched to its rows by id, or by position." },
  "columns-not-used": { meaning: 'The names in "columns" were not used, because the file is a matrix.', warning: true },
  commuters: { meaning: "The weights were taken for commuters and turned into infection rates." },
  "decimal-comma": { meaning: "Numbers were read with a decimal comma." },
  "decimal-point": {
    meaning: "A point that could also separate thousands was read as a decimal point.",
    warning: true,
  },
  "declared-directed": { meaning: "Links count one way, as the file declares." },
  "default-rate": { meaning: 'Nodes without a curing rate of their own got "curingRate".' },
  "default-value": { meaning: "Nodes without a value in an optional column got that column's default." },
  "distance-as-weight": {
    meaning: "The weight column's heading suggests a distance, though a larger weight means more infection.",
    warning: true,
  },
  "empty-cells": { meaning: "Empty cells of a matrix were read as zero." },
  "empty-period": { meaning: "A period has no links, and may be a gap in the data.", warning: true },
  "empty-values": { meaning: "Some nodes have no cost, or no population, while others have.", warning: true },
  encoding: { meaning: "The file was read in an encoding other than UTF-8." },
  "equal-numbers": { meaning: "Two ids are the same number, and were kept as different nodes.", warning: true },
  "first-row": { meaning: "A first row that could have been headings or a size was read as data.", warning: true },
  "guessed-columns": {
    meaning: "The columns taken for the source and the target may not be the two ends of a link.",
    warning: true,
  },
  "guessed-direction": {
    meaning: "The links were mirrored, or kept one-way, though the other reading fits as well.",
    warning: true,
  },
  "guessed-headings": { meaning: "A row that could be data was taken for headings or a title.", warning: true },
  "guessed-weight": {
    meaning: "The column taken for the weight may hold something else, such as a time.",
    warning: true,
  },
  "hidden-rows": { meaning: "Rows that a sheet hides were read.", warning: true },
  "ignored-column": { meaning: "A column was ignored though its heading is close to a known one.", warning: true },
  "filler-value": {
    meaning: "A number such as 99999, far above the others, may stand for a missing one.",
    warning: true,
  },
  "ignored-key": {
    meaning: "A key of the nodes in memory was ignored though it is close to a known one.",
    warning: true,
  },
  "implausible-r0": {
    meaning: "R0 is so large or so small that the rates are probably in the wrong units.",
    warning: true,
  },
  "isolated-nodes": { meaning: "Some nodes of the curing file have no links." },
  layout: { meaning: "Says how a file was read, and which column served for what." },
  "low-r0": { meaning: "R0 is so low that the curing file may hold durations or percentages.", warning: true },
  "marked-ids": { meaning: "Text that starts like a comment was read as a node's id." },
  "matched-by-position": { meaning: "Values without ids were given to the nodes in order." },
  "merged-weights": { meaning: "A weight or a population in merged cells was counted once for each.", warning: true },
  mirrored: { meaning: "Each link was taken to run both ways." },
  "missing-rows": {
    meaning: "A matrix that need not be square lacks rows in a way that suggests a mistake.",
    warning: true,
  },
  "mostly-unlinked": {
    meaning: "Most nodes come from the curing file and have no links, which lowers every mean level.",
    warning: true,
  },
  "no-final-line-end": { meaning: "The last line has no line end, so the file may be truncated." },
  "no-links": { meaning: "No link joins two different nodes." },
  "no-place-row": {
    meaning: "A row of the curing file without links may be a total or headings, or stand for no place.",
    warning: true,
  },
  "not-mirrored": { meaning: "Commuters who all go one way were not mirrored." },
  "odd-id": {
    meaning: "An id may stand for a missing value, or be a number that a program has changed.",
    warning: true,
  },
  "odd-period": {
    meaning: "The labels of the periods may be out of order, or may name no periods.",
    warning: true,
  },
  "orders-summed": { meaning: 'The two orders of each pair were added up, as "direction" asks.' },
  "other-columns": { meaning: "Some parts of a folder have other columns than the rest.", warning: true },
  "partial-period": { meaning: "The dates may cover only part of the first or the last period." },
  "passed-over-table": {
    meaning: "A member of a zip file holds a table, but was passed over for its name.",
    warning: true,
  },
  "placeholder-id": { meaning: "An id may stand for an unknown place, or for none.", warning: true },
  "point-in-count": {
    meaning: "A count was read with decimals, though its mark could separate thousands.",
    warning: true,
  },
  "possible-totals": {
    meaning: "A row or a node may be the total of others, and would then count twice.",
    warning: true,
  },
  "repeated-pairs": { meaning: "The weights of a pair that appears more than once were added up." },
  "reversed-direction": { meaning: "The headings suggest that the links run the other way.", warning: true },
  "rounded-totals": {
    meaning: "Some nodes have about the sums of the other weights or more, and may be totals.",
    warning: true,
  },
  "rows-left-out": { meaning: 'Counts the rows that "where" left out.' },
  "heavy-self-loops": { meaning: "Self-loops have most of the weight that r0 scales." },
  "self-loops-dropped": { meaning: "Links from a node to itself were dropped." },
  "similar-ids": { meaning: "Two ids that look alike were kept as different nodes.", warning: true },
  "skipped-rows": { meaning: "Rows that hold no data, such as titles, remarks or totals, were skipped." },
  "square-table": { meaning: "A square table of numbers was read as a matrix, not as an edge list.", warning: true },
  "stray-row": { meaning: "A row whose ids occur in no other was read as a link, but may be headings.", warning: true },
  "summed-repeats": {
    meaning: "The weights of repeated pairs were added up, though nothing says that they should be.",
    warning: true,
  },
  "survey-under-plan": {
    meaning: "A prevalence that was observed under the plan in force would count that plan twice.",
    warning: true,
  },
  "text-order": { meaning: "The bounds of a test compare text whose natural order differs.", warning: true },
  "thousands-separator": { meaning: "Numbers were read with thousands separators." },
  "time-zone": { meaning: "Says in which zone the stored times of the periods were read." },
  transposed: { meaning: 'Sources and targets were swapped, as "transpose" asks.' },
  "unknown-rate-heading": {
    meaning: "It is not certain whether a column with an unknown heading holds the curing rates.",
    warning: true,
  },
  "unlinked-dropped": {
    meaning: 'The rows of the curing file for nodes without links were dropped, as "unlinked" asks.',
  },
  "unlisted-nodes": {
    meaning: "The curing file names nearly every node, and the others may be no places.",
    warning: true,
  },
  "unmatched-rows": {
    meaning: "The curing file has rows for nodes without links and lacks rows for others, so an id may be misspelt.",
    warning: true,
  },
  "unmatched-value": { meaning: 'A test of "where" may not select the rows that were meant.', warning: true },
  "unused-budget": { meaning: "The curing file has budgets, but no plan is in force.", warning: true },
  "unused-column": { meaning: "A column was recognised but had no effect." },
  "unused-setting": { meaning: "A setting had no effect on these files." },
  unweighted: { meaning: "Every link was given the weight 1." },
  "unweighted-mean": {
    meaning: "The plan depends on the mean level, and an unused column may be the population.",
    warning: true,
  },
  "utc-times": { meaning: "Times that have a zone were compared with bounds in UTC.", warning: true },
  "visited-only": {
    meaning: "A place has most of the people but none who travel, and so may lie outside the area of the survey.",
    warning: true,
  },
} as const satisfies CodeTable;

/** What `"strict": true` refuses. The list is closed, so that a new doubt cannot stop a feed that runs today. */
export const STRICT_WARNINGS: readonly string[] = [
  "columns-not-used",
  "decimal-point",
  "distance-as-weight",
  "first-row",
  "guessed-columns",
  "guessed-direction",
  "guessed-headings",
  "guessed-weight",
  "ignored-column",
  "implausible-r0",
  "missing-rows",
  "mostly-unlinked",
  "odd-id",
  "possible-totals",
  "reversed-direction",
  "similar-ids",
  "square-table",
  "unknown-rate-heading",
  "unmatched-rows",
  "unmatched-value",
] satisfies InputNoticeCode[];

export type InputNoticeCode = keyof typeof INPUT_NOTICES | ModelNoticeCode;
