import type { Status } from "../schema/status.ts";
import { collect, type Store, type StoredObject } from "../storage/store.ts";
import { takeSnapshot } from "./input-tree.ts";
import { resultsFolder, runOf } from "./keys.ts";
import { describes, deservesRetry, namedRuns, readStatus } from "./status.ts";

export interface StoredRun {
  readonly runId: string;
  readonly keys: string[];
  /** When its newest file was written, in milliseconds since the epoch. */
  writtenAt: number;
}

/** S3 gives an object's time in whole seconds, and by its own clock. */
const CLOCK_SLACK_MS = 2000;

/** The runs in a listing with times, by the results folder of their dataset. */
export function runsByFolder(objects: readonly StoredObject[]): Map<string, StoredRun[]> {
  const folders = new Map<string, Map<string, StoredRun>>();
  for (const { key, writtenAt = 0 } of objects) {
    const place = runOf(key);
    if (!place) continue;
    const runs = folders.get(place.folder) ?? new Map<string, StoredRun>();
    const run = runs.get(place.runId) ?? { runId: place.runId, keys: [], writtenAt };
    run.keys.push(key);
    run.writtenAt = Math.max(run.writtenAt, writtenAt);
    folders.set(place.folder, runs.set(place.runId, run));
  }
  return new Map([...folders].map(([folder, runs]) => [folder, [...runs.values()]]));
}

/**
 * Returns the runs beyond the newest `keepRuns`. The runs that the status names count as newest, in the status's order:
 * file times would mislead, since a run keeps its old files when the inputs return to it. The other runs, which never
 * reached the status or have dropped off its list, follow by their times.
 */
export function surplusRuns(runs: readonly StoredRun[], status: Status, keepRuns: number | undefined): StoredRun[] {
  if (keepRuns === undefined) return [];
  const named = namedRuns(status);
  const rank = ({ runId }: StoredRun): number => (named.includes(runId) ? named.indexOf(runId) : named.length);
  const newestFirst = runs.toSorted((a, b) => rank(a) - rank(b) || b.writtenAt - a.writtenAt);
  // After a failure that deserves a retry, a larger machine may be analysing the same inputs. So a run that was written
  // since the failure, and that the status does not name, is neither counted nor deleted.
  const failedAt = deservesRetry(status, undefined) ? Date.parse(status.updatedAt) : Number.POSITIVE_INFINITY;
  const mayBeUnderWay = (run: StoredRun): boolean =>
    !named.includes(run.runId) && run.writtenAt > failedAt - CLOCK_SLACK_MS;
  return newestFirst.filter((run) => !mayBeUnderWay(run)).slice(keepRuns);
}

/**
 * Deletes a dataset's surplus runs, and returns their ids.
 *
 * It lists the runs first, and before each deletion makes sure that the status describes the present inputs. So the run
 * of any newer inputs is not in the list, however young. One race remains: the inputs may return to the bytes of an old
 * run just as it is deleted. The caller therefore refreshes the dataset afterwards, which writes that run again.
 */
export async function pruneRuns(store: Store, dataset: string, keepRuns: number): Promise<string[]> {
  const folder = resultsFolder(dataset);
  let runs = runsByFolder(await collect(store.list(folder, { detailed: true }))).get(folder) ?? [];
  const pruned: string[] = [];
  while (runs.length > keepRuns) {
    const snapshot = await takeSnapshot(store, dataset);
    const { status } = await readStatus(store, dataset);
    const oldest = describes(status, snapshot) ? surplusRuns(runs, status, keepRuns).at(-1) : undefined;
    if (!oldest) break;
    await Promise.all(oldest.keys.map((key) => store.remove(key)));
    pruned.push(oldest.runId);
    runs = runs.filter((run) => run !== oldest);
  }
  return pruned;
}
