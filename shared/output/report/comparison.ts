import type { Alternatives, Plan } from "../../sis/analysis.ts";
import { formatCount, formatLimit, formatPercent, formatPercentBeside } from "../format.ts";
import { type Content, html, type Markup } from "../html/markup.ts";
import { costFigure } from "./figures/cost-figure.ts";
import { nodeTable } from "./node-table.ts";
import { whyNoSingleNode } from "./opening/reasons.ts";
import { hasCosts, planRows, type ReportData } from "./report-data.ts";
import { rounded, roundedShare } from "./rounding.ts";

/** The cheapest plan is computed to this relative accuracy, so a smaller saving means nothing. */
const PLAN_ACCURACY = 1e-4;

/** What one node, the fewest nodes and the cheapest plan can each do, whatever is recommended. */
export function comparison(data: ReportData): Content {
  const { analysis, settings } = data;
  if (analysis.verdict === "stable") return null;
  const card = (title: string, body: Content): Content =>
    body && html`<section class="card"><h3>${title}</h3>${body}</section>`;
  const fewest = analysis.alternatives?.fewestNodes;
  const isFewestApart = Boolean(fewest && analysis.plan && fewest.nodes.length < analysis.plan.nodes.length);
  const ignored = [settings.maxNodes && "the number of nodes", settings.maxCost && "the sum"]
    .filter(Boolean)
    .join(" or on ");
  return html`<h2>${analysis.planInForce ? "Add at one node" : "One node"}, or several?</h2>
<div class="grid">
${card("Treating one node", analysis.candidates.length > 0 ? candidates(data) : bestAlone(data))}
${costFigure(data)}
${isFewestApart && card("The fewest nodes that are enough", fewestNodes(data))}
${card("The cheapest plan over any nodes", [cheapestPlan(data), !isFewestApart && fewestNodes(data)])}
</div>
<p class="note">A budget is an extra curing rate. These are minimums, at which a treatment only just fails, so add a margin.${
    Boolean(settings.headroom) &&
    ` They are for infection rates ${formatPercent(settings.headroom ?? 0)} higher than given.`
  }${analysis.maxBudget && " They respect the caps."}${ignored && ` They take no account of the limit on ${ignored}.`}</p>
`;
}

function candidates(data: ReportData): Markup {
  const { candidates } = data.analysis;
  const hasPapersTest = candidates[0].laplacianCondition !== null;
  const { maxCost = Number.POSITIVE_INFINITY } = data.settings;
  const [{ cost }] = candidates;
  const table = nodeTable(data, {
    nodes: candidates.map(({ node }) => node),
    columns: [
      { heading: "Minimum budget", cell: (_, rank) => rounded(candidates[rank].minimumBudget) },
      hasCosts(data) && { heading: "Cost", cell: (_, rank) => rounded(candidates[rank].cost) },
      hasPapersTest && {
        heading: "Laplacian condition",
        cell: (_, rank) => (candidates[rank].laplacianCondition ? "met" : "not met"),
      },
    ],
    restIn: "result.json",
    highlightFirst: cost < maxCost,
  });
  return html`<p>${candidates.length > 1 ? "Any one of these is enough. The best has" : "This node is enough, at"} a minimum cost of <b>${rounded(cost)}</b>${
    cost >= maxCost && `, which the sum of ${formatLimit(maxCost)} does not cover`
  }.</p>
${table}
${hasPapersTest && html`<p class="note">The Laplacian condition is the test in the paper of Wang et al. A node can work without meeting it.</p>`}`;
}

/** Where no node is enough alone, what the best of them can do. */
function bestAlone(data: ReportData): Markup {
  const { alternatives, maxBudget } = data.analysis;
  const before = data.answer.asItIs.endemicMean;
  const best: Alternatives["bestSingleNodes"] = before > 0 ? (alternatives?.bestSingleNodes ?? []) : [];
  const why = whyNoSingleNode(data);
  if (best.length === 0) {
    const isOff = data.settings.alternatives === false;
    return html`<p>${why}</p>${isOff && html`<p class="note">The search for the node that helps most, and for the fewest nodes, is turned off.</p>`}`;
  }
  const table = nodeTable(data, {
    nodes: best.map(({ node }) => node),
    columns: [
      { heading: "Still infected", cell: (_, rank) => formatPercentBeside(best[rank].endemicMean, before) },
      {
        heading: "Infection removed",
        cell: (_, rank) => roundedShare(1 - best[rank].endemicMean / before),
      },
    ],
    restIn: "result.json",
  });
  const [{ endemicMean: after }] = best;
  return html`<p>${why} The best one takes the infected share from ${formatPercentBeside(before, after)} to <b>${formatPercentBeside(after, before)}</b>.</p>
${table}
<p class="note">Each is treated alone, ${maxBudget ? "up to its cap. One without a cap is treated" : "and"} so hard that it stays free of infection. The levels are exact; the ranking is the best found.</p>`;
}

function fewestNodes(data: ReportData): Content {
  const { alternatives, plan } = data.analysis;
  if (!alternatives || !plan) return null;
  const fewest = alternatives.fewestNodes;
  if (!fewest) {
    return html`<p class="note">Fewer nodes may do, but the search for them was cut short. Set <code>maxNodes</code> to search for a given number.</p>`;
  }
  const { nodes, atLeast, minimumCost } = fewest;
  const are = (count: number): string => (count === 1 ? "is" : "are");
  const proof =
    atLeast < nodes.length
      ? `That is the fewest found; it is proved that at least ${formatCount(atLeast)} ${are(atLeast)} needed.`
      : "It is proved that no fewer will do.";
  if (nodes.length >= plan.nodes.length)
    return html`<p class="note">No plan was found that treats fewer than ${formatCount(nodes.length, "node")}. ${proof}</p>`;
  return html`<p><b>${formatCount(nodes.length, "node")}</b> ${are(nodes.length)} enough, at a minimum cost of <b>${rounded(minimumCost)}</b>. ${proof}</p>
${minimumsTable(data, fewest, "result.json")}`;
}

function cheapestPlan(data: ReportData): Markup {
  const { plan, candidates, evenCost, notices } = data.analysis;
  if (!plan) return html`<p>There is none: even every node at its cap is not enough.</p>`;
  if (plan.minimumCost === 0)
    return html`<p>The minimum cost is zero: the network is at the threshold, and the smallest treatment tips it.</p>`;
  const saving = data.answer.planSaving;
  const compared =
    saving > PLAN_ACCURACY
      ? `, ${formatPercent(saving, 2)} less than the best single node`
      : ", which saves nothing on the best single node";
  const isProved = data.answer.target === undefined && !notices.some(({ code }) => code === "plan-not-proven-cheapest");
  return html`<p>It treats ${formatCount(plan.nodes.length, "node")}, at a minimum cost of <b>${rounded(plan.minimumCost)}</b>${candidates.length > 0 && compared}.
${isProved ? "It is proved cheapest." : "It is the cheapest found."}${evenCost !== null && ` The same rise at every node would cost ${rounded(evenCost)}.`}</p>
${minimumsTable(data, plan, "nodes.csv")}`;
}

function minimumsTable(data: ReportData, { nodes, minimumBudget, minimumCost }: Plan, restIn: string): Markup {
  const cost = (node: number): number => minimumBudget[node] * data.loaded.network.cost[node];
  return nodeTable(data, {
    nodes,
    // If this plan treats the recommendation's nodes, the plan table already lists them, so the first few are enough.
    most:
      nodes.every((node) => data.analysis.recommendation?.budget[node]) &&
      nodes.length === data.analysis.recommendation?.nodes.length
        ? undefined
        : planRows(nodes.length),
    columns: [
      { heading: "Minimum budget", cell: (node) => rounded(minimumBudget[node]) },
      hasCosts(data) && { heading: "Cost", cell: (node) => rounded(cost(node)) },
      minimumCost > 0 && { heading: "Share of cost", cell: (node) => roundedShare(cost(node) / minimumCost) },
    ],
    restIn,
  });
}
