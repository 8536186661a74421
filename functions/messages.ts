import * as z from "zod";
import { isDatasetName } from "../shared/pipeline/keys.ts";
import { type JobOrder, jobOrderSchema } from "../shared/pipeline/overflow.ts";
import { ORDER_VARIABLE } from "./environment.ts";

const datasetSchema = z.string().refine(isDatasetName);

const taskSchema = z.discriminatedUnion("task", [
  z.object({
    task: z.literal("refresh"),
    dataset: datasetSchema,
    /**
     * Whether the task stands in for an upload's notification, so that `submit --wait` may be waiting for an answer.
     */
    forUpload: z.boolean().optional(),
    /** How often the task has been postponed because another worker held the claim. */
    waits: z.int().min(0).optional(),
  }),
  z.object({ task: z.literal("look"), dataset: datasetSchema }),
  z.object({ task: z.literal("relink"), dataset: datasetSchema }),
  z.object({ task: z.literal("index"), round: z.int().min(0) }),
]);

const notificationSchema = z.object({
  Records: z.array(
    z.object({ eventTime: z.string().optional(), s3: z.object({ object: z.object({ key: z.string() }) }) }),
  ),
});

const jobEventSchema = z.object({
  source: z.literal("aws.batch"),
  detail: z.object({
    jobId: z.string(),
    status: z.enum(["SUCCEEDED", "FAILED"]),
    statusReason: z.string().nullish(),
    container: z
      .object({
        reason: z.string().nullish(),
        exitCode: z.number().nullish(),
        environment: z.array(z.object({ name: z.string(), value: z.string() })).nullish(),
      })
      .nullish(),
  }),
});

export interface EndedJob {
  readonly task: "job ended";
  /** Undefined for a job that no worker submitted. */
  readonly order: JobOrder | undefined;
  readonly jobId: string;
  readonly failed: boolean;
  readonly reason: string;
}

const messageSchema = z.union([
  taskSchema,
  notificationSchema,
  jobEventSchema,
  z.object({ Event: z.literal("s3:TestEvent") }),
]);

/** What the functions put on the queue. */
export type Task = z.infer<typeof taskSchema>;
export type Refresh = Omit<Extract<Task, { task: "refresh" }>, "task">;
/** What the worker takes from the queue: a task, the end of a Batch job, or the changes in an S3 notification. */
export type Message = Task | EndedJob | { readonly task: "changed"; readonly changes: readonly Change[] };

export interface Change {
  readonly key: string;
  /** In milliseconds since the epoch. */
  readonly changedAt: number | undefined;
}

export function parseMessage(body: string): Message {
  const message = messageSchema.safeParse(JSON.parse(body)).data;
  if (!message) throw new Error(`The message is neither an S3 notification nor a task: ${body.slice(0, 200)}`);
  if ("task" in message) return message;
  if ("detail" in message) return endedJob(message.detail);
  const records = "Records" in message ? message.Records : [];
  const changes = records.map(({ s3, eventTime = "" }) => ({
    key: decodeKey(s3.object.key),
    changedAt: Date.parse(eventTime) || undefined,
  }));
  return { task: "changed", changes };
}

function endedJob({ jobId, status, statusReason, container }: z.infer<typeof jobEventSchema>["detail"]): EndedJob {
  const text = container?.environment?.find(({ name }) => name === ORDER_VARIABLE)?.value;
  const order = text === undefined ? undefined : jobOrderSchema.parse(JSON.parse(text));
  const exit = typeof container?.exitCode === "number" && `exit status ${container.exitCode}`;
  const reason = [statusReason, container?.reason, exit].filter(Boolean).join("; ") || "Batch gave no reason";
  const failed = status === "FAILED";
  return {
    task: "job ended",
    order,
    jobId,
    failed,
    reason: failed ? `${reason}.` : "It ended without writing a status.",
  };
}

/** S3 encodes a key as a form does. A key that cannot be decoded comes from an emulator that does not encode. */
function decodeKey(key: string): string {
  try {
    return decodeURIComponent(key.replaceAll("+", " "));
  } catch {
    return key;
  }
}
