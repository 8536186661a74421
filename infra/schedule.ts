import { Annotations, Duration } from "aws-cdk-lib";
import { Rule, RuleTargetInput, Schedule } from "aws-cdk-lib/aws-events";
import { LambdaFunction as LambdaTarget } from "aws-cdk-lib/aws-events-targets";
import type { Function as LambdaFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { CHECK_REQUEST, type Environment } from "../functions/environment.ts";
import { LAST_SWEEP_KEY } from "../shared/pipeline/keys.ts";
import { grantBucketAccess } from "./bucket-access.ts";
import { longestGapSeconds } from "./longest-gap.ts";
import type { SisControlProps } from "./props.ts";

const DAY = Duration.days(1);

/**
 * Puts the sweeper on its schedule, and returns the longest time between two of its reports that the sweeps are on
 * time; undefined if that is unknown, or no sweep is expected.
 *
 * An alarm looks back a week at most, and warms up for two days at most. So if sweeps are more than a day apart, a
 * daily check reports in between. It also counts the datasets that have waited a day.
 */
export function scheduleSweeps(
  scope: Construct,
  sweeper: LambdaFunction,
  bucket: IBucket,
  { schedule = Schedule.rate(DAY), sweepInterval }: SisControlProps,
): Duration | undefined {
  if (schedule) new Rule(scope, "Schedule", { schedule, targets: [new LambdaTarget(sweeper)] });
  const seconds = intervalSeconds(scope, schedule, sweepInterval);
  if (seconds === undefined) return undefined;
  if (seconds <= DAY.toSeconds()) return Duration.seconds(seconds);

  sweeper.addEnvironment("SWEEP_INTERVAL_SECONDS" satisfies keyof Environment, `${seconds}`);
  grantBucketAccess(bucket, sweeper, { write: [LAST_SWEEP_KEY] });
  const check = new LambdaTarget(sweeper, { event: RuleTargetInput.fromObject(CHECK_REQUEST) });
  // The rule is a child of the sweeper, so that its id cannot clash with one that a caller gives to onResult.
  new Rule(sweeper, "DailyCheck", { schedule: Schedule.rate(DAY), targets: [check] });
  return DAY;
}

function intervalSeconds(
  scope: Construct,
  schedule: Schedule | false,
  given: Duration | undefined,
): number | undefined {
  const derived = schedule ? longestGapSeconds(schedule.expressionString) : undefined;
  if (given) {
    if (given.isUnresolved())
      throw new Error("sweepInterval must be known at synthesis: the alarm's settings follow from it.");
    const least = Duration.seconds(derived ?? 60);
    if (given.toMilliseconds() >= least.toMilliseconds()) return Math.ceil(given.toMilliseconds() / 1000);
    throw new Error(
      `sweepInterval is ${given.toHumanString()}, but sweeps can be ${least.toHumanString()} apart. Give at least that.`,
    );
  }
  if (schedule && derived === undefined) {
    Annotations.of(scope).addWarningV2(
      "sis-control:sweepInterval",
      "The time between sweeps cannot be derived from schedule, so no alarm tells you if they stop. Give it as sweepInterval.",
    );
  }
  return derived;
}
