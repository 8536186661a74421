// A "look" is a task that lists an adjacency folder and refreshes its dataset. Each part of the folder has its own
// notification, and listing every part for each would take quadratic time. So a notification only makes sure that a
// look follows its change, which costs one small read if queued.json shows that a look is already queued.
import * as z from "zod";
import { recordKey } from "../shared/pipeline/keys.ts";
import { SCHEMA_VERSION } from "../shared/schema/version.ts";
import { jsonContent, readJson, type Store } from "../shared/storage/store.ts";
import type { WorkQueue } from "./work-queue.ts";

/** In milliseconds since the epoch: when a look that has yet to begin was queued, and when the last one began. */
const recordSchema = z.object({ queuedAt: z.number().optional(), begunAt: z.number().optional() });

/** A record of a queued look is trusted for this long. Then another look is queued, in case the queue was purged. */
const TRUSTED_MS = 60_000;
/** By how much the clocks of S3 and Lambda may differ. */
const CLOCK_SLACK_MS = 5000;

export interface LookRequest {
  readonly dataset: string;
  /** By S3's clock; undefined if the notification does not say. */
  readonly changedAt: number | undefined;
  /**
   * Whether to queue a look whatever the record says. A retry must, since the attempt before may have written the
   * record and sent no message.
   */
  readonly insists: boolean;
}

/**
 * Makes sure that a listing of the dataset begins after a change. The record is written before the message is sent,
 * because the message's handler clears the record.
 */
export async function queueLook(store: Store, queue: WorkQueue, request: LookRequest): Promise<void> {
  const { dataset, changedAt = Number.POSITIVE_INFINITY, insists } = request;
  const { value } = await readJson(store, recordKey(dataset, "queued.json"));
  const { queuedAt = 0, begunAt = 0 } = recordSchema.safeParse(value).data ?? {};
  const isQueued = Math.abs(Date.now() - queuedAt) < TRUSTED_MS;
  const wasSeen = changedAt + CLOCK_SLACK_MS < begunAt;
  if (!insists && (isQueued || wasSeen)) return;
  await record(store, dataset, { queuedAt: Date.now(), begunAt });
  await queue.requestLook(dataset);
}

/** Clears the record of a queued look. It must run before the listing, so that any later change queues another look. */
export function beginLook(store: Store, dataset: string): Promise<void> {
  return record(store, dataset, { begunAt: Date.now() });
}

function record(store: Store, dataset: string, times: z.infer<typeof recordSchema>): Promise<void> {
  return store.write(recordKey(dataset, "queued.json"), jsonContent({ schemaVersion: SCHEMA_VERSION, ...times }));
}
