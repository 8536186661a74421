import { isDeepStrictEqual } from "node:util";
import { type Changes, type Limits, type Status, type Success, statusSchema } from "../schema/status.ts";
import { ENGINE_VERSION, SCHEMA_VERSION } from "../schema/version.ts";
import { jsonText, type Store, textContent, tryWrite } from "../storage/store.ts";
import { type Snapshot, sameInputs } from "./input-tree.ts";
import { statusKey } from "./keys.ts";
import type { Outcome } from "./outcome.ts";

export interface StoredStatus {
  /** Undefined if there is none, or it is damaged: either way the next run writes one. */
  readonly status: Status | undefined;
  /** Null if there is no file. */
  readonly version: string | null;
}

/** Keeps a status, and with it an event, far below EventBridge's size limit. */
const MAX_MESSAGE_LENGTH = 4000;

export async function readStatus(store: Store, dataset: string): Promise<StoredStatus> {
  const stored = await store.readText(statusKey(dataset));
  if (!stored) return { status: undefined, version: null };
  const document = parseJson(stored.text);
  if (Number(document?.schemaVersion) > SCHEMA_VERSION) {
    throw new Error(`${store.locate(statusKey(dataset))} was written by a later sis-control. Upgrade this one.`);
  }
  return { status: statusSchema.safeParse(document).data, version: stored.version };
}

/** False if someone else moved the status since it was read. */
export function replaceStatus(store: Store, previous: StoredStatus, next: Status): Promise<boolean> {
  return tryWrite(store, statusKey(next.dataset), textContent(jsonText(next), "application/json"), previous.version);
}

/** Whether the status is about these very files, as this engine sees them. */
export function describes(status: Status | undefined, snapshot: Snapshot): status is Status {
  return (
    status?.dataset === snapshot.dataset &&
    status.engineVersion === ENGINE_VERSION &&
    sameInputs(status.inputs, snapshot.inputs) &&
    (status.status !== "waiting" || isDeepStrictEqual(status.ignored, snapshot.ignored))
  );
}

/** Whether the same inputs could end better now, under these limits or none. */
export function deservesRetry(status: Status, limits: Limits | undefined): boolean {
  if (status.status !== "failed") return false;
  const { kind, limits: exceeded } = status.error;
  if (kind !== "limit") return kind === "fault";
  return !limits || !exceeded || limits.memoryMb > exceeded.memoryMb || limits.timeoutSeconds > exceeded.timeoutSeconds;
}

export function nextStatus(previous: Status | undefined, snapshot: Snapshot, outcome: Outcome): Status {
  // A status copied from another dataset's folder points at that one's outputs.
  const lastSuccess = previous?.dataset === snapshot.dataset ? previous.lastSuccess : null;
  const common = {
    schemaVersion: SCHEMA_VERSION as typeof SCHEMA_VERSION,
    dataset: snapshot.dataset,
    status: outcome.status,
    updatedAt: new Date().toISOString(),
    engineVersion: ENGINE_VERSION,
    inputs: [...snapshot.inputs],
  };
  switch (outcome.status) {
    case "waiting":
      return { ...common, status: "waiting", missing: [outcome.missing], ignored: [...snapshot.ignored], lastSuccess };
    case "failed": {
      const error = { ...outcome.error, message: outcome.error.message.slice(0, MAX_MESSAGE_LENGTH) };
      return { ...common, status: "failed", error, lastSuccess };
    }
    case "succeeded": {
      const { success, durationMs } = outcome;
      const { runId, verdict, summary, endsInfection, headroom, warnings, outputs } = success;
      const changes = lastSuccess && changesBetween(lastSuccess, success);
      return {
        ...common,
        status: "succeeded",
        runId,
        verdict,
        summary,
        endsInfection,
        headroom,
        ...(warnings && { warnings }),
        outputs,
        changes,
        durationMs,
        ...(snapshot.ignored.length > 0 && { ignored: [...snapshot.ignored] }),
        lastSuccess: success,
      };
    }
  }
}

function changesBetween(stored: Success, after: Success): Changes {
  // Engine 1.0.0 ended every infection, but recorded no headroom to compare with.
  const before = { endsInfection: true, ...stored };
  const changed = (["verdict", "endsInfection", "headroom", "bestNode", "minimumBudget", "r0"] as const)
    .filter((field) => before[field] !== undefined && before[field] !== after[field])
    .map((field) => [field, { from: before[field], to: after[field] }]);
  return { previousRunId: before.runId, ...Object.fromEntries(changed) };
}

function parseJson(text: string): { schemaVersion?: unknown } | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
