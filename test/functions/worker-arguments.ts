import { join } from "node:path";
import { PROJECT } from "../integration/run-command.ts";
import { refreshMessage, sqsEvent } from "../integration/support.ts";

/** Node's arguments for one invocation of the bundled worker, with a message for each dataset. */
export const workerArguments = (datasets, timeoutMs = 900_000, memoryMb = 3008) => [
  join(import.meta.dirname, "invoke.ts"),
  join(PROJECT, "dist/functions/worker.js"),
  JSON.stringify(sqsEvent(datasets.map(refreshMessage))),
  `${timeoutMs}`,
  `${memoryMb}`,
];
