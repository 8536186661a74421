import type { FinishedStatus, Status } from "../schema/status.ts";
import { SCHEMA_VERSION } from "../schema/version.ts";
import { jsonContent, readJson, type Store } from "../storage/store.ts";
import { digestOf } from "./digest.ts";
import { receiptKey } from "./keys.ts";

/** EventBridge's answer that it will not take an event, however often it is asked. */
export interface Refusal {
  readonly reason: string;
  /** Whether the cause lies in the deployment, such as a missing right or bus, and not in the event. */
  readonly mendable: boolean;
}

/** Publishes the event of a finished run, or returns its refusal. It throws where another try may succeed. */
export type Announcer = (status: FinishedStatus, announcementId: string) => Promise<Refusal | undefined>;

export type RefusalListener = (status: FinishedStatus, refusal: Refusal) => void;

/**
 * Announces a finished run unless its receipt is stored. The receipt is written afterwards,
 * so a worker that dies in between causes a repeated event, but never a lost one.
 * A refused event throws no error. A mendable refusal gets no receipt, so that every sweep tries the event again.
 */
export async function ensureAnnounced(
  store: Store,
  announcer: Announcer,
  status: Status | undefined,
  onRefusal?: RefusalListener,
): Promise<void> {
  if (!(await awaitsAnnouncement(store, status))) return;
  const finished = status as FinishedStatus;
  const announcementId = announcementIdOf(finished);
  const refusal = await announcer(finished, announcementId);
  if (refusal) onRefusal?.(finished, refusal);
  if (refusal?.mendable) return;
  const receipt = { schemaVersion: SCHEMA_VERSION, announcementId, refused: refusal?.reason };
  await store.write(receiptKey(finished.dataset), jsonContent(receipt));
}

export async function awaitsAnnouncement(store: Store, status: Status | undefined): Promise<boolean> {
  if (!status || status.status === "waiting") return false;
  const { value } = await readJson(store, receiptKey(status.dataset));
  return (value as { announcementId?: unknown } | undefined)?.announcementId !== announcementIdOf(status);
}

function announcementIdOf({ dataset, status, updatedAt, inputs }: FinishedStatus): string {
  return digestOf([dataset, status, updatedAt, ...inputs.flatMap(({ key, etag }) => [key, etag])]);
}
