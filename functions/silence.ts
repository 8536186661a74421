// The metrics behind the alarms for things that fail to happen.
import { MAX_LISTED_KEYS } from "../shared/pipeline/input-tree.ts";
import { LAST_SWEEP_KEY } from "../shared/pipeline/keys.ts";
import type { DatasetState } from "../shared/pipeline/survey.ts";
import { SCHEMA_VERSION } from "../shared/schema/version.ts";
import { jsonContent, readJson, type Store } from "../shared/storage/store.ts";
import { SWEEP_SLACK_HOURS } from "./environment.ts";
import { logger, recordMetrics } from "./telemetry.ts";

const HOUR_MS = 3_600_000;

/** Counts only datasets of the index: a folder that just holds files for those below it also has a waiting status. */
export function recordLongWaits(states: readonly DatasetState[]): void {
  const waiting = states.filter(({ status, current, retired }) => {
    if (retired || !current || status?.status !== "waiting") return false;
    return Date.now() - Date.parse(status.waitingSince ?? status.updatedAt) >= 24 * HOUR_MS;
  });
  if (waiting.length > 0) {
    logger.warn("Datasets have waited a day", {
      datasets: waiting.slice(0, MAX_LISTED_KEYS).map(({ dataset }) => dataset),
    });
  }
  recordMetrics({ DatasetsWaitingADay: waiting.length });
}

export async function recordSweep(store: Store): Promise<void> {
  if (process.env.SWEEP_INTERVAL_SECONDS) {
    await store.write(LAST_SWEEP_KEY, jsonContent({ schemaVersion: SCHEMA_VERSION, sweptAt: new Date() }));
  }
  recordMetrics({ SweepsOnTime: 1 });
}

/**
 * Reports whether the next sweep is still on time, so that the SweepOverdue alarm has data between the sweeps of a slow
 * schedule.
 */
export async function recordWhetherOnTime(store: Store): Promise<void> {
  const { value } = await readJson(store, LAST_SWEEP_KEY);
  const sweptAt = Date.parse(`${(value as { sweptAt?: unknown } | undefined)?.sweptAt}`);
  // A new deployment has not swept yet, so its first interval starts now.
  if (Number.isNaN(sweptAt)) return recordSweep(store);
  const dueAt = sweptAt + Number(process.env.SWEEP_INTERVAL_SECONDS) * 1000 + SWEEP_SLACK_HOURS * HOUR_MS;
  recordMetrics({ SweepsOnTime: Number(Date.now() <= dueAt) });
}
