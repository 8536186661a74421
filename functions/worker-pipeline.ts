import type { Context } from "aws-lambda";
import type { Maintenance } from "../shared/pipeline/maintain.ts";
import { S3Store } from "../shared/storage/s3-store.ts";
import { announcerOnFirstUse } from "./announcer.ts";
import { batchOverflow } from "./batch.ts";
import { keepRuns, variable } from "./environment.ts";
import type { Runner } from "./guarded-runner.ts";
import { withinInvocation } from "./invocation.ts";
import { logger, recordMetrics, recordRefusal, recordStatus } from "./telemetry.ts";
import { WorkQueue } from "./work-queue.ts";

/** The parts of the worker that are kept from one invocation to the next. */
export interface Worker {
  readonly queue: WorkQueue;
  pipelineFor(context: Context): Maintenance;
}

/** Datasets that are pruned within this time of each other share one new index. */
const RELINK_AFTER_MS = 30_000;

export function createWorker(runner: Runner): Worker {
  const store = new S3Store(variable("BUCKET_NAME"));
  const queue = new WorkQueue(variable("QUEUE_URL"));
  const announcer = announcerOnFirstUse();
  const onPruned = async (dataset: string, runIds: readonly string[]): Promise<void> => {
    logger.info("Runs pruned", { dataset, runIds });
    recordMetrics({ RunsPruned: runIds.length });
    await queue.postpone({ task: "relink", dataset }, Date.now() + RELINK_AFTER_MS);
  };
  const pipelineFor = (context: Context): Maintenance => ({
    store,
    announcer,
    keepRuns: keepRuns(),
    overflow: batchOverflow(),
    onStatus: recordStatus,
    onRefusal: recordRefusal,
    onPruned,
    ...withinInvocation(runner, context),
  });
  return { queue, pipelineFor };
}
