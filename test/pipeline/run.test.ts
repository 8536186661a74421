import { beforeEach, expect, test, vi } from "vitest";
import { CURING, pair } from "../../scripts/emulators/sample-network.ts";
import { InputError } from "../../shared/input/input-error.ts";
import { ConvergenceError } from "../../shared/numerics/convergence-error.ts";
import { takeSnapshot } from "../../shared/pipeline/input-tree.ts";
import { runJob } from "../../shared/pipeline/job.ts";
import { runSnapshot } from "../../shared/pipeline/run.ts";
import { FolderStore } from "../../shared/storage/folder-store.ts";
import { useFolder, writeFiles } from "../folders.ts";

vi.mock("../../shared/pipeline/job.ts", { spy: true });
const folder = useFolder();
let store: FolderStore;
beforeEach(() => {
  writeFiles(folder.path, { "inputs/d/adjacency.csv": pair(2), "inputs/d/curing.csv": CURING });
  store = new FolderStore(folder.path);
});
const run = async () => runSnapshot(store, await takeSnapshot(store, "d"));

test.each([
  [new ConvergenceError("stalled"), "analysis", "not-converged"],
  [new RangeError("Array buffer allocation failed"), "limit", "out-of-memory"],
  [new TypeError("a bug"), "fault", "internal-error"],
])("%s ends the run as failed", async (error, kind, code) => {
  vi.mocked(runJob).mockRejectedValueOnce(error);
  expect(await run()).toMatchObject({ status: "failed", error: { kind, code } });
});

test("a storage error is thrown, even if the parser takes it for bad input", async () => {
  store.read = async function* () {
    yield Buffer.from("source,tar");
    throw new Error("connection reset");
  };
  vi.mocked(runJob).mockImplementationOnce(async ({ adjacency }) => {
    await Array.fromAsync(adjacency.open()).catch(() => {});
    throw new InputError("truncated", "The file is truncated.");
  });
  await expect(run()).rejects.toThrow("connection reset");
});

test("an output that cannot be rendered is a fault of the run, not of the store", async () => {
  const chunks = () => {
    throw new TypeError("a bug in a chart");
  };
  vi.mocked(runJob).mockResolvedValueOnce({ result: { inputs: [] }, files: [{ name: "report.html", chunks }] });
  expect((await run()).error).toMatchObject({ kind: "fault", message: expect.stringContaining("a bug in a chart") });
});

test("the run id follows the bytes and their roles, not the names or the dataset", async () => {
  const { runId } = (await run()).success;
  writeFiles(folder.path, { "inputs/e/Adjacency.txt": pair(2), "inputs/curing-rates.csv": CURING });
  expect((await runSnapshot(store, await takeSnapshot(store, "e"))).success.runId).toBe(runId);
  writeFiles(folder.path, { "inputs/config.json": "{}" });
  expect((await run()).success.runId).not.toBe(runId);
});
