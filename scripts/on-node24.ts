// Runs a script on Node 24 or later, whatever the host has: tsx scripts/on-node24.ts <script> [arguments]
import { spawnSync } from "node:child_process";
import { compileKernel } from "./kernel.ts";
import { findNode24 } from "./node24.ts";

compileKernel();
process.exitCode = spawnSync(findNode24(), process.argv.slice(2), { stdio: "inherit" }).status ?? 1;
