import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { resolve } from "node:path";
import { bundleConstruct, bundleFunctions, bundlePackage } from "./bundle.ts";
import { packageCommand } from "./package-command.ts";

const dist = resolve("dist");

if (!process.argv.includes("--functions-only")) {
  rmSync(dist, { recursive: true, force: true });
  await Promise.all([bundlePackage(dist), bundleConstruct(dist)]);
  // bin/tsc only imports this file. It has no extension, so Node before 20.10 cannot run it as an ES module.
  const tsc = resolve(packageCommand("typescript", "tsc"), "../../lib/tsc.js");
  execFileSync(process.execPath, [tsc, "--project", "tsconfig.build.json"], {
    stdio: "inherit",
  });
}
await bundleFunctions(resolve(dist, "functions"));
