import type { Failure, Limits, Status } from "../schema/status.ts";
import { ConflictError, collect, type Store } from "../storage/store.ts";
import { type Announcer, ensureAnnounced } from "./announce.ts";
import { hasRole, listTree, type Snapshot, sameInputs, takeSnapshot } from "./input-tree.ts";
import { runFolder } from "./keys.ts";
import type { Outcome } from "./outcome.ts";
import { describes, deservesRetry, nextStatus, readStatus, replaceStatus } from "./status.ts";

export interface Pipeline {
  readonly store: Store;
  /** Analyses exactly these files and stores the outputs; a ConflictError if one is replaced first. */
  readonly run: (snapshot: Snapshot) => Promise<Outcome>;
  /** The time and memory that `run` has; absent if they are unlimited. */
  readonly limits?: Limits;
  readonly announcer?: Announcer;
  /** Is called with each status that this worker writes. */
  readonly onStatus?: (status: Status) => void;
}

/** A run takes three rounds: analyse, write the status, look again. Only constant change needs this many. */
const MAX_ROUNDS = 20;

/**
 * Makes a dataset's status describe the files that are there now, and returns it; undefined if the folder is no dataset.
 *
 * Each round reads the status, then lists the inputs, then takes one step. It ends only on a round that finds the two
 * in agreement, so whoever writes last also checks last. A single check before the write would not do. Suppose that
 * the inputs go from A to B and back to A while B's status is being written: the worker that hears of the return
 * finds A's status and stops, and then B's status replaces it.
 */
export async function refreshDataset(pipeline: Pipeline, dataset: string): Promise<Status | undefined> {
  const { store, announcer } = pipeline;
  let finished: { readonly snapshot: Snapshot; readonly outcome: Outcome; written: boolean } | undefined;

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const stored = await readStatus(store, dataset);
    const { status } = stored;
    // Its writer may have died before announcing it, so that is done before it can be replaced.
    if (announcer) await ensureAnnounced(store, announcer, status);
    const snapshot = await takeSnapshot(store, dataset);
    if (stored.version === null && !(await isMeantAsDataset(store, snapshot))) return undefined;

    if (finished && !sameInputs(finished.snapshot.inputs, snapshot.inputs)) finished = undefined;
    if (describes(status, snapshot) && (finished?.written || (await isFinal(pipeline, status)))) return status;

    if (finished) {
      const next = nextStatus(status, snapshot, finished.outcome);
      finished.written = await replaceStatus(store, stored, next);
      if (finished.written) pipeline.onStatus?.(next);
    } else {
      const outcome = await outcomeOf(pipeline, snapshot);
      finished = outcome && { snapshot, outcome, written: false };
    }
  }
  throw new Error(`The files or the status of dataset ${JSON.stringify(dataset)} keep changing. Try again later.`);
}

/** Records a failure in place of a run, unless the status is already up to date. */
export async function failDataset(pipeline: Pipeline, dataset: string, error: Failure): Promise<void> {
  await refreshDataset({ ...pipeline, run: async () => ({ status: "failed", error }) }, dataset);
}

async function isMeantAsDataset(store: Store, snapshot: Snapshot): Promise<boolean> {
  const { dataset } = snapshot;
  return hasRole(snapshot, "adjacency") || (await listTree(store, dataset)).datasets().includes(dataset);
}

/** Whether another run of the same inputs would change nothing. */
async function isFinal({ store, limits }: Pipeline, status: Status): Promise<boolean> {
  if (status.status !== "succeeded") return !deservesRetry(status, limits);
  const present = await collect(store.list(runFolder(status.dataset, status.runId)));
  return Object.values(status.outputs).every((key) => present.some((object) => object.key === key));
}

/** Undefined if an input was replaced before it had been read. */
async function outcomeOf({ run }: Pipeline, snapshot: Snapshot): Promise<Outcome | undefined> {
  if (!hasRole(snapshot, "adjacency")) return { status: "waiting", missing: "adjacency" };
  if (!hasRole(snapshot, "curing") && !hasRole(snapshot, "config")) return { status: "waiting", missing: "curing" };
  try {
    return await run(snapshot);
  } catch (error) {
    if (error instanceof ConflictError) return undefined;
    throw error;
  }
}
