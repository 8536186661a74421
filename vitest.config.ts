import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { findNode24 } from "./scripts/node24.ts";

// Vitest forks its workers from this path, so the tests run on Node 24 even where Vitest itself runs on Node 20.
process.execPath = findNode24();
// Each worker would otherwise compile the source, the CDK and the AWS SDK again.
process.env.NODE_COMPILE_CACHE ??= resolve(".cache/compiled");

/** Suites that take long or need more than Node and npm, each with its own `npm run test:<name>`. */
const separateSuites = ["exhaustive", "browser", "package", "stack", "localstack"];

const others = separateSuites.map((name) => `test/${name}/**`);
/** These tests replace modules, which takes Vite's module runner. */
const mocking = [
  "test/{second-thread,numerics/product,numerics/solve-each,pipeline/run,storage/other-systems}.test.ts",
  "test/sis/unconverged-*.test.ts",
];
/** These tests set no variables, so their files share workers, which saves loading the source anew. */
const stateless = ["test/{input,numerics,output,schema,sis}/**/*.test.ts", "test/infra/!(policy).test.ts"];
// The CDK's own check of templates only warns, and takes seconds to load. cfn-lint checks them instead.
const quick = { env: { CDK_VALIDATION: "false" }, testTimeout: 120_000, hookTimeout: 120_000 };
/** Node runs the source itself, as the command does, with room for the many short-lived vectors of small networks. */
const native = {
  ...quick,
  experimental: { viteModuleRunner: false, nodeLoader: false },
  execArgv: ["--min-semi-space-size=32"],
  setupFiles: "test/keep-compiled.ts",
};

export default defineConfig({
  test: {
    globalSetup: "test/global-setup.ts",
    // Vitest would leave one core idle. One worker more than the cores also fills the time that tests spend waiting.
    maxWorkers: availableParallelism() + 1,
    projects: [
      {
        test: {
          ...native,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: [...others, ...mocking, ...stateless],
        },
      },
      // These never wait, and each further worker would have to optimize the same code again.
      {
        test: {
          ...native,
          name: "unit-stateless",
          include: stateless,
          exclude: mocking,
          isolate: false,
          maxWorkers: availableParallelism(),
          sequence: { groupOrder: 1 },
        },
      },
      { test: { ...quick, name: "unit-mocking", include: mocking } },
      ...separateSuites.map((name) => ({
        test: {
          name,
          include: [`test/${name}/**/*.test.ts`],
          fileParallelism: name === "exhaustive",
          testTimeout: 300_000,
          hookTimeout: 900_000,
        },
      })),
    ],
  },
});
