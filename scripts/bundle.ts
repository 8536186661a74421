import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type BuildOptions, build } from "esbuild";
import { compileKernel } from "./kernel.ts";
import { licenceNotices, NOTICES_FILE } from "./licence-notices.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

export const common: BuildOptions = {
  absWorkingDir: ROOT,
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
  compileKernel();
  await bundle({
    entryPoints: { cli: "cli/launch.ts", index: "shared/index.ts", ...analysisWorker },
    target: "node20",
    external: ["@aws-sdk/*"],
    splitting: true,
    outdir,
  });
}

export async function bundleConstruct(outdir: string): Promise<void> {
  await bundle({
    entryPoints: { cdk: "infra/index.ts" },
    target: "node20",
    packages: "external",
    banner: {},
    outdir,
  });
}

/** The Lambda functions and the Batch job with everything that they need, the AWS SDK included, so that what runs is what was tested. */
export async function bundleFunctions(outdir: string): Promise<void> {
  compileKernel();
  const written = await bundle({
    entryPoints: {
      worker: "functions/worker.ts",
      sweeper: "functions/sweeper.ts",
      "overflow-job": "functions/overflow-job.ts",
      "run-thread": "functions/run-thread.ts",
      ...analysisWorker,
    },
    target: "node24",
    // The SDK's ES modules shake down to the few commands in use.
    mainFields: ["module", "main"],
    splitting: true,
    outdir,
  });
  const manifest = join(outdir, "package.json");
  writeIfChanged(manifest, Buffer.from('{ "type": "module" }\n'));
  const dockerfile = join(outdir, "Dockerfile");
  writeIfChanged(dockerfile, readFileSync(new URL("../functions/Dockerfile", import.meta.url)));
  written.push(manifest, dockerfile);
  // The whole folder is deployed, so the chunks of earlier builds must go.
  const paths = readdirSync(outdir).map((name) => join(outdir, name));
  for (const path of paths) if (!written.includes(path)) rmSync(path, { force: true });
}

/** Returns the paths of the bundle's files. One that holds other packages' code gets their licence notices beside it. */
async function bundle(options: BuildOptions & { readonly outdir: string }): Promise<string[]> {
  const { outputFiles, metafile } = await build({ ...common, ...options, write: false, metafile: true });
  const notices = { path: join(options.outdir, NOTICES_FILE), contents: Buffer.from(licenceNotices(metafile, ROOT)) };
  const files = options.packages === "external" ? outputFiles : [...outputFiles, notices];
  for (const { path, contents } of files) writeIfChanged(path, contents);
  return files.map(({ path }) => path);
}

/** Leaves an unchanged file alone, so that one test suite can build while another runs the bundle. */
function writeIfChanged(path: string, contents: Uint8Array): void {
  if (existsSync(path) && readFileSync(path).equals(contents)) return;
  mkdirSync(dirname(path), { recursive: true });
  // A file that starts with #! is a command.
  writeFileSync(path, contents, { mode: contents[0] === 0x23 && contents[1] === 0x21 ? 0o755 : 0o644 });
}
