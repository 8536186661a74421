// The worker's side of the hand-over to a larger machine. overflow-job.ts is the other side.
import * as z from "zod";
import type { FailedStatus, Status, StatusFailure } from "../schema/status.ts";
import type { Store } from "../storage/store.ts";
import { Claim } from "./claim.ts";
import { stateOf } from "./input-tree.ts";
import { isDatasetName, recordKey } from "./keys.ts";
import { type JobRecord, readJobRecord, startJobRecord } from "./overflow-record.ts";
import type { Pipeline } from "./refresh.ts";
import { nextStatus, readStatus, replaceStatus } from "./status.ts";

const jobSizeSchema = z.object({ memoryMb: z.number(), cpu: z.number(), timeoutSeconds: z.number() });

export const jobOrderSchema = z.object({
  dataset: z.string().refine(isDatasetName),
  /** The state of the inputs. */
  state: z.string(),
  engineVersion: z.string(),
  size: jobSizeSchema,
});

export type JobSize = z.infer<typeof jobSizeSchema>;
/** One job is started for each order, so a failed one is repeated only for other inputs, another engine or another size. */
export type JobOrder = z.infer<typeof jobOrderSchema>;

export interface Overflow {
  readonly size: JobSize;
  /** Starts a job, and returns its id. */
  submit(order: JobOrder): Promise<string>;
}

/** How long a worker may take to submit a job before another does so. */
const SUBMISSION_MS = 30_000;
/** A job that has not been heard of for this long beyond its timeout is given up: it never ran, or its event was lost. */
const OVERDUE_AFTER_MS = 24 * 3_600_000;

export function orderName({ state, engineVersion, size }: JobOrder): string {
  return `${state} by ${engineVersion} in ${size.memoryMb} MB, ${size.cpu} vCPU, ${size.timeoutSeconds} s`;
}

/**
 * Wraps `run` so that each limit failure says that a Batch job takes over, and no reader takes the failure for final.
 */
export function markingHandOver(run: Pipeline["run"]): Pipeline["run"] {
  return async (snapshot) => {
    const outcome = await run(snapshot);
    if (outcome.status !== "failed" || outcome.error.kind !== "limit") return outcome;
    return { status: "failed", error: startedFailure(outcome.error) };
  };
}

/** Whether `handOver` has anything to do. */
export async function awaitsOverflow(store: Store, status: Status, size: JobSize): Promise<boolean> {
  if (!isLimitFailure(status)) return false;
  const job = jobFor(orderOf(status, size), (await readJobRecord(store, status.dataset)).record);
  return job?.phase !== (status.error.overflow ?? "unmarked");
}

/**
 * Sees to it that a limit failure has its job, and that the status says how that job stands.
 * Returns true if the status has changed, so that the caller must refresh the dataset and ask again.
 */
export async function handOver(pipeline: Pipeline, overflow: Overflow, status: Status): Promise<boolean> {
  const { store } = pipeline;
  if (!isLimitFailure(status)) return false;
  const order = orderOf(status, overflow.size);
  if (!jobFor(order, (await readJobRecord(store, status.dataset)).record)) {
    if (!(await startJob(store, overflow, order, status))) return true;
  }
  return showJobInStatus(pipeline, order);
}

/** Makes the limit failure of this order say whether its job is under way or has failed. True if the status has changed. */
export async function showJobInStatus(pipeline: Pipeline, order: JobOrder): Promise<boolean> {
  const { store } = pipeline;
  const { dataset, size } = order;
  const job = jobFor(order, (await readJobRecord(store, dataset)).record);
  const stored = await readStatus(store, dataset);
  const { status } = stored;
  if (!job || !isLimitFailure(status) || orderName(orderOf(status, size)) !== orderName(order)) return false;
  if (status.error.overflow === job.phase) return false;
  const error = job.phase === "failed" ? jobFailure(store, status, job) : startedFailure(status.error);
  const next = nextStatus(status, { dataset, inputs: status.inputs, ignored: [] }, { status: "failed", error });
  if (await replaceStatus(store, stored, next)) pipeline.onStatus?.(next);
  return true;
}

/**
 * Submits the order's job unless one is on record. Returns false if the status has changed meanwhile. The job is
 * recorded after it is submitted, so a worker that dies in between causes a second job, but never none. SubmitJob has
 * no idempotency token to prevent that; the job that is not on record ends at once.
 */
async function startJob(store: Store, overflow: Overflow, order: JobOrder, status: FailedStatus): Promise<boolean> {
  const { dataset } = order;
  const claim = new Claim(store, dataset, { expiresAt: Date.now() + SUBMISSION_MS, insists: false });
  try {
    await claim.take(orderName(order));
    const { record, version } = await readJobRecord(store, dataset);
    if (jobFor(order, record)) return true;
    // A job writes its status and then its record. This reads the record and then the status, so a job that has just
    // finished shows in one of them, and is not submitted again.
    if ((await readStatus(store, dataset)).status?.updatedAt !== status.updatedAt) return false;
    const jobId = await overflow.submit(order);
    // If this write loses, the job has put itself on record, or will.
    await startJobRecord(store, dataset, { order: orderName(order), jobId }, version);
    return true;
  } finally {
    await claim.release();
  }
}

/**
 * Returns the order's job if it is under way or has failed. A finished job does not count: a limit failure after it
 * means that the dataset has returned to the same inputs, and needs a new job.
 */
export function jobFor(order: JobOrder, record: JobRecord | undefined): JobRecord | undefined {
  if (record?.order !== orderName(order) || record.phase === "finished") return undefined;
  const dueAt = Date.parse(record.startedAt) + order.size.timeoutSeconds * 1000 + OVERDUE_AFTER_MS;
  if (record.phase === "failed" || Date.now() < dueAt) return record;
  return { ...record, phase: "failed", reason: "Nothing was heard of it for a day beyond its timeout." };
}

function isLimitFailure(status: Status | undefined): status is FailedStatus {
  return status?.status === "failed" && status.error.kind === "limit";
}

function orderOf({ dataset, inputs, engineVersion }: FailedStatus, size: JobSize): JobOrder {
  return { dataset, state: stateOf(inputs), engineVersion, size };
}

function startedFailure(error: StatusFailure): StatusFailure {
  const lacking = error.code === "out-of-time" ? "time" : "memory";
  const message = `The analysis needs more ${lacking} than the function has. A job on AWS Batch takes over, and will replace this status.`;
  return { ...error, message, overflow: "started" };
}

function jobFailure(store: Store, { dataset, error }: FailedStatus, { jobId, reason }: JobRecord): StatusFailure {
  const message =
    `The analysis is too large for the function, and its job ${jobId} on AWS Batch failed too. Raise the memorySize, cpu ` +
    `or timeout of overflow; or mend the cause and delete ${store.locate(recordKey(dataset, "overflow.json"))}. ` +
    `The next sweep then starts another job. The cause: ${reason}`;
  return { ...error, message, overflow: "failed" };
}
