import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { resolve } from "node:path";
import { bundleConstruct, bundleFunctions, bundlePackage } from "./bundle.ts";
import { packageCommand } from "./package-command.ts";

const dist = resolve("dist");

if (!process.argv.includes("--functions-only")) {
  rmSync(dist, { recursive: true, force: true });
  await Promise.all([bundlePackage(dist), bundleConstruct(dist)]);
  execFileSync(process.execPath, [packageCommand("typescript", "tsc"), "--project", "tsconfig.build.json"], {
    stdio: "inherit",
  });
}
await bundleFunctions(resolve(dist, "functions"));
