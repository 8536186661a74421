import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { findNode24 } from "./scripts/node24.ts";

// Vitest forks its workers from this path, so the tests run on Node 24 even where Vitest itself runs on Node 20.
process.execPath = findNode24();

/** Suites that take long or need more than Node and npm, each with its own `npm run test:<name>`. */
const separateSuites = ["exhaustive", "browser", "package", "stack", "localstack"];

export default defineConfig({
  test: {
    globalSetup: "test/global-setup.ts",
    // Vitest would leave one core idle. One worker more than the cores also fills the time that tests spend waiting.
    maxWorkers: availableParallelism() + 1,
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: separateSuites.map((name) => `test/${name}/**`),
          // The CDK's own check of templates only warns, and takes seconds to load. cfn-lint checks them instead.
          env: { CDK_VALIDATION: "false" },
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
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
