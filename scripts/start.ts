import { spawnSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { printResult } from "../cli/print-result.ts";
import { runFolder } from "../shared/pipeline/keys.ts";
import { readStatus } from "../shared/pipeline/status.ts";
import { readResult } from "../shared/pipeline/stored-result.ts";
import { FolderStore } from "../shared/storage/folder-store.ts";
import { bundlePackage } from "./bundle.ts";

// The command is built again and the bucket starts empty, so an edit to the code or the examples shows in the next run.
await bundlePackage(resolve("dist"));
const bucket = join("out", "examples");
rmSync(bucket, { recursive: true, force: true });
cpSync(join("examples", "inputs"), join(bucket, "inputs"), { recursive: true, dereference: true });

process.exitCode =
  spawnSync(process.execPath, [join("dist", "cli.js"), "sweep", bucket], { stdio: "inherit" }).status ?? 1;

const store = new FolderStore(bucket);
const { status } = await readStatus(store, "paper");
if (status?.status === "succeeded") {
  console.log("\nThe paper's nine cities\n");
  printResult((await readResult(store, status)).result, store.locate(runFolder("paper", status.runId)));
}
