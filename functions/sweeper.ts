import type { Context } from "aws-lambda";
import { MAX_LISTED_KEYS } from "../shared/pipeline/input-tree.ts";
import { publishIndex } from "../shared/pipeline/publish-index.ts";
import { S3Store } from "../shared/storage/s3-store.ts";
import { variable, workerLimits } from "./environment.ts";
import { logger, recordMetrics } from "./telemetry.ts";
import { WorkQueue } from "./work-queue.ts";

/** Runs on the schedule: queues every stale dataset and writes the index. */
export async function handler(_event: unknown, context: Context): Promise<{ datasets: number; queued: number }> {
  logger.addContext(context);
  const store = new S3Store(variable("BUCKET_NAME"));
  const queue = new WorkQueue(variable("QUEUE_URL"));

  const wasIdle = await queue.isIdle();
  const { states, unusableKeys } = await publishIndex(store, { limits: workerLimits(), announces: true });
  // While the queue holds any message, a new file may only be waiting for its turn.
  const missed = wasIdle && (await queue.isIdle()) ? states.filter((state) => state.hasNewFiles) : [];
  if (missed.length > 0) {
    const datasets = missed.slice(0, MAX_LISTED_KEYS).map(({ dataset }) => dataset);
    logger.warn("Uploads came without a notification", { datasets });
  }

  const stale = states.filter((state) => state.stale).map(({ dataset }) => dataset);
  await queue.requestRefresh(stale);
  // The index now shows those as pending. The worker writes it again as they finish.
  if (stale.length > 0) await queue.requestIndex(0);

  const counts = { datasets: states.filter(({ retired }) => !retired).length, queued: stale.length };
  logger.info("Sweep finished", { ...counts, unusableKeys: unusableKeys.slice(0, MAX_LISTED_KEYS) });
  recordMetrics({ Datasets: counts.datasets, StaleDatasets: counts.queued, MissedUploads: missed.length });
  return counts;
}
