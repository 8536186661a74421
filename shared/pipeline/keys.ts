import { isPlainPath } from "../storage/store.ts";

export const INPUTS = "inputs/";
export const RESULTS = "results/";
export const INDEX_KEY = `${RESULTS}index.json`;
export const INDEX_PAGE_KEY = `${RESULTS}index.html`;
/** When the stack last swept. It is kept only for a schedule that is too slow for an alarm to watch directly. */
export const LAST_SWEEP_KEY = `${RESULTS}swept.json`;

/** The name of the dataset whose files lie directly in `inputs/`. */
export const ROOT_DATASET = ".";

export const RUN_ID_LENGTH = 20;

/** S3 allows a key 1,024 bytes, and the longest result key adds a run id and a file's name. */
const MAX_FOLDER_BYTES = 960;

/**
 * The names that `results/` uses for its own files and runs. A dataset's folder with such a name gets a `~` added there:
 * `index.json` becomes `index.json~`, which in turn becomes `index.json~~`, so no two datasets share a folder.
 */
const RESERVED_NAME = new RegExp(
  `^((latest|announced|index)\\.json|index\\.html|\\.write\\.lock|[0-9a-f]{${RUN_ID_LENGTH}})~*$`,
  "i",
);

export function isDatasetName(name: string): boolean {
  return name === ROOT_DATASET || (isPlainPath(name) && Buffer.byteLength(resultsFolder(name)) <= MAX_FOLDER_BYTES);
}

/** The folder that holds an input's key, as a dataset's name; undefined if it cannot be one. */
export function datasetOf(key: string): string | undefined {
  if (!key.startsWith(INPUTS) || !isPlainPath(key)) return undefined;
  const name = parentOf(key.slice(INPUTS.length));
  return isDatasetName(name) ? name : undefined;
}

export function baseName(key: string): string {
  return key.slice(key.lastIndexOf("/") + 1);
}

/** Nearest first, ending with the root. */
export function ancestorsOf(dataset: string): string[] {
  return dataset === ROOT_DATASET ? [] : [parentOf(dataset), ...ancestorsOf(parentOf(dataset))];
}

export function inputsFolder(dataset: string): string {
  return dataset === ROOT_DATASET ? INPUTS : `${INPUTS}${dataset}/`;
}

export function runFolder(dataset: string, runId: string): string {
  return `${resultsFolder(dataset)}${runId}/`;
}

export function statusKey(dataset: string): string {
  return `${resultsFolder(dataset)}latest.json`;
}

/** The receipt records which status was last announced. */
export function receiptKey(dataset: string): string {
  return `${resultsFolder(dataset)}announced.json`;
}

/**
 * The records that workers keep beside a status. Their names are not in RESERVED_NAME, since reserving one would move
 * the stored results of a dataset with that name. A clash is harmless in a bucket, where a file and a folder may share
 * a name. A store on disk only ever gets parts.json.
 */
const WORKER_RECORDS = ["claim.json", "checked.json", "overflow.json", "parts.json", "queued.json"] as const;

export function recordKey(dataset: string, name: (typeof WORKER_RECORDS)[number]): string {
  return resultsFolder(dataset) + name;
}

/**
 * These IAM patterns match the keys in run folders, and also the files of a dataset whose name is as long as a run's
 * id.
 */
export const RUN_FILE_PATTERNS = ["", "*/"].map((path) => `${RESULTS}${path}${"?".repeat(RUN_ID_LENGTH)}/*`);
/** As patterns of a policy, the files that lie beside a dataset's runs. */
export const DATASET_FILE_PATTERNS = [
  statusKey("*"),
  receiptKey("*"),
  ...WORKER_RECORDS.map((name) => recordKey("*", name)),
];

const RUN_FILE = new RegExp(`^(${RESULTS}(?:.+/)?)([0-9a-f]{${RUN_ID_LENGTH}})/[^/]+$`, "s");

/** The results folder and the run of a key that lies directly in a run's folder; undefined for any other key. */
export function runOf(key: string): { readonly folder: string; readonly runId: string } | undefined {
  const [, folder, runId] = RUN_FILE.exec(key) ?? [];
  return runId === undefined ? undefined : { folder, runId };
}

/** The inverse of `statusKey`; undefined for any other key. */
export function datasetOfStatus(key: string): string | undefined {
  const segments = parentOf(key.slice(RESULTS.length)).split("/");
  const name = segments.map((segment) => (RESERVED_NAME.test(segment) ? segment.slice(0, -1) : segment)).join("/");
  return isDatasetName(name) && statusKey(name) === key ? name : undefined;
}

export function resultsFolder(dataset: string): string {
  if (dataset === ROOT_DATASET) return RESULTS;
  const segments = dataset.split("/").map((segment) => (RESERVED_NAME.test(segment) ? `${segment}~` : segment));
  return `${RESULTS}${segments.join("/")}/`;
}

function parentOf(path: string): string {
  return path.includes("/") ? path.slice(0, path.lastIndexOf("/")) : ROOT_DATASET;
}
