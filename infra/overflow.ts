import { Duration, Size, Stack, Token, Validations } from "aws-cdk-lib";
import {
  Action,
  EcsFargateContainerDefinition,
  EcsJobDefinition,
  FargateComputeEnvironment,
  JobQueue,
  Reason,
  RetryStrategy,
} from "aws-cdk-lib/aws-batch";
import { Platform } from "aws-cdk-lib/aws-ecr-assets";
import { ContainerImage, LogDriver } from "aws-cdk-lib/aws-ecs";
import { Rule } from "aws-cdk-lib/aws-events";
import { SqsQueue } from "aws-cdk-lib/aws-events-targets";
import type { IGrantable, IRole } from "aws-cdk-lib/aws-iam";
import type { RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { type Environment, RETRY_EXIT_STATUS } from "../functions/environment.ts";
import { BUNDLE, createLogGroup, createRole } from "./bundled-function.ts";
import { jobSizeOf } from "./job-size.ts";
import type { OverflowProps } from "./props.ts";

/** What the jobs share with the rest of the deployment. */
export interface Deployment {
  readonly places: Pick<Environment, "BUCKET_NAME" | "EVENT_BUS">;
  /** The worker's queue, which hears of each job's end. */
  readonly queue: IQueue;
  readonly maxConcurrency: number;
  readonly logRetention: RetentionDays | undefined;
}

/** Only trouble that may pass is tried again. Batch retries whatever no rule matches, so the last rule matches all. */
const RETRY_STRATEGIES = [
  RetryStrategy.of(Action.RETRY, Reason.custom({ onExitCode: `${RETRY_EXIT_STATUS}` })),
  RetryStrategy.of(Action.RETRY, Reason.custom({ onStatusReason: "CannotPullContainerError*" })),
  RetryStrategy.of(Action.RETRY, Reason.custom({ onStatusReason: "ResourceInitializationError*" })),
  RetryStrategy.of(Action.EXIT, Reason.custom({ onStatusReason: "*" })),
];

/** Runs the datasets that are too large for the worker on AWS Batch. Nothing runs, or costs, between jobs. */
export class Overflow extends Construct {
  /** The role of the job's own code, which may do nothing yet. */
  readonly jobRole: IRole;
  /** What the functions need to know to start a job. */
  readonly environment: Pick<Environment, "OVERFLOW_SIZE" | "OVERFLOW_JOB_QUEUE" | "OVERFLOW_JOB_DEFINITION">;
  private readonly jobQueue: JobQueue;
  private readonly jobDefinition: EcsJobDefinition;

  constructor(scope: Construct, id: string, props: OverflowProps, deployment: Deployment) {
    super(scope, id);
    const { vpc, vpcSubnets, securityGroups } = props;
    const size = jobSizeOf(props);
    const { maxConcurrency } = deployment;
    const computeEnvironment = new FargateComputeEnvironment(this, "Compute", {
      vpc,
      vpcSubnets,
      securityGroups,
      maxvCpus: Token.isUnresolved(maxConcurrency) ? undefined : maxConcurrency * size.cpu,
    });
    this.jobQueue = new JobQueue(this, "Queue", { computeEnvironments: [{ computeEnvironment, order: 1 }] });

    this.jobRole = createRole(this, "JobRole", "ecs-tasks.amazonaws.com");
    const logGroup = createLogGroup(this, "Logs", deployment.logRetention);
    const container = new EcsFargateContainerDefinition(this, "Container", {
      image: props.image ?? ContainerImage.fromAsset(BUNDLE, { platform: Platform.LINUX_AMD64 }),
      cpu: size.cpu,
      memory: Size.mebibytes(size.memoryMb),
      jobRole: this.jobRole,
      environment: {
        ...deployment.places,
        AWS_REGION: Stack.of(this).region,
        // Node would stop its heap at about 4 GB, however much memory there is.
        NODE_OPTIONS: `--max-old-space-size=${size.memoryMb}`,
      },
      logging: LogDriver.awsLogs({ logGroup, streamPrefix: "job" }),
      // In a public subnet a job reaches nothing, not even its image, without an address of its own.
      assignPublicIp: vpc.selectSubnets(vpcSubnets).hasPublic,
    });
    Validations.of(container.executionRole).acknowledge({
      id: "AwsSolutions-IAM5",
      reason: "Pulling an image needs ecr:GetAuthorizationToken, which cannot be limited to a resource.",
    });
    this.jobDefinition = new EcsJobDefinition(this, "Job", {
      container,
      timeout: Duration.seconds(size.timeoutSeconds),
      retryAttempts: 3,
      retryStrategies: RETRY_STRATEGIES,
    });

    // A job that is killed, or never starts, cannot record its own end, so this rule tells the worker of every end. The
    // worker records such a failure, and prunes old runs after a job that succeeded.
    new Rule(this, "JobEnded", {
      eventPattern: {
        source: ["aws.batch"],
        detailType: ["Batch Job State Change"],
        detail: { jobQueue: [this.jobQueue.jobQueueArn], status: ["SUCCEEDED", "FAILED"] },
      },
      targets: [new SqsQueue(deployment.queue)],
    });
    this.environment = {
      OVERFLOW_SIZE: JSON.stringify(size),
      OVERFLOW_JOB_QUEUE: this.jobQueue.jobQueueArn,
      OVERFLOW_JOB_DEFINITION: this.jobDefinition.jobDefinitionArn,
    };
  }

  grantSubmit(grantee: IGrantable): void {
    this.jobDefinition.grantSubmitJob(grantee, this.jobQueue);
  }
}
