import type { Context } from "aws-lambda";
import { MAX_LISTED_KEYS } from "../shared/pipeline/input-tree.ts";
import { publishIndex } from "../shared/pipeline/publish-index.ts";
import { surveyDatasets } from "../shared/pipeline/survey.ts";
import { S3Store } from "../shared/storage/s3-store.ts";
import { CHECK_REQUEST, keepRuns, overflowSize, variable, workerLimits } from "./environment.ts";
import { recordLongWaits, recordSweep, recordWhetherOnTime } from "./silence.ts";
import { logger, recordMetrics } from "./telemetry.ts";
import { WorkQueue } from "./work-queue.ts";

interface Counts {
  readonly datasets: number;
  readonly queued: number;
}

/** Runs on the schedule: queues every stale dataset and writes the index. */
export async function handler(event: unknown, context: Context): Promise<Counts> {
  logger.addContext(context);
  const store = new S3Store(variable("BUCKET_NAME"));
  const isCheck = (event as { task?: unknown } | null)?.task === CHECK_REQUEST.task;
  return isCheck && process.env.SWEEP_INTERVAL_SECONDS ? check(store) : sweep(store);
}

/** The daily check of a slow schedule publishes the metrics that the alarms need, and queues nothing. */
async function check(store: S3Store): Promise<Counts> {
  const { states } = await surveyDatasets(store, { announces: false });
  recordLongWaits(states);
  await recordWhetherOnTime(store);
  return { datasets: states.filter(({ retired }) => !retired).length, queued: 0 };
}

async function sweep(store: S3Store): Promise<Counts> {
  const queue = new WorkQueue(variable("QUEUE_URL"));
  const options = { limits: workerLimits(), announces: true, keepRuns: keepRuns(), overflow: overflowSize() };
  const wasIdle = await queue.isIdle();
  const { states, unusableKeys } = await publishIndex(store, options);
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
  recordLongWaits(states);
  await recordSweep(store);
  return counts;
}
