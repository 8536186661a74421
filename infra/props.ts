import type { Duration } from "aws-cdk-lib";
import type { IEventBus, Schedule } from "aws-cdk-lib/aws-events";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type { RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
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

export interface ResultFilter {
  /** @default - both */
  readonly status?: "succeeded" | "failed";
  /**
   * This dataset and those below it.
   * @default - every dataset
   */
  readonly dataset?: string;
}

export interface ResultOptions extends ResultFilter {
  /**
   * Where the rule is created. Name the target's stack if that stack uses the construct, for instance through a grant.
   * @default - the construct or, for a queue in another stack, that stack
   */
  readonly scope?: Construct;
}
