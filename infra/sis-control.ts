import { Duration, Stack, Token } from "aws-cdk-lib";
import type { Alarm } from "aws-cdk-lib/aws-cloudwatch";
import { EventBus, type IEventBus, type IRuleTarget, Rule, Schedule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import { Grant, type IGrantable } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { SqsEventSource } from "aws-cdk-lib/aws-lambda-event-sources";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { type IQueue, Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { type Environment, MAX_DELIVERIES } from "../functions/environment.ts";
import {
  INDEX_KEY,
  INDEX_PAGE_KEY,
  INPUTS,
  inputsFolder,
  isDatasetName,
  RESULTS,
  ROOT_DATASET,
  resultsFolder,
} from "../shared/pipeline/keys.ts";
import { DETAIL_TYPES, EVENT_SOURCE } from "../shared/schema/event-names.ts";
import { createAlarms } from "./alarms.ts";
import { createBucket } from "./bucket.ts";
import { grantBucketAccess } from "./bucket-access.ts";
import { bundledFunction } from "./bundled-function.ts";
import { capacityOf } from "./capacity.ts";
import { checkKeyCanBeGranted } from "./encryption-key.ts";
import { watchExistingBucket, watchNewBucket } from "./notifications.ts";
import type { ResultOptions, SisControlProps } from "./props.ts";
import { createResultRule } from "./result-rule.ts";

const QUEUE_DEFAULTS = { encryption: QueueEncryption.SQS_MANAGED, enforceSSL: true };

/**
 * Analyses every dataset that lands under a bucket's `inputs/`, writes to its `results/` and announces each run.
 * The ids of its children make the logical ids of deployed resources: changing one replaces that resource.
 */
export class SisControl extends Construct {
  readonly bucket: IBucket;
  readonly queue: IQueue;
  readonly deadLetterQueue: IQueue;
  readonly eventBus: IEventBus;
  /** Analyses the datasets that the queue names. */
  readonly worker: IFunction;
  /** Queues the stale datasets and writes the index. Invoke it, with any payload, to sweep now. */
  readonly sweeper: IFunction;
  readonly alarms: readonly Alarm[];
  /** The stacks of the resources that were passed in. */
  private readonly upstream: readonly Stack[];

  constructor(scope: Construct, id: string, props: SisControlProps = {}) {
    super(scope, id);
    if (props.bucket && props.encryptionKey) {
      throw new Error(
        "encryptionKey is for a new bucket. Give an existing bucket's key to Bucket.fromBucketAttributes.",
      );
    }
    const { memorySize, sweeperMemorySize, timeout, maxConcurrency, deliveryDelay } = capacityOf(props);
    const given = [props.bucket, props.encryptionKey, props.eventBus, props.alarmTopic];
    this.upstream = given.flatMap((resource) => (resource ? [Stack.of(resource)] : []));

    this.deadLetterQueue = new Queue(this, "DeadLetterQueue", {
      ...QUEUE_DEFAULTS,
      retentionPeriod: Duration.days(14),
    });
    const queue = new Queue(this, "Queue", {
      ...QUEUE_DEFAULTS,
      deliveryDelay,
      visibilityTimeout: Duration.seconds(6 * timeout.toSeconds()),
      deadLetterQueue: { queue: this.deadLetterQueue, maxReceiveCount: MAX_DELIVERIES },
    });
    this.queue = queue;
    if (props.bucket) {
      this.bucket = props.bucket;
      watchExistingBucket(this, props.bucket, queue);
    } else {
      const bucket = createBucket(this, props.encryptionKey);
      this.bucket = bucket;
      watchNewBucket(bucket, queue);
    }
    if (this.bucket.encryptionKey) checkKeyCanBeGranted(this.bucket.encryptionKey);
    this.eventBus = props.eventBus ?? EventBus.fromEventBusName(this, "DefaultBus", "default");

    const environment: Environment = {
      BUCKET_NAME: this.bucket.bucketName,
      QUEUE_URL: queue.queueUrl,
      EVENT_BUS: props.eventBus?.eventBusArn ?? "default",
      WORKER_MEMORY_MB: `${memorySize}`,
      WORKER_TIMEOUT_SECONDS: `${timeout.toSeconds()}`,
    };
    const shared = { environment, logRetention: props.logRetention };

    const description = "sis-control: analyses the datasets that the queue names";
    this.worker = bundledFunction(this, "Worker", { ...shared, entry: "worker", description, memorySize, timeout });
    // One message at a time gives each analysis the whole timeout.
    this.worker.addEventSource(
      new SqsEventSource(queue, { batchSize: 1, maxConcurrency, reportBatchItemFailures: true }),
    );
    grantBucketAccess(this.bucket, this.worker, { read: [`${INPUTS}*`, `${RESULTS}*`], write: [`${RESULTS}*`] });
    queue.grant(this.worker, "sqs:SendMessage");
    this.eventBus.grantPutEventsTo(this.worker);
    if (props.eventBus) {
      // The worker checks that the bus exists, since EventBridge accepts and drops events for one that does not.
      const resourceArns = [props.eventBus.eventBusArn];
      Grant.addToPrincipal({ grantee: this.worker, actions: ["events:DescribeEventBus"], resourceArns });
    }

    this.sweeper = bundledFunction(this, "Sweeper", {
      ...shared,
      entry: "sweeper",
      description: "sis-control: queues the stale datasets and writes the index",
      memorySize: sweeperMemorySize,
      timeout: Duration.minutes(15),
    });
    grantBucketAccess(this.bucket, this.sweeper, { read: [`${RESULTS}*`], write: [INDEX_KEY, INDEX_PAGE_KEY] });
    queue.grant(this.sweeper, "sqs:SendMessage", "sqs:GetQueueAttributes");
    const { schedule = Schedule.rate(Duration.days(1)) } = props;
    if (schedule) new Rule(this, "Schedule", { schedule, targets: [new LambdaFunction(this.sweeper)] });

    this.alarms = createAlarms(this, this, props.alarmTopic);
  }

  /**
   * Lets a producer add, replace and remove input files.
   * @param dataset Only this dataset and those below it.
   */
  grantWriteInputs(grantee: IGrantable, dataset: string = ROOT_DATASET): Grant {
    const keys = [`${inputsFolder(checkedDataset(dataset))}*`];
    return grantBucketAccess(this.bucket, grantee, { write: keys, remove: keys });
  }

  /**
   * Lets a consumer read statuses and outputs.
   * @param dataset Only this dataset and those below it, which leaves out the index.
   */
  grantReadResults(grantee: IGrantable, dataset: string = ROOT_DATASET): Grant {
    return grantBucketAccess(this.bucket, grantee, { read: [`${resultsFolder(checkedDataset(dataset))}*`] });
  }

  /** Sends this deployment's finished runs to a target, at least once each. */
  onResult(id: string, target: IRuleTarget, options: ResultOptions = {}): Rule {
    const dataset = checkedDataset(options.dataset ?? ROOT_DATASET);
    return createResultRule(this, id, {
      eventBus: this.eventBus,
      eventPattern: {
        source: [EVENT_SOURCE],
        detailType: options.status ? [DETAIL_TYPES[options.status]] : Object.values(DETAIL_TYPES),
        detail: {
          bucket: [this.bucket.bucketName],
          ...(dataset !== ROOT_DATASET && { dataset: [dataset, { prefix: `${dataset}/` }] }),
        },
      },
      target,
      scope: options.scope,
      upstream: this.upstream,
    });
  }
}

function checkedDataset(dataset: string): string {
  // A policy would read * and ? as wildcards.
  if (Token.isUnresolved(dataset) || (isDatasetName(dataset) && !/[*?]/.test(dataset))) return dataset;
  throw new Error(
    `dataset is "${dataset}". Give a path under inputs/ such as "us/weekly", with no wildcard or outer slash.`,
  );
}
