import { BatchProcessor, EventType, processPartialResponse } from "@aws-lambda-powertools/batch";
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from "aws-lambda";
import type { Announcer } from "../shared/pipeline/announce.ts";
import { eventBridgeAnnouncer, findEventBus } from "../shared/pipeline/event-bridge.ts";
import { S3Store } from "../shared/storage/s3-store.ts";
import { variable } from "./environment.ts";
import type { Runner } from "./guarded-runner.ts";
import { handleMessage } from "./handle-message.ts";
import { withinInvocation } from "./invocation.ts";
import { logger, recordMetrics, recordStatus } from "./telemetry.ts";
import { WorkQueue } from "./work-queue.ts";

export type QueueHandler = (event: SQSEvent, context: Context) => Promise<SQSBatchResponse>;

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
        // The queue hides a message for six timeouts. If Lambda ends this invocation, the retry should come sooner.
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
        await queue.redeliverAfter(record.receiptHandle, retryDelaySeconds(delivery));
        throw error;
      }
    };
    const options = { processInParallel: false, throwOnFullBatchFailure: false };
    return processPartialResponse(event, handle, new BatchProcessor(EventType.SQS), options);
  };
}

/** The waits are 30, 90, 270 and 810 seconds. */
function retryDelaySeconds(delivery: number): number {
  return Math.min(10 * 3 ** delivery, 900);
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
