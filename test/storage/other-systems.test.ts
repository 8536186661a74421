// The folder store under what Windows, macOS and network drives do, played by a stand-in for the file system's calls.
import { renameSync } from "node:fs";
import * as fs from "node:fs/promises";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { FolderStore } from "../../shared/storage/folder-store.ts";
import { collect, textContent } from "../../shared/storage/store.ts";
import { scratch } from "../cli/run-command.ts";

vi.mock("node:fs", { spy: true });
vi.mock("node:fs/promises", { spy: true });
const real = await vi.importActual("node:fs/promises");

const text = (value) => textContent(value, "text/plain");
const onPlatform = (platform) => vi.stubGlobal("process", Object.create(process, { platform: { value: platform } }));
afterEach(() => {
  vi.unstubAllGlobals();
  vi.resetAllMocks();
});

test("a file that is busy is replaced once it is free on Windows; elsewhere that error is final", async () => {
  const store = new FolderStore(scratch({ status: "old" }));
  const refuseOnce = () =>
    vi.mocked(renameSync).mockImplementationOnce(() => {
      throw Object.assign(new Error("not permitted"), { code: "EPERM" });
    });
  onPlatform("linux");
  refuseOnce();
  await expect(store.write("status", text("lost"))).rejects.toThrow("not permitted");
  onPlatform("win32");
  refuseOnce();
  await store.write("status", text("new"), (await store.readText("status")).version);
  expect((await store.readText("status")).text).toBe("new");
});

test("a drive without inode numbers is listed in full, and still not round a loop", async () => {
  const root = scratch({ "inputs/us/week/adjacency.csv": "" });
  await fs.symlink(join(root, "inputs"), join(root, "inputs/us/back"), "junction");
  vi.mocked(fs.stat).mockImplementation(async (...args) => Object.assign(await real.stat(...args), { ino: 0n }));
  for (const prefix of ["inputs/", "inputs/us/week/"]) {
    expect(await collect(new FolderStore(root).list(prefix))).toMatchObject([{ key: "inputs/us/week/adjacency.csv" }]);
  }
});

test("where case is ignored, a dataset is not written into the folder of another", async () => {
  const store = new FolderStore(scratch());
  vi.mocked(fs.realpath).mockImplementation(async (path) =>
    (await real.realpath(path)).replace("results", "Results").replace(/paper$/, "Paper"),
  );
  await store.write("results/other/latest.json", text(""));
  await expect(store.write("results/paper/latest.json", text(""))).rejects.toThrow("rename it to paper");
});
