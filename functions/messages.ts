import * as z from "zod";
import { isDatasetName } from "../shared/pipeline/keys.ts";

const taskSchema = z.discriminatedUnion("task", [
  z.object({ task: z.literal("refresh"), dataset: z.string().refine(isDatasetName) }),
  z.object({ task: z.literal("index"), round: z.int().min(0) }),
]);

const notificationSchema = z.object({
  Records: z.array(z.object({ s3: z.object({ object: z.object({ key: z.string() }) }) })),
});

const messageSchema = z.union([taskSchema, notificationSchema, z.object({ Event: z.literal("s3:TestEvent") })]);

/** What the functions put on the queue. */
export type Task = z.infer<typeof taskSchema>;
/** What the worker takes from the queue: a task, or the keys of an S3 notification. */
export type Message = Task | { readonly task: "changed"; readonly keys: readonly string[] };

export function parseMessage(body: string): Message {
  const message = messageSchema.safeParse(JSON.parse(body)).data;
  if (!message) throw new Error(`The message is neither an S3 notification nor a task: ${body.slice(0, 200)}`);
  if ("task" in message) return message;
  const records = "Records" in message ? message.Records : [];
  return { task: "changed", keys: records.map(({ s3 }) => decodeKey(s3.object.key)) };
}

/** S3 encodes a key as a form does. A key that cannot be decoded comes from an emulator that does not encode. */
function decodeKey(key: string): string {
  try {
    return decodeURIComponent(key.replaceAll("+", " "));
  } catch {
    return key;
  }
}
