// An upload of unchanged bytes keeps its ETag, so the status alone cannot show whether a worker has seen that upload. A
// worker that finds nothing to do for an upload therefore says so in checked.json, for `submit --wait` to read.
import * as z from "zod";
import type { Status } from "../schema/status.ts";
import { SCHEMA_VERSION } from "../schema/version.ts";
import { jsonContent, readJson, type Store } from "../storage/store.ts";
import { recordKey } from "./keys.ts";

const checkSchema = z.object({ checkedAt: z.string(), statusUpdatedAt: z.string() });

export async function recordCheck(store: Store, { dataset, updatedAt }: Status): Promise<void> {
  const check = { schemaVersion: SCHEMA_VERSION, checkedAt: new Date(), statusUpdatedAt: updatedAt };
  await store.write(recordKey(dataset, "checked.json"), jsonContent(check));
}

export async function readCheck(store: Store, dataset: string): Promise<z.infer<typeof checkSchema> | undefined> {
  return checkSchema.safeParse((await readJson(store, recordKey(dataset, "checked.json"))).value).data;
}
