import { isDeepStrictEqual } from "node:util";
import { type Changes, type Status, type Success, statusSchema, type WorkerLimits } from "../schema/status.ts";
import { ENGINE_VERSION, SCHEMA_VERSION } from "../schema/version.ts";
import { collect, jsonContent, readJson, type Store, tryWrite } from "../storage/store.ts";
import { holdsFor, type Snapshot } from "./input-tree.ts";
import { runFolder, statusKey } from "./keys.ts";
import type { RunOutcome } from "./outcome.ts";

export interface StoredStatus {
  /** Undefined if there is none, or it is damaged: either way the next run writes one. */
  readonly status: Status | undefined;
  /** Null if there is no file. */
  readonly version: string | null;
}

/** These limits keep a status small, and so the event that carries it. */
const MAX_MESSAGE_LENGTH = 4000;
const MAX_EARLIER_RUNS = 50;

export async function readStatus(store: Store, dataset: string): Promise<StoredStatus> {
  const { value, version } = await readJson(store, statusKey(dataset));
  if (Number((value as { schemaVersion?: unknown } | undefined)?.schemaVersion) > SCHEMA_VERSION) {
    throw new Error(`${store.locate(statusKey(dataset))} was written by a later sis-control. Upgrade this one.`);
  }
  return { status: statusSchema.safeParse(value).data, version };
}

/** False if someone else moved the status since it was read. */
export function replaceStatus(store: Store, previous: StoredStatus, next: Status): Promise<boolean> {
  return tryWrite(store, statusKey(next.dataset), jsonContent(next), previous.version);
}

/** Whether the status is about these very files, as this engine sees them. */
export function describes(status: Status | undefined, snapshot: Snapshot): status is Status {
  return (
    status?.dataset === snapshot.dataset &&
    status.engineVersion === ENGINE_VERSION &&
    holdsFor(status, snapshot.inputs) &&
    (status.status !== "waiting" || isDeepStrictEqual(status.ignored, snapshot.ignored))
  );
}

/** Whether the same inputs could end better now, under these limits or none. */
export function deservesRetry(status: Status, limits: WorkerLimits | undefined): boolean {
  if (status.status !== "failed") return false;
  const { kind, code, limits: exceeded } = status.error;
  // A restored object keeps its ETag, so only another try shows that it can be read again.
  if (kind !== "limit") return kind === "fault" || code === "archived-input";
  return !limits || !exceeded || limits.memoryMb > exceeded.memoryMb || limits.timeoutSeconds > exceeded.timeoutSeconds;
}

/** Whether another run of the same inputs would change nothing. */
export async function isFinal(store: Store, status: Status, limits: WorkerLimits | undefined): Promise<boolean> {
  return status.status === "succeeded" ? hasOutputs(store, status.dataset, status) : !deservesRetry(status, limits);
}

export async function hasOutputs(
  store: Store,
  dataset: string,
  { runId, outputs }: Pick<Success, "runId" | "outputs">,
): Promise<boolean> {
  const present = await collect(store.list(runFolder(dataset, runId)));
  return Object.values(outputs).every((key) => present.some((object) => object.key === key));
}

/** The runs that a status has named, newest first. */
export function namedRuns(status: Status | undefined): string[] {
  if (!status?.lastSuccess) return [];
  // A status of 1.1.0 has no list, and names only the run before.
  const previous = status.status === "succeeded" && status.changes ? [status.changes.previousRunId] : [];
  return [...new Set([status.lastSuccess.runId, ...previous, ...(status.earlierRunIds ?? [])])];
}

export function nextStatus(stored: Status | undefined, snapshot: Snapshot, outcome: RunOutcome): Status {
  // A status copied from another dataset's folder points at that one's outputs.
  const previous = stored?.dataset === snapshot.dataset ? stored : undefined;
  const lastSuccess = previous?.lastSuccess ?? null;
  const newestRun = outcome.status === "succeeded" ? outcome.success.runId : lastSuccess?.runId;
  const earlierRunIds = namedRuns(previous)
    .filter((runId) => runId !== newestRun)
    .slice(0, MAX_EARLIER_RUNS);
  const common = {
    schemaVersion: SCHEMA_VERSION as typeof SCHEMA_VERSION,
    dataset: snapshot.dataset,
    status: outcome.status,
    updatedAt: new Date().toISOString(),
    engineVersion: ENGINE_VERSION,
    inputs: [...snapshot.inputs],
    ...(earlierRunIds.length > 0 && { earlierRunIds }),
  };
  switch (outcome.status) {
    case "waiting": {
      const { missing, missingMarker } = outcome;
      return {
        ...common,
        status: "waiting",
        missing: [missing],
        ...(missingMarker && { missingMarker }),
        waitingSince: waitingSinceOf(previous, missing) ?? common.updatedAt,
        ignored: [...snapshot.ignored],
        lastSuccess,
      };
    }
    case "failed": {
      const error = { ...outcome.error, message: outcome.error.message.slice(0, MAX_MESSAGE_LENGTH) };
      return { ...common, status: "failed", error, lastSuccess };
    }
    case "succeeded": {
      const { success, durationMs } = outcome;
      const { runId, verdict, summary, endsInfection, headroom, planInForce, periods, warnings, outputs } = success;
      const changes = lastSuccess && changesBetween(lastSuccess, success);
      return {
        ...common,
        status: "succeeded",
        runId,
        verdict,
        summary,
        endsInfection,
        headroom,
        planInForce,
        periods,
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
  const [from, to] = [before.planInForce?.isEnough, after.planInForce?.isEnough];
  const plan = from !== undefined && to !== undefined && from !== to && { planInForce: { from, to } };
  return { previousRunId: before.runId, ...Object.fromEntries(changed), ...plan };
}

/**
 * Returns when the wait for the missing file began, or undefined if it begins now. The wait goes on while other files
 * are replaced, but time during which the folder was empty does not count.
 */
function waitingSinceOf(previous: Status | undefined, missing: "adjacency" | "curing"): string | undefined {
  if (previous?.status !== "waiting" || !previous.missing.includes(missing)) return undefined;
  return previous.inputs.length + previous.ignored.length > 0
    ? (previous.waitingSince ?? previous.updatedAt)
    : undefined;
}
