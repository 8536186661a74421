import { createHash } from "node:crypto";
import type { FinishedStatus, Status } from "../schema/status.ts";
import { SCHEMA_VERSION } from "../schema/version.ts";
import { jsonText, type Store, textContent } from "../storage/store.ts";
import { receiptKey } from "./keys.ts";

/** Publishes the event of a finished run, or throws. */
export type Announcer = (status: FinishedStatus, announcementId: string) => Promise<void>;

/**
 * Announces a finished run unless its receipt is stored. The receipt is written afterwards,
 * so a worker that dies in between causes a repeated event, but never a lost one.
 */
export async function ensureAnnounced(store: Store, announcer: Announcer, status: Status | undefined): Promise<void> {
  if (!(await awaitsAnnouncement(store, status))) return;
  const finished = status as FinishedStatus;
  await announcer(finished, announcementIdOf(finished));
  await store.write(receiptKey(finished.dataset), textContent(receiptOf(finished), "application/json"));
}

export async function awaitsAnnouncement(store: Store, status: Status | undefined): Promise<boolean> {
  if (!status || status.status === "waiting") return false;
  return (await store.readText(receiptKey(status.dataset)))?.text !== receiptOf(status);
}

function announcementIdOf({ dataset, status, updatedAt, inputs }: FinishedStatus): string {
  const identity = [dataset, status, updatedAt, ...inputs.flatMap(({ key, etag }) => [key, etag])];
  return createHash("sha256").update(JSON.stringify(identity)).digest("hex").slice(0, 32);
}

function receiptOf(status: FinishedStatus): string {
  return jsonText({ schemaVersion: SCHEMA_VERSION, announcementId: announcementIdOf(status) });
}
