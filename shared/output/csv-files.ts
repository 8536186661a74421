import type { Periods } from "../schema/result.ts";
import type { Trajectories } from "../schema/trajectories.ts";
import { totalBudget, treatedLevel } from "../sis/input-order.ts";
import { csvChunks } from "./csv-writer.ts";
import type { FinishedJob } from "./finished-job.ts";
import { modelColumns } from "./node-columns.ts";

const NODE_COLUMNS = [
  "node,label,curing_rate,cost,endemic_level,budget,plan_minimum_budget,certificate,max_budget,treated_endemic_level",
  "population,stay,turnover,prevalence,transmission,local_r0,budget_in_force,total_budget",
].flatMap((names) => names.split(","));
const PERIOD_COLUMNS = "period,r0,growth_rate,treated_growth_rate,is_enough,headroom".split(",");
const TRAJECTORY_COLUMNS = "run,series,node,time,level".split(",");

/** nodes.csv: a row per node, in input order. */
export function nodesCsv(job: FinishedJob): Iterable<Uint8Array> {
  const { network, nodes } = job.loaded;
  const { endemicLevel, planInForce, recommendation, plan, certificate, maxBudget } = job.analysis;
  const { population, stay, turnover, prevalence, transmission, localR0 } = modelColumns(job);
  const [total, treated] = [totalBudget(job.analysis), treatedLevel(job.analysis)];
  const ofModel = [population, stay, turnover, prevalence, transmission, localR0];
  return csvChunks(NODE_COLUMNS, network.links.size, (csv, node) => {
    csv.text(nodes.id(node));
    csv.text(nodes.label(node) ?? "");
    csv.numberOrEmpty(network.curingRate[node]);
    csv.numberOrEmpty(network.cost[node]);
    csv.number(endemicLevel[node]);
    csv.number(recommendation ? recommendation.budget[node] : 0);
    // Where the caps allow no plan, zeros would say that none is needed.
    csv.numberOrEmpty(recommendation ? plan?.minimumBudget[node] : 0);
    csv.numberOrEmpty(certificate?.[node]);
    csv.numberOrEmpty(maxBudget?.[node]);
    csv.number(treated[node]);
    for (const column of ofModel) csv.numberOrEmpty(column?.[node]);
    csv.number(planInForce?.budget[node] ?? 0);
    csv.number(total[node]);
  });
}

/** periods.csv: a row per period, in order. */
export function periodsCsv({ list }: Periods): Iterable<Uint8Array> {
  return csvChunks(PERIOD_COLUMNS, list.length, (csv, row) => {
    const { period, r0, growthRate, treatedGrowthRate, isEnough, headroom } = list[row];
    csv.text(period);
    csv.numberOrEmpty(r0 ?? undefined);
    csv.number(growthRate);
    csv.number(treatedGrowthRate);
    csv.text(String(isEnough));
    csv.numberOrEmpty(headroom ?? undefined);
  });
}

/** trajectories.csv: a row per run, series and time. The mean has a series of its own, as "mean" can be an id. */
export function trajectoriesCsv(trajectories: Trajectories): Iterable<Uint8Array> {
  const { times } = trajectories;
  const curves = (["uncontrolled", "controlled"] as const).flatMap((run) => {
    const recorded = trajectories[run];
    if (!recorded) return [];
    const ofNodes = recorded.nodes.map(({ node, values }) => ({ run, series: "node", node, values }));
    return [{ run, series: "mean", node: "", values: recorded.mean }, ...ofNodes];
  });
  return csvChunks(TRAJECTORY_COLUMNS, curves.length * times.length, (csv, row) => {
    const { run, series, node, values } = curves[Math.floor(row / times.length)];
    csv.text(run);
    csv.text(series);
    csv.text(node);
    csv.number(times[row % times.length]);
    csv.number(values[row % times.length]);
  });
}
