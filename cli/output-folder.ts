import { createHash } from "node:crypto";
import {
  accessSync,
  type BigIntStats,
  closeSync,
  constants,
  mkdirSync,
  mkdtempSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../shared/input/input-error.ts";
import { OUTPUT_NAMES, type OutputFile } from "../shared/output/documents.ts";
import { resultJson } from "../shared/output/json-text.ts";
import type { Result } from "../shared/schema/result.ts";

/** The folder is named by a hash of result.json, so that a run never replaces one with a different result. */
export function defaultOutputFolder(result: Result): string {
  return join("out", createHash("sha256").update(resultJson(result)).digest("hex").slice(0, 12));
}

/** Refuses, before any work is done, a folder that cannot take the outputs or where they would replace an input. */
export function checkOutputFolder(folder: string, inputPaths: readonly string[]): void {
  const refusal = (why: string): InputError =>
    new InputError("bad-output-folder", `Cannot write to --out "${folder}": ${why}. Name another folder.`);
  if (folder === "") throw refusal("the name is empty");
  let nearest = resolve(folder);
  while (!statIfThere(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
  if (!statIfThere(nearest)?.isDirectory()) throw refusal(`${nearest} is not a folder`);
  if (!isWritable(nearest)) throw refusal(`${nearest} is not writable`);

  for (const name of OUTPUT_NAMES) {
    const output = statIfThere(join(folder, name));
    if (!output) continue;
    if (output.isDirectory()) throw refusal(`its ${name} is a folder`);
    // Files are compared by identity, since links and file systems that ignore case give one file many names.
    const input = inputPaths.find((path) => isSameFile(statIfThere(path), output));
    if (input !== undefined) throw refusal(`the output ${name} would replace the input ${input}`);
  }
}

/**
 * Replaces the outputs of an earlier run, and touches nothing else. Those stay until the new ones are complete,
 * and result.json is removed first and written last, so a folder that has one holds exactly one whole run.
 */
export function writeOutputFolder(folder: string, files: readonly OutputFile[]): void {
  mkdirSync(folder, { recursive: true });
  const staging = mkdtempSync(join(folder, ".partial-"));
  try {
    for (const file of files) writeChunks(join(staging, file.name), file.chunks());
    for (const name of OUTPUT_NAMES.toReversed()) rmSync(join(folder, name), { force: true });
    for (const { name } of files) renameSync(join(staging, name), join(folder, name));
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

function writeChunks(path: string, chunks: Iterable<Uint8Array>): void {
  const descriptor = openSync(path, "w");
  try {
    for (const chunk of chunks) writeFileSync(descriptor, chunk);
  } finally {
    closeSync(descriptor);
  }
}

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function isSameFile(a: BigIntStats | undefined, b: BigIntStats): boolean {
  // Some network drives give every file the inode 0, so size and time are compared as well.
  return a?.dev === b.dev && a.ino === b.ino && a.size === b.size && a.mtimeNs === b.mtimeNs;
}

/** Returns undefined on any error. The error is reported later, when the file is read or written. */
function statIfThere(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}
