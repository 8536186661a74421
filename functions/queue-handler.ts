import { BatchProcessor, EventType, processPartialResponse } from "@aws-lambda-powertools/batch";
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from "aws-lambda";
import type { Refusal, RefusalListener } from "../shared/pipeline/announce.ts";
import { handleMessage } from "./handle-message.ts";
import { logger, recordMetrics } from "./telemetry.ts";
import type { Worker } from "./worker-pipeline.ts";

export function handleQueueEvent(worker: Worker, event: SQSEvent, context: Context): Promise<SQSBatchResponse> {
  const { queue } = worker;
  const pipeline = worker.pipelineFor(context);
  const handle = async (record: SQSRecord): Promise<void> => {
    const count = Number(record.attributes.ApproximateReceiveCount);
    const remainingMs = context.getRemainingTimeInMillis();
    const endsAt = Date.now() + remainingMs;
    let unmended: Refusal | undefined;
    const onRefusal: RefusalListener = (status, refusal) => {
      if (refusal.mendable) unmended = refusal;
      pipeline.onRefusal?.(status, refusal);
    };
    try {
      // The queue hides a message for six timeouts. If Lambda ends this invocation, the retry should come sooner.
      await queue.redeliverAfter(record.receiptHandle, Math.ceil(remainingMs / 1000) + 60);
      await handleMessage({ pipeline: { ...pipeline, onRefusal }, queue, count, endsAt }, record.body);
      // The analysis is done, but the message fails so that the event is tried again: a newly granted permission can
      // take a while to apply.
      if (unmended) throw new Error(`The run was not announced. ${unmended.reason}`);
    } catch (error) {
      const { messageId, body } = record;
      logger.error("Message failed", { error, messageId, delivery: count, body: body.slice(0, 2000) });
      recordMetrics({ MessagesFailed: 1 });
      await queue.redeliverAfter(record.receiptHandle, retryDelaySeconds(count));
      throw error;
    }
  };
  const options = { processInParallel: false, throwOnFullBatchFailure: false };
  return processPartialResponse(event, handle, new BatchProcessor(EventType.SQS), options);
}

/** The waits are 30, 90, 270 and 810 seconds. */
function retryDelaySeconds(delivery: number): number {
  return Math.min(10 * 3 ** delivery, 900);
}
