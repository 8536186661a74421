import { Duration, Names, Stack } from "aws-cdk-lib";
import type { Alarm } from "aws-cdk-lib/aws-cloudwatch";
import { EventBus, type IEventBus, type IRuleTarget, type Rule } from "aws-cdk-lib/aws-events";
import { Grant, type IGrantable } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { SqsEventSource } from "aws-cdk-lib/aws-lambda-event-sources";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { TaskStateBase } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import type { Environment } from "../functions/environment.ts";
import {
  INDEX_KEY,
  INDEX_PAGE_KEY,
  INPUTS,
  inputsFolder,
  RESULTS,
  ROOT_DATASET,
  resultsFolder,
} from "../shared/pipeline/keys.ts";
import { createAlarms, createUndeliveredAlarm } from "./alarms.ts";
import { AnalyzeTask } from "./analyze-task.ts";
import { createBucket } from "./bucket.ts";
import { grantBucketAccess, grantPruning } from "./bucket-access.ts";
import { bundledFunction } from "./bundled-function.ts";
import { capacityOf } from "./capacity.ts";
import { checkedDataset, checkProps } from "./checks.ts";
import { checkKeyCanBeGranted } from "./encryption-key.ts";
import { watchExistingBucket, watchNewBucket } from "./notifications.ts";
import { Overflow } from "./overflow.ts";
import type { AnalyzeTaskProps, ResultOptions, SisControlProps } from "./props.ts";
import { createDeadLetterQueue, createWorkQueue } from "./queues.ts";
import { resultPattern } from "./result-pattern.ts";
import { createResultRule } from "./result-rule.ts";
import { scheduleSweeps } from "./schedule.ts";

/**
 * Analyses every dataset that lands under a bucket's `inputs/`, writes to its `results/` and announces each run.
 * The ids of its children make the logical ids of deployed resources: changing one replaces that resource.
 */
export class SisControl extends Construct {
  readonly bucket: IBucket;
  readonly queue: IQueue;
  readonly deadLetterQueue: IQueue;
  readonly eventBus: IEventBus;
  /** Analyses the datasets that the queue names. Invoke it with `{ "dataset": "us" }` to get that one's status. */
  readonly worker: IFunction;
  /** Queues the stale datasets and writes the index. Invoke it, with any payload, to sweep now. */
  readonly sweeper: IFunction;
  readonly alarms: readonly Alarm[];
  /** The same list as `alarms`, to which `onResult` adds. */
  private readonly alarmList: Alarm[];
  private readonly alarmTopic: ITopic | undefined;
  /** The stacks of the resources that were passed in. */
  private readonly upstream: readonly Stack[];

  constructor(scope: Construct, id: string, props: SisControlProps = {}) {
    super(scope, id);
    checkProps(props);
    const { memorySize, sweeperMemorySize, timeout, maxConcurrency, deliveryDelay } = capacityOf(props);
    const { logRetention, keepRuns } = props;
    const given = [props.bucket, props.encryptionKey, props.eventBus, props.alarmTopic, props.overflow?.vpc];
    this.upstream = given.flatMap((resource) => (resource ? [Stack.of(resource)] : []));
    this.alarmTopic = props.alarmTopic;

    this.deadLetterQueue = createDeadLetterQueue(this, "DeadLetterQueue");
    const queue = createWorkQueue(this, this.deadLetterQueue, { timeout, deliveryDelay });
    this.queue = queue;
    if (props.bucket) {
      this.bucket = props.bucket;
      watchExistingBucket(this, props.bucket, queue);
    } else {
      const bucket = createBucket(this, props);
      this.bucket = bucket;
      watchNewBucket(bucket, queue);
    }
    if (this.bucket.encryptionKey) checkKeyCanBeGranted(this.bucket.encryptionKey);
    this.eventBus = props.eventBus ?? EventBus.fromEventBusName(this, "DefaultBus", "default");

    const places = { BUCKET_NAME: this.bucket.bucketName, EVENT_BUS: props.eventBus?.eventBusArn ?? "default" };
    const overflow =
      props.overflow && new Overflow(this, "Overflow", props.overflow, { places, queue, maxConcurrency, logRetention });
    const environment: Environment = {
      ...places,
      QUEUE_URL: queue.queueUrl,
      WORKER_MEMORY_MB: `${memorySize}`,
      WORKER_TIMEOUT_SECONDS: `${timeout.toSeconds()}`,
      ...(keepRuns !== undefined && { KEEP_RUNS: `${keepRuns}` }),
      ...overflow?.environment,
    };
    const shared = { environment, logRetention };

    const description = "sis-control: analyses the datasets that the queue names";
    this.worker = bundledFunction(this, "Worker", { ...shared, entry: "worker", description, memorySize, timeout });
    // One message at a time gives each analysis the whole timeout.
    this.worker.addEventSource(
      new SqsEventSource(queue, { batchSize: 1, maxConcurrency, reportBatchItemFailures: true }),
    );
    for (const analyser of overflow ? [this.worker, overflow.jobRole] : [this.worker]) {
      grantBucketAccess(this.bucket, analyser, { read: [`${INPUTS}*`, `${RESULTS}*`], write: [`${RESULTS}*`] });
      this.eventBus.grantPutEventsTo(analyser);
      if (!props.eventBus) continue;
      // The worker and the job check that the bus exists, since EventBridge accepts and drops events for a missing bus.
      const resourceArns = [props.eventBus.eventBusArn];
      Grant.addToPrincipal({ grantee: analyser, actions: ["events:DescribeEventBus"], resourceArns });
    }
    queue.grant(this.worker, "sqs:SendMessage");
    overflow?.grantSubmit(this.worker);
    if (keepRuns !== undefined) grantPruning(this.bucket, this.worker);

    const sweeper = bundledFunction(this, "Sweeper", {
      ...shared,
      entry: "sweeper",
      description: "sis-control: queues the stale datasets and writes the index",
      memorySize: sweeperMemorySize,
      timeout: Duration.minutes(15),
    });
    this.sweeper = sweeper;
    grantBucketAccess(this.bucket, sweeper, { read: [`${RESULTS}*`], write: [INDEX_KEY, INDEX_PAGE_KEY] });
    queue.grant(sweeper, "sqs:SendMessage", "sqs:GetQueueAttributes");
    const heartbeat = scheduleSweeps(this, sweeper, this.bucket, props);

    this.alarmList = createAlarms(this, this, {
      topic: this.alarmTopic,
      heartbeat,
      hasOverflow: overflow !== undefined,
    });
    this.alarms = this.alarmList;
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

  /**
   * A Step Functions task that brings a dataset up to date. Its output is the dataset's status, even a failed or
   * waiting one. It retries what may pass, and its state machine is granted the call.
   */
  analyzeTask(scope: Construct, id: string, props: AnalyzeTaskProps): TaskStateBase {
    return new AnalyzeTask(scope, id, this.worker, props);
  }

  /**
   * Sends this deployment's finished runs to a target, at least once each. An event that the target refuses goes to a
   * new queue with an alarm, unless the target has a dead-letter queue of its own.
   */
  onResult(id: string, target: IRuleTarget, options: ResultOptions = {}): Rule {
    const { rule, undelivered } = createResultRule(this, id, {
      eventBus: this.eventBus,
      eventPattern: resultPattern(this.bucket.bucketName, options),
      target,
      scope: options.scope,
      upstream: this.upstream,
    });
    if (!undelivered) return rule;
    const name = rule.node.scope === this ? id : Names.uniqueId(rule);
    this.alarmList.push(createUndeliveredAlarm(this, `${name}Undelivered`, undelivered, this.alarmTopic));
    return rule;
  }
}
