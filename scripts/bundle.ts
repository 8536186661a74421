import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type BuildOptions, build } from "esbuild";
import { compileKernel } from "./kernel.ts";

const common: BuildOptions = {
  absWorkingDir: fileURLToPath(new URL("..", import.meta.url)),
  bundle: true,
  platform: "node",
  format: "esm",
  // Its main file is UMD, whose own imports a bundler cannot follow.
  alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
  // Bundled CommonJS packages require Node's own modules.
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
};

/** The second thread's script must lie beside the code that starts it, in every bundle. */
const analysisWorker = { "analysis-worker": "shared/sis/simulate/worker/analysis-worker.ts" };

/** The command and the library. One bundle starts faster than the many files of its dependencies. */
export async function bundlePackage(outdir: string): Promise<void> {
  await compileKernel();
  await build({
    ...common,
    entryPoints: { cli: "cli/main.ts", index: "shared/index.ts", ...analysisWorker },
    target: "node20",
    external: ["@aws-sdk/*"],
    splitting: true,
    outdir,
  });
}

export async function bundleConstruct(outdir: string): Promise<void> {
  await build({
    ...common,
    entryPoints: { cdk: "infra/index.ts" },
    target: "node20",
    packages: "external",
    banner: {},
    outdir,
  });
}

/** The Lambda functions with everything that they need, the AWS SDK included, so that what runs is what was tested. */
export async function bundleFunctions(outdir: string): Promise<void> {
  await compileKernel();
  rmSync(outdir, { recursive: true, force: true });
  await build({
    ...common,
    entryPoints: {
      worker: "functions/worker.ts",
      sweeper: "functions/sweeper.ts",
      "run-thread": "functions/run-thread.ts",
      ...analysisWorker,
    },
    target: "node24",
    // The SDK's ES modules shake down to the few commands in use.
    mainFields: ["module", "main"],
    splitting: true,
    outdir,
  });
  writeFileSync(join(outdir, "package.json"), '{ "type": "module" }\n');
}
