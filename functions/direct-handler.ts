import { setTimeout as sleep } from "node:timers/promises";
import type { Context } from "aws-lambda";
import { ClaimedError } from "../shared/pipeline/claim.ts";
import { maintainNamedDataset } from "../shared/pipeline/maintain.ts";
import { payloadText } from "../shared/pipeline/payload.ts";
import type { Status } from "../shared/schema/status.ts";
import type { Worker } from "./worker-pipeline.ts";

/** A call waits for another worker's answer for this share of its time, and keeps the rest for its own analysis. */
const WAITING_SHARE = 0.05;
const POLL_INTERVAL_MS = 500;

/** Answers `{ "dataset": "us" }` with that dataset's status, once it is up to date. */
export async function handleDirectCall(worker: Worker, dataset: unknown, context: Context): Promise<Status> {
  const pipeline = worker.pipelineFor(context);
  const available = context.getRemainingTimeInMillis();
  const [patientUntil, expiresAt] = [Date.now() + WAITING_SHARE * available, Date.now() + available];
  for (;;) {
    try {
      const claimTerms = { expiresAt, insists: Date.now() >= patientUntil };
      return JSON.parse(payloadText(await maintainNamedDataset({ ...pipeline, claimTerms }, dataset)));
    } catch (error) {
      if (!(error instanceof ClaimedError) || Date.now() + 2 * POLL_INTERVAL_MS >= expiresAt) throw error;
      await sleep(POLL_INTERVAL_MS);
    }
  }
}
