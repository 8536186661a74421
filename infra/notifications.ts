import { createHash } from "node:crypto";
import { Aspects, CfnResource, Lazy, Stack, Validations } from "aws-cdk-lib";
import { Policy, PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Bucket, CfnBucket, EventType, type IBucket } from "aws-cdk-lib/aws-s3";
import { SqsDestination } from "aws-cdk-lib/aws-s3-notifications";
import type { Queue } from "aws-cdk-lib/aws-sqs";
import type { Construct } from "constructs";
import { INPUTS } from "../shared/pipeline/keys.ts";

const EVENTS = [EventType.OBJECT_CREATED, EventType.OBJECT_REMOVED];

/** The id under which the CDK keeps a stack's one function for setting notifications. */
const HANDLER_ID = "BucketNotificationsHandler050a0587b7544547bf325f094a3db834";

/** Has a new bucket tell the queue of every change under `inputs/`. That needs no custom resource. */
export function watchNewBucket(bucket: Bucket, queue: Queue): void {
  // The condition names the account, because S3 checks this policy when it creates the bucket, and naming the bucket's
  // ARN would make a cycle.
  const { policyDependable } = queue.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal("s3.amazonaws.com")],
      actions: ["sqs:SendMessage"],
      resources: [queue.queueArn],
      conditions: { StringEquals: { "aws:SourceAccount": Stack.of(bucket).account } },
    }),
  );
  const resource = bucket.node.defaultChild as CfnBucket;
  if (policyDependable) resource.node.addDependency(policyDependable);
  const filter = { s3Key: { rules: [{ name: "prefix", value: INPUTS }] } };
  resource.notificationConfiguration = {
    queueConfigurations: EVENTS.map((event) => ({ event, queue: queue.queueArn, filter })),
  };
  onCustomResource(bucket, (custom) => {
    keepOtherNotifications(bucket, custom);
    // Under version 1.0.0 this custom resource erased the notifications above. The empty list means nothing to S3,
    // but it changes the bucket's template, so that the upgrade writes them again.
    resource.addPropertyOverride("NotificationConfiguration.TopicConfigurations", []);
  });
}

/** Adds the same notifications to those that an existing bucket has, through the CDK's custom resource. */
export function watchExistingBucket(scope: Construct, bucket: IBucket, queue: Queue): void {
  // Notifications on a bucket of another stack would make that stack depend on this one, which already depends on it.
  // So such a bucket is imported by name, and its notifications are set from this stack.
  const local =
    Stack.of(bucket) === Stack.of(scope) ? bucket : Bucket.fromBucketName(scope, "WatchedBucket", bucket.bucketName);
  for (const event of EVENTS) local.addEventNotification(event, new SqsDestination(queue), { prefix: INPUTS });
  onCustomResource(bucket, (custom) => keepOtherNotifications(bucket, custom));

  const handler = Stack.of(scope).node.tryFindChild(HANDLER_ID);
  if (!handler) return;
  Validations.of(handler).acknowledge({
    id: "AwsSolutions-IAM4",
    reason: "The CDK gives its own handler the managed policy for writing logs, and offers no way to leave it out.",
  });
}

/** Calls back at synthesis if anyone has used `addEventNotification` or `enableEventBridgeNotification` by then. */
function onCustomResource(bucket: IBucket, action: (custom: CfnResource) => void): void {
  Aspects.of(bucket).add({
    visit(node) {
      if (CfnResource.isCfnResource(node) && node.cfnResourceType === "Custom::S3BucketNotifications") action(node);
    },
  });
}

/**
 * A bucket has one list of notifications. On a bucket that the app creates, the custom resource replaces that list;
 * this makes it merge instead. The CDK's flag keepNotificationInImportedBucket does the same, but it cannot be set
 * on a bucket that was made before the construct.
 */
function keepOtherNotifications(bucket: IBucket, custom: CfnResource): void {
  const resource = bucket.node.defaultChild;
  if (!CfnBucket.isCfnBucket(resource)) return;
  custom.addPropertyOverride("Managed", false);
  const mayRead = new PolicyStatement({ actions: ["s3:GetBucketNotification"], resources: [bucket.bucketArn] });
  for (const sibling of custom.node.scope?.node.children ?? []) {
    if (sibling instanceof Policy) sibling.addStatements(mayRead);
  }
  // An update of the bucket may reset the list to the one in its template, so the merge runs again after each.
  if (resource.notificationConfiguration) {
    custom.addPropertyOverride("BucketDigest", Lazy.uncachedString({ produce: () => digestOf(resource) }));
  }
}

function digestOf(resource: CfnResource): string {
  // The CDK has no public way to render one resource with its tags and overrides.
  const rendered = (resource as unknown as { _toCloudFormation(): object })._toCloudFormation();
  const text = JSON.stringify(Stack.of(resource).resolve(rendered));
  return createHash("sha256").update(text).digest("hex");
}
