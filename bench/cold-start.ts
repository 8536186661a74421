import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Environment } from "../functions/environment.ts";
import { type Measurement, measureNode, median } from "./measure.ts";
import type { BenchOptions } from "./options.ts";

/** Loading calls nothing, but if it ever did, it could only reach a closed port on this machine. */
const ENVIRONMENT: Environment & NodeJS.ProcessEnv = {
  BUCKET_NAME: "bench",
  QUEUE_URL: "http://127.0.0.1:9/queue",
  EVENT_BUS: "default",
  WORKER_MEMORY_MB: "3008",
  WORKER_TIMEOUT_SECONDS: "900",
  AWS_ENDPOINT_URL: "http://127.0.0.1:9",
  AWS_REGION: "us-east-1",
  AWS_ACCESS_KEY_ID: "test",
  AWS_SECRET_ACCESS_KEY: "test",
  AWS_EC2_METADATA_DISABLED: "true",
};

/** Times a fresh Node process that loads the bundled handler, and one that also starts the thread that analyses. */
export async function timeColdStart({ repeats }: BenchOptions): Promise<void> {
  const bundle = (name: string): string => JSON.stringify(pathToFileURL(resolve("dist/functions", name)));
  const loadHandler = `await import(${bundle("worker.js")});`;
  const startThread = `
    const { Worker } = await import("node:worker_threads");
    const code = 'import(${bundle("run-thread.js")}).then(() => process.exit())';
    new Worker(code, { eval: true, execArgv: [], workerData: "bench" });`;
  const time = async (code: string): Promise<Measurement> => {
    const runs: Measurement[] = [];
    while (runs.length < repeats) runs.push(await measureNode(["--input-type=module", "--eval", code], ENVIRONMENT));
    return median(runs);
  };
  const [bare, handler, ready] = [await time(""), await time(loadHandler), await time(loadHandler + startThread)];
  const figures = ({ seconds, peakMegabytes }: Measurement): string =>
    `${(1000 * seconds).toFixed(0)} ms (${(seconds / bare.seconds).toFixed(1)}× bare Node) in ${peakMegabytes.toFixed(0)} MB`;
  console.log(`Cold start: the handler loads in ${figures(handler)}, and is ready to analyse in ${figures(ready)}.`);
}
