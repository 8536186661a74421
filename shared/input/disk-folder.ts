import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { diskFile, unreadable } from "./disk-file.ts";
import { fileRole } from "./file-roles.ts";
import { isPart } from "./folder-parts.ts";
import type { InputFolder } from "./types.ts";

export function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading the path says what is wrong with it.
    return false;
  }
}

export function diskFolder(path: string): InputFolder {
  const name = `${basename(resolve(path))}/`;
  return { name, parts: partsIn(path).map((part) => diskFile(join(path, part), name + part)) };
}

/** A folder that holds an adjacency file, at any depth, holds datasets and not parts. */
export function holdsDatasets(folder: string): boolean {
  return partsIn(folder).some((part) => fileRole(basename(part)) === "adjacency");
}

/** Spark and Hadoop work in _temporary, and write _SUCCESS once every part has been moved out of it. */
export function isBeingWritten(folder: string): boolean {
  return isDirectory(join(folder, "_temporary")) && !existsSync(join(folder, "_SUCCESS"));
}

/** Their paths within the folder, with slashes on any system. */
function partsIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => isPart(name))
      .flatMap((entry) => {
        const { name } = entry;
        const path = join(folder, name);
        return !entry.isFile() && isDirectory(path) ? partsIn(path).map((part) => `${name}/${part}`) : name;
      });
  } catch (error) {
    throw unreadable(folder, error);
  }
}
