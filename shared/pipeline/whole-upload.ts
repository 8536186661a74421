// A listing cannot show that a part has been deleted. So parts.json records the parts that were first seen under the
// present marker, before any of them is read, and no others are analysed until there is a new marker.
import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { SCHEMA_VERSION } from "../schema/version.ts";
import { ConflictError, jsonContent, readJson, type Store } from "../storage/store.ts";
import { type AdjacencyFolder, folderVersion, hasFreshMarker } from "./adjacency-folder.ts";
import { takeSnapshot } from "./input-tree.ts";
import { recordKey } from "./keys.ts";

const recordSchema = z.object({ marker: z.string(), etag: z.string() });

const SECOND_MS = 1000;
/**
 * A marker this old was written in a second that is over, even by a clock that differs a little from this machine's.
 */
const SETTLED_MS = 2 * SECOND_MS;

/** Whether the parts are all those of one finished upload. It throws a ConflictError if the listing is outdated. */
export async function isWholeUpload(store: Store, dataset: string, folder: AdjacencyFolder): Promise<boolean> {
  if (!folder.marker) return false;
  const { marker, etag } = folderVersion(folder);
  const key = recordKey(dataset, "parts.json");
  const { value, version } = await readJson(store, key);
  let record = recordSchema.safeParse(value).data;
  if (record?.etag === etag) return hasFreshMarker(folder);

  // The pages of a listing are read at different moments, so a listing can show the marker and miss a part. The folder
  // is therefore listed again, now that the marker is known to be there.
  await outlastSecond(folder.marker.writtenAt ?? 0);
  const again = (await takeSnapshot(store, dataset)).inputs.find((input) => input.key === folder.key);
  if (again?.marker === undefined || again.marker !== marker) throw new ConflictError(folder.key);
  if (record?.marker !== again.marker) {
    record = { marker: again.marker, etag: again.etag };
    await store.write(key, jsonContent({ schemaVersion: SCHEMA_VERSION, ...record }), version);
  }
  if (!hasFreshMarker(folder) || record.etag !== again.etag) return false;
  if (again.etag !== etag) throw new ConflictError(folder.key);
  return true;
}

/** S3 gives times in whole seconds, so until a marker's second is over, the next upload's marker could pass for it. */
async function outlastSecond(writtenAt: number): Promise<void> {
  if (writtenAt % SECOND_MS === 0 && Date.now() - writtenAt < SETTLED_MS) await sleep(SECOND_MS);
}
