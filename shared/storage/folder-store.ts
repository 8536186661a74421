import { createHash, randomUUID } from "node:crypto";
import { type BigIntStats, existsSync, readFileSync, renameSync } from "node:fs";
import { lstat, mkdir, open, readdir, readFile, realpath, rm, rmdir, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import { withFileLock } from "./file-lock.ts";
import {
  type ByteRange,
  ConflictError,
  type Content,
  isPlainPath,
  type ListOptions,
  type Store,
  type StoredObject,
  type StoredText,
} from "./store.ts";

/** A folder as a bucket. It reads through symbolic links, but never writes outside its root. */
export class FolderStore implements Store {
  readonly #root: string;

  constructor(root: string) {
    this.#root = root;
  }

  async *list(prefix: string, options?: ListOptions): AsyncIterable<StoredObject> {
    const folder = prefix.slice(0, prefix.lastIndexOf("/") + 1);
    // A walk that starts deep must stop at the same loops as one that starts at the root.
    const ancestors: string[] = [];
    for (const slash of folder.matchAll(/\//g)) {
      const identity = await unlessMissing(identityOf(this.#path(folder.slice(0, slash.index))));
      if (identity === undefined || ancestors.includes(identity)) return;
      ancestors.push(identity);
    }
    const files = this.#walk(folder, prefix.slice(folder.length), options?.shallow ? undefined : ancestors);
    for await (const object of files) {
      const { key, etag } = object;
      if (options?.withFolders || !key.endsWith("/")) yield options?.detailed ? object : { key, etag };
    }
  }

  async *read({ key, etag }: StoredObject, range?: ByteRange): AsyncIterable<Uint8Array> {
    const file = await unlessMissing(open(this.#path(key)));
    if (!file) throw new ConflictError(key);
    const checkUnchanged = async (): Promise<void> => {
      if (etagOf(await file.stat({ bigint: true })) !== etag) throw new ConflictError(key);
    };
    try {
      await checkUnchanged();
      yield* file.createReadStream({
        highWaterMark: 1 << 20,
        autoClose: false,
        start: range?.start,
        end: range && range.end - 1,
      });
      // Unlike an object, a file can be rewritten in place while it is read.
      await checkUnchanged();
    } finally {
      await file.close();
    }
  }

  async readText(key: string): Promise<StoredText | undefined> {
    const bytes = await unlessMissing(readFile(this.#path(key)));
    return bytes && { text: bytes.toString(), version: versionOf(bytes) };
  }

  async write(key: string, content: Content, ifVersion?: string | null): Promise<void> {
    const path = this.#path(key);
    await this.#makeFoldersOf(key);
    const draft = join(dirname(path), `.${randomUUID()}.tmp`);
    try {
      await writeFile(draft, content.chunks(), { flag: "wx", flush: true });
      await withFileLock(join(dirname(path), ".write.lock"), () => {
        if (ifVersion !== undefined && !holdsVersion(path, ifVersion)) throw new ConflictError(key);
        renameSync(draft, path);
      });
    } finally {
      await rm(draft, { force: true });
    }
  }

  /** The file's folder goes too once it is empty, as in a bucket. Nothing is removed through a link. */
  async remove(key: string): Promise<void> {
    const folder = dirname(this.#path(key));
    const target = await unlessMissing(realpath(folder));
    if (target === undefined) return;
    const isInside = join(target, sep).startsWith(join(await realpath(this.#root), sep));
    if (!isInside || (await unlessMissing(lstat(folder)))?.isSymbolicLink()) {
      throw new Error(`${folder} leads to ${target} by a link, so nothing in it is removed. Remove the link yourself.`);
    }
    await rm(this.#path(key), { force: true });
    // This fails while the folder holds other files.
    if (key.includes("/")) await rmdir(folder).catch(() => {});
  }

  locate(key: string): string {
    return join(this.#root, key);
  }

  #path(key: string): string {
    if (!isPlainPath(key.replaceAll(sep, "/"))) {
      throw new Error(
        `The key ${JSON.stringify(key)} has an empty, "." or ".." part, so it names no file in ${this.#root}.`,
      );
    }
    return this.locate(key);
  }

  /**
   * Yields the files in a folder whose names start with `namePrefix`, and those below. `ancestors` identifies the
   * folders above, to which a symbolic link must not lead back. Without it the walk is shallow, and yields each
   * subfolder's key instead of its files.
   */
  async *#walk(folder: string, namePrefix: string, ancestors?: readonly string[]): AsyncIterable<StoredObject> {
    for (const entry of (await unlessMissing(readdir(this.locate(folder), { withFileTypes: true }))) ?? []) {
      if (!entry.name.startsWith(namePrefix)) continue;
      const key = folder + entry.name;
      const stats = entry.isDirectory() ? undefined : await unlessMissing(stat(this.locate(key), { bigint: true }));
      if (stats?.isFile())
        yield { key, etag: etagOf(stats), writtenAt: Number(stats.mtimeMs), size: Number(stats.size) };
      if (!(stats ?? entry).isDirectory()) continue;
      if (!ancestors) {
        yield { key: `${key}/`, etag: "" };
        continue;
      }
      const identity = await unlessMissing(identityOf(this.locate(key)));
      if (identity !== undefined && !ancestors.includes(identity))
        yield* this.#walk(`${key}/`, "", [...ancestors, identity]);
    }
  }

  /**
   * Creates a key's folders one level at a time, so that nothing is created beyond a symbolic link that leaves the
   * root.
   */
  async #makeFoldersOf(key: string): Promise<void> {
    const root = join(await realpath(this.#root), sep);
    for (const slash of key.matchAll(/\//g)) {
      const folder = this.locate(key.slice(0, slash.index));
      await mkdir(folder, { recursive: true });
      const target = await realpath(folder);
      if (!join(target, sep).startsWith(root)) {
        throw new Error(`${folder} is a link to ${target}, outside ${this.#root}. Replace it with a real folder.`);
      }
      // On macOS and Windows two datasets whose names differ only in case would overwrite each other's status.
      // A top folder is safe in any case, since listings start inside it.
      const [wanted, found] = [basename(folder), basename(target)];
      if (slash.index > key.indexOf("/") && found !== wanted && found.toLowerCase() === wanted.toLowerCase()) {
        throw new Error(
          `${folder} and ${target} are one folder on this file system. Remove the latter, or rename it to ${wanted}.`,
        );
      }
    }
  }
}

/** Uses only metadata, so that an unchanged file is never read. The change time catches a copy that keeps its mtime. */
function etagOf(stats: BigIntStats): string {
  return [stats.size, stats.mtimeNs, stats.ctimeNs, stats.ino].map((part) => part.toString(36)).join("-");
}

/** Uses the content, because two quick writes can share their size, their times and even their inode. */
function versionOf(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

function holdsVersion(path: string, version: string | null): boolean {
  return existsSync(path) ? version !== null && versionOf(readFileSync(path)) === version : version === null;
}

/**
 * Returns an identity that a folder has under all its names: its device and inode. Some network and virtual drives give
 * every file the inode 0, and there the real path serves.
 */
async function identityOf(path: string): Promise<string> {
  const { dev, ino } = await stat(path, { bigint: true });
  return ino === 0n ? realpath(path) : `${dev}:${ino}`;
}

async function unlessMissing<Value>(attempt: Promise<Value>): Promise<Value | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ELOOP"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}
