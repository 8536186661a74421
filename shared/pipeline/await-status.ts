import { setTimeout as sleep } from "node:timers/promises";
import type { Status } from "../schema/status.ts";
import { ENGINE_VERSION } from "../schema/version.ts";
import type { Store } from "../storage/store.ts";
import { readCheck } from "./check.ts";
import { holdsFor, sameInputs, takeSnapshot } from "./input-tree.ts";
import { isFinal, readStatus } from "./status.ts";
import type { Submission } from "./submit.ts";

const POLL_INTERVAL_MS = 1000;
/** A stack with the default delivery delay has looked at an upload well within this time. */
const PATIENCE_MS = 20_000;

/**
 * Waits for the stack's answer to exactly the submitted files: a status that was written after the upload, or an older
 * one that a worker has since checked and kept. The older one needs that check, because only the worker knows whether
 * its engine and limits call for another run.
 */
export async function awaitStatus(
  store: Store,
  submission: Submission,
  timeoutSeconds: number,
  note: (text: string) => void = () => {},
): Promise<Status> {
  const { snapshot } = submission;
  const deadline = Date.now() + timeoutSeconds * 1000;
  const patientUntil = Math.min(deadline, Date.now() + PATIENCE_MS);
  let isOnBatch = false;
  for (;;) {
    const now = Date.now();
    const present = await takeSnapshot(store, snapshot.dataset);
    const { status } = await readStatus(store, snapshot.dataset);
    if (status && holdsFor(status, snapshot.inputs)) {
      if (status.status === "failed" && status.error.overflow === "started") {
        if (!isOnBatch) note("The network is too large for the worker, so a job on AWS Batch has taken it over.");
        isOnBatch = true;
      } else if (await isAnswer(store, submission, status)) {
        return status;
      } else if (now >= patientUntil && (await wouldLetStand(store, status))) {
        note(`No worker has looked at this upload yet. This is the answer of ${status.updatedAt} to the same files.`);
        return status;
      }
    }
    if (!sameInputs(present.inputs, snapshot.inputs)) {
      throw new Error(
        "Someone replaced the dataset's files before they were analysed. Submit them again, or under another name.",
      );
    }
    if (now >= deadline) {
      const remedy = isOnBatch
        ? "The job goes on, and will write the status. To wait for it, submit again with a longer --timeout."
        : `Check that a stack of this release watches the bucket, or run: sis-control sweep ${store.locate("").slice(0, -1)}`;
      throw new Error(`No result after ${timeoutSeconds} s; the files are uploaded. ${remedy}`);
    }
    await sleep(POLL_INTERVAL_MS);
  }
}

async function isAnswer(store: Store, { before, checkedBefore }: Submission, status: Status): Promise<boolean> {
  if (status.updatedAt !== before?.updatedAt) return true;
  const check = await readCheck(store, status.dataset);
  return check?.statusUpdatedAt === status.updatedAt && check.checkedAt !== checkedBefore;
}

/** Whether this very engine, with no limits, would leave the status as it is. */
async function wouldLetStand(store: Store, status: Status): Promise<boolean> {
  return status.engineVersion === ENGINE_VERSION && isFinal(store, status, undefined);
}
