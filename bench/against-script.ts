import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Trajectories } from "../shared/index.ts";
import { checkAgreement } from "./agreement.ts";
import { type CommandRun, measureAnalysis, OUR_FOLDER, profileOf, readJson } from "./command.ts";
import { type Measurement, measurePython, median, repeated } from "./measure.ts";
import type { BenchOptions } from "./options.ts";
import { printTable } from "./table.ts";
import { FOLDER, NETWORKS, networkFolder, python } from "./workloads.ts";

/** Each network is run at the R0 of its config.json, where one node is enough, and at this one. */
const HIGH_R0 = 1.5;
const SCRIPT_FOLDER = join(FOLDER, "out-script");

interface Comparison {
  readonly name: string;
  readonly r0: number;
  readonly ours: CommandRun;
  readonly script: Measurement;
  /** The largest difference between the two programs' mean trajectories. */
  readonly difference: number;
}

/** Runs the whole command and baseline.py in turn on each network, and prints the medians. */
export async function compareWithScript({ chosen, repeats }: BenchOptions): Promise<void> {
  const comparisons: Comparison[] = [];
  for (const name of chosen(NETWORKS)) {
    const own = readJson<{ r0: number }>(networkFolder(name), "config.json").r0;
    for (const r0 of [own, HIGH_R0]) comparisons.push(await compare(name, r0, repeats));
  }
  if (comparisons.length === 0) return;
  const speedUps = comparisons.map(({ ours, script }) => script.seconds / ours.seconds);
  printTable(
    comparisons.map(({ name, r0, ours, script, difference }, k) => ({
      Network: name,
      R0: String(r0),
      "Script, s": script.seconds.toFixed(2),
      "Ours, s": ours.seconds.toFixed(2),
      "Speed-up": `${speedUps[k].toFixed(1)}×`,
      "Script, MB": script.peakMegabytes.toFixed(0),
      "Ours, MB": ours.peakMegabytes.toFixed(0),
      "Trajectories differ by": difference.toExponential(1),
    })),
  );
  const mean = speedUps.reduce((product, ratio) => product * ratio) ** (1 / speedUps.length);
  console.log(`The answers agree. Geometric mean of the speed-ups: ${mean.toFixed(2)}×.`);
  printScaling(comparisons);
  console.log("\nOur work, and our seconds per stage:");
  printTable(comparisons.map(({ name, r0, ours }) => ({ Network: name, R0: String(r0), ...profileOf(ours) })));
}

async function compare(name: string, r0: number, repeats: number): Promise<Comparison> {
  const dataset = networkFolder(name);
  const turns = await repeated(`${name} at R0 ${r0}`, repeats, async () => {
    // The script has no alternatives to offer, and must be told the horizon that we choose.
    const ours = await measureAnalysis(dataset, ["--r0", String(r0), "--no-alternatives"]);
    const horizon = readJson<Trajectories>(OUR_FOLDER, "trajectories.json").times.at(-1);
    rmSync(SCRIPT_FOLDER, { recursive: true, force: true });
    const script = await measurePython(python(), ["bench/baseline.py", dataset, SCRIPT_FOLDER, `${r0}`, `${horizon}`]);
    return { ours, script };
  });
  const difference = checkAgreement(OUR_FOLDER, SCRIPT_FOLDER, turns[0].script.stdout);
  const [ours, script] = [median(turns.map((turn) => turn.ours)), median(turns.map((turn) => turn.script))];
  return { name, r0, ours, script, difference };
}

function printScaling(comparisons: readonly Comparison[]): void {
  for (const large of comparisons.filter(({ name }) => name === "contacts-1m")) {
    const small = comparisons.find(({ name, r0 }) => name === "contacts-100k" && r0 === large.r0);
    if (!small) continue;
    const times = (measure: "seconds" | "peakMegabytes"): string =>
      (large.ours[measure] / small.ours[measure]).toFixed(1);
    console.log(
      `Ten times the links at R0 ${large.r0}: ${times("seconds")}× the time and ${times("peakMegabytes")}× the memory.`,
    );
  }
}
