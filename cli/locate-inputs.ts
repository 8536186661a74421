import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { type DatasetPaths, findDatasetPaths, ignoredFiles, isDatasetFolder } from "../shared/input/dataset-folder.ts";
import { isBeingWritten } from "../shared/input/disk-folder.ts";
import { ROLE_FILE_NAMES } from "../shared/input/file-roles.ts";
import type { SettingsInput } from "../shared/schema/settings.ts";
import { note, noteIgnored } from "./notes.ts";

export const INPUT_HELP = `a matrix or edge list, a folder of its parts, or a folder that holds ${ROLE_FILE_NAMES}`;

export function locateInputs(source: string, given: Partial<DatasetPaths>, overrides: SettingsInput): DatasetPaths {
  const paths = pathsFor(source, given, overrides);
  if (isBeingWritten(paths.adjacency))
    note(`${paths.adjacency} has _temporary and no _SUCCESS, so parts may be missing.`);
  return paths;
}

/**
 * Finds the input files, and prints a note on any that is used without having been named, or that lies beside the input
 * and is not used.
 */
function pathsFor(source: string, given: Partial<DatasetPaths>, overrides: SettingsInput): DatasetPaths {
  if (!isDatasetFolder(source, overrides)) {
    const config = join(dirname(source), "config.json");
    if (given.config === undefined && existsSync(config))
      note(`${config} is not used; to use it, pass it as --config.`);
    return { adjacency: source, ...given };
  }
  const paths = findDatasetPaths(source, given);
  for (const role of ["curing", "config", "plan"] as const) {
    const path = paths[role];
    if (path && !given[role] && resolve(dirname(path)) !== resolve(source)) note(`inheriting ${path}`);
  }
  noteIgnored(ignoredFiles(source, paths));
  return paths;
}
