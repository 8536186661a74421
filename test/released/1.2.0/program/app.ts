// A CDK app written against version 1.2.0, which prints each stack's logical ids. Never edit it.
import { App, Duration, Stack } from "aws-cdk-lib";
import { SecurityGroup, SubnetType, Vpc } from "aws-cdk-lib/aws-ec2";
import { ContainerImage } from "aws-cdk-lib/aws-ecs";
import { Schedule } from "aws-cdk-lib/aws-events";
import { SqsQueue } from "aws-cdk-lib/aws-events-targets";
import { Queue } from "aws-cdk-lib/aws-sqs";
import { DefinitionBody, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { type AnalyzeTaskProps, type OverflowProps, SisControl } from "sis-control/cdk";

const app = new App({ context: { "aws:cdk:disable-asset-staging": true } });
new SisControl(new Stack(app, "Defaults"), "SisControl");

const vpc = new Vpc(new Stack(app, "Network"), "Vpc", { maxAzs: 1 });
const stack = new Stack(app, "Options");
const overflow: OverflowProps = {
  vpc,
  vpcSubnets: { subnetType: SubnetType.PRIVATE_WITH_EGRESS },
  securityGroups: [new SecurityGroup(stack, "Group", { vpc })],
  image: ContainerImage.fromRegistry("sis-control-job"),
  cpu: 2,
  memorySize: 8192,
  timeout: Duration.hours(2),
};
const control = new SisControl(stack, "Analysis", {
  schedule: Schedule.cron({ minute: "0", hour: "5", weekDay: "MON" }),
  sweepInterval: Duration.days(7),
  keepRuns: 10,
  keepVersionsFor: Duration.days(30),
  overflow,
});
control.onResult("Outgrown", new SqsQueue(new Queue(stack, "Inbox")), { planInForce: "not-enough" });
const task: AnalyzeTaskProps = { dataset: "us" };
new StateMachine(stack, "Machine", {
  definitionBody: DefinitionBody.fromChainable(control.analyzeTask(stack, "Ask", task)),
});

const ids = app.synth().stacks.map(({ stackName, template }) => {
  const resources = Object.entries<{ Type: string }>(template.Resources);
  return [stackName, Object.fromEntries(resources.map(([id, { Type }]) => [id, Type]))];
});
console.log(JSON.stringify(Object.fromEntries(ids), null, 2));
