import { FOLDER_MARKER, fileRole, mayBeMisnamed } from "../input/file-roles.ts";
import { isAdjacencyFolderName } from "../input/folder-parts.ts";
import { append } from "../input/lists-by-key.ts";
import type { InputVersion } from "../schema/status.ts";
import { collect, isPlainPath, type Store, type StoredObject } from "../storage/store.ts";
import { type AdjacencyFolder, adjacencyFolder, folderVersion, namedFoldersOf } from "./adjacency-folder.ts";
import { digestOf } from "./digest.ts";
import { ancestorsOf, baseName, datasetOf, inputsFolder, ROOT_DATASET } from "./keys.ts";

/** A dataset's files at one moment. */
export interface Snapshot {
  readonly dataset: string;
  /** Sorted by role, then key. If two files have one role, both are listed. */
  readonly inputs: readonly InputVersion[];
  /** The keys in the dataset's own folder that have no role. */
  readonly ignored: readonly string[];
  /** The parts behind the first input, if that is a folder. */
  readonly folder?: AdjacencyFolder;
}

/** How many keys a status or the index lists, where there could be any number. */
export const MAX_LISTED_KEYS = 100;

const INHERITED_ROLES = ["curing", "config", "plan"] as const;
/** The letters with which the names of those roles' files start. */
const INHERITED_INITIALS = ["c", "C", "p", "P"];

/** A listing of `inputs/`, or of a part of it, read by the rules of datasets and inheritance. */
export class InputTree {
  /** Keys whose path cannot name a dataset. */
  readonly unusableKeys: string[] = [];
  /** By folder, the files that lie in no adjacency folder. */
  readonly #files = new Map<string, StoredObject[]>();
  /** By dataset, its adjacency folders, even those with no part yet. */
  readonly #folders = new Map<string, AdjacencyFolder[]>();
  /** The folders that have a dataset somewhere below them. */
  readonly #parents = new Set<string>();

  /** @param objects With their times, where they lie in an adjacency folder. */
  constructor(objects: readonly StoredObject[]) {
    const sorted = objects.filter(({ key }) => !isHidden(baseName(key))).sort((a, b) => (a.key < b.key ? -1 : 1));
    const adjacencyKeys = sorted.map(({ key }) => key).filter(isAdjacencyKey);
    const withOwnFile = new Set(adjacencyKeys.map(datasetOf));
    const withDatasets = new Set(adjacencyKeys.flatMap(namedFoldersOf).map(({ key }) => key));
    const contents = new Map<string, StoredObject[]>();
    for (const object of sorted) {
      const holder = namedFoldersOf(object.key).find(
        ({ key, dataset }) => !withOwnFile.has(dataset) && !withDatasets.has(key),
      );
      const folder = datasetOf(object.key);
      if (holder && isPlainPath(object.key)) append(contents, holder.key, object);
      else if (folder === undefined) this.unusableKeys.push(object.key);
      else append(this.#files, folder, object);
    }
    for (const [key, content] of contents) {
      append(this.#folders, datasetOf(key.slice(0, -1)) as string, adjacencyFolder(key, content));
    }
    for (const folder of this.#holders()) {
      if (this.#hasAdjacency(folder)) for (const ancestor of ancestorsOf(folder)) this.#parents.add(ancestor);
    }
  }

  /** The folders with an adjacency file or parts, and those that wait for some: they hold other files, and no dataset lies below. */
  datasets(): string[] {
    return this.#holders().filter(
      (folder) => this.#hasAdjacency(folder) || (folder !== ROOT_DATASET && !this.#parents.has(folder)),
    );
  }

  /** Keys in any folder that no dataset reads, though they look meant for one. */
  ignoredKeys(): string[] {
    return [...this.#files.values()]
      .flatMap((files) => files.map(({ key }) => key))
      .filter((key) => mayBeMisnamed(baseName(key)));
  }

  /** Returns the dataset's adjacency folders that hold parts. A dataset with an adjacency file has none. */
  adjacencyFolders(dataset: string): AdjacencyFolder[] {
    return (this.#folders.get(dataset) ?? []).filter(({ parts }) => parts.length > 0);
  }

  snapshot(dataset: string): Snapshot {
    const sources = this.#hasAdjacency(dataset) ? [dataset, ...ancestorsOf(dataset)] : [dataset];
    const nearest = (role: InputVersion["role"]): InputVersion[] =>
      sources.map((folder) => this.#withRole(folder, role)).find((files) => files.length > 0) ?? [];
    const ignored = (this.#files.get(dataset) ?? []).map(({ key }) => key).filter((key) => !fileRole(baseName(key)));
    const folders = this.adjacencyFolders(dataset);
    return {
      dataset,
      inputs: [
        ...this.#withRole(dataset, "adjacency"),
        ...folders.map(folderVersion),
        ...INHERITED_ROLES.flatMap(nearest),
      ],
      ignored: ignored.slice(0, MAX_LISTED_KEYS),
      ...(folders.length > 0 && { folder: folders[0] }),
    };
  }

  #holders(): string[] {
    return [...new Set([...this.#files.keys(), ...this.#folders.keys()])];
  }

  #hasAdjacency(folder: string): boolean {
    return this.#withRole(folder, "adjacency").length > 0 || this.adjacencyFolders(folder).length > 0;
  }

  #withRole(folder: string, role: InputVersion["role"]): InputVersion[] {
    const files = this.#files.get(folder) ?? [];
    return files.filter(({ key }) => fileRole(baseName(key)) === role).map(({ key, etag }) => ({ role, key, etag }));
  }
}

/** A dot hides a file, and Hadoop's marker of an adjacency folder is no file of the dataset. */
function isHidden(name: string): boolean {
  const marksFolder = name.endsWith(FOLDER_MARKER) && isAdjacencyFolderName(name.slice(0, -FOLDER_MARKER.length));
  return name.startsWith(".") || marksFolder;
}

export function isAdjacencyKey(key: string): boolean {
  return fileRole(baseName(key)) === "adjacency";
}

/**
 * Lists everything in a folder and below it. If the folder lies within one that is named like an adjacency folder, this
 * lists all of that outer folder and any adjacency file beside it, which decide whether it holds parts.
 */
export async function listFolder(store: Store, folder: string): Promise<StoredObject[]> {
  const [outer] = namedFoldersOf(inputsFolder(folder));
  const beside = outer ? await collect(store.list(inputsFolder(outer.dataset), { shallow: true })) : [];
  const within = await collect(store.list(outer?.key ?? inputsFolder(folder), { detailed: true }));
  return [...beside.filter(({ key }) => isAdjacencyKey(key)), ...within];
}

export async function listTree(store: Store, folder: string): Promise<InputTree> {
  return new InputTree(await listFolder(store, folder));
}

/** The files that a dataset could inherit. They are listed by their initials, so that few of its siblings are. */
export async function listInheritable(store: Store, dataset: string): Promise<StoredObject[]> {
  const prefixes = ancestorsOf(dataset).flatMap((folder) =>
    INHERITED_INITIALS.map((letter) => inputsFolder(folder) + letter),
  );
  return (await Promise.all(prefixes.map((prefix) => collect(store.list(prefix, { shallow: true }))))).flat();
}

export async function takeSnapshot(store: Store, dataset: string): Promise<Snapshot> {
  return treeOf(await listOwn(store, dataset), await listInheritable(store, dataset)).snapshot(dataset);
}

/** Builds a tree from several listings. If a key is in more than one, the first listing's entry counts. */
export function treeOf(...listings: (readonly StoredObject[])[]): InputTree {
  const objects = listings.toReversed().flat();
  return new InputTree([...new Map(objects.map((object) => [object.key, object])).values()]);
}

/** A dataset's own files and parts. With an adjacency file, that is one shallow listing. */
async function listOwn(store: Store, dataset: string): Promise<StoredObject[]> {
  const folder = inputsFolder(dataset);
  const entries = await collect(store.list(folder, { shallow: true, withFolders: true }));
  const files = entries.filter(({ key }) => !key.endsWith("/"));
  if (files.some(({ key }) => isAdjacencyKey(key))) return files;
  if (namedFoldersOf(folder).length > 0) return listFolder(store, dataset);
  const named = entries.filter(({ key }) => key.endsWith("/") && isAdjacencyFolderName(key.slice(folder.length, -1)));
  const contents = await Promise.all(named.map(({ key }) => collect(store.list(key, { detailed: true }))));
  return files.concat(...contents);
}

export function hasRole(snapshot: Snapshot, role: InputVersion["role"]): boolean {
  return snapshot.inputs.some((input) => input.role === role);
}

/** Returns a digest of the inputs' keys and ETags. Two states of a dataset are the same if their digests are. */
export function stateOf(inputs: readonly InputVersion[]): string {
  return digestOf(inputs.map(({ key, etag }) => [key, etag]));
}

export function sameInputs(a: readonly InputVersion[], b: readonly InputVersion[]): boolean {
  return stateOf(a) === stateOf(b);
}

/**
 * Whether a status or an outcome, reached for some inputs, holds for the present ones. For a waiting status, an
 * adjacency folder is compared by its marker alone, since only a new marker can end the wait. So one waiting status
 * serves for a whole upload of parts, however long that takes.
 */
export function holdsFor(
  { status, inputs }: { readonly status: string; readonly inputs: readonly InputVersion[] },
  present: readonly InputVersion[],
): boolean {
  const byMarker = (input: InputVersion): InputVersion =>
    status === "waiting" && input.parts !== undefined ? { ...input, etag: input.marker ?? "" } : input;
  return sameInputs(inputs.map(byMarker), present.map(byMarker));
}
