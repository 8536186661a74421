import { Duration } from "aws-cdk-lib";
import {
  Alarm,
  type AlarmProps,
  type CfnAlarm,
  ComparisonOperator,
  Metric,
  TreatMissingData,
} from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { Construct } from "constructs";
import { METRICS_NAMESPACE, type MetricName, SERVICE_NAME, SWEEP_SLACK_HOURS } from "../functions/environment.ts";
import { allowAlarms } from "./alarm-topic.ts";

export interface Watched {
  readonly bucket: IBucket;
  readonly queue: IQueue;
  readonly deadLetterQueue: IQueue;
  readonly worker: IFunction;
  readonly sweeper: IFunction;
}

export interface AlarmSettings {
  readonly topic: ITopic | undefined;
  /** The longest time between two reports that the sweeps are on time; undefined if none are expected. */
  readonly heartbeat: Duration | undefined;
  readonly hasOverflow: boolean;
}

type AlarmSpec = Partial<AlarmProps> & Pick<AlarmProps, "metric">;

/** Users can index the construct's `alarms`, so their order is public: add new ones at the end. */
export function createAlarms(scope: Construct, watched: Watched, settings: AlarmSettings): Alarm[] {
  const { bucket, queue, deadLetterQueue, worker, sweeper } = watched;
  const { topic, heartbeat, hasOverflow } = settings;
  const dimensionsMap = { service: SERVICE_NAME, bucket: bucket.bucketName };
  const own = (metricName: MetricName): Metric =>
    new Metric({ namespace: METRICS_NAMESPACE, metricName, dimensionsMap, statistic: "Sum" });
  const specs: Record<string, AlarmSpec> = {
    DeadLetters: {
      metric: deadLetterQueue.metricApproximateNumberOfMessagesVisible(),
      alarmDescription:
        "A message failed on every delivery. Find the cause in the worker's log, then redrive the queue.",
    },
    QueueAge: {
      metric: queue.metricApproximateAgeOfOldestMessage(),
      threshold: Duration.hours(1).toSeconds(),
      alarmDescription:
        "Work has waited for an hour, so results are stale. Check for throttling, or raise maxConcurrency.",
    },
    WorkerErrors: {
      metric: worker.metricErrors(),
      alarmDescription: "The worker crashed, or Lambda ended it. See its log.",
    },
    SweeperErrors: {
      metric: sweeper.metricErrors(),
      alarmDescription: "A scheduled sweep failed, so the index may be stale. See the sweeper's log.",
    },
    LimitsExceeded: {
      metric: own("LimitsExceeded"),
      alarmDescription: "An analysis ran out of time or memory. Its latest.json says what to raise.",
    },
    Faults: {
      metric: own("Faults"),
      alarmDescription: "A dataset failed through no fault of its input. See its latest.json and the worker's log.",
    },
    MissedUploads: {
      metric: own("MissedUploads"),
      alarmDescription: "A sweep found uploads that no notification announced. Check the bucket's notifications.",
    },
    EventsRefused: {
      metric: own("EventsRefused"),
      alarmDescription: "EventBridge refused a run's event. Search the worker's log for 'Event refused'.",
    },
    LongWait: {
      metric: own("DatasetsWaitingADay").with({ statistic: "Maximum" }),
      // Only the sweeper publishes this metric, so the alarm keeps its state from one sweep to the next.
      treatMissingData: TreatMissingData.IGNORE,
      alarmDescription: "A dataset has waited a day for a file. The index says which, and what is missing.",
    },
  };
  if (hasOverflow) {
    specs.OverflowFailures = {
      metric: own("OverflowFailures"),
      alarmDescription: "A job on AWS Batch failed. The latest.json of its dataset gives the cause and the remedy.",
    };
  }
  if (topic) allowAlarms(scope, topic);
  const alarms = Object.entries(specs).map(([name, spec]) => createAlarm(scope, name, spec, topic));
  return heartbeat ? [...alarms, createOverdueAlarm(scope, own("SweepsOnTime"), heartbeat, topic)] : alarms;
}

/** Goes off if the queue holds an event that a target of `onResult` refused. */
export function createUndeliveredAlarm(scope: Construct, name: string, queueName: string, topic?: ITopic): Alarm {
  const metric = new Metric({
    namespace: "AWS/SQS",
    metricName: "ApproximateNumberOfMessagesVisible",
    dimensionsMap: { QueueName: queueName },
    statistic: "Maximum",
  });
  const alarmDescription = "A target of onResult refused an event. The attributes of the dead letter say why.";
  return createAlarm(scope, name, { metric, alarmDescription }, topic);
}

function createOverdueAlarm(scope: Construct, onTime: Metric, heartbeat: Duration, topic?: ITopic): Alarm {
  const hours = Math.ceil(heartbeat.toHours({ integral: false })) + SWEEP_SLACK_HOURS;
  const spec = {
    metric: onTime.with({ period: Duration.hours(1) }),
    comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
    evaluationPeriods: hours,
    treatMissingData: TreatMissingData.BREACHING,
    alarmDescription: "A sweep is overdue. Check that the schedule's rule is enabled, and see the sweeper's log.",
  };
  const alarm = createAlarm(scope, "SweepOverdue", spec, topic);
  // The hours before a deployment have no data either, so a new alarm would go off before the first sweep is due.
  (alarm.node.defaultChild as CfnAlarm).warmUpConfiguration = { warmUpPeriodDurationInMinutes: 60 * hours };
  return alarm;
}

function createAlarm(scope: Construct, name: string, spec: AlarmSpec, topic?: ITopic): Alarm {
  const defaults = { threshold: 1, evaluationPeriods: 1, treatMissingData: TreatMissingData.NOT_BREACHING };
  const alarm = new Alarm(scope, `${name}Alarm`, { ...defaults, ...spec });
  if (topic) alarm.addAlarmAction(new SnsAction(topic));
  return alarm;
}
