import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { SettingsInput } from "../schema/settings.ts";
import { diskFile } from "./disk-file.ts";
import { diskFolder, holdsDatasets, isDirectory } from "./disk-folder.ts";
import { fileRole, mayBeMisnamed } from "./file-roles.ts";
import { isAdjacencyFolderName } from "./folder-parts.ts";
import { InputError } from "./input-error.ts";
import type { InputFiles } from "./read-inputs.ts";
import type { FileDigest, InputFile } from "./types.ts";

export interface DatasetPaths {
  /** A file, or a folder of parts. */
  readonly adjacency: string;
  readonly curing?: string;
  readonly config?: string;
  readonly plan?: string;
}

/** Whether the path names a dataset's folder, and not the adjacency file or its folder of parts. */
export function isDatasetFolder(path: string, settings?: SettingsInput): boolean {
  return isDirectory(path) && !isFolderOfParts(path, settings?.periods?.files === true);
}

/**
 * The files of a dataset's folder, except those already `given`. Below a folder named `inputs` it inherits what it
 * lacks from its nearest ancestor, as in a bucket, so that `analyze` and `sweep` give one answer.
 */
export function findDatasetPaths(folder: string, given: Partial<DatasetPaths> = {}): DatasetPaths {
  const adjacency = findFile([folder], "adjacency") ?? findAdjacencyFolder(folder);
  if (adjacency === undefined) {
    throw new InputError(
      "no-adjacency-file",
      `${folder} holds no file named adjacency.*, such as adjacency.csv, and no folder of parts named adjacency. Name the file itself, or the folder that holds it. If these files are the parts or periods of one table, rename their folder to adjacency, and for periods also set "periods.files". Without renaming, "analyze" takes them for periods with --periods-files.`,
    );
  }
  const lineage = [folder, ...ancestorsWithinInputs(folder)];
  return {
    adjacency,
    curing: given.curing ?? findFile(lineage, "curing"),
    config: given.config ?? findFile(lineage, "config"),
    plan: given.plan ?? findFile(lineage, "plan"),
  };
}

export function datasetFiles({ adjacency, curing, config, plan }: DatasetPaths): Omit<InputFiles, "overrides"> {
  const optional = (path: string | undefined): InputFile | undefined =>
    path === undefined ? undefined : diskFile(path);
  return {
    adjacency: isDirectory(adjacency) ? diskFolder(adjacency) : diskFile(adjacency),
    curing: optional(curing),
    config: optional(config),
    plan: optional(plan),
  };
}

/** Files in the folder, or in those that it inherits from, that look meant for the dataset but are not among its `paths`. */
export function ignoredFiles(folder: string, paths: DatasetPaths): string[] {
  const used = Object.values(paths).flatMap((path) => (path ? resolve(path) : []));
  return [folder, ...ancestorsWithinInputs(folder)]
    .flatMap((each) =>
      readdirSync(each)
        .filter(mayBeMisnamed)
        .sort()
        .map((name) => join(each, name)),
    )
    .filter((path) => !used.includes(resolve(path)));
}

/** Nearest first, up to and including `inputs`; none if the folder is not below one. */
function ancestorsWithinInputs(folder: string): string[] {
  const ancestors: string[] = [];
  for (let path = resolve(folder); basename(path) !== "inputs"; path = dirname(path)) {
    if (dirname(path) === path) return [];
    ancestors.push(dirname(path));
  }
  return ancestors;
}

/** Whether a folder that the user names is itself the table, by its name, its writer's marker or the settings. */
function isFolderOfParts(folder: string, areFilesPeriods: boolean): boolean {
  const isMarked =
    areFilesPeriods || isAdjacencyFolderName(basename(resolve(folder))) || existsSync(join(folder, "_SUCCESS"));
  return isMarked && !holdsDatasets(folder) && findAdjacencyFolder(folder) === undefined;
}

function findAdjacencyFolder(folder: string): string | undefined {
  const names = readdirSync(folder)
    .filter((name) => isAdjacencyFolderName(name) && isDirectory(join(folder, name)))
    .filter((name) => !holdsDatasets(join(folder, name)))
    .sort();
  if (names.length > 1)
    throw new InputError(
      "ambiguous-files",
      `${folder} holds several adjacency folders: ${names.join(", ")}. Keep one.`,
    );
  return names.length > 0 ? join(folder, names[0]) : undefined;
}

function findFile(folders: readonly string[], role: FileDigest["role"]): string | undefined {
  for (const folder of folders) {
    const names = readdirSync(folder)
      .filter((name) => fileRole(name) === role && !isDirectory(join(folder, name)))
      .sort();
    if (names.length > 1) {
      throw new InputError("ambiguous-files", `${folder} holds several ${role} files: ${names.join(", ")}. Keep one.`);
    }
    if (names.length === 1) return join(folder, names[0]);
  }
  return undefined;
}
