import { join } from "node:path";
import { expect } from "vitest";
import { PROJECT, run } from "../integration/run-command.ts";
import { bed, CURING, pair, refreshMessage, sqsEvent } from "../integration/support.ts";

/** Node's arguments for one invocation of the bundled worker, with a message for each dataset. */
export const workerArguments = (datasets, timeoutMs = 900_000, memoryMb = 3008) => [
  join(import.meta.dirname, "invoke.ts"),
  join(PROJECT, "dist/functions/worker.js"),
  JSON.stringify(sqsEvent(datasets.map(refreshMessage))),
  `${timeoutMs}`,
  `${memoryMb}`,
];

/** Returns the handler's response, and every line of its log. */
export async function invoke(...args) {
  const env = { ...process.env, POWERTOOLS_LOG_LEVEL: "INFO", POWERTOOLS_METRICS_DISABLED: "false" };
  const { code, stdout, stderr } = await run(process.execPath, workerArguments(...args), { env });
  expect(code, stderr).toBe(0);
  const lines = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  return { ...lines.at(-1), lines };
}

export const dropDataset = (name = "d") =>
  bed.put({ [`inputs/${name}/adjacency.csv`]: pair(2), [`inputs/${name}/curing.csv`]: CURING });
