import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { startFauxqs } from "../scripts/emulators/emulators.ts";
import { TestBed } from "../scripts/emulators/test-bed.ts";
import { readStatus } from "../shared/pipeline/status.ts";
import { measureNode } from "./measure.ts";
import type { BenchOptions } from "./options.ts";
import { printTable } from "./table.ts";
import { FOLDER, NETWORKS, networkFolder } from "./workloads.ts";

const MEMORY_MB = 3008;
/** Lambda on Arm in us-east-1, in dollars. */
const PRICE = { gigabyteSecond: 0.0000133334, request: 0.0000002 };

/** Runs the bundled worker from cold on each network, with the default settings, against S3 on loopback. */
export async function timeWorker({ chosen }: BenchOptions): Promise<void> {
  const names = chosen(NETWORKS);
  if (names.length === 0) return;
  const folders = names.map(networkFolder);
  const emulator = await startFauxqs();
  const bed = await TestBed.create({ endpoint: emulator.endpoint, hasEventBridge: false });
  const rows = [];
  try {
    for (const [k, name] of names.entries()) rows.push(await runOnce(bed, name, folders[k]));
  } finally {
    bed.stop();
    await emulator.stop();
  }
  console.log(`\nThe bundled worker with default settings, priced at ${MEMORY_MB} MB:`);
  printTable(rows);
}

async function runOnce(bed: TestBed, dataset: string, folder: string): Promise<Record<string, string>> {
  const text = (name: string): string => readFileSync(join(folder, name), "utf8");
  const files = ["adjacency.csv", "curing.csv", "config.json"];
  await bed.put(Object.fromEntries(files.map((name) => [`inputs/${dataset}/${name}`, text(name)])));
  const record = {
    messageId: "1",
    body: JSON.stringify({ task: "refresh", dataset }),
    attributes: { ApproximateReceiveCount: "1" },
  };
  const code = `
    const { handler } = await import(${JSON.stringify(pathToFileURL(resolve("dist/functions/worker.js")))});
    const context = { memoryLimitInMB: "${MEMORY_MB}", getRemainingTimeInMillis: () => 900_000 - performance.now() };
    await handler(${JSON.stringify({ Records: [record] })}, context);`;
  const script = join(FOLDER, "invoke.mjs");
  writeFileSync(script, code);
  const { seconds, peakMegabytes } = await measureNode([script]);
  const { status } = await readStatus(bed.store, dataset);
  if (status?.status !== "succeeded") throw new Error(`${dataset} ended as ${JSON.stringify(status)}`);
  const dollars = 1000 * (seconds * (MEMORY_MB / 1024) * PRICE.gigabyteSecond + PRICE.request);
  return {
    Network: dataset,
    Seconds: seconds.toFixed(1),
    "Peak MB": peakMegabytes.toFixed(0),
    "1,000 runs": `$${dollars.toFixed(2)}`,
  };
}
