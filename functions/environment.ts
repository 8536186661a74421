// What the construct and the functions must agree on.
import type { JobSize } from "../shared/pipeline/overflow.ts";
import type { WorkerLimits } from "../shared/schema/status.ts";

/** The variables that the construct gives both functions. */
export type Environment = {
  readonly BUCKET_NAME: string;
  readonly QUEUE_URL: string;
  readonly EVENT_BUS: string;
  readonly WORKER_MEMORY_MB: string;
  readonly WORKER_TIMEOUT_SECONDS: string;
  readonly KEEP_RUNS?: string;
  /** A `JobSize` as JSON. This variable and the next two are set only if the construct has an overflow. */
  readonly OVERFLOW_SIZE?: string;
  readonly OVERFLOW_JOB_QUEUE?: string;
  readonly OVERFLOW_JOB_DEFINITION?: string;
  /** This variable is set only if sweeps are more than a day apart, so that a daily check watches the schedule. */
  readonly SWEEP_INTERVAL_SECONDS?: string;
};

/** The variable in which a Batch job gets its `JobOrder`, as JSON. */
export const ORDER_VARIABLE = "SIS_CONTROL_ORDER";

/** The exit status with which a job asks Batch for another attempt: EX_TEMPFAIL of sysexits.h. */
export const RETRY_EXIT_STATUS = 75;

/** What the daily check sends to the sweeper. Any other payload is a sweep. */
export const CHECK_REQUEST = { task: "check" } as const;

/** How much later than its interval a sweep may end before it is overdue. */
export const SWEEP_SLACK_HOURS = 2;

/** How often the queue delivers a message before it becomes a dead letter. */
export const MAX_DELIVERIES = 5;

export const METRICS_NAMESPACE = "SisControl";
export const SERVICE_NAME = "sis-control";
export type MetricName =
  | "AnalysesSucceeded"
  | "AnalysesFailed"
  | "LimitsExceeded"
  | "Faults"
  | "AnalysisDuration"
  | "MessagesFailed"
  | "Datasets"
  | "StaleDatasets"
  | "MissedUploads"
  | "SweepsOnTime"
  | "DatasetsWaitingADay"
  | "EventsRefused"
  | "OverflowJobsStarted"
  | "OverflowFailures"
  | "RunsPruned";

export function variable(name: keyof Environment): string {
  const value = process.env[name];
  if (!value) throw new Error(`The environment variable ${name} is not set. The SisControl construct sets it.`);
  return value;
}

export function workerLimits(): WorkerLimits {
  return { memoryMb: Number(variable("WORKER_MEMORY_MB")), timeoutSeconds: Number(variable("WORKER_TIMEOUT_SECONDS")) };
}

export function keepRuns(): number | undefined {
  const text = process.env.KEEP_RUNS;
  if (!text) return undefined;
  // A keepRuns that comes from a stack's parameter is not checked at synthesis, and 0 would delete the current run.
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`keepRuns is ${text}. Give a whole number from 1, or leave it out.`);
  return Number(text);
}

export function overflowSize(): JobSize | undefined {
  return process.env.OVERFLOW_SIZE ? JSON.parse(process.env.OVERFLOW_SIZE) : undefined;
}
