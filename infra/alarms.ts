import { Duration } from "aws-cdk-lib";
import { Alarm, type IMetric, Metric, TreatMissingData } from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { Construct } from "constructs";
import { METRICS_NAMESPACE, type MetricName, SERVICE_NAME } from "../functions/environment.ts";
import { allowAlarms } from "./alarm-topic.ts";

export interface Watched {
  readonly bucket: IBucket;
  readonly queue: IQueue;
  readonly deadLetterQueue: IQueue;
  readonly worker: IFunction;
  readonly sweeper: IFunction;
}

export function createAlarms(scope: Construct, watched: Watched, topic?: ITopic): Alarm[] {
  const { bucket, queue, deadLetterQueue, worker, sweeper } = watched;
  const dimensionsMap = { service: SERVICE_NAME, bucket: bucket.bucketName };
  const own = (metricName: MetricName): IMetric =>
    new Metric({ namespace: METRICS_NAMESPACE, metricName, dimensionsMap, statistic: "Sum" });
  const alarms: Record<string, { metric: IMetric; threshold?: number; alarmDescription: string }> = {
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
  };
  if (topic) allowAlarms(scope, topic);
  return Object.entries(alarms).map(([name, props]) => {
    const alarm = new Alarm(scope, `${name}Alarm`, {
      threshold: 1,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
      ...props,
    });
    if (topic) alarm.addAlarmAction(new SnsAction(topic));
    return alarm;
  });
}
