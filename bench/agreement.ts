import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Result, Trajectories } from "../shared/index.ts";
import { readJson } from "./command.ts";

/** What baseline.py prints. */
interface ScriptAnswer {
  /** Null if no node is enough. */
  readonly node: string | null;
  readonly minimumCost: number;
  readonly growthRate: number;
}

/** The script stops its plan when a sweep changes the cost by 1e-6, which leaves it further than that from the least. */
const PLAN_TOLERANCE = 1e-4;

/**
 * Throws unless both programs found the same node or plan cost, growth rate, endemic levels and mean trajectories.
 * Returns the largest difference between the trajectories.
 */
export function checkAgreement(ourFolder: string, scriptFolder: string, scriptStdout: string): number {
  const result = readJson<Result>(ourFolder, "result.json");
  const { node, minimumCost, growthRate }: ScriptAnswer = JSON.parse(scriptStdout);
  const [best] = result.singleInput.candidates;
  if ((best?.node ?? null) !== node) throw new Error(`The best node is ${best?.node}, and the script's is ${node}.`);
  if (best) expectNear("the budget", best.minimumBudget, minimumCost, 1e-6 * minimumCost);
  else expectNear("the plan's cost", result.multiInput?.minimumCost, minimumCost, PLAN_TOLERANCE * minimumCost);
  expectNear("the growth rate", result.baseline.growthRate, growthRate, 1e-6 * growthRate);

  const ourLevels = endemicLevels(ourFolder);
  for (const [node, level] of endemicLevels(scriptFolder))
    expectNear(`the endemic level of ${node}`, ourLevels.get(node), level, 1e-6);

  const ours = readJson<Trajectories>(ourFolder, "trajectories.json");
  const theirs = readJson<Record<"uncontrolled" | "controlled", number[]>>(scriptFolder, "trajectories.json");
  const differences = (["uncontrolled", "controlled"] as const).flatMap((run) =>
    theirs[run].map((mean, k) => expectNear(`the ${run} mean at sample ${k}`, ours[run]?.mean[k], mean, 1e-5)),
  );
  return Math.max(...differences);
}

/** Returns the difference. */
function expectNear(what: string, ours: number | undefined, theirs: number, tolerance: number): number {
  if (ours === undefined || !(Math.abs(ours - theirs) <= tolerance))
    throw new Error(`We give ${what} as ${ours}, and the script as ${theirs}.`);
  return Math.abs(ours - theirs);
}

/** The benchmark's ids need no quotes, so splitting at commas will do. */
function endemicLevels(folder: string): Map<string, number> {
  const [header, ...rows] = readFileSync(join(folder, "nodes.csv"), "utf8").trim().split(/\r?\n/);
  const [node, level] = ["node", "endemic_level"].map((name) => header.split(",").indexOf(name));
  return new Map(rows.map((row) => row.split(",")).map((cells) => [cells[node], Number(cells[level])]));
}
