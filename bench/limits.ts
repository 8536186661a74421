import type { Result } from "../shared/index.ts";
import { type CommandRun, measureAnalysis, OUR_FOLDER, readJson } from "./command.ts";
import { median, repeated } from "./measure.ts";
import type { BenchOptions } from "./options.ts";
import { printTable } from "./table.ts";
import { NETWORKS, networkFolder } from "./workloads.ts";

const LIMITED_NETWORKS = ["counties-3k", "contacts-100k"];

/** What each limit and the alternatives add to a plain run at R0 1.5, which has neither. */
export async function timeLimits({ chosen, repeats }: BenchOptions): Promise<void> {
  const limited: Record<string, string>[] = [];
  const added: Record<string, string>[] = [];
  for (const name of chosen(NETWORKS)) {
    const time = async (...flags: string[]): Promise<CommandRun> =>
      median(
        await repeated(`${name} ${flags.join(" ")}`, repeats, () =>
          measureAnalysis(networkFolder(name), ["--r0", "1.5", ...flags]),
        ),
      );
    const plain = await time("--no-alternatives");
    const whole = await time();
    const { multiInput, alternatives } = readJson<Result>(OUR_FOLDER, "result.json");
    if (!alternatives) {
      console.log(`One node is enough on ${name}, so it has no alternatives.`);
      continue;
    }
    const fewest = alternatives.fewestNodes;
    added.push({
      Network: name,
      "Without, s": plain.seconds.toFixed(1),
      "With, s": whole.seconds.toFixed(1),
      "Added, s": (whole.seconds - plain.seconds).toFixed(1),
      "Cheapest plan's nodes": String(multiInput?.treatedNodes),
      "Fewest (at least)": fewest ? `${fewest.treatedNodes} (${fewest.atLeast})` : "none",
      "Single nodes": String(alternatives.bestSingleNodes.length),
    });
    if (!LIMITED_NETWORKS.includes(name)) continue;

    const least = multiInput?.minimumCost ?? 0;
    const limits = {
      "maxBudget 0.2": ["--max-budget", "0.2"],
      "maxCost, half the least": ["--max-cost", String(least / 2)],
      "maxCost, twice the least": ["--max-cost", String(2 * least)],
      "maxNodes 20": ["--max-nodes", "20"],
      "headroom 0.1": ["--headroom", "0.1"],
    };
    for (const [limit, flags] of Object.entries(limits)) {
      const [without, withAlternatives] = [await time(...flags, "--no-alternatives"), await time(...flags)];
      limited.push({
        Network: name,
        Limit: limit,
        Seconds: without.seconds.toFixed(1),
        "Of the plain run": `${(without.seconds / plain.seconds).toFixed(1)}×`,
        "With alternatives in both": `${(withAlternatives.seconds / whole.seconds).toFixed(1)}×`,
      });
    }
  }
  for (const rows of [limited, added]) if (rows.length > 0) printTable(rows);
}
