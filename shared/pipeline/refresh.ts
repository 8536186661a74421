import { isDeepStrictEqual } from "node:util";
import type { FailedStatus, Status, StatusFailure, WorkerLimits } from "../schema/status.ts";
import { ConflictError, type Store } from "../storage/store.ts";
import { type Announcer, ensureAnnounced, type RefusalListener } from "./announce.ts";
import { Claim, type ClaimTerms } from "./claim.ts";
import { hasRole, holdsFor, listTree, type Snapshot, stateOf, takeSnapshot } from "./input-tree.ts";
import type { RunOutcome } from "./outcome.ts";
import { describes, hasOutputs, isFinal, nextStatus, readStatus, replaceStatus } from "./status.ts";

export interface Pipeline {
  readonly store: Store;
  /** Analyses exactly these files and stores the outputs; a ConflictError if one is replaced first. */
  readonly run: (snapshot: Snapshot) => Promise<RunOutcome>;
  /** The time and memory that `run` has; absent if they are unlimited. */
  readonly limits?: WorkerLimits;
  /** If given, each state of the inputs is claimed before it is analysed. */
  readonly claimTerms?: ClaimTerms;
  readonly announcer?: Announcer;
  /** Is called with each status that this worker writes. */
  readonly onStatus?: (status: Status) => void;
  readonly onRefusal?: RefusalListener;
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
 *
 * It throws a ClaimedError if another worker is analysing the present files.
 */
export async function refreshDataset(pipeline: Pipeline, dataset: string): Promise<Status | undefined> {
  const claim = pipeline.claimTerms && new Claim(pipeline.store, dataset, pipeline.claimTerms);
  try {
    return await refreshInRounds(pipeline, dataset, claim);
  } finally {
    await claim?.release();
  }
}

async function refreshInRounds(pipeline: Pipeline, dataset: string, claim?: Claim): Promise<Status | undefined> {
  const { store, announcer, limits } = pipeline;
  let finished: { readonly snapshot: Snapshot; readonly outcome: RunOutcome; written: boolean } | undefined;

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const stored = await readStatus(store, dataset);
    const { status } = stored;
    // The status's writer may have died before announcing it, so it is announced before this round can replace it.
    if (announcer) await ensureAnnounced(store, announcer, status, pipeline.onRefusal);
    const snapshot = await takeSnapshot(store, dataset);
    if (stored.version === null && !(await isMeantAsDataset(store, snapshot))) return undefined;

    if (finished && !holdsFor({ ...finished.snapshot, ...finished.outcome }, snapshot.inputs)) finished = undefined;
    if (describes(status, snapshot)) {
      // A failure that this call has just retried stands. A success is always checked, as it may have been pruned.
      const wasTried = status.status === "failed" && (finished?.written || isStillArchived(status, finished?.outcome));
      if (wasTried || (await isFinal(store, status, limits))) return status;
    }
    if (finished?.outcome.status === "succeeded" && !(await hasOutputs(store, dataset, finished.outcome.success))) {
      finished = undefined;
    }

    if (finished) {
      const next = nextStatus(status, snapshot, finished.outcome);
      finished.written = await replaceStatus(store, stored, next);
      if (finished.written) pipeline.onStatus?.(next);
      continue;
    }
    const missing = missingRole(snapshot);
    if (claim && !missing) {
      await claim.take(stateOf(snapshot.inputs));
      // The claim's last holder may have finished since this round read the status.
      if ((await readStatus(store, dataset)).version !== stored.version) continue;
    }
    const outcome: RunOutcome | undefined = missing ? { status: "waiting", missing } : await tryRun(pipeline, snapshot);
    finished = outcome && { snapshot, outcome, written: false };
  }
  throw new Error(`The files or the status of dataset ${JSON.stringify(dataset)} keep changing. Try again later.`);
}

/** Records a failure in place of a run, unless the status is already up to date. */
export async function failDataset(pipeline: Pipeline, dataset: string, error: StatusFailure): Promise<void> {
  await refreshDataset({ ...pipeline, claimTerms: undefined, run: async () => ({ status: "failed", error }) }, dataset);
}

async function isMeantAsDataset(store: Store, snapshot: Snapshot): Promise<boolean> {
  const { dataset } = snapshot;
  return hasRole(snapshot, "adjacency") || (await listTree(store, dataset)).datasets().includes(dataset);
}

/** Every sweep tries an archived input again. Until it is restored, that is no news to write or announce. */
function isStillArchived({ error }: FailedStatus, outcome: RunOutcome | undefined): boolean {
  return error.code === "archived-input" && isDeepStrictEqual(outcome, { status: "failed", error });
}

/** What the listing alone shows to be missing. */
function missingRole(snapshot: Snapshot): "adjacency" | "curing" | undefined {
  if (!hasRole(snapshot, "adjacency")) return "adjacency";
  // A folder's parts are put on record as soon as they have a marker, even if they then wait for curing rates.
  return snapshot.folder || hasRole(snapshot, "curing") || hasRole(snapshot, "config") ? undefined : "curing";
}

/** Undefined if an input was replaced before it had been read. */
async function tryRun({ run }: Pipeline, snapshot: Snapshot): Promise<RunOutcome | undefined> {
  try {
    return await run(snapshot);
  } catch (error) {
    if (error instanceof ConflictError) return undefined;
    throw error;
  }
}
