import { join } from "node:path";
import { pythonEnvironment } from "../scripts/python-environment.ts";
import type { Result } from "../shared/index.ts";
import { measureAnalysis, OUR_FOLDER, readJson } from "./command.ts";
import { measurePython } from "./measure.ts";
import type { BenchOptions } from "./options.ts";
import { printTable } from "./table.ts";
import { networkFolder, PLANNER_NETWORKS, REQUIREMENTS } from "./workloads.ts";

const R0 = "1.5";
/** About each node's own curing rate, so that no rate may more than double. */
const CAP = "0.2";

type Answers = Record<"capped" | "ample" | "short" | "netshield" | "netshieldPlus", Answer>;
interface Answer {
  /** Null if there is no answer. */
  readonly value: number | null;
  readonly seconds: number;
}

/** Our plans against CVXPY's and NetShield's, on networks small enough for those. Both sides are timed for planning alone. */
export async function compareWithPlanners({ chosen }: BenchOptions): Promise<void> {
  const rows: Record<string, string>[] = [];
  for (const name of chosen(PLANNER_NETWORKS)) {
    const dataset = networkFolder(name);
    const ours = async (
      stage: string,
      flags: readonly string[],
      value: (result: Result) => number | undefined,
    ): Promise<Answer> => {
      const { stages } = await measureAnalysis(dataset, ["--r0", R0, "--no-simulation", ...flags]);
      return { value: value(readJson(OUR_FOLDER, "result.json")) ?? null, seconds: stages[stage] };
    };
    const plan = (flag: string, limit: string, value: (result: Result) => number | undefined): Promise<Answer> =>
      ours("many-node", ["--no-alternatives", flag, limit], value);

    const fewest = await ours("alternatives", [], ({ alternatives }) => alternatives?.fewestNodes?.treatedNodes);
    const least = readJson<Result>(OUR_FOLDER, "result.json").multiInput?.minimumCost ?? 0;
    const [short, ample] = [String(least / 2), String(2 * least)];
    const python = join(pythonEnvironment("planners", [...REQUIREMENTS, "cvxpy==1.9.4"]), "python");
    const theirs: Answers = JSON.parse(
      (await measurePython(python, ["bench/planners.py", dataset, R0, CAP, short, ample])).stdout,
    );
    const compare = (question: string, method: string, other: Answer, own: Answer): unknown =>
      rows.push({
        Network: name,
        Question: question,
        Against: method,
        ...cells("Theirs", other),
        ...cells("Ours", own),
      });

    compare(
      "Cost under caps",
      "CVXPY",
      theirs.capped,
      await plan("--max-budget", CAP, ({ multiInput }) => multiInput?.minimumCost),
    );
    compare(
      "Growth rate for twice the sum",
      "CVXPY",
      theirs.ample,
      await plan("--max-cost", ample, ({ recommendation }) => recommendation?.growthRate),
    );
    compare(
      "Infected share for half the sum",
      "CVXPY",
      theirs.short,
      await plan("--max-cost", short, ({ recommendation }) => recommendation?.endemicMean),
    );
    compare("Fewest nodes", "NetShield", theirs.netshield, fewest);
    compare("Fewest nodes", "NetShield+", theirs.netshieldPlus, fewest);
  }
  if (rows.length > 0) printTable(rows);
}

function cells(side: string, { value, seconds }: Answer): Record<string, string> {
  return { [side]: value === null ? "none" : String(Number(value.toPrecision(6))), [`${side}, s`]: seconds.toFixed(2) };
}
