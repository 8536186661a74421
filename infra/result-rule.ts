import { Names, Stack, Validations } from "aws-cdk-lib";
import { type CfnRule, type IRuleTarget, Rule, type RuleProps } from "aws-cdk-lib/aws-events";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { type IQueue, Queue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { createDeadLetterQueue } from "./queues.ts";

export interface ResultRuleProps extends Pick<RuleProps, "eventBus" | "eventPattern"> {
  readonly target: IRuleTarget;
  /** Where the caller wants the rule. */
  readonly scope?: Construct;
  /** The stacks that the construct is known to depend on. */
  readonly upstream: readonly Stack[];
}

export interface ResultRule {
  readonly rule: Rule;
  /** The name of the queue for the events that the target refuses; undefined if the target has one of its own. */
  readonly undelivered: string | undefined;
}

export function createResultRule(control: Construct, id: string, props: ResultRuleProps): ResultRule {
  let hasOwnQueue = false;
  const bind: IRuleTarget["bind"] = (...args) => {
    const config = props.target.bind(...args);
    hasOwnQueue = config.deadLetterConfig !== undefined;
    return config;
  };
  const rule = placeRule(control, id, { ...props, target: { bind } }, stackOfForeignQueue(control, props.target));
  return { rule, undelivered: hasOwnQueue ? undefined : addDeadLetterQueue(rule, Stack.of(control)) };
}

/**
 * Gives the rule a dead-letter queue, and returns the queue's name. The queue lies in the rule's stack. If that is not
 * the construct's stack, the queue gets a fixed name for its alarm to use. Then neither the queue nor the alarm adds a
 * dependency between the two stacks, which could close a cycle.
 */
function addDeadLetterQueue(rule: Rule, home: Stack): string {
  const name = Stack.of(rule) === home ? undefined : `${Names.uniqueResourceName(rule, { maxLength: 68 })}-undelivered`;
  const queue = createDeadLetterQueue(rule, "Undelivered", name);
  Validations.of(queue).acknowledge({ id: "AwsSolutions-SQS3", reason: "This is the dead-letter queue of a rule." });
  queue.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal("events.amazonaws.com")],
      actions: ["sqs:SendMessage"],
      resources: [queue.queueArn],
      conditions: { ArnEquals: { "aws:SourceArn": rule.ruleArn } },
    }),
  );
  // The queue is set by an override. If `bind` set it, it would also reach the second rule that the CDK makes for a
  // target in another account or region.
  (rule.node.defaultChild as CfnRule).addPropertyOverride("Targets.0.DeadLetterConfig.Arn", queue.queueArn);
  return name ?? queue.queueName;
}

/**
 * A rule names its queue, and the queue's policy names the rule, so in different stacks the two would make a cycle. The
 * rule therefore goes to the queue's stack. If the construct depends on that stack, the rule stays with the construct,
 * and gets a fixed name that the policy can use without a reference.
 */
function placeRule(control: Construct, id: string, props: ResultRuleProps, queueStack: Stack | undefined): Rule {
  const { target, scope, upstream, ...settings } = props;
  if (scope) return new Rule(scope, id, { ...settings, targets: [target] });
  if (!queueStack) return new Rule(control, id, { ...settings, targets: [target] });
  if (!upstream.includes(queueStack)) {
    return new Rule(queueStack, `${Names.uniqueId(control)}${id}`, { ...settings, targets: [target] });
  }

  const named = new Construct(control, `${id}Name`);
  const ruleName = Names.uniqueResourceName(named, { maxLength: 64 });
  // On a custom bus, the bus's name comes before the rule's in the ARN.
  const arn = Stack.of(control).formatArn({ service: "events", resource: "rule", resourceName: `*${ruleName}` });
  const byName = Rule.fromEventRuleArn(named, "Rule", arn);
  const targets = [{ bind: (_: unknown, targetId?: string) => target.bind(byName, targetId) }];
  return new Rule(control, id, { ...settings, ruleName, targets });
}

/** The stack, other than the construct's, of a queue whose policy would name the rule. */
function stackOfForeignQueue(control: Construct, target: IRuleTarget): Stack | undefined {
  // A target reveals its queues only in `bind`, which also writes their policies, so this reads its fields.
  const { queue, props } = target as { queue?: IQueue; props?: { deadLetterQueue?: IQueue } };
  const home = Stack.of(control);
  return (
    // The policy of a queue with a KMS key names no rule. Across accounts and regions the CDK makes a second rule.
    [queue?.encryptionMasterKey ? undefined : queue, props?.deadLetterQueue]
      .flatMap((each) => (each instanceof Queue ? [Stack.of(each)] : []))
      .find((stack) => stack !== home && stack.environment === home.environment)
  );
}
