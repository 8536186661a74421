// What runs on the larger machine. overflow.ts is the worker's side.
import { ENGINE_VERSION } from "../schema/version.ts";
import type { Store } from "../storage/store.ts";
import { ensureAnnounced } from "./announce.ts";
import { stateOf } from "./input-tree.ts";
import { type JobOrder, jobFor, orderName, showJobInStatus } from "./overflow.ts";
import { endJobRecord, type JobRecord, readJobRecord, startJobRecord } from "./overflow-record.ts";
import { type Pipeline, refreshDataset } from "./refresh.ts";
import { readStatus } from "./status.ts";

export type JobEnd = Pick<JobRecord, "phase" | "reason">;

/** Stops the refresh before it writes a status. */
class StopJob extends Error {
  readonly end: JobEnd;

  constructor(end: JobEnd) {
    super(end.phase);
    this.end = end;
  }
}

/**
 * Analyses the ordered state of a dataset, then writes and announces the status. It throws what is worth a retry.
 * @param ownJobId Undefined outside AWS Batch, where the process stands in for the job that is on record.
 */
export async function runOverflowJob(pipeline: Pipeline, order: JobOrder, ownJobId?: string): Promise<JobEnd> {
  const { store, announcer } = pipeline;
  const { dataset } = order;
  const jobId = await jobOnRecord(store, order, ownJobId ?? "local");
  if (jobId === undefined || jobId !== (ownJobId ?? jobId)) {
    return { phase: "finished", reason: "The order is outdated, or another job has it." };
  }

  const run: Pipeline["run"] = async (snapshot) => {
    // The inputs have changed since the order. The worker tries the new ones, and starts another job if it must.
    if (stateOf(snapshot.inputs) !== order.state) throw new StopJob({ phase: "finished" });
    const outcome = await pipeline.run(snapshot);
    // A limit failure or a fault is kept out of the status, where it would make every sweep retry the dataset in the
    // worker.
    if (outcome.status !== "failed" || !["limit", "fault"].includes(outcome.error.kind)) return outcome;
    throw new StopJob({ phase: "failed", reason: outcome.error.message });
  };
  const end = await analyse({ ...pipeline, run }, order);
  await endJobRecord(store, dataset, jobId, end);
  if (end.phase === "failed" && (await showJobInStatus(pipeline, order)) && announcer) {
    await ensureAnnounced(store, announcer, (await readStatus(store, dataset)).status, pipeline.onRefusal);
  }
  return end;
}

async function analyse(pipeline: Pipeline, { dataset, engineVersion }: JobOrder): Promise<JobEnd> {
  if (engineVersion !== ENGINE_VERSION) {
    const reason = `The image has engine ${ENGINE_VERSION}, and the stack ${engineVersion}. Build it from the stack's release.`;
    return { phase: "failed", reason };
  }
  try {
    await refreshDataset(pipeline, dataset);
    return { phase: "finished" };
  } catch (error) {
    if (error instanceof StopJob) return error.end;
    throw error;
  }
}

/** The id of the job that does this order. If the worker died before it recorded one, this job is put on record. */
export async function jobOnRecord(store: Store, order: JobOrder, jobId: string): Promise<string | undefined> {
  const { dataset } = order;
  const { record, version } = await readJobRecord(store, dataset);
  const recorded = jobFor(order, record);
  if (recorded) return recorded.jobId;
  // An outdated job must not displace the record of the present inputs' job.
  const { status } = await readStatus(store, dataset);
  if (status?.status !== "failed" || status.engineVersion !== order.engineVersion) return undefined;
  if (stateOf(status.inputs) !== order.state) return undefined;
  if (await startJobRecord(store, dataset, { order: orderName(order), jobId }, version)) return jobId;
  const winner = jobFor(order, (await readJobRecord(store, dataset)).record);
  if (!winner) throw new Error(`The record of dataset ${JSON.stringify(dataset)}'s job keeps changing.`);
  return winner.jobId;
}
