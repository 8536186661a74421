import { createHash } from "node:crypto";
import { InputError } from "../input/input-error.ts";
import type { InputFiles } from "../input/read-inputs.ts";
import type { InputFile } from "../input/types.ts";
import { ConvergenceError } from "../numerics/convergence-error.ts";
import type { Documents } from "../output/documents.ts";
import type { Result } from "../schema/result.ts";
import type { Failure, InputVersion, RunFailure } from "../schema/status.ts";
import { type Content, collect, type Store, tryWrite } from "../storage/store.ts";
import type { Snapshot } from "./input-tree.ts";
import { runJob, type StageListener } from "./job.ts";
import { baseName, RUN_ID_LENGTH, runFolder } from "./keys.ts";
import { isOutOfMemory, limitFailure } from "./limit-failure.ts";
import { lacksCuringRates } from "./missing-curing.ts";
import type { Outcome } from "./status.ts";
import { successOf } from "./success.ts";

/**
 * Analyses exactly the snapshot's files and stores the outputs.
 * It throws only what the store throws, which is worth a retry; any other trouble is an outcome.
 */
export async function runSnapshot(store: Store, snapshot: Snapshot, onStage?: StageListener): Promise<Outcome> {
  const started = performance.now();
  // Reading feeds the parser and rendering feeds the store, so an error can surface on the other side, in disguise.
  const readErrors: unknown[] = [];
  const renderErrors: unknown[] = [];

  let documents: Documents;
  try {
    const files = filesOf(snapshot, (input) => ({
      name: baseName(input.key),
      open: () => notingErrors(() => store.read(input), readErrors),
    }));
    if (await lacksCuringRates(files)) return { status: "waiting", missing: "curing" };
    documents = await runJob(files, onStage);
  } catch (error) {
    if (readErrors.length > 0) throw readErrors[0];
    return { status: "failed", error: failureOf(error) };
  }

  const runId = runIdOf(documents.result);
  const files = documents.files.map((file) => ({
    ...file,
    chunks: () => notingErrors(() => file.chunks(), renderErrors),
  }));
  try {
    const outputs = await storeOutputs(store, runFolder(snapshot.dataset, runId), files);
    const durationMs = Math.round(performance.now() - started);
    return { status: "succeeded", success: successOf(documents.result, runId, outputs), durationMs };
  } catch (error) {
    if (renderErrors.length === 0) throw error;
    return { status: "failed", error: failureOf(renderErrors[0]) };
  }
}

async function* notingErrors(chunks: Content["chunks"], errors: unknown[]): AsyncIterable<Uint8Array> {
  let isProducing = true;
  try {
    for await (const chunk of chunks()) {
      isProducing = false;
      yield chunk;
      isProducing = true;
    }
  } catch (error) {
    // A stream that is destroyed throws its own error in at the yield.
    if (isProducing) errors.push(error);
    throw error;
  }
}

function filesOf({ inputs }: Snapshot, toFile: (input: InputVersion) => InputFile): InputFiles {
  for (const { role } of inputs) {
    const keys = inputs.filter((input) => input.role === role).map(({ key }) => key);
    if (keys.length > 1) {
      throw new InputError(
        "ambiguous-files",
        `There are ${keys.length} ${role} files: ${keys.join(", ")}. Remove all but one.`,
      );
    }
  }
  return Object.fromEntries(inputs.map((input) => [input.role, toFile(input)])) as unknown as InputFiles;
}

function failureOf(error: unknown): Failure {
  if (error instanceof InputError) return { kind: "input", code: error.code, message: error.message };
  return runFailureOf(error);
}

function runFailureOf(error: unknown): RunFailure {
  if (error instanceof ConvergenceError) return { kind: "analysis", code: error.code, message: error.message };
  if (isOutOfMemory(error)) return limitFailure("out-of-memory");
  const cause = error instanceof Error ? error.stack : error;
  const message = `sis-control itself failed. The next sweep tries again; if this stays, report it. ${cause}`;
  return { kind: "fault", code: "internal-error", message };
}

function runIdOf({ engineVersion, inputs }: Result): string {
  const identity = [engineVersion, ...inputs.map(({ role, sha256 }) => `${role}:${sha256}`).sort()];
  return createHash("sha256").update(identity.join("\n")).digest("hex").slice(0, RUN_ID_LENGTH);
}

/** Creates the files that are missing and replaces none, so a run never changes, whoever repeats it. */
async function storeOutputs(
  store: Store,
  folder: string,
  files: readonly (Content & { readonly name: string })[],
): Promise<Record<string, string>> {
  const listKeys = async (): Promise<string[]> => (await collect(store.list(folder))).map(({ key }) => key);
  const present = await listKeys();
  for (const file of files) {
    const key = folder + file.name;
    if (present.includes(key) || (await tryWrite(store, key, file, null))) continue;
    // The write that ours lost to may itself have failed.
    if (!(await listKeys()).includes(key)) throw new Error(`Another worker is still writing ${store.locate(key)}.`);
  }
  return Object.fromEntries(files.map(({ name }) => [name, folder + name]));
}
