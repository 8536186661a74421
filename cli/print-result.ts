import { answerOf } from "../shared/output/answer.ts";
import { periodName, verdictName } from "../shared/output/feed-text.ts";
import { formatBudget, formatCount, formatNumber, formatPercent, formatR0 } from "../shared/output/format.ts";
import { hidesHotSpot } from "../shared/output/inside-levels.ts";
import { nodeWithLabel } from "../shared/output/node-name.ts";
import { terminalSafe } from "../shared/output/terminal-text.ts";
import { isWarning } from "../shared/schema/notice.ts";
import type { Recommendation, Result } from "../shared/schema/result.ts";
import { type Paint, paintFor } from "./colour.ts";
import { flagsLine } from "./setting-flags.ts";

const MOST_ROWS = 10;
const MOST_PERIODS = 4;
const NAME_LENGTH = 28;

const VERDICT_COLOURS = {
  stable: "green",
  "single-node": "blue",
  "multi-node": "yellow",
  insufficient: "red",
} as const;

/** Prints the verdict, a short ranked table, the notices and where the files are: a folder or an s3:// prefix. */
export function printResult(result: Result, where: string): void {
  process.stdout.write(describeResult(result, where, paintFor(process.stdout)));
}

export function describeResult(result: Result, where: string, paint: Paint): string {
  const notices = result.notices.map(
    (notice) => `  - ${isWarning(notice) ? `${paint("yellow", "Take care:")} ` : ""}${terminalSafe(notice.message)}`,
  );
  const doubts = result.notices.filter(isWarning).length;
  const caution =
    doubts > 0 ? [paint("yellow", `Read the ${formatCount(doubts, "warning")} below before you act on this.`)] : [];
  const flags = flagsLine(notices.join("\n"));
  if (flags) notices.push(paint("dim", `  ${flags}`));
  const folder = terminalSafe(where.replace(/\/+$/, ""));
  const paragraphs = [
    [paint(VERDICT_COLOURS[result.verdict], verdictName(result)), terminalSafe(result.summary), ...caution],
    [...baseline(result), ...inForce(result), ...outcome(result), ...periods(result)],
    plan(result, paint),
    ranking(result, paint),
    otherChoices(result, paint),
    levelCosts(result, paint),
    notices.length > 0 ? [paint("bold", "Notices"), ...notices] : [],
    [
      `${paint("bold", "Report")}  ${folder}/report.html`,
      `${paint("bold", "Data")}    ${folder}/ (${dataFiles(result)})`,
    ],
  ];
  const text = paragraphs.filter((lines) => lines.length > 0).map((lines) => lines.join("\n"));
  return `${text.join("\n\n")}\n`;
}

function baseline({
  network,
  baseline: { r0, growthRate, endemicMean, localMean, highestLevel = 0 },
  calibration,
  settings,
  notices,
}: Result): string[] {
  const links = formatCount(network.links, network.directed ? "directed link" : "undirected link");
  const endemic = endemicMean > 0 ? `, ${formatPercent(endemicMean)} infected in the long run` : "";
  const local = network.open ? ` (${formatPercent(localMean ?? 0)} without imports)` : "";
  const hotSpot = hidesHotSpot(endemicMean, highestLevel)
    ? `; ${formatPercent(highestLevel)} infected at the worst-hit node`
    : "";
  const fit =
    calibration &&
    `, fitted to within ${formatNumber(Math.max(1e-4, 100 * calibration.worstError), 2)} percentage points`;
  const open = network.open ? "; R0 and growth rates leave out imports" : "";
  // A scale that was found for the sum of several weeks would be far too small for a single week.
  const isScaleReusable = settings.r0 && !notices.some(({ code }) => code === "summed-repeats");
  const scale = `Scale      ${network.infectionScale} gives ${settings.periods ? "the mean network " : ""}an R0 of ${settings.r0}; to compare files that count over as long a time, set "infectionScale" to it`;
  return [
    `Network    ${formatCount(network.nodes, "node")}, ${links}`,
    ...(settings.weights === "rates" && !open ? [] : [`Model      ${settings.weights}${fit ?? ""}${open}`]),
    `Untreated  R0 ${formatR0(r0)}, growth rate ${formatNumber(growthRate, 4)}${endemic}${local}${hotSpot}`,
    ...(isScaleReusable ? [scale] : []),
  ];
}

function inForce({ planInForce }: Result): string[] {
  if (!planInForce) return [];
  const { treatedNodes, cost } = planInForce;
  return [`In force   ${formatCount(treatedNodes, "node")}, cost ${formatNumber(cost)}, ${effects(planInForce)}`];
}

function periods({ periods }: Result): string[] {
  if (!periods) return [];
  const failing = periods.list.filter(({ isEnough }) => !isEnough).map(({ period }) => periodName(period));
  const named = `${failing.slice(0, MOST_PERIODS).join(", ")}${failing.length > MOST_PERIODS ? " and more" : ""}`;
  const inOrder =
    periods.growthRateInOrder === null ? "" : `, growth rate in order ${formatNumber(periods.growthRateInOrder, 4)}`;
  return [
    `Periods    enough in ${periods.enoughIn} of ${periods.list.length}${inOrder}${named && `; not in ${named}`}`,
  ];
}

function outcome({ recommendation }: Result): string[] {
  // A bucket may hold a result of engine 1.0.0, whose recommendation lacks the fields that this line shows.
  if (recommendation?.endsInfection === undefined) return [];
  const best = recommendation.goal === "cheapest-node" ? "single node" : "plan";
  const proof = recommendation.provedBest ? `proved the best ${best}` : `the best ${best} found`;
  return [`Treated    ${effects(recommendation)} (${proof})`];
}

function effects({
  growthRate,
  endemicMean,
  headroom,
}: Pick<Recommendation, "growthRate" | "endemicMean" | "headroom">): string {
  const facts = [
    `growth rate ${formatNumber(growthRate, 4)}`,
    endemicMean && `${formatPercent(endemicMean)} infected in the long run`,
    headroom && `fails if infection rates rise by ${formatPercent(headroom, 2)}`,
  ];
  return facts.filter(Boolean).join(", ");
}

function ranking({ singleInput: { candidates }, multiInput, settings: { maxCost } }: Result, paint: Paint): string[] {
  if (!multiInput || candidates.length === 0) return [];
  const rows = candidates
    .slice(0, MOST_ROWS)
    .map((one) => [nodeWithLabel(one, NAME_LENGTH), formatNumber(one.minimumBudget), formatNumber(one.cost)]);
  const { minimumCost, treatedNodes } = multiInput;
  return [
    paint(
      "bold",
      `Nodes that work alone, cheapest first${maxCost && candidates[0].cost >= maxCost ? " (none within the sum)" : ""}`,
    ),
    ...table(["Node", "Minimum budget", "Cost"], rows, paint),
    ...remainder(candidates.length, "result.json"),
    ...(treatedNodes > 1
      ? [`  Spread over ${formatCount(treatedNodes, "node")}, the minimum cost is ${formatNumber(minimumCost)}.`]
      : []),
  ];
}

function plan(result: Result, paint: Paint): string[] {
  const { recommendation, settings } = result;
  // Where the cheapest node is the whole plan, the summary has said it all.
  if (!recommendation?.treatedNodes || answerOf(result).kind === "one-node") return [];
  const rows = recommendation.treatments
    .slice(0, MOST_ROWS)
    .map((one) => [nodeWithLabel(one, NAME_LENGTH), formatBudget(one.budget, settings.margin)]);
  return [
    paint(
      "bold",
      `${result.planInForce ? "What to add" : "The plan"}, dearest first (a node costs its budget times its price)`,
    ),
    ...table(["Node", "Budget"], rows, paint),
    ...remainder(recommendation.treatedNodes, "nodes.csv"),
  ];
}

function otherChoices({ alternatives }: Result, paint: Paint): string[] {
  if (!alternatives) return [];
  const {
    bestSingleNodes: [best],
    fewestNodes,
    costByNodes,
    evenCost,
  } = alternatives;
  const costing = ({ treatedNodes, minimumCost }: (typeof costByNodes)[number]): string =>
    `${formatCount(treatedNodes, "node")}, minimum cost ${formatNumber(minimumCost)}`;
  const cheapest = costByNodes.at(-1);
  const lines = [
    best && `  Best alone  leaves ${formatPercent(best.endemicMean)} infected: ${nodeWithLabel(best, NAME_LENGTH)}`,
    fewestNodes &&
      `  Fewest      ${costing(fewestNodes)} (${fewestNodes.atLeast < fewestNodes.treatedNodes ? `best found; at least ${formatCount(fewestNodes.atLeast)} are needed` : "proved fewest"})`,
    cheapest && `  Cheapest    ${costing(cheapest)}`,
    evenCost && `  All alike   minimum cost ${formatNumber(evenCost)}`,
  ].filter((line) => typeof line === "string");
  return lines.length > 0 ? [paint("bold", "Other choices, without the margin"), ...lines] : [];
}

function levelCosts({ alternatives, targetLevel, settings }: Result, paint: Paint): string[] {
  const lines = (alternatives?.costByLevel ?? []).map(
    ({ endemicMean, minimumCost }) =>
      `  ${formatPercent(endemicMean).padStart(10)}  ${formatNumber(minimumCost)}${endemicMean === targetLevel ? " (the target)" : ""}`,
  );
  const title = `The minimum cost of each level${settings.headroom ? ", without headroom" : ""}`;
  return lines.length > 0 ? [paint("bold", title), ...lines] : [];
}

function remainder(total: number, file: string): string[] {
  return total > MOST_ROWS ? [`  … and ${formatCount(total - MOST_ROWS, "more node")} in ${file}`] : [];
}

/** Names go in the last column, so that wide or right-to-left letters cannot push the numbers out of line. */
function table(headings: string[], rows: string[][], paint: Paint): string[] {
  const lines = [headings, ...rows].map(([name, ...numbers], rank) => [rank ? String(rank) : "#", ...numbers, name]);
  const widths = lines[0].map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  return lines
    .map((cells) => cells.map((cell, column) => (column < cells.length - 1 ? cell.padStart(widths[column]) : cell)))
    .map((cells, rank) => `  ${rank ? cells.join("  ") : paint("dim", cells.join("  "))}`);
}

function dataFiles({ settings, periods }: Result): string {
  return `result.json, nodes.csv${periods ? ", periods.csv" : ""}${settings.simulation ? ", trajectories.json, trajectories.csv" : ""}`;
}
