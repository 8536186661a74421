import { setTimeout as sleep } from "node:timers/promises";
import type { Status } from "../schema/status.ts";
import type { Store } from "../storage/store.ts";
import { sameInputs, takeSnapshot } from "./input-tree.ts";
import { readStatus } from "./status.ts";
import type { Submission } from "./submit.ts";

const POLL_INTERVAL_MS = 1000;

/** Waits for the first status that describes exactly the submitted files. */
export async function awaitStatus(store: Store, submission: Submission, timeoutSeconds: number): Promise<Status> {
  const { snapshot, before } = submission;
  const deadline = Date.now() + timeoutSeconds * 1000;
  // A fault is tried again on every upload, even of the same bytes, so the one from before is not the answer.
  const outdated = before?.status === "failed" && before.error.kind === "fault" ? before.updatedAt : undefined;
  for (;;) {
    const present = await takeSnapshot(store, snapshot.dataset);
    const { status } = await readStatus(store, snapshot.dataset);
    if (status && sameInputs(status.inputs, snapshot.inputs) && status.updatedAt !== outdated) return status;
    if (!sameInputs(present.inputs, snapshot.inputs)) {
      throw new Error(
        "Someone replaced the dataset's files before they were analysed. Submit them again, or under another name.",
      );
    }
    if (Date.now() >= deadline) {
      throw new Error(
        `No result after ${timeoutSeconds} s; the files are uploaded. ` +
          `Check that a stack watches the bucket, or run: sis-control sweep ${store.locate("").slice(0, -1)}`,
      );
    }
    await sleep(POLL_INTERVAL_MS);
  }
}
