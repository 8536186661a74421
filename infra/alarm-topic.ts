import { Annotations, Aspects, Stack } from "aws-cdk-lib";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IKey } from "aws-cdk-lib/aws-kms";
import { type CfnTopicPolicy, type ITopic, Topic, TopicPolicy } from "aws-cdk-lib/aws-sns";
import type { Construct } from "constructs";

const CLOUDWATCH = new ServicePrincipal("cloudwatch.amazonaws.com");

/** Lets the alarms in this scope publish to the topic. The CDK's SnsAction grants nothing. */
export function allowAlarms(scope: Construct, topic: ITopic): void {
  allowInTopicPolicies(scope, topic);
  if (topic.masterKey) allowInKeyPolicy(scope, topic.masterKey);
  if (!(topic instanceof Topic)) {
    Annotations.of(scope).addInfoV2(
      "sis-control:importedAlarmTopic",
      "alarmTopic is imported, so its permissions cannot be checked. If it has a policy of its own or a KMS key, " +
        "each must allow cloudwatch.amazonaws.com, or no alarm will arrive.",
    );
  }
}

/**
 * SNS's default policy admits CloudWatch, and any other policy replaces it. So a topic without a policy gets none,
 * which would lock out its other publishers. The search waits for synthesis, because a policy may be added later.
 */
function allowInTopicPolicies(scope: Construct, topic: ITopic): void {
  // Conditions name the account, since an alarm's ARN would make the topic's stack depend on this one.
  const statement = (): PolicyStatement =>
    new PolicyStatement({
      principals: [CLOUDWATCH],
      actions: ["sns:Publish"],
      resources: [topic.topicArn],
      conditions: { StringEquals: { "aws:SourceAccount": Stack.of(scope).account } },
    });
  Aspects.of(Stack.of(topic)).add({
    visit(node) {
      if (node instanceof TopicPolicy && (node.node.defaultChild as CfnTopicPolicy).topics.includes(topic.topicArn)) {
        node.document.addStatements(statement());
      }
    },
  });
}

function allowInKeyPolicy(scope: Construct, key: IKey): void {
  const { statementAdded } = key.addToResourcePolicy(
    new PolicyStatement({
      principals: [CLOUDWATCH],
      actions: ["kms:Decrypt", "kms:GenerateDataKey*"],
      resources: ["*"],
      // Not every service tells KMS the source account when it publishes to a topic.
      conditions: { StringEqualsIfExists: { "aws:SourceAccount": Stack.of(scope).account } },
    }),
  );
  if (statementAdded) return;
  Annotations.of(scope).addWarningV2(
    "sis-control:alarmTopicKey",
    `alarmTopic is encrypted with the imported key ${key.keyId}. No alarm will arrive unless that key's policy allows ` +
      "cloudwatch.amazonaws.com kms:Decrypt and kms:GenerateDataKey*. The policy of alias/aws/sns never does, " +
      "so use a key of your own.",
  );
}
