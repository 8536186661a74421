import { BatchProcessor, EventType, processPartialResponse } from "@aws-lambda-powertools/batch";
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from "aws-lambda";
import { fileRole } from "../shared/input/file-roles.ts";
import type { Announcer } from "../shared/pipeline/announce.ts";
import { eventBridgeAnnouncer, findEventBus } from "../shared/pipeline/event-bridge.ts";
import { listTree, type Snapshot } from "../shared/pipeline/input-tree.ts";
import { baseName, datasetOf } from "../shared/pipeline/keys.ts";
import { publishIndex } from "../shared/pipeline/publish-index.ts";
import { failDataset, type Pipeline, refreshDataset } from "../shared/pipeline/refresh.ts";
import type { Outcome } from "../shared/pipeline/status.ts";
import type { RunFailure } from "../shared/schema/status.ts";
import { S3Store } from "../shared/storage/s3-store.ts";
import type { Store } from "../shared/storage/store.ts";
import { MAX_DELIVERIES, variable, workerLimits } from "./environment.ts";
import type { Runner } from "./guarded-runner.ts";
import { parseMessage } from "./messages.ts";
import { logger, recordMetrics, recordStatus } from "./telemetry.ts";
import { WorkQueue } from "./work-queue.ts";

export type QueueHandler = (event: SQSEvent, context: Context) => Promise<SQSBatchResponse>;

/** About 45 minutes in all, and well short of the 16 steps at which Lambda takes a chain for a loop. */
const INDEX_ROUNDS = 8;

const GAVE_UP: RunFailure = {
  kind: "fault",
  code: "retries-exhausted",
  message:
    `${MAX_DELIVERIES - 1} attempts ended without a result. The worker's log gives the cause; if it shows none, ` +
    "Lambda ended the function, so raise its memory. The next sweep tries again, as does redriving the dead letters.",
};

export function createQueueHandler(runner: Runner): QueueHandler {
  const store = new S3Store(variable("BUCKET_NAME"));
  const queue = new WorkQueue(variable("QUEUE_URL"));
  const announcer = announcerOnFirstUse();

  return (event, context) => {
    logger.addContext(context);
    const pipeline = { store, announcer, onStatus: recordStatus, ...withinInvocation(runner, context) };
    const handle = async (record: SQSRecord): Promise<void> => {
      const delivery = Number(record.attributes.ApproximateReceiveCount);
      try {
        // If Lambda ends this invocation, the retry need not wait out the queue's six timeouts.
        await queue.redeliverAfter(record.receiptHandle, Math.ceil(context.getRemainingTimeInMillis() / 1000) + 60);
        await handleMessage(pipeline, queue, record.body, delivery);
      } catch (error) {
        logger.error("Message failed", {
          error,
          messageId: record.messageId,
          delivery,
          body: record.body.slice(0, 2000),
        });
        recordMetrics({ MessagesFailed: 1 });
        await queue.redeliverAfter(record.receiptHandle, Math.min(10 * 3 ** delivery, 900));
        throw error;
      }
    };
    const options = { processInParallel: false, throwOnFullBatchFailure: false };
    return processPartialResponse(event, handle, new BatchProcessor(EventType.SQS), options);
  };
}

/** Looks for the bus when there is something to announce, so that a missing one fails that message and raises an alarm. */
function announcerOnFirstUse(): Announcer {
  let announcer: Announcer | undefined;
  return async (status, announcementId) => {
    const warn = (text: string): void => logger.warn(text);
    announcer ??= eventBridgeAnnouncer(await findEventBus(variable("EVENT_BUS"), { warn }), variable("BUCKET_NAME"));
    await announcer(status, announcementId);
  };
}

/** Runs that stop in time for their status to be written. */
function withinInvocation(runner: Runner, context: Context): Pick<Pipeline, "run" | "limits"> {
  const started = Date.now();
  const available = context.getRemainingTimeInMillis();
  const deadline = started + available - Math.min(10_000, available / 4);
  const configured = workerLimits();
  // The context knows of memory that was added in the console, but an emulator's may say 128 whatever was deployed.
  const limits = { ...configured, memoryMb: Math.max(configured.memoryMb, Number(context.memoryLimitInMB) || 0) };
  let hasRun = false;
  const run = async (snapshot: Snapshot): Promise<Outcome> => {
    const used = (Date.now() - started) / available;
    const hadFairTime = used < (hasRun ? 0.05 : 0.5);
    hasRun = true;
    const outcome = await runner.run(snapshot, { limits, deadline });
    if (outcome.status === "failed" && outcome.error.code === "out-of-time" && !hadFairTime) {
      throw new Error("Earlier work used up this invocation's time. The next delivery starts afresh.");
    }
    return outcome;
  };
  return { run, limits };
}

async function handleMessage(pipeline: Pipeline, queue: WorkQueue, body: string, delivery: number): Promise<void> {
  const message = parseMessage(body);
  if (message.task === "index") {
    const { states } = await publishIndex(pipeline.store, { limits: pipeline.limits, announces: false });
    const nextRound = message.round + 1;
    if (states.some(({ current }) => !current) && nextRound < INDEX_ROUNDS) await queue.requestIndex(nextRound);
    return;
  }

  const keys = message.task === "changed" ? message.keys : [];
  for (const key of keys) await queue.requestRefresh(await heirsOf(pipeline.store, key));
  for (const dataset of message.task === "refresh" ? [message.dataset] : datasetsOf(keys)) {
    // Nothing runs after a last delivery that Lambda ends, so the failure is recorded first. A success replaces it.
    if (delivery >= MAX_DELIVERIES) await failDataset(pipeline, dataset, GAVE_UP);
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

/** The datasets below a key's folder that take, or took until it was deleted, this file's role from there. */
async function heirsOf(store: Store, key: string): Promise<string[]> {
  const folder = datasetOf(key);
  const role = fileRole(baseName(key));
  if (folder === undefined || role === undefined || role === "adjacency") return [];
  const tree = await listTree(store, folder);
  const hasNearerFile = (dataset: string): boolean =>
    tree.snapshot(dataset).inputs.some((input) => input.role === role && datasetOf(input.key) !== folder);
  return tree.datasets().filter((dataset) => dataset !== folder && !hasNearerFile(dataset));
}
