import type { IndexEntry } from "../../schema/results-index.ts";

export interface Group {
  /** The folder that holds the group's datasets; empty for those directly under inputs/. */
  readonly parent: string;
  /** In order of name, with numbers by value: week-2 before week-10. */
  readonly entries: readonly IndexEntry[];
  /** Whether the names differ only in their digits, as those of dates and weeks do. */
  readonly isSequence: boolean;
}

/** Groups datasets by their folder. Those directly under inputs/ are often unrelated, so each sequence there is a group of its own. */
export function groupSiblings(datasets: readonly IndexEntry[]): Group[] {
  const byKey = new Map<string, IndexEntry[]>();
  const patternCounts = new Map<string, number>();
  for (const { dataset } of datasets)
    patternCounts.set(pattern(dataset), (patternCounts.get(pattern(dataset)) ?? 0) + 1);
  for (const entry of datasets.toSorted((a, b) => compareNames(a.dataset, b.dataset))) {
    const sequence = (patternCounts.get(pattern(entry.dataset)) ?? 0) > 1 ? `/${pattern(entry.dataset)}` : "";
    const key = parentOf(entry.dataset) || sequence;
    const entries = byKey.get(key) ?? [];
    entries.push(entry);
    byKey.set(key, entries);
  }
  return [...byKey]
    .sort(([a], [b]) => compareNames(a, b))
    .map(([, entries]) => ({
      parent: parentOf(entries[0].dataset),
      entries,
      isSequence:
        entries.length > 1 && entries.every(({ dataset }) => pattern(dataset) === pattern(entries[0].dataset)),
    }));
}

export function shownName(dataset: string): string {
  return dataset === "." ? "inputs/" : dataset;
}

/** A dataset's name within its folder. */
export function ownName(dataset: string): string {
  return dataset.slice(dataset.lastIndexOf("/") + 1);
}

function parentOf(dataset: string): string {
  return dataset.slice(0, Math.max(0, dataset.lastIndexOf("/")));
}

/** Names that differ only in their digits have the same pattern. */
function pattern(name: string): string {
  return name.replace(/\d+/g, "0");
}

function compareNames(a: string, b: string): number {
  const [first, second] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(20, "0")));
  return first < second ? -1 : Number(first > second);
}
