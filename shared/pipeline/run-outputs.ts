import { createHash } from "node:crypto";
import type { Result } from "../schema/result.ts";
import { type Content, collect, type Store, tryWrite } from "../storage/store.ts";
import { RUN_ID_LENGTH } from "./keys.ts";

export function runIdOf({ engineVersion, inputs }: Result): string {
  const identity = [engineVersion, ...inputs.map(({ role, sha256 }) => `${role}:${sha256}`).sort()];
  return createHash("sha256").update(identity.join("\n")).digest("hex").slice(0, RUN_ID_LENGTH);
}

/** Creates the files that are missing and replaces none, so a run never changes, whoever repeats it. */
export async function storeOutputs(
  store: Store,
  folder: string,
  files: readonly (Content & { readonly name: string })[],
): Promise<Record<string, string>> {
  const listKeys = async (): Promise<string[]> => (await collect(store.list(folder))).map(({ key }) => key);
  const present = await listKeys();
  for (const file of files) {
    const key = folder + file.name;
    if (present.includes(key) || (await tryWrite(store, key, file, null))) continue;
    // S3 also reports a conflict with a write that is still under way, and that write may yet fail.
    if (!(await listKeys()).includes(key)) throw new Error(`Another worker is still writing ${store.locate(key)}.`);
  }
  return Object.fromEntries(files.map(({ name }) => [name, folder + name]));
}
