import type { KnownNotice } from "../schema/notice.ts";
import type { Result } from "../schema/result.ts";
import { ENGINE_VERSION, SCHEMA_VERSION } from "../schema/version.ts";
import type { Analysis } from "../sis/analysis.ts";
import type { Network } from "../sis/model/network.ts";
import type { FinishedJob } from "./finished-job.ts";
import { formatCount, type NamedNode } from "./format.ts";
import { nodeName } from "./node-name.ts";
import { summarize } from "./summary.ts";

/** Keeps result.json to a few MB, however many nodes a plan treats. */
const MOST_LISTED_TREATMENTS = 10_000;

export function buildResult({ loaded, settings, digests, analysis, notices }: FinishedJob): Result {
  const { network, nodes } = loaded;
  const { verdict, plan, recommendation } = analysis;
  const list = <Amount>(treated: Int32Array, amount: (node: number) => Amount): (NamedNode & Amount)[] =>
    Array.from(treated.subarray(0, MOST_LISTED_TREATMENTS), (node) => ({ ...nodeName(nodes, node), ...amount(node) }));

  const findings = {
    network: {
      nodes: network.links.size,
      links: countLinks(network),
      directed: network.directed,
      infectionScale: analysis.infectionScale,
    },
    baseline: {
      growthRate: analysis.growthRate,
      r0: analysis.r0 === Number.POSITIVE_INFINITY ? null : analysis.r0,
      endemicMean: analysis.endemicMean,
    },
    singleInput: {
      candidates: analysis.candidates.map(({ node, minimumBudget, cost, laplacianCondition }) => ({
        ...nodeName(nodes, node),
        minimumBudget,
        cost,
        laplacianCondition,
      })),
    },
    multiInput: plan && {
      minimumCost: plan.minimumCost,
      treatedNodes: plan.nodes.length,
      treatments: list(plan.nodes, (node) => ({ minimumBudget: plan.minimumBudget[node] })),
    },
    recommendation: recommendation && {
      treatedNodes: recommendation.nodes.length,
      treatments: list(recommendation.nodes, (node) => ({ budget: recommendation.budget[node] })),
      cost: recommendation.cost,
      growthRate: recommendation.growthRate,
    },
  };
  return {
    schemaVersion: SCHEMA_VERSION,
    verdict,
    summary: summarize({ ...findings, verdict, settings }),
    ...findings,
    notices: [...loaded.notices, ...notices, ...cutListNotices(analysis)],
    settings,
    inputs: digests.map(({ role, name, sha256 }) => ({ role, name, sha256 })),
    engineVersion: ENGINE_VERSION,
  };
}

function countLinks({ links, selfRate, directed }: Network): number {
  let count = links.rowStart[links.size] / (directed ? 1 : 2);
  for (let node = 0; node < links.size; node++) if (selfRate[node] > 0) count++;
  return count;
}

function cutListNotices({ plan, recommendation }: Analysis): KnownNotice[] {
  const lists = [
    { key: "multiInput", treated: plan?.nodes.length ?? 0, column: "plan_minimum_budget" },
    { key: "recommendation", treated: recommendation?.nodes.length ?? 0, column: "budget" },
  ];
  return lists
    .filter(({ treated }) => treated > MOST_LISTED_TREATMENTS)
    .map(({ key, treated, column }) => ({
      code: "treatments-truncated",
      message:
        `In result.json, ${key}.treatments lists only the dearest ${formatCount(MOST_LISTED_TREATMENTS)} of ` +
        `${formatCount(treated, "treated node")}; treating only those is not enough. The ${column} column of nodes.csv has them all.`,
    }));
}
