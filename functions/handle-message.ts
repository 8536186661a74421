import { fileRole } from "../shared/input/file-roles.ts";
import { isPart } from "../shared/input/folder-parts.ts";
import { MARKER_NAME, namedFoldersOf } from "../shared/pipeline/adjacency-folder.ts";
import { recordCheck } from "../shared/pipeline/check.ts";
import { ClaimedError } from "../shared/pipeline/claim.ts";
import { isAdjacencyKey, listTree } from "../shared/pipeline/input-tree.ts";
import { ancestorsOf, baseName, datasetOf } from "../shared/pipeline/keys.ts";
import { type Maintenance, maintainDataset } from "../shared/pipeline/maintain.ts";
import { jobOnRecord } from "../shared/pipeline/overflow-job.ts";
import { endJobRecord } from "../shared/pipeline/overflow-record.ts";
import { mendIndexLink, publishIndex } from "../shared/pipeline/publish-index.ts";
import { failDataset } from "../shared/pipeline/refresh.ts";
import type { RunFailure, Status } from "../shared/schema/status.ts";
import type { Store } from "../shared/storage/store.ts";
import { MAX_DELIVERIES } from "./environment.ts";
import { type Change, type EndedJob, parseMessage, type Refresh } from "./messages.ts";
import { beginLook, queueLook } from "./queued-look.ts";
import { logger, recordMetrics } from "./telemetry.ts";
import type { WorkQueue } from "./work-queue.ts";

/**
 * How often the index is written again while datasets are pending. The waits add up to about 45 minutes.
 * Each round sends the next, and Lambda stops such a chain as a loop at 16.
 */
const INDEX_ROUNDS = 8;

const RETRIES_EXHAUSTED: RunFailure = {
  kind: "fault",
  code: "retries-exhausted",
  message:
    `${MAX_DELIVERIES - 1} attempts ended without a result. The worker's log gives the cause; if it shows none, ` +
    "Lambda ended the function, so raise its memory. The next sweep tries again, as does redriving the dead letters.",
};

/** Lambda takes a chain of 16 messages, each sent while the one before was handled, for a loop, and stops it. */
const MAX_WAITS = 8;
/** The wait for another worker's claim doubles from this, so that seven waits outlast Lambda's longest timeout. */
const FIRST_WAIT_MS = 10_000;

/** One delivery of a message. */
export interface Delivery {
  readonly pipeline: Maintenance;
  readonly queue: WorkQueue;
  /** How often the queue has delivered this message, counting from 1. */
  readonly count: number;
  /** When Lambda ends the invocation, in milliseconds since the epoch. */
  readonly endsAt: number;
}

export async function handleMessage(delivery: Delivery, body: string): Promise<void> {
  const { pipeline, queue } = delivery;
  const message = parseMessage(body);
  switch (message.task) {
    case "index": {
      const { states } = await publishIndex(pipeline.store, { limits: pipeline.limits, announces: false });
      const nextRound = message.round + 1;
      if (states.some(({ current }) => !current) && nextRound < INDEX_ROUNDS) await queue.requestIndex(nextRound);
      return;
    }
    case "relink":
      return mendIndexLink(pipeline.store, message.dataset);
    case "refresh":
      return handleDataset(delivery, message);
    case "job ended":
      return handleEndedJob(delivery, message);
    case "look":
      await beginLook(pipeline.store, message.dataset);
      return handleDataset(delivery, message);
    case "changed":
      for (const change of message.changes) if (!change.key.endsWith("/")) await handleChange(delivery, change);
  }
}

async function handleChange(delivery: Delivery, { key, changedAt }: Change): Promise<void> {
  const { pipeline, queue, count } = delivery;
  // `submit --wait` needs an answer to its upload. Every submission writes a marker or an adjacency file, so only the
  // notifications of those two set `forUpload`.
  const folders = namedFoldersOf(key);
  for (const { key: folder, dataset } of folders) {
    const path = key.slice(folder.length);
    if (path === MARKER_NAME) await handleDataset(delivery, { dataset, forUpload: true });
    else if (isPart(path) || isAdjacencyKey(key))
      await queueLook(pipeline.store, queue, { dataset, changedAt, insists: count > 1 });
  }
  // A folder that is named like an adjacency folder may hold datasets instead of parts. A file in it therefore goes on
  // to be handled as a dataset's input, but only if its name gives it a role.
  if (folders.length > 0 && !fileRole(baseName(key))) return;

  const dataset = datasetOf(key);
  if (dataset === undefined) return logger.warn("The key cannot belong to a dataset", { key });
  await queue.requestRefresh(await inheritorsOf(pipeline.store, key));
  await handleDataset(delivery, { dataset, forUpload: isAdjacencyKey(key) });
}

async function handleDataset(delivery: Delivery, { dataset, forUpload, waits = 0 }: Refresh): Promise<void> {
  const { pipeline, queue, count, endsAt } = delivery;
  // If Lambda ends the last delivery, nothing could record the failure afterwards. So it is recorded first,
  // and a success replaces it.
  if (count >= MAX_DELIVERIES) await failDataset(pipeline, dataset, RETRIES_EXHAUSTED);
  let hasWritten = false;
  const onStatus = (status: Status): void => {
    hasWritten = true;
    pipeline.onStatus?.(status);
  };
  // A retry takes any claim. If it gave way, two messages that each kill their worker could postpone each other,
  // and neither would reach its last delivery.
  const claimTerms = { expiresAt: endsAt, insists: count > 1 || waits >= MAX_WAITS };
  try {
    const status = await maintainDataset({ ...pipeline, claimTerms, onStatus }, dataset);
    if (status && forUpload && !hasWritten) await recordCheck(pipeline.store, status);
  } catch (error) {
    if (!(error instanceof ClaimedError)) throw error;
    // The claim's holder may die with no message of its own left to retry, so this worker must look again later. It
    // sends a new message for that, since a redelivery would count towards MAX_DELIVERIES.
    const until = Math.min(error.expiresAt, Date.now() + FIRST_WAIT_MS * 2 ** waits);
    await queue.postpone({ task: "refresh", dataset, forUpload, waits: waits + 1 }, until);
  }
}

/** A Batch job records its own end if it can. This records a failure for a job that was killed or never ran. */
async function handleEndedJob(delivery: Delivery, { order, jobId, failed, reason }: EndedJob): Promise<void> {
  const { store } = delivery.pipeline;
  if (failed) {
    logger.error("Batch job failed", { dataset: order?.dataset, jobId, reason });
    recordMetrics({ OverflowFailures: 1 });
  }
  if (!order) return;
  if (failed) await jobOnRecord(store, order, jobId);
  await endJobRecord(store, order.dataset, jobId, { phase: "failed", reason });
  await handleDataset(delivery, { dataset: order.dataset });
}

/** The datasets below a file's folder that inherit it, or did until it was deleted. */
async function inheritorsOf(store: Store, key: string): Promise<string[]> {
  const folder = datasetOf(key);
  const role = fileRole(baseName(key));
  if (folder === undefined || role === undefined || role === "adjacency") return [];
  const tree = await listTree(store, folder);
  const hasNearerFile = (dataset: string): boolean =>
    tree.snapshot(dataset).inputs.some((input) => input.role === role && datasetOf(input.key) !== folder);
  return tree.datasets().filter((dataset) => ancestorsOf(dataset).includes(folder) && !hasNearerFile(dataset));
}
