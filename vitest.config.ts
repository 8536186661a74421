import { defineConfig } from "vitest/config";

/** Suites that take long or need more than Node and npm, each with its own `npm run test:<name>`. */
const separateSuites = ["exhaustive", "browser", "package", "stack", "localstack"];

export default defineConfig({
  test: {
    globalSetup: "scripts/kernel.ts",
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: separateSuites.map((name) => `test/${name}/**`),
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
