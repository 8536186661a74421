import { fileRole } from "../shared/input/file-roles.ts";
import { listTree } from "../shared/pipeline/input-tree.ts";
import { baseName, datasetOf } from "../shared/pipeline/keys.ts";
import { publishIndex } from "../shared/pipeline/publish-index.ts";
import { failDataset, type Pipeline, refreshDataset } from "../shared/pipeline/refresh.ts";
import type { RunFailure } from "../shared/schema/status.ts";
import type { Store } from "../shared/storage/store.ts";
import { MAX_DELIVERIES } from "./environment.ts";
import { parseMessage } from "./messages.ts";
import { logger } from "./telemetry.ts";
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

/** @param delivery How often the queue has delivered this message, counting from 1. */
export async function handleMessage(
  pipeline: Pipeline,
  queue: WorkQueue,
  body: string,
  delivery: number,
): Promise<void> {
  const message = parseMessage(body);
  if (message.task === "index") {
    const { states } = await publishIndex(pipeline.store, { limits: pipeline.limits, announces: false });
    const nextRound = message.round + 1;
    if (states.some(({ current }) => !current) && nextRound < INDEX_ROUNDS) await queue.requestIndex(nextRound);
    return;
  }

  const keys = message.task === "changed" ? message.keys : [];
  for (const key of keys) await queue.requestRefresh(await inheritorsOf(pipeline.store, key));
  for (const dataset of message.task === "refresh" ? [message.dataset] : datasetsOf(keys)) {
    // If Lambda ends the last delivery, nothing could record the failure afterwards. So it is recorded first,
    // and a success replaces it.
    if (delivery >= MAX_DELIVERIES) await failDataset(pipeline, dataset, RETRIES_EXHAUSTED);
    await refreshDataset(pipeline, dataset);
  }
}

function datasetsOf(keys: readonly string[]): Set<string> {
  const datasets = new Set<string>();
  for (const key of keys.filter((candidate) => !candidate.endsWith("/"))) {
    const dataset = datasetOf(key);
    if (dataset === undefined) logger.warn("The key cannot belong to a dataset", { key });
    else datasets.add(dataset);
  }
  return datasets;
}

/** The datasets below a file's folder that inherit it, or did until it was deleted. */
async function inheritorsOf(store: Store, key: string): Promise<string[]> {
  const folder = datasetOf(key);
  const role = fileRole(baseName(key));
  if (folder === undefined || role === undefined || role === "adjacency") return [];
  const tree = await listTree(store, folder);
  const hasNearerFile = (dataset: string): boolean =>
    tree.snapshot(dataset).inputs.some((input) => input.role === role && datasetOf(input.key) !== folder);
  return tree.datasets().filter((dataset) => dataset !== folder && !hasNearerFile(dataset));
}
