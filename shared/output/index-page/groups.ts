import type { IndexEntry } from "../../schema/results-index.ts";

export interface Group {
  /** The folder that holds them; empty for those directly under inputs/. */
  readonly parent: string;
  /** In order of name, with numbers by value: week-2 before week-10. */
  readonly entries: readonly IndexEntry[];
  /** Whether the names differ only in their digits, as those of dates and weeks do. */
  readonly isSequence: boolean;
}

/** Siblings. Directly under inputs/, where unrelated datasets meet, only those of a sequence belong together. */
export function groupSiblings(datasets: readonly IndexEntry[]): Group[] {
  const byKey = new Map<string, IndexEntry[]>();
  const shapes = new Map<string, number>();
  for (const { dataset } of datasets) shapes.set(shape(dataset), (shapes.get(shape(dataset)) ?? 0) + 1);
  for (const entry of datasets.toSorted((a, b) => compareNames(a.dataset, b.dataset))) {
    const sequence = (shapes.get(shape(entry.dataset)) ?? 0) > 1 ? `/${shape(entry.dataset)}` : "";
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
      isSequence: entries.length > 1 && entries.every(({ dataset }) => shape(dataset) === shape(entries[0].dataset)),
    }));
}

/** A dataset's name within its folder. */
export function ownName(dataset: string): string {
  return dataset.slice(dataset.lastIndexOf("/") + 1);
}

function parentOf(dataset: string): string {
  return dataset.slice(0, Math.max(0, dataset.lastIndexOf("/")));
}

function shape(name: string): string {
  return name.replace(/\d+/g, "0");
}

function compareNames(a: string, b: string): number {
  const [first, second] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(20, "0")));
  return first < second ? -1 : Number(first > second);
}
