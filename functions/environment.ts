// What the construct and the functions must agree on.
import type { Limits } from "../shared/schema/status.ts";

/** The variables that the construct gives both functions. */
export type Environment = {
  readonly BUCKET_NAME: string;
  readonly QUEUE_URL: string;
  readonly EVENT_BUS: string;
  readonly WORKER_MEMORY_MB: string;
  readonly WORKER_TIMEOUT_SECONDS: string;
};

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
  | "MissedUploads";

export function variable(name: keyof Environment): string {
  const value = process.env[name];
  if (!value) throw new Error(`The environment variable ${name} is not set. The SisControl construct sets it.`);
  return value;
}

export function workerLimits(): Limits {
  return { memoryMb: Number(variable("WORKER_MEMORY_MB")), timeoutSeconds: Number(variable("WORKER_TIMEOUT_SECONDS")) };
}
