import pMap from "p-map";
import type { InputVersion, Limits, Status } from "../schema/status.ts";
import type { Store } from "../storage/store.ts";
import { awaitsAnnouncement } from "./announce.ts";
import { listTree, type Snapshot } from "./input-tree.ts";
import { datasetOfStatus, RESULTS, ROOT_DATASET } from "./keys.ts";
import { describes, deservesRetry, readStatus } from "./status.ts";

export interface DatasetState {
  readonly dataset: string;
  readonly status: Status | undefined;
  /** Whether the status describes the present inputs and engine, and its outputs exist. */
  readonly current: boolean;
  /** Whether it needs a worker: it is not current, or deserves another try, or has not been announced. */
  readonly stale: boolean;
  /** Whether an input file is there that the status does not list in this version. */
  readonly hasNewFiles: boolean;
  /** Whether only its status is left, because the folder has gone or now only holds other datasets. */
  readonly retired: boolean;
}

export interface Survey {
  /** In order of name. */
  readonly states: readonly DatasetState[];
  readonly unusableKeys: readonly string[];
  readonly ignoredKeys: readonly string[];
}

export interface SurveyOptions {
  /** The time and memory with which a stale dataset would run; absent if they are unlimited. */
  readonly limits?: Limits;
  /** Whether finished runs are announced. */
  readonly announces: boolean;
}

const CONCURRENT_READS = 32;

/** The state of every dataset, from two listings and the statuses. No input is downloaded. */
export async function surveyDatasets(store: Store, options: SurveyOptions): Promise<Survey> {
  const tree = await listTree(store, ROOT_DATASET);
  const resultKeys = new Set<string>();
  for await (const { key } of store.list(RESULTS)) resultKeys.add(key);

  const live = new Set(tree.datasets());
  const withStatus = new Set([...resultKeys].flatMap((key) => datasetOfStatus(key) ?? []));
  const stateOf = async (dataset: string): Promise<DatasetState> => {
    const retired = !live.has(dataset);
    const snapshot = tree.snapshot(dataset);
    const hasNewFiles = (known: readonly InputVersion[]): boolean =>
      !retired &&
      snapshot.inputs.some((input) => !known.some(({ key, etag }) => key === input.key && etag === input.etag));
    const unknown = { dataset, status: undefined, current: false, stale: true, hasNewFiles: hasNewFiles([]), retired };
    if (!withStatus.has(dataset)) return unknown;
    try {
      const { status } = await readStatus(store, dataset);
      if (!status) return unknown;
      const current = isCurrent(status, snapshot, resultKeys);
      const stale =
        !current ||
        deservesRetry(status, options.limits) ||
        (options.announces && (await awaitsAnnouncement(store, status)));
      return { dataset, status, current, stale, hasNewFiles: hasNewFiles(status.inputs), retired };
    } catch {
      // One unreadable status must not stop the rest. Whoever refreshes the dataset meets the error, and reports it.
      return { ...unknown, hasNewFiles: false };
    }
  };
  const names = [...new Set([...live, ...withStatus])].sort();
  const states = await pMap(names, stateOf, { concurrency: CONCURRENT_READS });
  return { states, unusableKeys: tree.unusableKeys, ignoredKeys: tree.ignoredKeys() };
}

function isCurrent(status: Status, snapshot: Snapshot, resultKeys: ReadonlySet<string>): boolean {
  const outputs = status.status === "succeeded" ? Object.values(status.outputs) : [];
  return describes(status, snapshot) && outputs.every((key) => resultKeys.has(key));
}
