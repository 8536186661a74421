import { isAdjacencyFolderName, isPart } from "../input/folder-parts.ts";
import type { InputVersion } from "../schema/status.ts";
import type { StoredObject } from "../storage/store.ts";
import { digestOf } from "./digest.ts";
import { datasetOf } from "./keys.ts";

/** The file with which a writer says that all parts are there. */
export const MARKER_NAME = "_SUCCESS";

export interface AdjacencyFolder {
  /** With a slash at its end. */
  readonly key: string;
  /** In order of key. */
  readonly parts: readonly StoredObject[];
  readonly marker: StoredObject | undefined;
}

/** A folder that has the name of an adjacency folder. Only a listing shows whether it holds parts or datasets. */
export interface NamedFolder {
  readonly key: string;
  /** The folder in which it lies. */
  readonly dataset: string;
}

/** Returns the folders on a key's path that are named like adjacency folders, outermost first. */
export function namedFoldersOf(key: string): NamedFolder[] {
  const segments = key.split("/");
  return segments.slice(0, -1).flatMap((name, depth) => {
    if (!isAdjacencyFolderName(name)) return [];
    const path = segments.slice(0, depth + 1).join("/");
    const dataset = datasetOf(path);
    return dataset === undefined ? [] : [{ key: `${path}/`, dataset }];
  });
}

/** @param objects All that lies in the folder, with times and in order of key. */
export function adjacencyFolder(key: string, objects: readonly StoredObject[]): AdjacencyFolder {
  return {
    key,
    parts: objects.filter((object) => isPart(object.key.slice(key.length))),
    marker: objects.find((object) => object.key === key + MARKER_NAME),
  };
}

export function hasFreshMarker({ parts, marker }: AdjacencyFolder): boolean {
  return marker !== undefined && parts.every(({ writtenAt = 0 }) => writtenAt <= (marker.writtenAt ?? 0));
}

/** One entry stands for the whole folder, so that a status is as small for 10,000 parts as for one file. */
export function folderVersion(folder: AdjacencyFolder): InputVersion {
  const { key, parts } = folder;
  // A marker is often empty, so only its time tells it from the one before.
  const marker = folder.marker && digestOf([folder.marker.etag, folder.marker.writtenAt]);
  const etag = digestOf([marker, hasFreshMarker(folder), parts.map((part) => [part.key, part.etag])]);
  return { role: "adjacency", key, etag, parts: parts.length, ...(marker && { marker }) };
}
