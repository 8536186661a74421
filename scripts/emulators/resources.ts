import { type EventBridgeClient, PutRuleCommand, PutTargetsCommand } from "@aws-sdk/client-eventbridge";
import { PutBucketNotificationConfigurationCommand, type S3Client } from "@aws-sdk/client-s3";
import {
  CreateQueueCommand,
  DeleteMessageCommand,
  GetQueueAttributesCommand,
  type Message,
  ReceiveMessageCommand,
  type SQSClient,
} from "@aws-sdk/client-sqs";
import { INPUTS } from "../../shared/pipeline/keys.ts";
import { EVENT_SOURCE } from "../../shared/schema/event-names.ts";

export interface QueueAddress {
  readonly url: string;
  readonly arn: string;
}

export async function createQueue(
  sqs: SQSClient,
  name: string,
  attributes?: Record<string, string>,
): Promise<QueueAddress> {
  const { QueueUrl: url = "" } = await sqs.send(new CreateQueueCommand({ QueueName: name, Attributes: attributes }));
  const { Attributes } = await sqs.send(new GetQueueAttributesCommand({ QueueUrl: url, AttributeNames: ["QueueArn"] }));
  return { url, arn: Attributes?.QueueArn ?? "" };
}

export async function notifyOfInputs(s3: S3Client, bucket: string, queue: QueueAddress): Promise<void> {
  await s3.send(
    new PutBucketNotificationConfigurationCommand({
      Bucket: bucket,
      NotificationConfiguration: {
        QueueConfigurations: [
          {
            QueueArn: queue.arn,
            Events: ["s3:ObjectCreated:*", "s3:ObjectRemoved:*"],
            Filter: { Key: { FilterRules: [{ Name: "prefix", Value: INPUTS }] } },
          },
        ],
      },
    }),
  );
}

/** Routes the announcements about one bucket from the default bus to a queue. */
export async function subscribeToRuns(events: EventBridgeClient, bucket: string, queue: QueueAddress): Promise<void> {
  const name = `runs-${bucket}`.slice(0, 64);
  const pattern = { source: [EVENT_SOURCE], detail: { bucket: [bucket] } };
  await events.send(new PutRuleCommand({ Name: name, EventPattern: JSON.stringify(pattern) }));
  await events.send(new PutTargetsCommand({ Rule: name, Targets: [{ Id: "queue", Arn: queue.arn }] }));
}

export async function receive(sqs: SQSClient, queue: QueueAddress, most: number): Promise<Message[]> {
  const request = { QueueUrl: queue.url, MaxNumberOfMessages: most, MessageSystemAttributeNames: ["All" as const] };
  return (await sqs.send(new ReceiveMessageCommand(request))).Messages ?? [];
}

/** Removes the messages that are visible now, and returns their bodies. */
export async function takeAll(sqs: SQSClient, queue: QueueAddress): Promise<string[]> {
  const bodies: string[] = [];
  for (let batch = await receive(sqs, queue, 10); batch.length > 0; batch = await receive(sqs, queue, 10)) {
    for (const { Body = "", ReceiptHandle } of batch) {
      bodies.push(Body);
      await sqs.send(new DeleteMessageCommand({ QueueUrl: queue.url, ReceiptHandle }));
    }
  }
  return bodies;
}

/** Counts the messages that are visible, delayed or in flight. */
export async function countMessages(sqs: SQSClient, queue: QueueAddress): Promise<number> {
  const { Attributes = {} } = await sqs.send(
    new GetQueueAttributesCommand({ QueueUrl: queue.url, AttributeNames: ["All"] }),
  );
  return Object.entries(Attributes)
    .filter(([name]) => name.startsWith("ApproximateNumberOfMessages"))
    .reduce((sum, [, count]) => sum + Number(count), 0);
}
