export interface StoredObject {
  readonly key: string;
  /** Changes whenever the content does. It is not a hash. */
  readonly etag: string;
  /** The time of writing, in milliseconds since the epoch. Only a `detailed` listing gives it and `size`, in bytes. */
  readonly writtenAt?: number;
  readonly size?: number;
}

export interface ListOptions {
  /** Only the keys with no further slash. */
  readonly shallow?: boolean;
  /** Has a shallow listing give the folders too, as keys that end in a slash and have an empty ETag. */
  readonly withFolders?: boolean;
  readonly detailed?: boolean;
}

/** A small text, read whole. */
export interface StoredText {
  readonly text: string;
  /** Passed to `write` as `ifVersion`, the version makes the write fail if the text has changed since it was read. */
  readonly version: string;
}

export interface ByteRange {
  readonly start: number;
  /** The offset just after the last byte. */
  readonly end: number;
}

export interface Content {
  readonly contentType: string;
  chunks(): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

/** A bucket, or a folder that behaves like one. Keys use forward slashes. */
export interface Store {
  /** The objects whose keys start with the prefix, in any order. */
  list(prefix: string, options?: ListOptions): AsyncIterable<StoredObject>;
  /** The bytes of exactly the object that was listed, all or a range; a ConflictError if it has been replaced or removed. */
  read(object: StoredObject, range?: ByteRange): AsyncIterable<Uint8Array>;
  /** Undefined if there is no such key. */
  readText(key: string): Promise<StoredText | undefined>;
  /**
   * Readers see all of the content or none.
   * @param ifVersion The version that must still be there, or null for none; a ConflictError otherwise.
   */
  write(key: string, content: Content, ifVersion?: string | null): Promise<void>;
  /** A key that is already missing is no error. */
  remove(key: string): Promise<void>;
  /** The key's path or address, as shown in messages. */
  locate(key: string): string;
}

/** Someone else changed the object first. Look again, then decide again. */
export class ConflictError extends Error {
  override readonly name = "ConflictError";

  constructor(key: string, options?: ErrorOptions) {
    super(`${key} was changed by someone else.`, options);
  }
}

/** The object is listed, but lies in an archive. The message says how to restore it. */
export class ArchivedError extends Error {
  override readonly name = "ArchivedError";
}

export function textContent(text: string, contentType: string): Content {
  return { contentType, chunks: () => [Buffer.from(text)] };
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function jsonContent(value: unknown): Content {
  return textContent(jsonText(value), "application/json");
}

/** A stored JSON document. Its `value` is undefined if it is missing or damaged, and its `version` null if it is missing. */
export async function readJson(store: Store, key: string): Promise<{ value: unknown; version: string | null }> {
  const stored = await store.readText(key);
  if (!stored) return { value: undefined, version: null };
  try {
    return { value: JSON.parse(stored.text), version: stored.version };
  } catch {
    return { value: undefined, version: stored.version };
  }
}

/** A conditional write for which losing the race is an expected outcome: false if someone else wrote first. */
export async function tryWrite(
  store: Store,
  key: string,
  content: Content,
  ifVersion: string | null,
): Promise<boolean> {
  try {
    await store.write(key, content, ifVersion);
    return true;
  } catch (error) {
    if (error instanceof ConflictError) return false;
    throw error;
  }
}

/** `Array.fromAsync`, which Node 20 lacks. */
export async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** False if the path has an empty, `.` or `..` segment, which S3 allows and a file system reads differently. */
export function isPlainPath(path: string): boolean {
  return path.split("/").every((segment) => segment !== "" && segment !== "." && segment !== "..");
}
