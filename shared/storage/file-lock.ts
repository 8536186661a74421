import { closeSync, openSync, rmSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

/** A lock is held for a read and a rename, so one this old belongs to a process that died. */
const ABANDONED_AFTER_MS = 10_000;
const RETRY_INTERVAL_MS = 5;
const BUSY_FOR_AT_MOST_MS = 5000;

/**
 * Runs a short synchronous action while no other process holds the lock file at this path.
 * If Windows reports a file as busy, the action is run again, so it must be safe to repeat.
 */
export async function withFileLock(path: string, action: () => void): Promise<void> {
  let busySince: number | undefined;
  for (;;) {
    try {
      if (tryWithLock(path, action)) return;
    } catch (error) {
      busySince ??= Date.now();
      if (!isBusy(error) || Date.now() - busySince > BUSY_FOR_AT_MOST_MS) throw error;
    }
    await sleep(RETRY_INTERVAL_MS);
  }
}

/** False if another process holds the lock. */
function tryWithLock(path: string, action: () => void): boolean {
  try {
    closeSync(openSync(path, "wx"));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    const held = statSync(path, { throwIfNoEntry: false });
    if (held && Math.abs(Date.now() - held.mtimeMs) > ABANDONED_AFTER_MS) rmSync(path, { force: true });
    return false;
  }
  try {
    action();
    return true;
  } finally {
    rmSync(path, { force: true });
  }
}

/** Windows refuses to replace a file that a reader or a virus scanner has open, or to create one that is being deleted. */
function isBusy(error: unknown): boolean {
  return (
    process.platform === "win32" && ["EPERM", "EACCES", "EBUSY"].includes(`${(error as NodeJS.ErrnoException).code}`)
  );
}
