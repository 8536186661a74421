// The construct among a user's own resources and stacks, where a mistake shows only on real AWS.
import { CfnParameter, Stack, Tags } from "aws-cdk-lib";
import { Annotations, Match, Template } from "aws-cdk-lib/assertions";
import { EventBus } from "aws-cdk-lib/aws-events";
import { LambdaFunction, SqsQueue } from "aws-cdk-lib/aws-events-targets";
import { Alias, Key } from "aws-cdk-lib/aws-kms";
import { Code, Function as Lambda, Runtime } from "aws-cdk-lib/aws-lambda";
import { Bucket, EventType } from "aws-cdk-lib/aws-s3";
import { SqsDestination } from "aws-cdk-lib/aws-s3-notifications";
import { Topic, TopicPolicy } from "aws-cdk-lib/aws-sns";
import { Queue } from "aws-cdk-lib/aws-sqs";
import { AwsSolutionsChecks } from "cdk-nag";
import { describe, expect, test } from "vitest";
import { SisControl } from "../../infra/index.ts";
import { newApp, permissionsOf, propertiesOf, synthesize } from "./synthesize.ts";

const CUSTOM = "Custom::S3BucketNotifications";
const KEY_ARN = "arn:aws:kms:eu-west-1:111111111111:key/1234";
const TOPIC_ARN = "arn:aws:sns:eu-west-1:111111111111:alarms";

function twoStacks(context?) {
  const app = newApp(context);
  return { app, home: new Stack(app, "Home"), other: new Stack(app, "Other") };
}

const statementsOf = (template, type, field = "PolicyDocument") =>
  propertiesOf(template, type).flatMap((properties) => properties[field].Statement);

describe("the user's own notifications", () => {
  const expectMerging = (template) => {
    expect(propertiesOf(template, CUSTOM).map(({ Managed }) => Managed)).toEqual([false]);
    expect(statementsOf(template, "AWS::IAM::Policy").map(({ Action }) => Action)).toContain(
      "s3:GetBucketNotification",
    );
  };
  const notifyOfResults = ({ bucket }, stack) =>
    bucket.addEventNotification(EventType.OBJECT_CREATED, new SqsDestination(new Queue(stack, "Mine")), {
      prefix: "results/",
    });

  test.each([
    ["addEventNotification", notifyOfResults],
    ["enableEventBridgeNotification", ({ bucket }) => bucket.enableEventBridgeNotification()],
  ])("from %s are merged with ours, which an upgrade writes again", (_, notify) => {
    const template = synthesize(undefined, notify);
    expectMerging(template);
    expect(propertiesOf(template, "AWS::S3::Bucket")[0].NotificationConfiguration).toMatchObject({
      QueueConfigurations: [{ Event: "s3:ObjectCreated:*" }, { Event: "s3:ObjectRemoved:*" }],
      TopicConfigurations: [],
    });
  });

  test("are merged again after each change to the bucket, and only then", () => {
    const customAfter = (change) => {
      const template = synthesize(undefined, (control, stack) => {
        notifyOfResults(control, stack);
        change(control);
      });
      return JSON.stringify(propertiesOf(template, CUSTOM));
    };
    const plain = customAfter(() => {});
    expect(customAfter(({ queue }) => Tags.of(queue).add("team", "a"))).toBe(plain);
    expect(customAfter(({ bucket }) => Tags.of(bucket).add("team", "a"))).not.toBe(plain);
  });

  test("are merged with ours in the stack that owns an existing bucket", () => {
    const { home, other } = twoStacks();
    const control = new SisControl(home, "SisControl", { bucket: new Bucket(other, "Data") });
    control.bucket.enableEventBridgeNotification();
    expectMerging(Template.fromStack(other));
    expectMerging(Template.fromStack(home));
  });
});

describe("alarms", () => {
  const fromCloudWatch = (statements) =>
    statements.filter(({ Principal }) => Principal.Service === "cloudwatch.amazonaws.com");

  test("may publish to a TLS-only, encrypted topic in another stack", () => {
    const { home, other } = twoStacks();
    const alarmTopic = new Topic(other, "Topic", { enforceSSL: true, masterKey: new Key(other, "Key") });
    new SisControl(home, "SisControl", { alarmTopic });
    const template = Template.fromStack(other);
    const account = { "aws:SourceAccount": { Ref: "AWS::AccountId" } };
    expect(fromCloudWatch(statementsOf(template, "AWS::SNS::TopicPolicy"))).toMatchObject([
      { Effect: "Allow", Action: "sns:Publish", Condition: { StringEquals: account } },
    ]);
    expect(fromCloudWatch(statementsOf(template, "AWS::KMS::Key", "KeyPolicy"))).toMatchObject([
      {
        Effect: "Allow",
        Action: ["kms:Decrypt", "kms:GenerateDataKey*"],
        Condition: { StringEqualsIfExists: account },
      },
    ]);
  });

  test("are allowed in a policy that comes later, but a topic without one keeps SNS's default", () => {
    const { home } = twoStacks();
    const [late, plain, unrelated] = ["Late", "Plain", "Unrelated"].map((id) => new Topic(home, id));
    new SisControl(home, "First", { alarmTopic: late });
    new SisControl(home, "Second", { alarmTopic: plain });
    new TopicPolicy(home, "LatePolicy", { topics: [late], enforceSSL: true });
    new TopicPolicy(home, "UnrelatedPolicy", { topics: [unrelated], enforceSSL: true });
    const template = Template.fromStack(home);
    template.resourceCountIs("AWS::SNS::TopicPolicy", 2);
    expect(fromCloudWatch(statementsOf(template, "AWS::SNS::TopicPolicy"))).toMatchObject([
      { Resource: home.resolve(late.topicArn) },
    ]);
  });

  test("say at synthesis what cannot be granted on an imported topic or key", () => {
    const { home } = twoStacks();
    const alarmTopic = Topic.fromTopicAttributes(home, "Topic", { topicArn: TOPIC_ARN, keyArn: KEY_ARN });
    new SisControl(home, "Imported", { alarmTopic });
    const masterKey = Alias.fromAliasName(home, "Managed", "alias/aws/sns");
    new SisControl(home, "ManagedKey", { alarmTopic: new Topic(home, "Encrypted", { masterKey }) });
    const annotations = Annotations.fromStack(home);
    annotations.hasInfo("/Home/Imported", Match.stringLikeRegexp("alarmTopic is imported"));
    annotations.hasWarning("/Home/Imported", Match.stringLikeRegexp("imported key 1234"));
    annotations.hasWarning("/Home/ManagedKey", Match.stringLikeRegexp("imported key alias/aws/sns"));
  });
});

test("no function asks for more memory than memorySize, even when that is a parameter", () => {
  const { home, other } = twoStacks();
  new SisControl(home, "Small", { memorySize: 512 });
  new SisControl(home, "Large", { memorySize: 4096 });
  const memorySize = new CfnParameter(other, "Memory", { type: "Number" }).valueAsNumber;
  new SisControl(other, "SisControl", { memorySize });
  const sizesIn = (stack) => propertiesOf(Template.fromStack(stack), "AWS::Lambda::Function").map((f) => f.MemorySize);
  expect(sizesIn(home)).toEqual([512, 512, 4096, 1024]);
  expect(sizesIn(other)).toEqual([{ Ref: "Memory" }, { Ref: "Memory" }]);
});

describe("a bucket's key", () => {
  const byName = (stack) => Alias.fromAliasName(stack, "Alias", "alias/data");

  test.each([
    ["imported by its alias's name", (stack) => ({ encryptionKey: byName(stack) })],
    [
      "imported by its alias's ARN",
      (stack) => ({ encryptionKey: Key.fromKeyArn(stack, "Key", KEY_ARN.replace("key/1234", "alias/data")) }),
    ],
    [
      "that is the alias on an existing bucket",
      (stack) => ({
        bucket: Bucket.fromBucketAttributes(stack, "Data", { bucketName: "data", encryptionKey: byName(stack) }),
      }),
    ],
  ])("%s is refused", (_, props) => {
    expect(() => synthesize(props)).toThrow(/is only an alias.*Key\.fromLookup/);
  });

  test("may be an alias whose key is known, or that AWS manages", () => {
    const template = synthesize((stack) => {
      new SisControl(stack, "Managed", { encryptionKey: Alias.fromAliasName(stack, "S3", "alias/aws/s3") });
      return { encryptionKey: new Key(stack, "Key").addAlias("alias/data") };
    });
    expect(permissionsOf(template, "WorkerRole")).toContain("kms:Decrypt on <Key>");
  });

  test("may be an alias by name if the CDK is set to grant on those", () => {
    const { home } = twoStacks({ "@aws-cdk/aws-kms:applyImportedAliasPermissionsToPrincipal": true });
    new SisControl(home, "SisControl", { encryptionKey: byName(home) });
    const conditions = statementsOf(Template.fromStack(home), "AWS::IAM::Policy").flatMap((s) => s.Condition ?? []);
    expect(conditions).toEqual(Array(2).fill({ "ForAnyValue:StringEquals": { "kms:ResourceAliases": "alias/data" } }));
  });
});

describe("onResult with a target in another stack", () => {
  const rulesIn = (stack) =>
    propertiesOf(Template.fromStack(stack), "AWS::Events::Rule").filter(({ EventPattern }) => EventPattern);
  const newFunction = (stack) =>
    new Lambda(stack, "Mine", { runtime: Runtime.NODEJS_24_X, handler: "index.handler", code: Code.fromInline(";") });

  test("puts the rule beside a queue, or beside the target's dead-letter queue", () => {
    const { home, other } = twoStacks();
    const control = new SisControl(home, "SisControl");
    const mine = newFunction(other);
    control.grantReadResults(mine);
    control.onResult("Queued", new SqsQueue(new Queue(other, "Inbox")));
    control.onResult("Invoked", new LambdaFunction(mine, { deadLetterQueue: new Queue(other, "Lost") }));
    expect([rulesIn(home).length, rulesIn(other).length]).toEqual([0, 2]);
    expect(home.dependencies).toEqual([]);
  });

  test("gives the rule a name for the queue's policy, if the construct depends on the queue's stack", () => {
    const { home, other } = twoStacks();
    const control = new SisControl(home, "SisControl", { alarmTopic: new Topic(other, "Topic") });
    control.onResult("Queued", new SqsQueue(new Queue(other, "Inbox")));
    const [{ Name }] = rulesIn(home);
    const [{ Condition }] = statementsOf(Template.fromStack(other), "AWS::SQS::QueuePolicy");
    expect(Condition.ArnEquals["aws:SourceArn"]["Fn::Join"][1].at(-1)).toBe(`:rule/*${Name}`);
    expect(other.dependencies).toEqual([]);
  });

  test("puts the rule in the scope that is given", () => {
    const { home, other } = twoStacks();
    const control = new SisControl(home, "SisControl");
    const mine = newFunction(other);
    control.grantReadResults(mine);
    control.onResult("Invoked", new LambdaFunction(mine), { scope: other });
    expect([rulesIn(home).length, rulesIn(other).length]).toEqual([0, 1]);
  });
});

test.each([
  ["an imported bucket", (home) => ({ bucket: Bucket.fromBucketName(home, "Data", "data") })],
  ["a bucket of another stack", (_, other) => ({ bucket: new Bucket(other, "Data") })],
  [
    "a key, a bus and a topic",
    (_, other) => ({
      encryptionKey: new Key(other, "Key"),
      eventBus: new EventBus(other, "Bus"),
      alarmTopic: new Topic(other, "Topic"),
    }),
  ],
])("the construct passes cdk-nag with %s", (_, props) => {
  const { app, home, other } = twoStacks();
  new SisControl(home, "SisControl", props(home, other));
  expect(new AwsSolutionsChecks(app).validateScope(home).violations.map(({ ruleName }) => ruleName)).toEqual([]);
});
