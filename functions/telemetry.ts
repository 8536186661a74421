import { Logger } from "@aws-lambda-powertools/logger";
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import type { Refusal } from "../shared/pipeline/announce.ts";
import type { Status } from "../shared/schema/status.ts";
import { METRICS_NAMESPACE, type MetricName, SERVICE_NAME, variable } from "./environment.ts";

export const logger = new Logger({ serviceName: SERVICE_NAME });
const metrics = new Metrics({ namespace: METRICS_NAMESPACE, serviceName: SERVICE_NAME });

/** Publishes at once, so that nothing is lost if Lambda ends the invocation. */
export function recordMetrics(values: Partial<Record<MetricName, number>>): void {
  // The bucket tells two deployments in one account apart.
  metrics.addDimension("bucket", variable("BUCKET_NAME"));
  for (const [name, value] of Object.entries(values)) {
    metrics.addMetric(name, name === "AnalysisDuration" ? MetricUnit.Milliseconds : MetricUnit.Count, value);
  }
  metrics.publishStoredMetrics();
}

export function recordStatus(status: Status): void {
  const { dataset } = status;
  if (status.status === "waiting") {
    logger.info("Dataset waiting", { dataset, missing: status.missing });
  } else if (status.status === "succeeded") {
    const { runId, verdict, durationMs } = status;
    logger.info("Analysis succeeded", { dataset, runId, verdict, durationMs });
    recordMetrics({ AnalysesSucceeded: 1, AnalysisDuration: durationMs });
  } else {
    const { kind, overflow } = status.error;
    logger.warn("Analysis failed", { dataset, failure: status.error });
    recordMetrics({
      AnalysesFailed: 1,
      // A dataset that was handed to Batch raises no alarm, unless its job fails.
      LimitsExceeded: Number(kind === "limit" && !overflow),
      Faults: Number(kind === "fault"),
      ...(overflow === "failed" && { OverflowFailures: 1 }),
    });
  }
}

export function recordRefusal({ dataset }: Status, refusal: Refusal): void {
  logger.error("Event refused", { dataset, ...refusal });
  recordMetrics({ EventsRefused: 1 });
}
