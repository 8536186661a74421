import { isWarning, type KnownNotice, type Notice } from "../schema/notice.ts";
import type { Alternatives, Periods, Recommendation, Result } from "../schema/result.ts";
import { ENGINE_VERSION, SCHEMA_VERSION } from "../schema/version.ts";
import type { Analysis, Feed, Plan, PlanInForce } from "../sis/analysis.ts";
import type { Network } from "../sis/model/network.ts";
import { describeCalibration } from "./calibration.ts";
import type { FinishedJob } from "./finished-job.ts";
import { formatCount } from "./format.ts";
import { worstLevel } from "./inside-levels.ts";
import { nodeName } from "./node-name.ts";
import { summarize } from "./summary.ts";

/** Keeps result.json to a few MB, however many nodes a plan treats. */
const MOST_LISTED_TREATMENTS = 10_000;

export function buildResult(job: FinishedJob): Result {
  const { loaded, settings, digests, analysis } = job;
  const { network, nodes } = loaded;
  const { verdict, plan, planInForce, shortfall, feed } = analysis;
  const findings = {
    endsInfection: analysis.certificate !== null,
    headroom: analysis.headroom,
    targetLevel: analysis.targetLevel,
    network: {
      nodes: network.links.size,
      links: countLinks(network),
      directed: network.directed,
      infectionScale: analysis.infectionScale,
      open: analysis.isOpen,
    },
    baseline: {
      growthRate: analysis.growthRate,
      r0: finiteOrNull(analysis.r0),
      endemicMean: analysis.endemicMean,
      highestLevel: worstLevel(job),
      localMean: analysis.localMean,
    },
    calibration: describeCalibration(job),
    planInForce: planInForce && describePlanInForce(planInForce),
    singleInput: {
      candidates: analysis.candidates.map(({ node, minimumBudget, cost, laplacianCondition }) => ({
        ...nodeName(nodes, node),
        minimumBudget,
        cost,
        laplacianCondition,
      })),
    },
    multiInput: plan && describePlan(job, plan),
    recommendation: describeRecommendation(job),
    shortfall: shortfall && {
      limit: shortfall.limit,
      proved: shortfall.isProved,
      minimumCost: shortfall.minimumCost,
      treatedNodes: shortfall.treatedNodes,
    },
    alternatives: describeAlternatives(job),
    periods: feed && describePeriods(feed),
    notices: [...loaded.notices, ...job.notices, ...cutListNotices(analysis)].map(markIfWarning),
    settings,
  };
  return {
    schemaVersion: SCHEMA_VERSION,
    verdict,
    summary: summarize({ verdict, ...findings }, analysis.maxBudget !== null),
    ...findings,
    inputs: digests.map(({ role, name, sha256 }) => ({ role, name, sha256 })),
    engineVersion: ENGINE_VERSION,
  };
}

function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

function describePlanInForce({
  isEnough,
  nodes,
  cost,
  growthRate,
  endemicMean,
  headroom,
}: PlanInForce): NonNullable<Result["planInForce"]> {
  return { isEnough, treatedNodes: nodes.length, cost, growthRate, endemicMean, headroom };
}

function describePeriods({ plannedFor, list, growthRateInOrder }: Feed): Periods {
  const enoughIn = list.filter(({ isEnough }) => isEnough).length;
  return { plannedFor, list: list.map((one) => ({ ...one, r0: finiteOrNull(one.r0) })), enoughIn, growthRateInOrder };
}

function listed(treated: Int32Array): number[] {
  return Array.from(treated.subarray(0, MOST_LISTED_TREATMENTS));
}

function describePlan({ loaded }: FinishedJob, plan: Plan): NonNullable<Result["multiInput"]> {
  return {
    minimumCost: plan.minimumCost,
    treatedNodes: plan.nodes.length,
    treatments: listed(plan.nodes).map((node) => ({
      ...nodeName(loaded.nodes, node),
      minimumBudget: plan.minimumBudget[node],
    })),
  };
}

function describeRecommendation({ loaded, analysis }: FinishedJob): Required<Recommendation> | null {
  if (!analysis.recommendation) return null;
  const {
    objective,
    isProvedBest,
    bound,
    nodes,
    budget,
    cost,
    minimumCost,
    growthRate,
    endsInfection,
    endemicMean,
    headroom,
  } = analysis.recommendation;
  return {
    goal: objective,
    provedBest: isProvedBest,
    bound: finiteOrNull(bound),
    treatedNodes: nodes.length,
    treatments: listed(nodes).map((node) => ({ ...nodeName(loaded.nodes, node), budget: budget[node] })),
    cost,
    minimumCost,
    growthRate,
    endsInfection,
    endemicMean,
    headroom,
  };
}

function describeAlternatives(job: FinishedJob): Alternatives | null {
  const { alternatives, costByLevel, evenCost } = job.analysis;
  if (!alternatives && !costByLevel) return null;
  const { bestSingleNodes = [], fewestNodes = null, costByNodes = [] } = alternatives ?? {};
  return {
    bestSingleNodes: bestSingleNodes.map(({ node, endemicMean }) => ({
      ...nodeName(job.loaded.nodes, node),
      endemicMean,
    })),
    fewestNodes: fewestNodes && { atLeast: fewestNodes.atLeast, ...describePlan(job, fewestNodes) },
    costByNodes: costByNodes.map(({ treatedNodes, minimumCost }) => ({ treatedNodes, minimumCost })),
    evenCost,
    ...(costByLevel && { costByLevel: [...costByLevel] }),
  };
}

export function countLinks({ links, selfRate, directed }: Network): number {
  let count = links.rowStart[links.size] / (directed ? 1 : 2);
  for (let node = 0; node < links.size; node++) if (selfRate[node] > 0) count++;
  return count;
}

function markIfWarning(notice: Notice): Notice {
  return isWarning(notice) ? { ...notice, warning: true } : notice;
}

function cutListNotices({ plan, recommendation, alternatives }: Analysis): KnownNotice[] {
  const inColumn = (column: string): string => `The ${column} column of nodes.csv has them all.`;
  const lists = [
    { key: "multiInput", treated: plan?.nodes.length ?? 0, remedy: inColumn("plan_minimum_budget") },
    { key: "recommendation", treated: recommendation?.nodes.length ?? 0, remedy: inColumn("budget") },
    {
      key: "alternatives.fewestNodes",
      treated: alternatives?.fewestNodes?.nodes.length ?? 0,
      remedy: 'Set "maxNodes" to that number to get such a plan in nodes.csv.',
    },
  ];
  return lists
    .filter(({ treated }) => treated > MOST_LISTED_TREATMENTS)
    .map(({ key, treated, remedy }) => ({
      code: "treatments-truncated",
      message:
        `In result.json, ${key}.treatments lists only the dearest ${formatCount(MOST_LISTED_TREATMENTS)} of ` +
        `${formatCount(treated, "treated node")}; treating only those is not enough. ${remedy}`,
    }));
}
