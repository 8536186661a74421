import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../shared/input/input-error.ts";
import { terminalSafe } from "../shared/output/terminal-text.ts";
import { INDEX_PAGE_KEY, INPUTS } from "../shared/pipeline/keys.ts";
import { type Maintenance, maintainNamedDataset } from "../shared/pipeline/maintain.ts";
import { mendIndexLink } from "../shared/pipeline/publish-index.ts";
import type { Pipeline } from "../shared/pipeline/refresh.ts";
import { runSnapshot } from "../shared/pipeline/run.ts";
import { type SweepReport, sweepInProcess } from "../shared/pipeline/sweep.ts";
import { watchInputs } from "../shared/pipeline/watch.ts";
import type { Status } from "../shared/schema/status.ts";
import { FolderStore } from "../shared/storage/folder-store.ts";
import { jsonText } from "../shared/storage/store.ts";
import { note } from "./notes.ts";
import { Progress } from "./progress.ts";
import { reportFailure } from "./report-failure.ts";
import { parseS3Address } from "./s3-address.ts";
import { describeStatus } from "./status-text.ts";
import { exitStatusOf, printSweepSummary } from "./sweep-summary.ts";

export interface SweepOptions {
  readonly watch?: boolean;
  readonly eventBus?: string;
  readonly dataset?: string;
  readonly json?: boolean;
  readonly keepRuns?: number;
}

/** Returns the exit status. */
export async function runSweep(location: string, options: SweepOptions): Promise<number> {
  const { dataset, json, keepRuns } = options;
  if (dataset !== undefined && options.watch)
    throw usageError("--watch covers a whole folder, so leave out --dataset.");
  if (dataset === undefined && json) throw usageError("--json prints one dataset's status, so name it with --dataset.");
  const { store, announcer } = await openStore(location, options);
  const printed = new Set<string>();
  const print = (status: Status): void => {
    printed.add(status.dataset);
    const stream = status.status === "failed" || json ? process.stderr : process.stdout;
    stream.write(`${terminalSafe(`${status.dataset}: ${describeStatus(status)}`)}\n`);
  };
  const refused = new Set<string>();
  const pipeline: Maintenance = {
    store,
    announcer,
    keepRuns,
    run: (snapshot) => {
      const progress = new Progress(process.stderr);
      return runSnapshot(store, snapshot, (stage) => progress.begin(stage)).finally(() => progress.end());
    },
    onStatus: print,
    onPruned: (name, runIds) => note(`${name}: deleted ${runIds.length} old ${runIds.length === 1 ? "run" : "runs"}.`),
    onRefusal: (status, { reason }) => {
      if (!refused.has(status.dataset)) reportFailure(new Error(`${status.dataset}: its event was refused. ${reason}`));
      refused.add(status.dataset);
    },
  };

  if (dataset !== undefined) {
    const status = await maintainNamedDataset(pipeline, dataset);
    if (keepRuns !== undefined) await mendIndexLink(store, dataset);
    if (json) process.stdout.write(jsonText(status));
    else if (!printed.has(dataset)) print(status);
    return refused.size > 0 ? 1 : exitStatusOf([status]);
  }

  const conclude = (report: SweepReport): number => {
    // A dataset that is failed or waiting is printed even if this sweep did not change it, as it still needs attention.
    for (const { dataset: name, status, current, retired } of report.states) {
      if (status && current && !retired && status.status !== "succeeded" && !printed.has(name)) print(status);
    }
    const exitStatus = printSweepSummary(report, store.locate(INDEX_PAGE_KEY));
    return refused.size > 0 ? 1 : exitStatus;
  };
  if (!options.watch) return conclude(await sweepInProcess(pipeline));
  process.stderr.write(`Watching ${terminalSafe(store.locate(INPUTS))}. Press Ctrl+C to stop.\n`);
  return watchInputs(pipeline, { onSweep: conclude, onError: reportFailure });
}

async function openStore(location: string, options: SweepOptions): Promise<Pick<Pipeline, "store" | "announcer">> {
  const address = parseS3Address(location);
  if (!address) {
    if (options.eventBus) throw usageError("--event-bus needs a bucket: an event cannot point into a folder.");
    const inputs = join(location, INPUTS);
    if (!existsSync(inputs) || !statSync(inputs).isDirectory()) {
      throw usageError(
        `There is no folder ${inputs}. Put each dataset in ${join(inputs, "<name>")}, or use "analyze" for a single one.`,
      );
    }
    return { store: new FolderStore(location) };
  }
  const { bucket, path } = address;
  if (path !== "")
    throw usageError(
      `A sweep covers a whole bucket: write s3://${bucket}, without /${path}. For one dataset, add --dataset.`,
    );
  if (options.watch) throw usageError("--watch is for a folder. To have a bucket watched, deploy the stack.");
  // Imported here, so that sweeping a folder never loads the AWS SDK.
  const { S3Store } = await import("../shared/storage/s3-store.ts");
  const store = new S3Store(bucket);
  if (!options.eventBus) return { store };
  const { eventBridgeAnnouncer, findEventBus } = await import("../shared/pipeline/event-bridge.ts");
  // The bus is checked before any analysis, so that a mistyped name costs no time.
  const bus = await findEventBus(options.eventBus, { bucketRegion: await store.region(), warn: note });
  return { store, announcer: eventBridgeAnnouncer(bus, bucket) };
}

function usageError(message: string): InputError {
  return new InputError("bad-usage", message);
}
