import type { Duration } from "aws-cdk-lib";
import type { ISecurityGroup, IVpc, SubnetSelection } from "aws-cdk-lib/aws-ec2";
import type { ContainerImage } from "aws-cdk-lib/aws-ecs";
import type { IEventBus, Schedule } from "aws-cdk-lib/aws-events";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type { RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { TaskStateBaseProps } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";

export interface SisControlProps {
  /**
   * An existing bucket, of which only `inputs/` and `results/` are used. If a KMS key encrypts it, import it
   * with that `encryptionKey`, so that the functions may use the key.
   * @default - a private, encrypted, versioned, TLS-only bucket that outlives the stack
   */
  readonly bucket?: IBucket;
  /**
   * Encrypts the new bucket. An alias that is imported by name needs the CDK's flag
   * `@aws-cdk/aws-kms:applyImportedAliasPermissionsToPrincipal`.
   * @default - keys managed by S3
   */
  readonly encryptionKey?: IKey;
  /**
   * When to sweep the bucket for stale datasets and write the index; `false` for never.
   * @default Schedule.rate(Duration.days(1))
   */
  readonly schedule?: Schedule | false;
  /**
   * The longest time between two sweeps, beyond which an alarm goes off. Give it if the schedule is not known at
   * synthesis or names its years, or if `schedule` is false and something else invokes the sweeper.
   * @default - derived from the schedule
   */
  readonly sweepInterval?: Duration;
  /**
   * How many runs of each dataset to keep, the current one and the last success among them. Older runs are deleted.
   * @default - all, and no function may delete
   */
  readonly keepRuns?: number;
  /**
   * For how many whole days the new bucket keeps what was replaced or deleted, inputs included.
   * @default - for ever
   */
  readonly keepVersionsFor?: Duration;
  /**
   * Has a job on AWS Batch with Fargate take over each dataset for which the worker lacks time or memory.
   * @default - such a dataset stays failed
   */
  readonly overflow?: OverflowProps;
  /**
   * The worker's memory in MB, from 512 to 10,240. It also buys processor time. The sweeper gets as much, up to 1,024.
   * @default 3008
   */
  readonly memorySize?: number;
  /**
   * The longest that one analysis may take, from 10 seconds to 15 minutes.
   * @default Duration.minutes(15)
   */
  readonly timeout?: Duration;
  /**
   * The most analyses at once, from 2 to 1,000. It limits the queue's pollers and reserves nothing.
   * @default 5
   */
  readonly maxConcurrency?: number;
  /**
   * How long a notification waits, up to 15 minutes, so that files uploaded together are analysed together.
   * @default Duration.seconds(5)
   */
  readonly deliveryDelay?: Duration;
  /**
   * Where finished runs are announced.
   * @default - the account's default bus
   */
  readonly eventBus?: IEventBus;
  /**
   * Is notified when an alarm goes off. CloudWatch is added to its policy, if it has one, and to its key's.
   * @default - the alarms notify nobody
   */
  readonly alarmTopic?: ITopic;
  /** @default RetentionDays.ONE_MONTH */
  readonly logRetention?: RetentionDays;
}

export interface OverflowProps {
  readonly vpc: IVpc;
  /**
   * The job's subnets, which must reach S3, EventBridge, CloudWatch Logs and the image's registry. In public subnets a
   * job gets a public address.
   * @default - the private subnets or, if there are none, the isolated or else the public ones
   */
  readonly vpcSubnets?: SubnetSelection;
  /** @default - a new group that allows only outgoing traffic */
  readonly securityGroups?: ISecurityGroup[];
  /**
   * An x86-64 image from the Dockerfile in this release's `dist/functions`.
   * @default - Docker builds it on deployment
   */
  readonly image?: ContainerImage;
  /**
   * The job's memory in MB. Fargate allows only some sizes for each number of processors.
   * @default - the most that the processors allow
   */
  readonly memorySize?: number;
  /**
   * The job's processors: 1, 2, 4, 8, 16 or 32.
   * @default - 4, or the nearest number that allows the memory
   */
  readonly cpu?: number;
  /**
   * The longest that one job may take, from a minute to 14 days.
   * @default Duration.hours(12)
   */
  readonly timeout?: Duration;
}

export interface AnalyzeTaskProps extends Omit<TaskStateBaseProps, "integrationPattern"> {
  /** A dataset's name, a JSON path such as `"$.dataset"`, or a JSONata expression. */
  readonly dataset: string;
}

export interface ResultFilter {
  /** @default - both */
  readonly status?: "succeeded" | "failed";
  /**
   * This dataset and those below it.
   * @default - every dataset
   */
  readonly dataset?: string;
  /**
   * `"changed"` selects the runs in which the plan in force stops being enough, or is enough again.
   * `"not-enough"` selects every run in which it is not enough, a dataset's first included.
   * @default - every run, with a plan in force or without
   */
  readonly planInForce?: "changed" | "not-enough";
}

export interface ResultOptions extends ResultFilter {
  /**
   * Where the rule is created. Name the target's stack if that stack uses the construct, for instance through a grant.
   * @default - the construct or, for a queue in another stack, that stack
   */
  readonly scope?: Construct;
}
