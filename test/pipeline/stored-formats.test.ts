import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { CURING, pair } from "../../scripts/emulators/sample-network.ts";
import { awaitsAnnouncement } from "../../shared/pipeline/announce.ts";
import { refreshDataset } from "../../shared/pipeline/refresh.ts";
import { runSnapshot } from "../../shared/pipeline/run.ts";
import { readStatus } from "../../shared/pipeline/status.ts";
import { resultsIndexSchema } from "../../shared/schema/results-index.ts";
import { FolderStore } from "../../shared/storage/folder-store.ts";
import { useFolder, writeFiles } from "../folders.ts";

// Users' buckets hold files like those in version-1/ for ever. Add samples; never edit one.
const folder = useFolder();
const sample = (name) => JSON.parse(readFileSync(join(folder.path, "results", name), "utf8"));
let store: FolderStore;
beforeEach(() => {
  cpSync(join(import.meta.dirname, "version-1"), join(folder.path, "results"), { recursive: true });
  store = new FolderStore(folder.path);
});

test.each(["succeeded", "failed", "waiting"])("a %s status of version 1 is read in full", async (name) => {
  expect((await readStatus(store, name)).status).toEqual({ ...sample(`${name}/latest.json`), status: name });
});

test("an index of version 1 is read in full", () => {
  expect(resultsIndexSchema.parse(sample("index.json"))).toEqual(sample("index.json"));
});

test("a receipt of version 1 still stands for its status", async () => {
  expect(await awaitsAnnouncement(store, (await readStatus(store, "succeeded")).status)).toBe(false);
  expect(await awaitsAnnouncement(store, (await readStatus(store, "failed")).status)).toBe(true);
});

test("a new run is compared with the last success of version 1", async () => {
  const { runId } = sample("failed/latest.json").lastSuccess;
  writeFiles(folder.path, { "inputs/failed/adjacency.csv": pair(5), "inputs/failed/curing.csv": CURING });
  const status = await refreshDataset({ store, run: (snapshot) => runSnapshot(store, snapshot) }, "failed");
  expect(status.changes).toMatchObject({
    previousRunId: runId,
    r0: { from: expect.closeTo(2), to: expect.closeTo(5) },
  });
});
