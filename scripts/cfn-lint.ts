import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { App, Stack } from "aws-cdk-lib";
import { EventBus } from "aws-cdk-lib/aws-events";
import { Key } from "aws-cdk-lib/aws-kms";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { Topic } from "aws-cdk-lib/aws-sns";
import { SisControl } from "../infra/index.ts";
import { SisControlStack } from "../infra/stack.ts";
import { pythonEnvironment } from "./python-environment.ts";

const outdir = mkdtempSync(join(tmpdir(), "sis-control-templates-"));
const app = new App({ outdir });
new SisControlStack(app, "Defaults");
const options = new Stack(app, "Options");
const { bucket } = new SisControl(options, "SisControl", {
  encryptionKey: new Key(options, "Key"),
  eventBus: new EventBus(options, "Bus"),
  alarmTopic: new Topic(options, "Topic", { enforceSSL: true, masterKey: new Key(options, "TopicKey") }),
});
bucket.enableEventBridgeNotification();
const existing = new Stack(app, "ExistingBucket");
new SisControl(existing, "SisControl", { bucket: Bucket.fromBucketName(existing, "Bucket", "existing-bucket") });
app.synth();

const templates = readdirSync(outdir).filter((name) => name.endsWith(".template.json"));
const cfnLint = join(pythonEnvironment("cfn-lint", ["cfn-lint==1.64.0"]), "cfn-lint");
// W3005 is a DependsOn that a reference already implies. The CDK writes one for every function's role.
const { status } = spawnSync(cfnLint, [...templates, "--ignore-checks", "W3005"], { cwd: outdir, stdio: "inherit" });
rmSync(outdir, { recursive: true });
if (status === 0) console.log(`cfn-lint passed ${templates.join(", ")}`);
process.exitCode = status ?? 1;
