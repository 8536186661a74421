import { fileURLToPath } from "node:url";
import { type Duration, RemovalPolicy, Validations } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, Code, Function as LambdaFunction, Runtime } from "aws-cdk-lib/aws-lambda";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import type { Construct } from "constructs";
import type { Environment } from "../functions/environment.ts";

export interface BundledFunctionProps {
  readonly entry: "worker" | "sweeper";
  readonly description: string;
  readonly memorySize: number;
  readonly timeout: Duration;
  readonly environment: Environment;
  readonly logRetention?: RetentionDays;
}

/**
 * The folder of the functions' bundle. The relative path holds from infra/ in a checkout and from dist/ in the package.
 */
export const BUNDLE = fileURLToPath(new URL("../dist/functions", import.meta.url));

/** A function from the package's own bundle, whose role may do nothing yet but write its log. */
export function bundledFunction(scope: Construct, id: string, props: BundledFunctionProps): LambdaFunction {
  const { entry, logRetention, ...settings } = props;
  const logGroup = createLogGroup(scope, `${id}Logs`, logRetention);
  const role = createRole(scope, `${id}Role`, "lambda.amazonaws.com");
  logGroup.grantWrite(role);
  const lambda = new LambdaFunction(scope, id, {
    ...settings,
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.ARM_64,
    code: Code.fromAsset(BUNDLE),
    handler: `${entry}.handler`,
    logGroup,
    role,
  });
  Validations.of(lambda).acknowledge({
    id: "AwsSolutions-L1",
    reason: "The bundle is built for, and tested on, this runtime. It moves with the package's releases.",
  });
  return lambda;
}

export function createLogGroup(scope: Construct, id: string, retention = RetentionDays.ONE_MONTH): LogGroup {
  return new LogGroup(scope, id, { retention, removalPolicy: RemovalPolicy.DESTROY });
}

/** A role for code that will be granted keys of the bucket. */
export function createRole(scope: Construct, id: string, service: string): Role {
  const role = new Role(scope, id, { assumedBy: new ServicePrincipal(service) });
  Validations.of(role).acknowledge({
    id: "AwsSolutions-IAM5",
    reason: "The only wildcards are the keys under inputs/ and results/, which users name.",
  });
  return role;
}
